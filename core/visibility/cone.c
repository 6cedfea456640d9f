// A cone that enters a deltoid by one chain falls on the other two: the right part on the next chain, and the
// left part on the one after. Where they meet, one of them may hide the other.
//
// In a chart that is not the root's, the antipode may lie among the chains. The sides past it have their
// backs to the root, and are passed over. What is then left of the cone has reached the antipode.
#include "core/visibility/cone.h"

#include "core/triangulation/walk.h"

// Fewer sides than this are not worth a run.
#define LEAST_RUN 4
// Most cones fall on no more sides than this, so only after those is a run looked for.
#define WINDOWS_BEFORE_RUN 2
#define SIDES_OPENED_AT_ONCE 4

// The two chains that the cone can fall on, as one ring of vertices. Side i runs from vertex i to i + 1.
//
// A small deltoid's ring is copied and scanned. Any other is read in place, from where a search finds the
// cone's bounds. `is_small` is a constant at each call, so the compiler makes both versions.
typedef struct {
  Sight *sight;
  const RingVertex *ring;  // of a small deltoid,
  const Chain *chains;     // or of any other
  Index meeting, last;     // where the right chain ends, and where the left one does
  Window cone;             // what has not yet fallen on a side
  bool is_wide;            // half a turn or more, so its bounds say nothing about each other
  bool is_far;             // in another chart than the root
  Index known, known_side; // the last vertex found in the chains, and its side
  Status status;
} ConeCrossing;

static RingVertex ring_vertex_of(const Sight *sight, Index side) {
  return (RingVertex){sight_offset(sight, side_from(sight->tri, side)), side};
}

static Index find_ring_side(const ConeCrossing *crossing, Index i) {
  const Triangulation *tri = crossing->sight->tri;
  const Chain *chain = &crossing->chains[i >= crossing->meeting];
  Index position = i < crossing->meeting ? i : i - crossing->meeting;
  if (i == crossing->known)
    return crossing->known_side;
  if (i == crossing->known + 1)
    return side_at(tri, crossing->known_side)->next;
  if (position + 1 >= chain->count)
    return position == chain->count ? side_at(tri, chain->last)->next : chain->last;
  return position == 0 ? chain->first : chain_side(tri, chain, position);
}

static RingVertex find_ring_vertex(ConeCrossing *crossing, Index i) {
  crossing->known_side = find_ring_side(crossing, i);
  crossing->known = i;
  crossing->sight->tri->counters->scanned++;
  return ring_vertex_of(crossing->sight, crossing->known_side);
}

static ALWAYS_INLINE RingVertex ring_vertex(ConeCrossing *crossing, Index i, bool is_small) {
  return is_small ? crossing->ring[i] : find_ring_vertex(crossing, i);
}

// `chains` is room for those of a deltoid that is not small.
static ALWAYS_INLINE Status begin_crossing(Sight *sight, const Window *cone, bool is_small, Chain chains[2],
                                           ConeCrossing *crossing) {
  const Triangulation *tri = sight->tri;
  const Side *sides = tri->sides.at;
  Index side = is_small ? cone->side : chain_load(tri, cone->side).last, ends[2];
  do
    side = sides[side].next;
  while (!(sides[side].tag & SIDE_APEX));
  RingVertex *vertex = sight->ring;
  Point root = sight->root;
  for (int i = 0; i < 2 && is_small; i++) {
    do {
      *vertex++ = (RingVertex){point_minus(sides[side].from, root), side};
      side = sides[side].next;
    } while (!(sides[side].tag & SIDE_APEX));
    ends[i] = (Index)(vertex - sight->ring);
  }
  for (int i = 0; i < 2 && !is_small; i++) {
    chains[i] = chain_load(tri, side);
    side = sides[chains[i].last].next;
    ends[i] = chains[i].count + (i ? ends[0] : 0);
  }
  *vertex = (RingVertex){point_minus(sides[side].from, root), side};
  tri->counters->scanned += is_small ? ends[1] : 0;
  bool is_far = !surface_in_one_chart(tri->surface, root, sides[side].from);
  for (RingVertex *far = sight->ring; is_far && far <= vertex; far++)
    far->offset = atlas_direction(tri->surface, root, sides[far->side].from);
  *crossing = (ConeCrossing){
      sight,  sight->ring, chains, ends[0],  ends[1], *cone, cross(cone->right, cone->left) <= 0,
      is_far, ends[1],     side,   STATUS_OK};
  if (!is_small)
    return ARRAY_RESERVE(tri->host, &sight->runs, 2);
  TRY(ARRAY_RESERVE(tri->host, &sight->windows, ends[1]));
  return ARRAY_RESERVE(tri->host, &sight->seen, ends[1] + 2);
}

// A long chain may have far more sides than the cone falls on, so room is made for one window at a time. With
// it come its vertex, a run's, and one for each closed bound.
static bool make_room(ConeCrossing *crossing) {
  Sight *sight = crossing->sight;
  crossing->status = ARRAY_RESERVE(sight->tri->host, &sight->windows, 1);
  if (crossing->status == STATUS_OK)
    crossing->status = ARRAY_RESERVE(sight->tri->host, &sight->seen, 4);
  return crossing->status == STATUS_OK;
}

// A line from the root, in the deltoid's chart.
static Line bound_line(const ConeCrossing *crossing, Point direction) {
  const Sight *sight = crossing->sight;
  return surface_line(sight->tri->surface, sight->root, direction,
                      side_from(sight->tri, crossing->cone.side));
}

// The ring's side by which one of its chains passes to the left of a line from the root, or back; or NONE.
static Index find_bound(ConeCrossing *crossing, int which, Point direction, bool goes_left) {
  const Triangulation *tri = crossing->sight->tri;
  const Chain *chain = &crossing->chains[which];
  Line line = bound_line(crossing, direction);
  Index sides[2];
  for (int i = 0, count = chain_crossings(tri, chain, &line, sides); i < count; i++)
    if ((line_side(&line, side_to(tri, sides[i])) > 0) == goes_left) {
      crossing->known_side = sides[i];
      crossing->known = (which ? crossing->meeting : 0) + chain_position(tri, chain, sides[i]);
      return crossing->known;
    }
  return NONE;
}

// Makes a run of the ring's sides from `first` up to `end`, if they are enough and all face the root. Those
// that do are consecutive, so it asks only the two outer ones.
static bool make_run(ConeCrossing *crossing, Index first, Index end, SideRun *run) {
  Sight *sight = crossing->sight;
  if (end < first + LEAST_RUN)
    return false;
  RingVertex right = find_ring_vertex(crossing, first), last = find_ring_vertex(crossing, end - 1);
  RingVertex left = ring_vertex_of(sight, side_at(sight->tri, last.side)->next);
  if (side_orient(sight->tri, right.side, sight->root) <= 0 || cross(last.offset, left.offset) <= 0)
    return false;
  bool right_is_nearer = dot(right.offset, right.offset) < dot(left.offset, left.offset);
  *run = (SideRun){right.offset, left.offset, right_is_nearer ? right.side : last.side, 0,
                   right.side,   left.side};
  return true;
}

static bool may_make_run(const ConeCrossing *crossing, int chain) {
  const Sight *sight = crossing->sight;
  return sight->makes_runs && !is_sphere(sight->tri->surface) && !crossing->is_wide &&
         crossing->chains[chain].root != NONE;
}

// The cone's right bound is at vertex `first`. Takes a run off it, if it can, and returns where it is then.
static Index take_run_on_right(ConeCrossing *crossing, Index first) {
  Sight *sight = crossing->sight;
  Window *cone = &crossing->cone;
  SideRun run;
  Index end = find_bound(crossing, 0, point_negated(cone->left), false);
  end = end == NONE ? crossing->meeting : end;
  if (!make_run(crossing, first, end, &run) || cross(run.left, cone->left) <= 0)
    return first;
  sight->runs.at[sight->runs.count++] = run;
  sight->seen.at[sight->seen.count++] = cone->right_vertex = run.left_vertex;
  cone->right = run.left;
  return end;
}

// The same for the left bound, which is at vertex `end`.
static Index take_run_on_left(ConeCrossing *crossing, Index end) {
  Sight *sight = crossing->sight;
  Window *cone = &crossing->cone;
  SideRun run;
  Index first = find_bound(crossing, 1, cone->right, true);
  first = first == NONE ? crossing->meeting : first + 1;
  if (!make_run(crossing, first, end, &run) || cross(cone->right, run.right) <= 0)
    return end;
  sight->runs.at[sight->runs.count++] = run;
  sight->seen.at[sight->seen.count++] = cone->left_vertex = run.right_vertex;
  cone->left = run.right;
  return first;
}

// Each pass returns whether it used up the cone, or failed.
static ALWAYS_INLINE bool fall_on_right_chain(ConeCrossing *crossing, bool is_small) {
  Sight *sight = crossing->sight;
  Window *cone = &crossing->cone;
  bool started = false;
  Index windows = 0;
  for (Index i = is_small ? 0 : find_bound(crossing, 0, cone->right, true); i < crossing->meeting; i++) {
    RingVertex start = ring_vertex(crossing, i, is_small), end = ring_vertex(crossing, i + 1, is_small);
    if (cross(cone->right, end.offset) <= 0 || (!started && cross(cone->right, start.offset) > 0)) {
      if (started)
        break;
      continue;
    }
    if (crossing->is_far && cross(start.offset, end.offset) <= 0)
      break;
    started = true;
    if (!is_small && !make_room(crossing))
      return true;
    if (!crossing->is_wide && cross(end.offset, cone->left) <= 0) {
      sight->windows.at[sight->windows.count++] =
          (Window){cone->right, cone->left, start.side, cone->closed, cone->right_vertex, cone->left_vertex};
      return true;
    }
    sight->windows.at[sight->windows.count++] = (Window){
        cone->right, end.offset, start.side, cone->closed & CLOSED_RIGHT, cone->right_vertex, end.side};
    sight->seen.at[sight->seen.count++] = end.side;
    cone->right = end.offset;
    cone->right_vertex = end.side;
    cone->closed &= CLOSED_LEFT;
    if (!is_small && ++windows == WINDOWS_BEFORE_RUN && may_make_run(crossing, 0))
      i = take_run_on_right(crossing, i + 1) - 1;
  }
  return false;
}

static ALWAYS_INLINE bool fall_on_left_chain(ConeCrossing *crossing, bool is_small) {
  Sight *sight = crossing->sight;
  Window *cone = &crossing->cone;
  bool started = false;
  Index from = crossing->last, windows = 0;
  if (!is_small) {
    Index bound = find_bound(crossing, 1, point_negated(cone->left), false);
    from = bound == NONE ? crossing->meeting : bound + 1;
  }
  for (Index i = from; i-- > crossing->meeting;) {
    RingVertex start = ring_vertex(crossing, i, is_small);
    if (cross(start.offset, cone->left) <= 0 ||
        (!started && cross(ring_vertex(crossing, i + 1, is_small).offset, cone->left) > 0)) {
      if (started)
        break;
      continue;
    }
    if (crossing->is_far && cross(start.offset, ring_vertex(crossing, i + 1, is_small).offset) <= 0)
      break;
    started = true;
    if (!is_small && !make_room(crossing))
      return true;
    if (!crossing->is_wide && cross(cone->right, start.offset) <= 0) {
      sight->windows.at[sight->windows.count++] =
          (Window){cone->right, cone->left, start.side, cone->closed, cone->right_vertex, cone->left_vertex};
      return true;
    }
    sight->windows.at[sight->windows.count++] = (Window){
        start.offset, cone->left, start.side, cone->closed & CLOSED_LEFT, start.side, cone->left_vertex};
    sight->seen.at[sight->seen.count++] = start.side;
    cone->left = start.offset;
    cone->left_vertex = start.side;
    cone->closed &= CLOSED_RIGHT;
    if (!is_small && ++windows == WINDOWS_BEFORE_RUN && may_make_run(crossing, 1))
      i = take_run_on_left(crossing, i);
  }
  return false;
}

// By the low half of the cross product.
static inline bool may_be_parallel(Point a, Point b) {
  return (uint64_t)a.x * (uint64_t)b.y == (uint64_t)a.y * (uint64_t)b.x;
}

// Fills the sight's ring with some vertices, among them the nearest that is on a line from the root. That is
// an apex, or an end of a side that the line crosses when shifted a hair one way or the other.
static Index gather_near_line(const ConeCrossing *crossing, Point direction) {
  Sight *sight = crossing->sight;
  Line bound = bound_line(crossing, direction);
  Index count = 0;
  sight->ring[count++] = ring_vertex_of(sight, find_ring_side(crossing, crossing->last));
  for (int chain = 0; chain < 2; chain++) {
    sight->ring[count++] = ring_vertex_of(sight, crossing->chains[chain].first);
    for (int shift = 0; shift < 2; shift++) {
      Line line = {bound.direction, bound.offset - shift};
      Index sides[2];
      for (int i = chain_crossings(sight->tri, &crossing->chains[chain], &line, sides); i-- > 0;) {
        sight->ring[count++] = ring_vertex_of(sight, sides[i]);
        sight->ring[count++] = ring_vertex_of(sight, side_at(sight->tri, sides[i])->next);
      }
    }
  }
  return count;
}

// Of two vertices on one line from the root.
static bool is_met_sooner(const ConeCrossing *crossing, const RingVertex *a, const RingVertex *b) {
  const Triangulation *tri = crossing->sight->tri;
  return dot(bound_line(crossing, a->offset).direction,
             point_minus(side_from(tri, b->side), side_from(tri, a->side))) > 0;
}

// If a vertex lies on the window's closed bound before the window's side, it is seen, and the bound opens.
static ALWAYS_INLINE void stop_at_vertex(const ConeCrossing *crossing, Window *window, uint32_t bound,
                                         bool is_small) {
  Sight *sight = crossing->sight;
  Point direction = bound == CLOSED_RIGHT ? window->right : window->left;
  const RingVertex *first = NULL, *end = crossing->ring + (is_small ? crossing->last + 1
                                                                    : gather_near_line(crossing, direction));
  for (const RingVertex *vertex = crossing->ring; vertex < end; vertex++)
    if (may_be_parallel(direction, vertex->offset) && same_direction(direction, vertex->offset) &&
        (!first || is_met_sooner(crossing, vertex, first)))
      first = vertex;
  if (first && side_orient(sight->tri, window->side, side_from(sight->tri, first->side)) >= 0) {
    sight->seen.at[sight->seen.count++] = first->side;
    window->closed &= ~bound;
  }
}

static NEVER_INLINE Status reach_antipode(ConeCrossing *crossing, bool is_small) {
  Sight *sight = crossing->sight;
  TRY(ARRAY_RESERVE(sight->tri->host, &sight->seen, 2));
  for (uint32_t bound = CLOSED_RIGHT; bound <= CLOSED_LEFT; bound++)
    if (crossing->cone.closed & bound)
      stop_at_vertex(crossing, &crossing->cone, bound, is_small);
  return sight->keeps_antipode ? ARRAY_PUSH(sight->tri->host, &sight->at_antipode, crossing->cone)
                               : STATUS_OK;
}

static ALWAYS_INLINE Status cross_cone(Sight *sight, const Window *cone, bool is_small) {
  ConeCrossing crossing;
  Chain chains[2];
  Index first = sight->windows.count;
  TRY(begin_crossing(sight, cone, is_small, chains, &crossing));
  bool right_hides = cross(ring_vertex(&crossing, crossing.meeting - 1, is_small).offset,
                           ring_vertex(&crossing, crossing.meeting, is_small).offset) <= 0;
  bool is_spent = right_hides && fall_on_right_chain(&crossing, is_small);
  crossing.is_wide &= !right_hides;
  is_spent = is_spent || fall_on_left_chain(&crossing, is_small);
  if (!is_spent && !right_hides) {
    crossing.is_wide = false;
    is_spent = fall_on_right_chain(&crossing, is_small);
  }
  TRY(crossing.status);
  for (Index i = first; i < sight->windows.count && cone->closed; i++)
    for (uint32_t bound = CLOSED_RIGHT; bound <= CLOSED_LEFT; bound++)
      if (sight->windows.at[i].closed & bound)
        stop_at_vertex(&crossing, &sight->windows.at[i], bound, is_small);
  // A cone from a root on the deltoid's own border may be left with no width.
  return !is_spent && crossing.is_far && cross(crossing.cone.right, crossing.cone.left) > 0
             ? reach_antipode(&crossing, is_small)
             : STATUS_OK;
}

static NEVER_INLINE Status cross_large_deltoid(Sight *sight, const Window *cone) {
  return cross_cone(sight, cone, false);
}

Status cone_cross(Sight *sight, const Window *cone) {
  return side_at(sight->tri, cone->side)->tag & SIDE_SMALL ? cross_cone(sight, cone, true)
                                                           : cross_large_deltoid(sight, cone);
}

Status cone_fall_on_chain(Sight *sight, const Window *cone) {
  ConeCrossing crossing;
  Chain chains[2];
  bool is_small = side_at(sight->tri, cone->side)->tag & SIDE_SMALL;
  TRY(begin_crossing(sight, cone, is_small, chains, &crossing));
  (void)fall_on_right_chain(&crossing, is_small);
  return crossing.status;
}

Status cone_open_run(Sight *sight, const SideRun *run) {
  const Triangulation *tri = sight->tri;
  TRY(ARRAY_RESERVE(tri->host, &sight->windows, SIDES_OPENED_AT_ONCE));
  TRY(ARRAY_RESERVE(tri->host, &sight->seen, SIDES_OPENED_AT_ONCE));
  SideRun rest = *run;
  RingVertex start = {run->right, run->right_vertex};
  if (!run_is_nearer_on_right(run)) {
    Chain chain = chain_load(tri, run->side);
    Index last = chain_position(tri, &chain, run->side);
    if (last - chain_position(tri, &chain, run->right_vertex) >= SIDES_OPENED_AT_ONCE) {
      rest.side = chain_side(tri, &chain, last - SIDES_OPENED_AT_ONCE);
      start = ring_vertex_of(sight, side_at(tri, rest.side)->next);
      rest.left = start.offset;
      sight->seen.at[sight->seen.count++] = rest.left_vertex = start.side;
    }
  }
  for (int i = 0; i < SIDES_OPENED_AT_ONCE && start.side != run->left_vertex; i++) {
    RingVertex end = ring_vertex_of(sight, side_at(tri, start.side)->next);
    sight->windows.at[sight->windows.count++] =
        (Window){start.offset, end.offset, start.side, 0, start.side, end.side};
    if (end.side != run->left_vertex)
      sight->seen.at[sight->seen.count++] = end.side;
    start = end;
  }
  tri->counters->scanned += SIDES_OPENED_AT_ONCE;
  if (start.side != run->left_vertex) {
    rest.right = start.offset;
    rest.side = rest.right_vertex = start.side;
  }
  return rest.side == run->side ? STATUS_OK : ARRAY_PUSH(tri->host, &sight->runs, rest);
}
