// Following a straight line from deltoid to deltoid. It crosses O(log n) of them between two boundary sides.
#ifndef GEODESIC_WALK_H
#define GEODESIC_WALK_H

#include "core/triangulation/chain.h"

// What ends a walk: a side crossed between its ends, or the vertex at which a side starts.
typedef struct {
  Index side;
  bool at_vertex;
} Touch;

// A way out of a deltoid, and whether the line may pass through one of the deltoid's vertices.
typedef struct {
  Index side;
  bool grazes;
} Exit;

// As deltoid_exit, for any deltoid and any line. O(log n).
Exit deltoid_exit_searching(const Triangulation *tri, Index entry, Line line);

// The side by which a line leaves the deltoid that it enters by `entry`. These two loops are most of the time
// of a ray. They settle the common case: the boundary goes on strictly right of the line, then strictly left.
static ALWAYS_INLINE Exit deltoid_exit(const Triangulation *tri, Index entry, Line line) {
  const Side *sides = tri->sides.at, *first = &sides[entry], *side = &sides[first->next], *next;
  if (!(first->tag & SIDE_SMALL))
    return deltoid_exit_searching(tri, entry, line);
  Index scanned = 0;
  for (; cross(line.direction, (next = &sides[side->next])->from) < line.offset; scanned++)
    side = next;
  for (; next != first && cross(line.direction, next->from) > line.offset; scanned++)
    next = &sides[next->next];
  tri->counters->scanned += scanned;
  if (next != first)
    return deltoid_exit_searching(tri, entry, line);
  return (Exit){(Index)(side - sides), false};
}

// Each walk goes on until it meets a vertex, or a side with one of the `stop` flags, which include SIDE_WALL.

// As `stop`, ends a walk at the next side; or at the one after, in the rare case that its tag is zero.
#define STOP_SOON UINT32_MAX

// Enters a deltoid by a side that the line crosses between its ends.
Touch walk_through(const Triangulation *tri, Index entry, const Line *line, uint32_t stop);
// Starts strictly inside the deltoid of `side`.
Touch walk_from_inside(const Triangulation *tri, Index side, Point origin, Point direction, uint32_t stop);
// Starts between the ends of a side. Leaving it to the right means leaving its twin.
Touch walk_from_side(const Triangulation *tri, Index side, Point origin, Point direction, uint32_t stop);
// Starts at a corner that holds the direction, as map_corner_toward gives it.
Touch walk_from_corner(const Triangulation *tri, Index corner, Point direction, uint32_t stop);

// Starts at the vertex where `side` does, and keeps a hair to the left or right of the line, so it grazes
// nothing. The side's deltoid must hold that way. It ends at a wall, as a vertex if the wall ends on the
// line; or with a side of NONE once it is past the goal, which is on the line.
Touch walk_beside(const Triangulation *tri, Index side, Point direction, bool on_left, Point goal);

// The sides of a chain that have just one end strictly left of the line: at most two. O(log n).
int chain_crossings(const Triangulation *tri, const Chain *chain, const Line *line, Index sides[2]);
// The side that leaves the corner along the direction or next to the right of it.
Index corner_side_toward(const Triangulation *tri, Index corner, Point direction);
// The side of this side's deltoid that has the point between its ends, or NONE. O(log n).
Index deltoid_side_under(const Triangulation *tri, Index side, Point point);

#endif
