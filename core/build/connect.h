// Makes short diagonals into bridges until the map is connected, and links them into it.
#ifndef GEODESIC_CONNECT_H
#define GEODESIC_CONNECT_H

#include "core/build/mesh.h"

typedef struct Connector Connector;

// `state` is NULL to begin, and then holds the work so far.
Status mesh_connect(Mesh *mesh, Connector **state);
// Accepts NULL.
void connector_destroy(Connector *connector);

#endif
