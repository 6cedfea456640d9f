// The plain triangulation that the bulk build starts from: sides in threes, with no dual trees yet.
#ifndef GEODESIC_PLAIN_H
#define GEODESIC_PLAIN_H

#include "core/triangulation/triangulation.h"

// Triangulates the whole map by a sweep, with no flat triangle, and binds each half-edge to its side. A
// side's `corner` is for now the vertex that it starts at. O(n log n).
Status plain_sweep(Triangulation *tri);
// Makes short diagonals into bridges until the map is connected, and links them into it.
Status plain_connect(Triangulation *tri);

#endif
