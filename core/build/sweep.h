// Triangulates the whole map by a sweep.
#ifndef GEODESIC_SWEEP_H
#define GEODESIC_SWEEP_H

#include "core/build/mesh.h"

typedef struct Sweep Sweep;

// Leaves no flat triangle. O(n log n). `state` is NULL to begin, and then holds the work so far.
Status mesh_sweep(Mesh *mesh, Sweep **state);
// Accepts NULL.
void sweep_destroy(Sweep *sweep);

#endif
