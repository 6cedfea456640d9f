// Chooses how to find a path, and turns it into an answer.
#include "core/path/router.h"

// For each step spent on a path from a repeated end, the search kept at that end may take this many, times
// the repeats so far. So a few paths cost at most a few times more, and many cost little more than one whole
// search.
#define KEPT_STEPS_PER_STEP 4
// A whole search takes about 5 steps for each edge, and then answers quicker than the roadmap. It is made
// once the roadmap has spent this many on one end.
#define ROADMAP_STEPS_PER_EDGE 10

Status router_of(Scene *scene, Router **router) {
  if (!scene->router)
    scene->router = host_allocate_zeroed(&scene->host, 1, sizeof *scene->router);
  *router = scene->router;
  return *router ? STATUS_OK : STATUS_NO_MEMORY;
}

void router_note_edit(Scene *scene) {
  Router *router = scene->router;
  if (!router)
    return;
  router->has_last_ends = router->far_is_kept = router->is_too_dense = false;
  router->search_steps = 0;
  roadmap_free(&scene->host, &router->roadmap);
}

void router_free(Scene *scene) {
  Router *router = scene->router;
  if (!router)
    return;
  ARRAY_FREE(&scene->host, &router->ends[0]);
  ARRAY_FREE(&scene->host, &router->ends[1]);
  ARRAY_FREE(&scene->host, &router->spans);
  ARRAY_FREE(&scene->host, &router->points);
  ARRAY_FREE(&scene->host, &router->best_points);
  search_free(&router->near);
  search_free(&router->far);
  roadmap_free(&scene->host, &router->roadmap);
  host_release(&scene->host, router);
  scene->router = NULL;
}

size_t router_bytes(const Scene *scene) {
  const Router *router = scene->router;
  return router ? sizeof *router + ARRAY_BYTES(&router->spans) + ARRAY_BYTES(&router->points) +
                      ARRAY_BYTES(&router->best_points) + search_bytes(&router->near) +
                      search_bytes(&router->far) + roadmap_bytes(&router->roadmap)
                : 0;
}

typedef struct {
  Scene *scene;
  Router *router;
  Place place[2];
  bool wants_points;
  double length; // in steps; INFINITY until a way is found
} Trip;

static PointArray *fresh_points(const Trip *trip) {
  trip->router->points.count = 0;
  return trip->wants_points ? &trip->router->points : NULL;
}

static void offer(Trip *trip, double length) {
  if (length >= trip->length)
    return;
  PointArray held = trip->router->best_points;
  trip->length = length;
  trip->router->best_points = trip->router->points;
  trip->router->points = held;
}

static Status begin_search(const Trip *trip, Search *search, const SearchPlan *plan, int end) {
  const EndArray *own = &trip->router->ends[end], *other = &trip->router->ends[!end];
  const Triangulation *tri = &trip->scene->tri;
  TRY(search_begin(search, tri, plan, trip->place[end].point));
  pockets_open(&search->pockets, tri, other);
  pockets_open(&search->pockets, tri, own);
  for (Index i = 0; i < own->count; i++) {
    // One that is kept must serve any other end.
    bool is_wanted = !plan->skips_pockets || ends_have_face(other, own->at[i].face);
    if (is_wanted && face_has_islands(tri, own->at[i].face))
      TRY(search_start(search, &own->at[i]));
  }
  return STATUS_OK;
}

// Searches from the other end towards what `far` has labelled from `far_end`.
static Status meet_far_search(Trip *trip, int far_end) {
  Router *router = trip->router;
  SearchPlan plan = {.skips_pockets = true, .goal = &router->far};
  TRY(begin_search(trip, &router->near, &plan, !far_end));
  TRY(search_finish(&router->near));
  router->search_steps += router->near.steps;
  if (router->near.meeting == NONE)
    return STATUS_BROKEN;
  PointArray *points = fresh_points(trip);
  if (points) {
    TRY(search_append_way_back(far_end ? &router->near : &router->far, router->near.meeting, points));
    points_reverse(points, 0);
    TRY(search_append_way_back(far_end ? &router->far : &router->near, router->near.meeting, points));
  }
  offer(trip, router->near.best);
  return STATUS_OK;
}

static Status search_from_repeated_end(Trip *trip, int end, bool is_kept) {
  Router *router = trip->router;
  Search *kept = &router->far;
  router->roadmap_steps = 0;
  router->repeats = is_kept ? router->repeats + 1 : 1;
  uint64_t allowance =
      router->roadmap.is_built ? UINT64_MAX : KEPT_STEPS_PER_STEP * router->repeats * router->near.steps;
  if (!is_kept)
    TRY(begin_search(trip, kept, &(SearchPlan){0}, end));
  uint64_t before = kept->steps;
  while (kept->queue.count > 0 && kept->steps - before < allowance)
    TRY(search_advance(kept));
  router->search_steps += kept->steps - before;
  TRY(meet_far_search(trip, end));
  router->far_is_kept = true;
  return STATUS_OK;
}

static Status search_roadmap(Trip *trip) {
  Router *router = trip->router;
  const Triangulation *tri = &trip->scene->tri;
  uint64_t before = tri->counters->steps;
  EndArray earlier = router->ends[0];
  for (earlier.count = 0; earlier.count < router->ends[0].count; earlier.count++) {
    Index face = earlier.at[earlier.count].face;
    if (ends_have_face(&earlier, face) || !ends_have_face(&router->ends[1], face) ||
        !face_has_islands(tri, face))
      continue;
    double length;
    TRY(roadmap_path(&router->roadmap, tri, face, router->ends, &length, fresh_points(trip)));
    offer(trip, length);
  }
  router->roadmap_steps += tri->counters->steps - before;
  return STATUS_OK;
}

static Status build_roadmap(Scene *scene, Router *router) {
  if (router->roadmap.is_built || router->is_too_dense)
    return STATUS_OK;
  TRY(roadmap_build(&router->roadmap, scene, &router->near.sight));
  router->is_too_dense = !router->roadmap.is_built;
  return STATUS_OK;
}

// The end that the trip shares with the one before, or -1. The same pair again is no sign of more to come.
static int note_repeated_end(const Trip *trip) {
  Router *router = trip->router;
  bool repeats[2];
  for (int end = 0; end < 2; end++) {
    repeats[end] = router->has_last_ends && point_equal(router->last_ends[end], trip->place[end].point);
    router->last_ends[end] = trip->place[end].point;
  }
  router->has_last_ends = true;
  if (!repeats[0] && !repeats[1])
    router->roadmap_steps = 0;
  return repeats[0] == repeats[1] ? -1 : repeats[1];
}

static Status search_among_islands(Trip *trip) {
  Router *router = trip->router;
  const Triangulation *tri = &trip->scene->tri;
  if (trip->scene->options.autoprepare && router->search_steps > roadmap_cost(tri))
    TRY(build_roadmap(trip->scene, router));
  int repeated = note_repeated_end(trip);
  bool was_kept = router->far_is_kept;
  router->far_is_kept = false;
  for (int end = 0; end < 2 && was_kept; end++)
    if (point_equal(router->far.roots.at[0].point, trip->place[end].point))
      return search_from_repeated_end(trip, end, true);
  if (router->roadmap.is_built &&
      (repeated < 0 || router->roadmap_steps < (uint64_t)tri->map->edges.live * ROADMAP_STEPS_PER_EDGE))
    return search_roadmap(trip);
  if (repeated >= 0)
    return search_from_repeated_end(trip, repeated, false);
  TRY(begin_search(trip, &router->far, &(SearchPlan){.goes_straight = true, .skips_pockets = true}, 1));
  return meet_far_search(trip, 1);
}

static Status route(Trip *trip) {
  const Triangulation *tri = &trip->scene->tri;
  const EndArray *ends = trip->router->ends;
  bool shares_face = false, has_islands = false, is_straight = false;
  for (Index i = 0; i < ends[0].count; i++)
    for (Index j = 0; j < ends[1].count; j++)
      if (ends[0].at[i].face == ends[1].at[j].face) {
        shares_face = true;
        has_islands |= face_has_islands(tri, ends[0].at[i].face);
      }
  if (shares_face && (has_islands || trip->place[0].kind == PLACE_EDGE || trip->place[1].kind == PLACE_EDGE))
    TRY(straight_is_legal(trip->scene, &trip->place[0], &trip->place[1], &is_straight));
  if (is_straight || (shares_face && point_equal(trip->place[0].point, trip->place[1].point))) {
    (void)fresh_points(trip);
    offer(trip, point_distance(trip->place[0].point, trip->place[1].point));
    return STATUS_OK;
  }
  for (Index i = 0; i < ends[0].count; i++)
    for (Index j = 0; j < ends[1].count; j++)
      if (ends[0].at[i].face == ends[1].at[j].face && !face_has_islands(tri, ends[0].at[i].face)) {
        double length;
        TRY(sleeve_path(tri, &trip->router->spans, &ends[0].at[i], &ends[1].at[j], &length,
                        fresh_points(trip)));
        offer(trip, length);
      }
  return has_islands ? search_among_islands(trip) : STATUS_OK;
}

static Status plan_trip(Scene *scene, Point from, Point to, bool wants_points, Trip *trip) {
  *trip = (Trip){.scene = scene, .wants_points = wants_points, .length = INFINITY};
  TRY(router_of(scene, &trip->router));
  TRY(scene_tidy_if_due(scene));
  for (int end = 0; end < 2; end++) {
    const Place *place;
    TRY(scene_place(scene, end ? to : from, &place));
    trip->place[end] = *place;
    TRY(ends_of_place(scene, place, &trip->router->ends[end]));
  }
  return STATUS_OK;
}

Status scene_distance(Scene *scene, Point from, Point to, double *distance) {
  Trip trip;
  TRY(plan_trip(scene, from, to, false, &trip));
  TRY(route(&trip));
  *distance = isinf(trip.length) ? -1 : scene_length(scene, trip.length);
  return STATUS_OK;
}

// An end that counts as on a wall is in line with all that the wall is in line with.
static Point stand_in(const PlanarMap *map, const Place *place, Point neighbour) {
  if (place->kind != PLACE_EDGE)
    return place->point;
  Point a = map_from(map, place->edge), b = map_to(map, place->edge);
  return point_equal(neighbour, a) ? b : point_equal(neighbour, b) ? a : place->point;
}

static Status list_turns(const Trip *trip, WaypointArray *path) {
  const Scene *scene = trip->scene;
  const PointArray *touched = &trip->router->best_points;
  TRY(ARRAY_RESERVE(&scene->host, path, touched->count + 2));
  Waypoint *at = path->at;
  Index count = 1;
  at[0] = (Waypoint){trip->place[0].point, 0};
  for (Index i = 0; i <= touched->count; i++) {
    bool is_last = i == touched->count;
    Point point = is_last ? trip->place[1].point : touched->at[i], last = at[count - 1].point;
    if (point_equal(point, last) && (count > 1 || !is_last))
      continue;
    if (count > 1) {
      Point before = count == 2 ? stand_in(&scene->map, &trip->place[0], last) : at[count - 2].point;
      Point after = is_last ? stand_in(&scene->map, &trip->place[1], last) : point;
      count -= strictly_between(before, after, last) || strictly_between(at[count - 2].point, point, last);
    }
    at[count++].point = point;
  }
  Length so_far = 0;
  for (Index i = 1; i < count; i++) {
    so_far += length_between(at[i - 1].point, at[i].point);
    at[i].distance = scene_length(scene, i + 1 == count ? trip->length : length_in_steps(so_far));
  }
  path->count = count;
  return STATUS_OK;
}

Status scene_path(Scene *scene, Point from, Point to, WaypointArray *path) {
  Trip trip;
  path->count = 0;
  TRY(plan_trip(scene, from, to, true, &trip));
  TRY(route(&trip));
  return isinf(trip.length) ? STATUS_OK : list_turns(&trip, path);
}

Status scene_visible(Scene *scene, Point from, Point to, bool *visible) {
  Trip trip;
  TRY(plan_trip(scene, from, to, false, &trip));
  *visible = false;
  if (trip.router->ends[0].count == 0 || trip.router->ends[1].count == 0)
    return STATUS_OK;
  return straight_is_legal(scene, &trip.place[0], &trip.place[1], visible);
}

Status scene_prepare(Scene *scene) {
  Router *router;
  TRY(router_of(scene, &router));
  TRY(scene_tidy(scene));
  return build_roadmap(scene, router);
}
