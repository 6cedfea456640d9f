// A cache for long runs of rays: the deltoids that they have crossed, packed for vector instructions, with
// nothing between that no ray visits. A sign that rounding could hide is found exactly, and a line through a
// vertex is left to the triangulation, so no answer depends on the cache.
#ifndef GEODESIC_PACKED_H
#define GEODESIC_PACKED_H

#include "core/location/place.h"
#include "core/triangulation/walk.h"

#define RAYS_AT_ONCE 64

// A zeroed one is empty.
typedef struct {
  IndexArray words;
  IndexArray by_node; // NONE for a deltoid that is not packed
  Point centre;       // floats are finest near it
} PackedDeltoids;

// The last side that a walk crossed, between its ends.
typedef struct {
  Index side; // NONE if it did not leave the first deltoid
  bool is_wall;
  Point from, to;
} Crossed;

// Where to start looking for a point: the last two packed deltoids, or NONE, that had to be found in another
// way near by. With one, points on both sides of a wall would keep moving it.
typedef struct {
  Index latest[2];
} PackedHint;

// Comes before all else. O(n).
Status packed_begin(PackedDeltoids *packed, const Triangulation *tri, Point centre);
// The name of the side's deltoid, which is in that face. It is packed if need be; NONE if it is too large.
Status packed_of(PackedDeltoids *packed, const Triangulation *tri, Index side, Index face, Index *name);
// Follows a ray from strictly inside a packed deltoid: to a wall or the frame, or as far as is sure and
// quick.
Status packed_walk(PackedDeltoids *packed, const Triangulation *tri, Index name, const Point *origin,
                   const Point *direction, Crossed *crossed);
// The same for up to RAYS_AT_ONCE rays from one origin. They take their steps in turn, so that none waits for
// memory, or for the outcome of its last step.
Status packed_walk_fan(PackedDeltoids *packed, const Triangulation *tri, Index name, Point origin,
                       const Point *directions, Index count, Crossed *crossed);
// The packed deltoid that holds a point, found by a short walk from a hint that crosses no wall. NONE if
// there is no such walk, or if the point may be within REACH of a side.
Status packed_find(PackedDeltoids *packed, const Triangulation *tri, const PackedHint *hint, Point point,
                   Index *found);
// The place of a point that was found in that deltoid.
Place packed_place(const PackedDeltoids *packed, Index name, Point point);
// To be called when sides change or move.
void packed_free(const Host *host, PackedDeltoids *packed);

static inline size_t packed_bytes(const PackedDeltoids *packed) {
  return ARRAY_BYTES(&packed->words) + ARRAY_BYTES(&packed->by_node);
}

#endif
