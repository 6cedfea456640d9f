// The first cones from a root, which is at a corner, on a side, or within a deltoid.
#include "core/visibility/sight.h"

#include "core/triangulation/funnel.h"

void sight_free(Sight *sight) {
  if (!sight->tri)
    return;
  ARRAY_FREE(sight->tri->host, &sight->windows);
  ARRAY_FREE(sight->tri->host, &sight->runs);
  ARRAY_FREE(sight->tri->host, &sight->at_antipode);
  ARRAY_FREE(sight->tri->host, &sight->at_portals);
  ARRAY_FREE(sight->tri->host, &sight->seen);
}

size_t sight_bytes(const Sight *sight) {
  return ARRAY_BYTES(&sight->windows) + ARRAY_BYTES(&sight->runs) + ARRAY_BYTES(&sight->at_antipode) +
         ARRAY_BYTES(&sight->at_portals) + ARRAY_BYTES(&sight->seen);
}

Turn sight_turn_at(const Triangulation *tri, Index corner, Point direction) {
  if (map_origin(tri->map, corner) < FRAME_CORNERS)
    return TURN_NONE;
  Wedge wedge = wedge_for_paths(tri, corner);
  return wedge_turn(&wedge, direction);
}

static inline bool is_hidden(const Sight *sight, Index side) {
  return sight->pockets && pockets_hide(sight->pockets, sight->tri, side_at(sight->tri, side));
}

static inline bool is_barred(const Sight *sight, const Side *side) {
  return sight->pockets && pockets_bar(sight->pockets, side);
}

static inline Status look_round_corner(Sight *sight, Index corner, Point direction, Turn turn) {
  const Triangulation *tri = sight->tri;
  Index side = side_of(tri, map_next_wall_around(tri->map, corner) ^ 1);
  Point left = sight_offset(sight, side_from(tri, side));
  Index left_vertex = side;
  bool in_view = turn != TURN_RIGHT;
  if (in_view && !is_hidden(sight, side))
    TRY(ARRAY_PUSH(tri->host, &sight->seen, side));
  if (turn == TURN_LEFT && same_direction(left, direction))
    return STATUS_OK;
  for (side = side_at(tri, side)->next;; side = side_at(tri, side_at(tri, side)->twin)->next) {
    const Side *s = side_at(tri, side);
    tri->counters->scanned++;
    Window cone = {sight_offset(sight, side_to(tri, side)), left, side, 0, s->next, left_vertex};
    bool holds =
        turn != TURN_ANY && in_view == (turn == TURN_LEFT) && direction_within(cone.right, left, direction);
    bool along = holds && cross(cone.right, direction) == 0 && dot(cone.right, direction) > 0;
    left = cone.right;
    left_vertex = s->next;
    if (holds && !along)
      cone = turn == TURN_LEFT ? (Window){direction, cone.left, side, CLOSED_RIGHT, NONE, cone.left_vertex}
                               : (Window){cone.right, direction, side, CLOSED_LEFT, cone.right_vertex, NONE};
    bool is_deep = is_hidden(sight, side), is_last = s->tag & SIDE_WALL;
    if ((in_view || (holds && !along)) && !is_deep && !is_barred(sight, s))
      TRY(sight_cross(sight, cone));
    in_view |= holds;
    if (in_view && cone.closed != CLOSED_RIGHT && !is_deep && (is_last || !is_hidden(sight, s->twin)))
      TRY(ARRAY_PUSH(tri->host, &sight->seen, s->next));
    if ((holds && turn == TURN_LEFT) || is_last)
      return STATUS_OK;
  }
}

Status sight_follow(Sight *sight) {
  const Triangulation *tri = sight->tri;
  while (sight->windows.count > 0) {
    Window window = sight->windows.at[--sight->windows.count];
    const Side *side = side_at(tri, window.side);
    if (side->tag & SIDE_WALL)
      continue;
    window.side = side->twin;
    TRY(sight_cross(sight, window));
    TRY(host_poll_at(tri->host, tri->counters->steps++));
  }
  return STATUS_OK;
}

// The root is on the side's line or behind it, and sees both its ends.
static Status look_through(Sight *sight, Index side) {
  const Triangulation *tri = sight->tri;
  TRY(ARRAY_PUSH(tri->host, &sight->seen, side));
  TRY(ARRAY_PUSH(tri->host, &sight->seen, side_at(tri, side)->next));
  return sight_cross(sight, (Window){sight_offset(sight, side_to(tri, side)),
                                     sight_offset(sight, side_from(tri, side)), side, 0, NONE, NONE});
}

// The paths from the root to the three apexes part its view into three cones, each of one chain.
static Status look_around(Sight *sight, Index side) {
  const Triangulation *tri = sight->tri;
  Deltoid deltoid = deltoid_load(tri, side_node(tri, side), 0);
  Point bounds[3];
  for (int apex = 0; apex < 3; apex++) {
    DeltoidFunnel funnel;
    funnel_of_deltoid(tri, &deltoid, apex, &funnel);
    Tangent tangent = funnel_tangent_inside(tri, &funnel.funnel, sight->root);
    const Chain *left = &deltoid.chain[(apex + 2) % 3];
    bounds[apex] = point_minus(tangent.vertex, sight->root);
    side = tangent.arm == ARM_LEFT && tangent.edges > 0
               ? chain_side(tri, left, left->count - tangent.edges)
               : chain_side(tri, &deltoid.chain[apex], tangent.edges);
    TRY(ARRAY_PUSH(tri->host, &sight->seen, side));
  }
  for (int i = 0; i < 3; i++)
    TRY(cone_fall_on_chain(
        sight, &(Window){bounds[i], bounds[(i + 1) % 3], deltoid.chain[(i + 2) % 3].first, 0, NONE, NONE}));
  return STATUS_OK;
}

static Status look_from_end(Sight *sight, const End *end) {
  const Triangulation *tri = sight->tri;
  if (end->kind == END_CORNER)
    return look_round_corner(sight, end->at, (Point){0, 0}, TURN_ANY);
  if (end->kind == END_INSIDE)
    return look_around(sight, end->at);
  Index side = end->kind == END_FLAP ? side_of(tri, end->at) : end->at;
  TRY(look_through(sight, side));
  return side_at(tri, side)->tag & SIDE_WALL ? STATUS_OK : look_through(sight, side_at(tri, side)->twin);
}

static NEVER_INLINE Status look_from_seam(Sight *sight, Index corner) {
  SeamCorner whole = seams_corner(sight->tri, corner);
  for (int i = 0; i < whole.count; i++) {
    TRY(look_from_end(sight, &whole.parts[i]));
    TRY(portals_see_along(sight, &whole.parts[i]));
  }
  return STATUS_OK;
}

Status sight_from_corner(Sight *sight, Index corner, Point direction, Turn turn) {
  Index first_window = sight->windows.count, first_seen = sight->seen.count;
  TRY(point_is_on_seam(sight->tri, sight->root) ? look_from_seam(sight, corner)
                                                : look_round_corner(sight, corner, direction, turn));
  return is_sphere(sight->tri->surface) ? portals_pass(sight, first_window, first_seen) : STATUS_OK;
}

Status sight_from_end(Sight *sight, const End *end) {
  Index first_window = sight->windows.count, first_seen = sight->seen.count;
  sight->root = end->point;
  TRY(point_is_on_seam(sight->tri, sight->root) ? look_from_seam(sight, end->at) : look_from_end(sight, end));
  return is_sphere(sight->tri->surface) ? portals_pass(sight, first_window, first_seen) : STATUS_OK;
}
