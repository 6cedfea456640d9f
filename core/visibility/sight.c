// A cone that enters a deltoid by one chain falls on the other two: the right part on the next chain, and the
// left part on the one after. Where they meet, one of them may hide the other.
#include "core/visibility/sight.h"

#include "core/triangulation/funnel.h"

void sight_free(Sight *sight) {
  if (!sight->tri)
    return;
  ARRAY_FREE(sight->tri->host, &sight->windows);
  ARRAY_FREE(sight->tri->host, &sight->seen);
  ARRAY_FREE(sight->tri->host, &sight->ring);
}

size_t sight_bytes(const Sight *sight) {
  return ARRAY_BYTES(&sight->windows) + ARRAY_BYTES(&sight->seen) + ARRAY_BYTES(&sight->ring);
}

// The vertices of the two chains that the cone can fall on. Side i runs from ring[i] to ring[i + 1].
typedef struct {
  Sight *sight;
  const RingVertex *ring;
  Index meeting, last; // where the right chain ends, and where the left one does
  Window cone;         // what has not yet fallen on a side
  bool is_wide;        // half a turn or more, so its bounds say nothing about each other
} ConeCrossing;

static Index deltoid_size(const Triangulation *tri, Index side) {
  Deltoid deltoid = deltoid_load(tri, side_node(tri, side), 0);
  return deltoid.chain[0].count + deltoid.chain[1].count + deltoid.chain[2].count;
}

static ALWAYS_INLINE Status load_ring(Sight *sight, const Window *cone, ConeCrossing *crossing) {
  const Triangulation *tri = sight->tri;
  const Side *sides = tri->sides.at;
  Index side = cone->side, most = sides[side].tag & SIDE_SMALL ? 3 * SHORT_CHAIN : deltoid_size(tri, side);
  TRY(ARRAY_RESERVE(tri->host, &sight->ring, most));
  TRY(ARRAY_RESERVE(tri->host, &sight->windows, most));
  TRY(ARRAY_RESERVE(tri->host, &sight->seen, most + 2));
  RingVertex *ring = sight->ring.at, *vertex = ring;
  Point root = sight->root;
  Index apex[2];
  do
    side = sides[side].next;
  while (!(sides[side].tag & SIDE_APEX));
  for (int chain = 0; chain < 2; chain++) {
    do {
      *vertex++ = (RingVertex){point_minus(sides[side].from, root), side};
      side = sides[side].next;
    } while (!(sides[side].tag & SIDE_APEX));
    apex[chain] = (Index)(vertex - ring);
  }
  *vertex = (RingVertex){point_minus(sides[side].from, root), side};
  *crossing = (ConeCrossing){sight, ring, apex[0], apex[1], *cone, cross(cone->right, cone->left) <= 0};
  return STATUS_OK;
}

// Each pass returns whether it used up the cone.
static ALWAYS_INLINE bool fall_on_right_chain(ConeCrossing *crossing) {
  Sight *sight = crossing->sight;
  Window *cone = &crossing->cone;
  const RingVertex *ring = crossing->ring;
  bool started = false;
  for (Index i = 0; i < crossing->meeting; i++) {
    Point end = ring[i + 1].offset;
    if (cross(cone->right, end) <= 0 || (!started && cross(cone->right, ring[i].offset) > 0)) {
      if (started)
        break;
      continue;
    }
    started = true;
    if (!crossing->is_wide && cross(end, cone->left) <= 0) {
      sight->windows.at[sight->windows.count++] = (Window){
          cone->right, cone->left, ring[i].side, cone->closed, cone->right_vertex, cone->left_vertex};
      return true;
    }
    sight->windows.at[sight->windows.count++] = (Window){
        cone->right, end, ring[i].side, cone->closed & CLOSED_RIGHT, cone->right_vertex, ring[i + 1].side};
    sight->seen.at[sight->seen.count++] = ring[i + 1].side;
    cone->right = end;
    cone->right_vertex = ring[i + 1].side;
    cone->closed &= CLOSED_LEFT;
  }
  return false;
}

static ALWAYS_INLINE bool fall_on_left_chain(ConeCrossing *crossing) {
  Sight *sight = crossing->sight;
  Window *cone = &crossing->cone;
  const RingVertex *ring = crossing->ring;
  bool started = false;
  for (Index i = crossing->last; i-- > crossing->meeting;) {
    Point start = ring[i].offset;
    if (cross(start, cone->left) <= 0 || (!started && cross(ring[i + 1].offset, cone->left) > 0)) {
      if (started)
        break;
      continue;
    }
    started = true;
    if (!crossing->is_wide && cross(cone->right, start) <= 0) {
      sight->windows.at[sight->windows.count++] = (Window){
          cone->right, cone->left, ring[i].side, cone->closed, cone->right_vertex, cone->left_vertex};
      return true;
    }
    sight->windows.at[sight->windows.count++] = (Window){
        start, cone->left, ring[i].side, cone->closed & CLOSED_LEFT, ring[i].side, cone->left_vertex};
    sight->seen.at[sight->seen.count++] = ring[i].side;
    cone->left = start;
    cone->left_vertex = ring[i].side;
    cone->closed &= CLOSED_RIGHT;
  }
  return false;
}

// By the low half of the cross product.
static inline bool may_be_parallel(Point a, Point b) {
  return (uint64_t)a.x * (uint64_t)b.y == (uint64_t)a.y * (uint64_t)b.x;
}

// If a vertex lies on the window's closed bound before the window's side, it is seen, and the bound opens.
static inline void stop_at_vertex(const ConeCrossing *crossing, Window *window, uint32_t bound) {
  Sight *sight = crossing->sight;
  Point direction = bound == CLOSED_RIGHT ? window->right : window->left;
  const RingVertex *first = NULL;
  for (const RingVertex *vertex = crossing->ring; vertex <= crossing->ring + crossing->last; vertex++)
    if (may_be_parallel(direction, vertex->offset) && same_direction(direction, vertex->offset) &&
        (!first || dot(direction, point_minus(first->offset, vertex->offset)) > 0))
      first = vertex;
  if (first && side_orient(sight->tri, window->side, side_from(sight->tri, first->side)) >= 0) {
    sight->seen.at[sight->seen.count++] = first->side;
    window->closed &= ~bound;
  }
}

Status sight_cross_deltoid(Sight *sight, const Window *cone) {
  ConeCrossing crossing;
  Index first = sight->windows.count;
  TRY(load_ring(sight, cone, &crossing));
  const RingVertex *meeting = &crossing.ring[crossing.meeting];
  bool right_hides = cross(meeting[-1].offset, meeting[0].offset) <= 0;
  bool is_spent = right_hides && fall_on_right_chain(&crossing);
  crossing.is_wide &= !right_hides;
  if (!is_spent && !fall_on_left_chain(&crossing) && !right_hides) {
    crossing.is_wide = false;
    (void)fall_on_right_chain(&crossing);
  }
  for (Index i = first; i < sight->windows.count && cone->closed; i++)
    for (uint32_t bound = CLOSED_RIGHT; bound <= CLOSED_LEFT; bound++)
      if (sight->windows.at[i].closed & bound)
        stop_at_vertex(&crossing, &sight->windows.at[i], bound);
  return STATUS_OK;
}

Turn sight_turn_at(const PlanarMap *map, Index corner, Point direction) {
  if (map_origin(map, corner) < FRAME_CORNERS)
    return TURN_NONE;
  Wedge wedge = wedge_at(map, corner);
  return wedge_turn(&wedge, direction);
}

static inline bool is_hidden(const Sight *sight, Index side) {
  return sight->pockets && pockets_hide(sight->pockets, sight->tri, side_at(sight->tri, side));
}

static inline bool is_barred(const Sight *sight, const Side *side) {
  return sight->pockets && pockets_bar(sight->pockets, side);
}

Status sight_from_corner(Sight *sight, Index corner, Point direction, Turn turn) {
  const Triangulation *tri = sight->tri;
  Index side = side_of(tri, map_next_wall_around(tri->map, corner) ^ 1);
  Point left = point_minus(side_from(tri, side), sight->root);
  Index left_vertex = side;
  bool in_view = turn != TURN_RIGHT;
  if (in_view && !is_hidden(sight, side))
    TRY(ARRAY_PUSH(tri->host, &sight->seen, side));
  if (turn == TURN_LEFT && same_direction(left, direction))
    return STATUS_OK;
  for (side = side_at(tri, side)->next;; side = side_at(tri, side_at(tri, side)->twin)->next) {
    const Side *s = side_at(tri, side);
    Window cone = {side_direction(tri, side), left, side, 0, s->next, left_vertex};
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
  return sight_cross(sight, (Window){point_minus(side_to(tri, side), sight->root),
                                     point_minus(side_from(tri, side), sight->root), side, 0, NONE, NONE});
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
  for (int i = 0; i < 3; i++) {
    ConeCrossing crossing;
    TRY(load_ring(sight,
                  &(Window){bounds[i], bounds[(i + 1) % 3], deltoid.chain[(i + 2) % 3].first, 0, NONE, NONE},
                  &crossing));
    (void)fall_on_right_chain(&crossing);
  }
  return STATUS_OK;
}

Status sight_from_end(Sight *sight, const End *end) {
  const Triangulation *tri = sight->tri;
  sight->root = end->point;
  if (end->kind == END_CORNER)
    return sight_from_corner(sight, end->at, (Point){0, 0}, TURN_ANY);
  if (end->kind == END_INSIDE)
    return look_around(sight, end->at);
  Index side = end->kind == END_FLAP ? side_of(tri, end->at) : end->at;
  TRY(look_through(sight, side));
  return side_at(tri, side)->tag & SIDE_WALL ? STATUS_OK : look_through(sight, side_at(tri, side)->twin);
}
