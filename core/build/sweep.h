// Triangulates the whole map by a sweep.
#ifndef GEODESIC_SWEEP_H
#define GEODESIC_SWEEP_H

#include "core/build/mesh.h"

// Leaves no flat triangle. O(n log n).
Status mesh_sweep(Mesh *mesh);

#endif
