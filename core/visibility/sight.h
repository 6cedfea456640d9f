// visibility/ answers what can be seen: along one line in straight.h, and all around in view.h. This header
// carries cones of sight from a root from deltoid to deltoid, which the searches for paths do too.
//
//   Sight sight = {.tri = &reader->tri};
//   TRY(sight_from_end(&sight, &end));
//   TRY(sight_follow(&sight));            // sight.seen now has every vertex in view
//
// A cone is open: a line of sight ends at the first vertex on it, and a path that goes straight on past that
// vertex counts as turning there. So only the bound that continues the path into a root is closed.
#ifndef GEODESIC_SIGHT_H
#define GEODESIC_SIGHT_H

#include "core/visibility/pockets.h"

enum { CLOSED_RIGHT = 1, CLOSED_LEFT = 2 };

// The directions from `right` round to `left`, less than half a turn, which leave a deltoid by `side`.
typedef struct {
  Point right, left;
  Index side;
  uint32_t closed;
  Index right_vertex, left_vertex; // a side that starts at the vertex that the bound has passed, or NONE
} Window;

// A run stands for the windows on many whole sides of one long chain, such as the fronts along a straight
// street, so that a search can put them off or drop them together. It is written as a Window from the first
// side's start to the last side's end. Its `side` is the one at the nearer end. The chain bends away from the
// root, so every direction in the run crosses that side's line before it leaves the deltoid.
//
//        .--.--.--.--.--.--.--.     the chain
//       /       _ . - '
//      /_ . - '
//   root
typedef Window SideRun;

typedef struct {
  Point offset; // from the root
  Index side;
} RingVertex;

// Each call appends to `windows` and to `seen`.
typedef struct {
  const Triangulation *tri;
  const Pockets *pockets; // if set, a root at a corner does not look into those that are closed
  bool makes_runs;        // if not set, `runs` stays empty
  Point root;
  ARRAY(Window) windows;
  ARRAY(SideRun) runs;                  // the vertices at their ends are in `seen`, and not those between
  IndexArray seen;                      // sides that start at a vertex in sight
  RingVertex ring[2 * SHORT_CHAIN + 1]; // scratch
} Sight;

typedef enum { TURN_RIGHT, TURN_LEFT, TURN_ANY, TURN_NONE } Turn;

static inline void sight_clear(Sight *sight) {
  sight->windows.count = sight->runs.count = sight->seen.count = 0;
}

void sight_free(Sight *sight);
size_t sight_bytes(const Sight *sight);

// The directions of a corner's two walls: its own, and the next anticlockwise.
typedef struct {
  Point out, in;
} Wedge;

static inline Wedge wedge_at(const PlanarMap *map, Index corner) {
  return (Wedge){map_direction(map, corner), map_direction(map, map_next_wall_around(map, corner))};
}

// How a taut path that reaches the corner in that direction can go on.
static inline Turn wedge_turn(const Wedge *wedge, Point direction) {
  Wide out = cross(direction, wedge->out), in = cross(direction, wedge->in);
  if (out == 0 && point_equal(wedge->out, wedge->in))
    return TURN_ANY;
  // A wall on the path's own line counts as on the side that it would hide.
  bool out_is_left = out == 0 ? dot(direction, wedge->out) < 0 : out > 0;
  bool in_is_left = in == 0 ? dot(direction, wedge->in) > 0 : in > 0;
  return out_is_left != in_is_left ? TURN_NONE : out_is_left ? TURN_LEFT : TURN_RIGHT;
}

// The same for any wall's corner.
Turn sight_turn_at(const PlanarMap *map, Index corner, Point direction);
// The root is at the wall's corner, and looks from the direction round to the wall on the side of the turn.
Status sight_from_corner(Sight *sight, Index corner, Point direction, Turn turn);
// The root is at the end, and looks all around.
Status sight_from_end(Sight *sight, const End *end);
// Follows every window to the walls.
Status sight_follow(Sight *sight);
// `cone->side` is the side by which it enters a deltoid, or on which the root is. O(log n) for
// the cone and for each window that it makes.
Status sight_cross_deltoid(Sight *sight, const Window *cone);
// Makes windows of the run's few nearest sides, and a new run of the rest. O(log n).
Status sight_open_run(Sight *sight, const SideRun *run);

static inline bool run_is_nearer_on_right(const SideRun *run) { return run->side == run->right_vertex; }

// As sight_cross_deltoid, with the commonest case inline.
static inline Status sight_cross(Sight *sight, Window cone) {
  const Triangulation *tri = sight->tri;
  const Side *entry = side_at(tri, cone.side);
  if (!(entry->tag & SIDE_TRIANGLE))
    return sight_cross_deltoid(sight, &cone);
  TRY(ARRAY_RESERVE(tri->host, &sight->windows, 2));
  Index second = entry->next, third = side_at(tri, second)->next;
  Point apex = point_minus(side_from(tri, third), sight->root);
  Wide from_right = cross(cone.right, apex), from_left = cross(apex, cone.left);
  uint32_t hit = from_right == 0 ? CLOSED_RIGHT : from_left == 0 ? CLOSED_LEFT : 0;
  Window *out = &sight->windows.at[sight->windows.count++];
  if (from_right <= 0 || from_left <= 0) {
    *out = (Window){cone.right,         cone.left,         from_right <= 0 ? third : second,
                    cone.closed & ~hit, cone.right_vertex, cone.left_vertex};
    return cone.closed & hit ? ARRAY_PUSH(tri->host, &sight->seen, third) : STATUS_OK;
  }
  out[0] = (Window){cone.right, apex, second, cone.closed & CLOSED_RIGHT, cone.right_vertex, third};
  out[1] = (Window){apex, cone.left, third, cone.closed & CLOSED_LEFT, third, cone.left_vertex};
  sight->windows.count++;
  return ARRAY_PUSH(tri->host, &sight->seen, third);
}

#endif
