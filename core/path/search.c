// The queue holds roots to be expanded, and cones and runs put off. Cones are otherwise followed depth first.
//
// A search that another may head for labels all that its start sees at once, since any of that may be where
// the two meet.
#include "core/path/search.h"

#include "core/path/rivals.h"

// A cone is followed without queueing while its estimate is within this share of the best one's.
#define PATIENCE 1.002
// Towards a goal a cone is weighed where it splits, and at least this often.
#define STEPS_BETWEEN_ESTIMATES 4
// Without one, most roots are done within this many steps, and are never weighed.
#define STEPS_WITHOUT_ESTIMATE 16

enum { QUEUED_CONE = TURN_NONE, QUEUED_RUN }; // the other tags are a root's Turn

Status search_begin(Search *search, const Triangulation *tri, const SearchPlan *plan, Point start) {
  search->sight.tri = tri;
  if (search->stamp == UINT32_MAX)
    search->labels.count = search->stamp = 0;
  TRY(ARRAY_ZERO_UP_TO(tri->host, &search->labels, tri->leaves.count));
  search->plan = *plan;
  search->sight.pockets = plan->skips_pockets ? &search->pockets : NULL;
  search->sight.makes_runs = plan->goal || plan->on_window;
  search->sight.keeps_portals = plan->on_window != NULL;
  search->sight.keeps_antipode = plan->on_antipode != NULL;
  search->stamp++;
  search->queue.count = search->roots.count = 0;
  search->cones.count = search->cones.live = search->cones.spare = 0;
  sight_clear(&search->sight);
  search->steps = 0;
  search->settled = plan->goal ? search_horizon(plan->goal) : 0;
  search->best = INFINITY;
  search->meeting = NONE;
  search->pockets = (Pockets){{0}};
  return search_add_start(search, start);
}

Status search_add_start(Search *search, Point start) {
  search->start = search->roots.count;
  return ARRAY_PUSH(search->sight.tri->host, &search->roots, (Root){start, 0, NONE, NONE});
}

void search_free(Search *search) {
  if (!search->sight.tri)
    return;
  const Host *host = search->sight.tri->host;
  ARRAY_FREE(host, &search->queue);
  ARRAY_FREE(host, &search->roots);
  ARRAY_FREE(host, &search->labels);
  POOL_FREE(host, &search->cones);
  sight_free(&search->sight);
}

size_t search_bytes(const Search *search) {
  return ARRAY_BYTES(&search->queue) + ARRAY_BYTES(&search->roots) + ARRAY_BYTES(&search->labels) +
         ARRAY_BYTES(&search->cones) + sight_bytes(&search->sight);
}

static inline Surface surface_searched(const Search *search) { return search->sight.tri->surface; }

static inline Point goal_point(const Search *search) { return search->plan.goal->roots.at[0].point; }

// Whether a path from this root turns through more of the corner than the one from the label's.
static bool turns_wider(const Search *search, const Label *label, Point corner, Point direction, Turn turn) {
  if (label->turned_from[turn & 1] == NONE)
    return true;
  Wide left = cross(
      surface_arrival(surface_searched(search), search->roots.at[label->turned_from[turn & 1]].point, corner),
      direction);
  return turn == TURN_LEFT ? left < 0 : turn == TURN_RIGHT ? left > 0 : left != 0;
}

// `turn` is TURN_ANY to turn there whatever the direction, and otherwise TURN_NONE.
static inline Status reach_corner(Search *search, Index from, Index corner, Point point, Turn turn) {
  const Triangulation *tri = search->sight.tri;
  const Root *root = &search->roots.at[from];
  double distance = root->distance + surface_distance(tri->surface, root->point, point);
  Label *label = &search->labels.at[corner];
  bool is_new = label->stamp != search->stamp;
  if (!is_new && distance > label->distance * LENGTH_TIE)
    return STATUS_OK;
  if (is_new || distance * LENGTH_TIE < label->distance)
    *label = (Label){INFINITY, search->stamp, NONE, {NONE, NONE}};
  if (distance < label->distance) {
    label->distance = distance;
    label->via = from;
    if (search->plan.on_corner)
      TRY(search->plan.on_corner(search->plan.context, corner, distance));
  }
  if (search->plan.goes_straight)
    return STATUS_OK;
  const Label *onward = search->plan.goal ? search_label(search->plan.goal, corner) : NULL;
  if (onward && distance + onward->distance < search->best) {
    search->best = distance + onward->distance;
    search->meeting = corner;
  }
  Point direction = surface_arrival(tri->surface, root->point, point);
  if ((onward && onward->distance <= search->settled) || (direction.x == 0 && direction.y == 0))
    return STATUS_OK;
  if (turn == TURN_NONE) {
    turn = sight_turn_at(tri, corner, direction);
    if (turn == TURN_NONE || !turns_wider(search, label, point, direction, turn))
      return STATUS_OK;
  }
  label->turned_from[turn & 1] = from;
  double estimate =
      distance + (search->plan.goal ? surface_distance(tri->surface, point, goal_point(search)) : 0);
  TRY(heap_push(tri->host, &search->queue, estimate, search->roots.count, turn));
  return ARRAY_PUSH(tri->host, &search->roots, (Root){point, distance, from, corner});
}

static inline Status reach_seen(Search *search, Index root) {
  const Triangulation *tri = search->sight.tri;
  IndexArray *seen = &search->sight.seen;
  while (seen->count > 0) {
    const Side *side = side_at(tri, seen->at[--seen->count]);
    Index corner = side->tag & SIDE_WALL ? side->corner : map_wall_corner(tri->map, side->corner);
    TRY(reach_corner(search, root, corner, side->from, TURN_NONE));
    if (corner != side->corner) // for is_rival
      search->labels.at[side->corner] = search->labels.at[corner];
  }
  return STATUS_OK;
}

static NEVER_INLINE bool is_beaten_on_sphere(const Search *search, Index from, const Window *window) {
  Contest contest = {search->sight.tri, search->roots.at, search->labels.at, search->stamp, from};
  return window_is_beaten(&contest, window, true);
}

// Nothing beats the first start.
static ALWAYS_INLINE bool is_beaten(const Search *search, Index from, const Window *window, Index tag) {
  Contest contest = {search->sight.tri, search->roots.at, search->labels.at, search->stamp, from};
  if (from == 0)
    return false;
  if (is_sphere(surface_searched(search)))
    return is_beaten_on_sphere(search, from, window);
  return tag == QUEUED_RUN ? run_is_beaten(&contest, window) : window_is_beaten(&contest, window, false);
}

static Status queue_cone(Search *search, Index root, const Window *window, double estimate, Index tag) {
  const Host *host = search->sight.tri->host;
  if (estimate >= search->best)
    return STATUS_OK;
  TRY(POOL_RESERVE(host, &search->cones, 1));
  Index cone = POOL_TAKE(&search->cones, root);
  search->cones.at[cone] = (Cone){*window, root};
  return heap_push(host, &search->queue, estimate, cone, tag);
}

// Shows the plan the cones that have left a deltoid by a portal, or have ended in it.
static Status show_spent_cones(Search *search, const Root *root) {
  Sight *sight = &search->sight;
  while (sight->at_portals.count > 0)
    TRY(search->plan.on_window(search->plan.context, root, &sight->at_portals.at[--sight->at_portals.count]));
  while (sight->at_antipode.count > 0)
    TRY(search->plan.on_antipode(search->plan.context, root,
                                 &sight->at_antipode.at[--sight->at_antipode.count]));
  return STATUS_OK;
}

// Shows the windows from `first` on to the plan, drops those that lead nowhere, and takes the rest across.
static inline Status sift_windows(Search *search, Index from, Index first) {
  const Root *root = &search->roots.at[from];
  Sight *sight = &search->sight;
  const Side *sides = sight->tri->sides.at;
  Index kept = first;
  for (Index i = first; i < sight->windows.count; i++) {
    const Side *side = &sides[sight->windows.at[i].side];
    if (search->plan.on_window)
      TRY(search->plan.on_window(search->plan.context, root, &sight->windows.at[i]));
    if ((side->tag & SIDE_WALL) ||
        (search->plan.skips_pockets && pockets_bar(&search->pockets, &sides[side->twin])) ||
        is_beaten(search, from, &sight->windows.at[i], QUEUED_CONE))
      continue;
    if (kept != i)
      sight->windows.at[kept] = sight->windows.at[i];
    kept++;
  }
  sight->windows.count = kept;
  return search->plan.on_window ? show_spent_cones(search, root) : STATUS_OK;
}

// A lower bound on the paths through a window or a run: to the goal, or without one to its side.
static inline double estimate_of(const Search *search, const Root *root, const Window *window) {
  const Triangulation *tri = search->sight.tri;
  return root->distance + (search->plan.goal ? estimate_through(tri, root->point, window, goal_point(search))
                                             : estimate_through(tri, root->point, window, root->point) / 2);
}

// Every run waits its turn, so that the rivals further along it come first.
static Status queue_runs(Search *search, Index from) {
  const Root *root = &search->roots.at[from];
  for (Sight *sight = &search->sight; sight->runs.count > 0;) {
    const SideRun *run = &sight->runs.at[--sight->runs.count];
    if (search->plan.on_window)
      TRY(search->plan.on_window(search->plan.context, root, run));
    TRY(queue_cone(search, from, run, estimate_of(search, root, run), QUEUED_RUN));
  }
  return STATUS_OK;
}

// Whether to estimate the next window, after that many steps of one advance. A cone that goes on whole
// changes its estimate little, but one that is never weighed outruns the rivals that would end it.
static inline bool is_time_to_weigh(const Search *search, Index from, uint64_t steps, bool has_split) {
  if (search->plan.goal)
    return has_split || steps % STEPS_BETWEEN_ESTIMATES == 0;
  return (search->plan.on_window && !search->plan.may_run_ahead) ||
         (from != 0 && steps >= STEPS_WITHOUT_ESTIMATE);
}

// Follows the windows in sight, and puts off those whose estimate is past `limit`.
static Status follow_windows(Search *search, Index from, double limit) {
  Sight *sight = &search->sight;
  const Triangulation *tri = sight->tri;
  const Root root = search->roots.at[from];
  uint64_t steps = search->steps;
  Status status = STATUS_OK;
  TRY(sift_windows(search, from, 0));
  for (bool has_split = true; sight->windows.count > 0 && status == STATUS_OK;) {
    Index others = --sight->windows.count;
    Window window = sight->windows.at[others];
    double estimate = is_time_to_weigh(search, from, search->steps - steps, has_split)
                          ? estimate_of(search, &root, &window)
                          : 0;
    if (estimate > limit) {
      TRY(queue_cone(search, from, &window, estimate, QUEUED_CONE));
      continue;
    }
    window.side = side_at(tri, window.side)->twin;
    TRY(sight_cross(sight, window));
    TRY(reach_seen(search, from));
    TRY(sift_windows(search, from, others));
    has_split = sight->windows.count != others + 1;
    status = host_poll_at(tri->host, search->steps++);
  }
  tri->counters->steps += search->steps - steps;
  while (sight->windows.count > 0) // after an interrupt, so that the search can go on later
    TRY(queue_cone(search, from, &sight->windows.at[--sight->windows.count], root.distance, QUEUED_CONE));
  TRY(queue_runs(search, from));
  return status;
}

static Status turn_freely_at(Search *search, Index corner) {
  corner = seams_first_corner(search->sight.tri, corner);
  return reach_corner(search, search->start, corner, map_from(search->sight.tri->map, corner), TURN_ANY);
}

Status search_start(Search *search, const End *end) {
  const PlanarMap *map = search->sight.tri->map;
  if (end_is_on_leaf(end))
    TRY(turn_freely_at(search, end->at));
  if (end->kind == END_FLAP) // the flap widens both corners, so any turn there may be taut
    TRY(turn_freely_at(search, map_wall_corner(map, map_next(map, end->at))));
  TRY(sight_from_end(&search->sight, end));
  TRY(reach_seen(search, search->start));
  return follow_windows(search, search->start, 0);
}

// Takes up what the queue held. Rivals may have come while it waited.
static Status look_on(Search *search, Cone *cone, Index tag) {
  Sight *sight = &search->sight;
  const Root *root = &search->roots.at[cone->root];
  sight->root = root->point;
  sight->makes_runs = true;
  if (tag < QUEUED_CONE)
    return sight_from_corner(
        sight, root->corner,
        surface_arrival(surface_searched(search), search->roots.at[root->parent].point, root->point),
        (Turn)tag);
  if (is_beaten(search, cone->root, &cone->window, tag))
    return STATUS_OK;
  if (tag == QUEUED_RUN)
    return cone_open_run(sight, &cone->window);
  cone->window.side = side_at(sight->tri, cone->window.side)->twin;
  return sight_cross(sight, cone->window);
}

Status search_advance(Search *search) {
  HeapEntry entry = heap_pop(&search->queue);
  Cone cone = {.root = entry.item};
  if (entry.tag >= QUEUED_CONE) {
    cone = search->cones.at[entry.item];
    POOL_RELEASE(&search->cones, root, entry.item);
  }
  const Root *root = &search->roots.at[cone.root];
  if (root->corner != NONE && root->distance > search->labels.at[root->corner].distance * LENGTH_TIE)
    return STATUS_OK;
  TRY(look_on(search, &cone, entry.tag));
  search->sight.tri->counters->steps++;
  uint64_t step = search->steps++;
  TRY(reach_seen(search, cone.root));
  double limit = entry.key * PATIENCE;
  TRY(follow_windows(search, cone.root, limit < search->best ? limit : search->best));
  return host_poll_at(search->sight.tri->host, step);
}

Status search_finish(Search *search) {
  while (search_horizon(search) < search->best)
    TRY(search_advance(search));
  return STATUS_OK;
}

Status search_append_way_back(const Search *search, Index corner, PointArray *points) {
  const Triangulation *tri = search->sight.tri;
  TRY(ARRAY_PUSH(tri->host, points, map_from(tri->map, corner)));
  for (Index root = search->labels.at[corner].via; root != 0; root = search->roots.at[root].parent)
    TRY(ARRAY_PUSH(tri->host, points, search->roots.at[root].point));
  return STATUS_OK;
}
