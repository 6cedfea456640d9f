// visibility/ answers what can be seen: along one line in straight.h, and all around in view.h. This header
// carries cones of sight from a root from deltoid to deltoid, which the searches for paths do too.
//
//   Sight sight = {.tri = &reader->tri};
//   TRY(sight_from_end(&sight, &end));
//   TRY(sight_follow(&sight));            // sight.seen now has every vertex in view
#ifndef GEODESIC_SIGHT_H
#define GEODESIC_SIGHT_H

#include "core/subdivision/seams.h"
#include "core/visibility/portals.h"

typedef enum { TURN_RIGHT, TURN_LEFT, TURN_ANY, TURN_NONE } Turn;

static inline void sight_clear(Sight *sight) {
  sight->windows.count = sight->runs.count = sight->at_antipode.count = sight->at_portals.count =
      sight->seen.count = 0;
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

// A corner on a seam has its walls in several charts. It is given none, and then a path may turn any way.
static inline Wedge wedge_for_paths(const Triangulation *tri, Index corner) {
  bool is_on_seam = is_sphere(tri->surface) && point_is_on_seam(tri, map_from(tri->map, corner));
  return is_on_seam ? (Wedge){{0, 0}, {0, 0}} : wedge_at(tri->map, corner);
}

static inline bool wedge_is_on_seam(const Wedge *wedge) { return wedge->out.x == 0 && wedge->out.y == 0; }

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
Turn sight_turn_at(const Triangulation *tri, Index corner, Point direction);
// The root is at the wall's corner, and looks from the direction round to the wall on the side of the turn.
// On a seam it looks all around.
Status sight_from_corner(Sight *sight, Index corner, Point direction, Turn turn);
// The root is at the end, and looks all around.
Status sight_from_end(Sight *sight, const End *end);
// Follows every window to the walls.
Status sight_follow(Sight *sight);

// Asks for the deltoid that a window leads into, if it is not on a wall.
static ALWAYS_INLINE void prefetch_beyond(const Triangulation *tri, const Window *window) {
  const Side *side = side_at(tri, window->side);
  if (side->tag & SIDE_WALL)
    return;
  prefetch(side_at(tri, side->twin));
  deltoid_prefetch(tri, side->twin);
}

// As cone_cross, on either surface, with the commonest case inline.
static inline Status sight_cross(Sight *sight, Window cone) {
  const Triangulation *tri = sight->tri;
  const Side *entry = side_at(tri, cone.side);
  if (is_sphere(tri->surface))
    return portals_cross(sight, &cone);
  if (!(entry->tag & SIDE_TRIANGLE))
    return cone_cross(sight, &cone);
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
