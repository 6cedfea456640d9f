// The plain triangulation that the bulk build starts from.
//
// Each vertex is the middle one, in the sweep's order, of one triangle above it and one below. Those are kept
// at twice its number, so triangles along a shore are neighbours in memory, as its vertices are.
#ifndef GEODESIC_PLAIN_H
#define GEODESIC_PLAIN_H

#include "core/map/planar.h"

// A rim is a triangle's side: four times the triangle's number, and 0, 1 or 2 anticlockwise.
typedef struct {
  Index start;  // a vertex; NONE in an unused triangle
  Index across; // another rim, or ON_EDGE and the half-edge that this one is
} Rim;

#define ON_EDGE 0x80000000U
#define RIMS_PER_TRIANGLE 4

typedef struct {
  PlanarMap *map;
  ARRAY(Rim) rims;
  IndexArray rim_of; // by half-edge
} Plain;

// These are arithmetic, because no branch could predict them.
static inline Index rim_next(Index rim) { return rim + 1 - 3 * (rim >> 1 & 1); }

static inline Index rim_prev(Index rim) { return rim - 1 + 3 * (Index)(rim % RIMS_PER_TRIANGLE == 0); }

static inline void rim_face(Plain *plain, Index rim, Index across) {
  plain->rims.at[rim].across = across;
  *(across & ON_EDGE ? &plain->rim_of.at[across ^ ON_EDGE] : &plain->rims.at[across].across) = rim;
}

// Triangulates the whole map by a sweep, with no flat triangle. O(n log n).
Status plain_sweep(Plain *plain);
// Makes short diagonals into bridges until the map is connected, and links them into it.
Status plain_connect(Plain *plain);

#endif
