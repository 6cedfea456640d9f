// Makes short diagonals into bridges until the map is connected, and links them into it.
#ifndef GEODESIC_CONNECT_H
#define GEODESIC_CONNECT_H

#include "core/build/mesh.h"

Status mesh_connect(Mesh *mesh);

#endif
