// A cache for long runs of rays: the deltoids that they have crossed, packed for vector instructions, with
// nothing between that no ray visits. A sign that rounding could hide is found exactly, and a line through a
// vertex is left to the triangulation, so no answer depends on the cache.
#ifndef GEODESIC_OUTLINE_H
#define GEODESIC_OUTLINE_H

#include "core/triangulation/walk.h"

// A zeroed one is empty.
typedef struct {
  IndexArray words;
  IndexArray by_node; // NONE for a deltoid that has no outline
  Point centre;       // floats are finest near it
} Outlines;

// The last side that a walk crossed, between its ends.
typedef struct {
  Index side; // NONE if it did not leave the first deltoid
  bool is_wall;
  Point from, to;
} Crossed;

// Comes before all else. The centre is within GRID_RANGE. O(n).
Status outlines_begin(Outlines *outlines, const Triangulation *tri, Point centre);
// The outline of the side's deltoid, which is drawn if need be. NONE if it is too large to have one.
Status outline_of(Outlines *outlines, const Triangulation *tri, Index side, Index *name);
// Follows a ray from strictly inside an outline: to a wall or the frame, or as far as is sure and quick.
Status outlines_walk(Outlines *outlines, const Triangulation *tri, Index name, const Point *origin,
                     const Point *direction, Crossed *crossed);
// The outline that holds a point, found by a short walk from another that crosses no wall. NONE if there is
// no such walk, or if the point may be within REACH of a side.
Status outlines_find(Outlines *outlines, const Triangulation *tri, Index name, Point point, Index *found);
Index outline_first_side(const Outlines *outlines, Index name);
// To be called when sides change or move.
void outlines_free(const Host *host, Outlines *outlines);

static inline size_t outlines_bytes(const Outlines *outlines) {
  return ARRAY_BYTES(&outlines->words) + ARRAY_BYTES(&outlines->by_node);
}

#endif
