// Following a straight line from deltoid to deltoid. It crosses O(log n) of them between two boundary sides.
#ifndef GEODESIC_WALK_H
#define GEODESIC_WALK_H

#include "core/triangulation/triangulation.h"

// The points whose cross product with the direction is `offset`. For choosing a way out of a deltoid, a
// vertex on the line counts as right of it.
typedef struct {
  Point direction;
  Wide offset;
} Line;

static inline Line line_through(Point point, Point direction) {
  return (Line){direction, cross(direction, point)};
}

// Positive on the left.
static inline Wide line_side(const Line *line, Point point) {
  return cross(line->direction, point) - line->offset;
}

// What ends a walk: a side crossed between its ends, or the vertex at which a side starts.
typedef struct {
  Index side;
  bool at_vertex;
} Touch;

// The ways in and out of a deltoid that has a long chain. O(log n).
Index deltoid_exit_searching(const Triangulation *tri, Index entry, const Line *line);

// The side by which a line leaves the deltoid that it enters by `entry`. Sets `grazes` if the line may pass
// through one of the deltoid's vertices.
static inline Index deltoid_exit(const Triangulation *tri, Index entry, const Line *line, bool *grazes) {
  const Side *sides = tri->sides.at;
  Index side = sides[entry].next;
  uint32_t tags = sides[entry].tag;
  if (tags & SIDE_TRIANGLE) {
    Index third = sides[side].next;
    Wide offset = line_side(line, sides[third].from);
    *grazes = offset == 0;
    return offset > 0 ? side : third;
  }
  // A line crosses at most one chain twice. It leaves by that chain, unless it came in by it.
  Index exit = NONE;
  uint32_t chain = 0, exit_chain = 0, return_chain = 0;
  bool left = false, zero = false;
  for (Index next; side != entry && !((tags |= sides[side].tag) & SIDE_LONG); side = next) {
    next = sides[side].next;
    chain += sides[side].tag & SIDE_APEX;
    Wide offset = line_side(line, sides[next].from);
    zero |= offset == 0;
    if ((offset > 0) == left)
      continue;
    left = !left;
    if (!left) {
      return_chain = chain;
    } else if (exit == NONE || exit_chain == 0 || (chain != 3 && return_chain == chain)) {
      exit = side;
      exit_chain = chain;
    }
  }
  *grazes = zero || (tags & SIDE_LONG);
  return tags & SIDE_LONG ? deltoid_exit_searching(tri, entry, line) : exit;
}

// Each walk goes on until it meets a vertex, or a side with one of the `stop` flags, which include SIDE_WALL.

// Enters a deltoid by a side that the line crosses between its ends.
Touch walk_through(const Triangulation *tri, Index entry, const Line *line, uint32_t stop);
// Starts strictly inside the deltoid of `side`.
Touch walk_from_inside(const Triangulation *tri, Index side, Point origin, Point direction, uint32_t stop);
// Starts between the ends of a side. Leaving it to the right means leaving its twin.
Touch walk_from_side(const Triangulation *tri, Index side, Point origin, Point direction, uint32_t stop);
// Starts at a corner that holds the direction, as map_corner_toward gives it.
Touch walk_from_corner(const Triangulation *tri, Index corner, Point direction, uint32_t stop);

// The side that leaves the corner along the direction or next to the right of it.
Index corner_side_toward(const Triangulation *tri, Index corner, Point direction);
// The side of this side's deltoid that has the point between its ends, or NONE. O(log n).
Index deltoid_side_under(const Triangulation *tri, Index side, Point point);

#endif
