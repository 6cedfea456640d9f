// Chooses how to find a path, and turns it into an answer.
#include "core/path/path.h"

#include "core/path/turns.h"
#include "core/reader/ends.h"
#include "core/visibility/straight.h"

// A whole search takes about 5 steps for each edge, and then answers quicker than the roadmap. It is made
// once the roadmap has spent this many on one end.
#define ROADMAP_STEPS_PER_EDGE 10

// A whole search costs about as much as twenty paths across the map, so none is kept for this many.
#define FEW_PATHS 16

typedef struct {
  Reader *reader;
  PathCache *cache;
  Place place[2];
  bool wants_points;
  bool shuns_caches;
  bool is_one_of_few; // from its ends, so no search is kept
  double length;      // in steps; INFINITY until a way is found
} PathQuery;

static PointArray *fresh_points(const PathQuery *query) {
  query->cache->points.count = 0;
  return query->wants_points ? &query->cache->points : NULL;
}

static void offer(PathQuery *query, double length) {
  if (length >= query->length)
    return;
  PointArray held = query->cache->best_points;
  query->length = length;
  query->cache->best_points = query->cache->points;
  query->cache->points = held;
}

static Status begin_search(const PathQuery *query, Search *search, const SearchPlan *plan, int end) {
  const EndArray *own = &query->reader->ends[end], *other = &query->reader->ends[!end];
  const Triangulation *tri = &query->reader->tri;
  TRY(search_begin(search, tri, plan, query->place[end].point));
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
static Status meet_far_search(PathQuery *query, const Search *far, int far_end) {
  PathCache *cache = query->cache;
  SearchPlan plan = {.skips_pockets = true, .goal = far};
  TRY(begin_search(query, &cache->near, &plan, !far_end));
  TRY(search_finish(&cache->near));
  cache->search_steps += cache->near.steps;
  if (cache->near.meeting == NONE)
    return STATUS_BROKEN;
  PointArray *points = fresh_points(query);
  if (points) {
    TRY(search_append_way_back(far_end ? &cache->near : far, cache->near.meeting, points));
    points_reverse(points, 0);
    TRY(search_append_way_back(far_end ? far : &cache->near, cache->near.meeting, points));
  }
  offer(query, cache->near.best);
  return STATUS_OK;
}

// It fails to answer only in a face that edits have made, which the roadmap has yet to take in.
static Status search_faces(PathQuery *query, const Roadmap *roadmap, bool *is_answered) {
  PathCache *cache = query->cache;
  const Triangulation *tri = &query->reader->tri;
  EndArray earlier = query->reader->ends[0];
  for (earlier.count = 0; earlier.count < query->reader->ends[0].count; earlier.count++) {
    Index face = earlier.at[earlier.count].face;
    if (ends_have_face(&earlier, face) || !ends_have_face(&query->reader->ends[1], face) ||
        !face_has_islands(tri, face))
      continue;
    double length;
    TRY(roadmap_path(roadmap, &cache->roadmap_search, tri, face, query->reader->ends, &length,
                     fresh_points(query)));
    if (isnan(length))
      return STATUS_OK;
    offer(query, length);
  }
  *is_answered = true;
  return STATUS_OK;
}

static Status search_roadmap(PathQuery *query, bool *is_answered) {
  const Roadmap *roadmap = shared_roadmap_read(query->cache->roadmap);
  bool can_search = roadmap && roadmap_has_reached(roadmap, ROADMAP_GRAPH);
  Status status = can_search ? search_faces(query, roadmap, is_answered) : STATUS_OK;
  shared_roadmap_release(query->cache->roadmap, &query->reader->host, roadmap);
  TRY(status);
  return can_search && !*is_answered ? ask_for_new_faces(query->reader, query->cache) : STATUS_OK;
}

static Status search_afresh(PathQuery *query) {
  Search *far = &query->cache->far;
  TRY(begin_search(query, far, &(SearchPlan){.goes_straight = true, .skips_pockets = true}, 1));
  return meet_far_search(query, far, 1);
}

// Chooses the kept search for the query, if any, and takes it a slice further.
static Status spread_kept_search(PathQuery *query, KeptChoice *choice, bool *has_spread) {
  PathCache *cache = query->cache;
  if (!cache->kept && !(cache->kept = host_allocate_zeroed(&query->reader->host, 1, sizeof *cache->kept)))
    return STATUS_NO_MEMORY;
  bool has_roadmap = path_cache_has_roadmap(cache);
  uint64_t price = has_roadmap ? (uint64_t)query->reader->tri.map->edges.live * ROADMAP_STEPS_PER_EDGE : 0;
  *choice = kept_searches_choose(cache->kept, query->place[0].point, query->place[1].point, price);
  if (!choice->kept)
    return STATUS_OK;
  Search *search = &choice->kept->search;
  if (choice->is_new)
    TRY(begin_search(query, search, &(SearchPlan){0}, choice->end));
  *has_spread = search->queue.count > 0;
  uint64_t before = search->steps;
  Status status = kept_search_spread(choice->kept, has_roadmap, MOST_SLICE_STEPS);
  cache->search_steps += search->steps - before;
  return status;
}

static Status search_among_islands(PathQuery *query) {
  if (query->shuns_caches)
    return search_afresh(query);
  PathCache *cache = query->cache;
  KeptChoice choice = {0};
  bool has_spread = false, is_answered = false;
  TRY(mend_if_due(query->reader, cache));
  if (!query->is_one_of_few)
    TRY(spread_kept_search(query, &choice, &has_spread));
  uint64_t before = query->reader->counters->steps;
  if (path_cache_has_roadmap(cache) && (!choice.kept || choice.kept->search.queue.count > 0))
    TRY(search_roadmap(query, &is_answered));
  if (!is_answered)
    TRY(choice.kept ? meet_far_search(query, &choice.kept->search, choice.end) : search_afresh(query));
  uint64_t own_steps = is_answered ? query->reader->counters->steps - before : cache->near.steps;
  if (!query->is_one_of_few)
    kept_searches_note_steps(cache->kept, choice.kept, own_steps);
  return has_spread ? STATUS_OK : prepare_if_due(query->reader, cache, own_steps);
}

typedef struct {
  const Search *far;
  Index corner; // or NONE
} Midway;

static Status note_midway(void *context, Index corner, double distance) {
  Midway *midway = context;
  const PlanarMap *map = midway->far->sight.tri->map;
  (void)distance;
  if (search_label(midway->far, corner) &&
      (midway->corner == NONE || point_less(map_from(map, corner), map_from(map, midway->corner))))
    midway->corner = corner;
  return STATUS_OK;
}

// Between antipodes every straight way is as short as can be, and ways that turn a little tie with them. So a
// corner that both ends see is sought first, lest rounding decide whether the path turns.
static Status join_antipodes(PathQuery *query) {
  const Triangulation *tri = &query->reader->tri;
  PathCache *cache = query->cache;
  Midway midway = {&cache->far, NONE};
  SearchPlan plan = {.goes_straight = true, .skips_pockets = true};
  TRY(begin_search(query, &cache->far, &plan, 1));
  plan.on_corner = note_midway;
  plan.context = &midway;
  TRY(begin_search(query, &cache->near, &plan, 0));
  if (midway.corner == NONE)
    return search_among_islands(query);
  PointArray *points = fresh_points(query);
  TRY(points ? ARRAY_PUSH(tri->host, points, map_from(tri->map, midway.corner)) : STATUS_OK);
  offer(query, surface_distance(tri->surface, query->place[0].point, query->place[1].point));
  return STATUS_OK;
}

// A chart has the sphere's shortest paths, but not their lengths.
static Status follow_sleeve(PathQuery *query, const End *from, const End *to) {
  const Triangulation *tri = &query->reader->tri;
  PointArray *points = fresh_points(query), *touched = &query->cache->points;
  double length;
  TRY(sleeve_path(tri, &query->cache->spans, from, to, &length, is_sphere(tri->surface) ? touched : points));
  if (is_sphere(tri->surface)) {
    Point last = from->point;
    length = 0;
    for (Index i = 0; i < touched->count; last = touched->at[i++])
      length += arc_length(tri->surface, last, touched->at[i]);
    length += arc_length(tri->surface, last, to->point);
  }
  offer(query, length);
  return STATUS_OK;
}

static Status find_way(PathQuery *query) {
  const Triangulation *tri = &query->reader->tri;
  const EndArray *ends = query->reader->ends;
  bool shares_face = false, has_islands = false, is_straight = false;
  for (Index i = 0; i < ends[0].count; i++)
    for (Index j = 0; j < ends[1].count; j++)
      if (ends[0].at[i].face == ends[1].at[j].face) {
        shares_face = true;
        has_islands |= face_has_islands(tri, ends[0].at[i].face);
      }
  // Only a sleeve between the sole ends of two exact points is sure to be straight whenever the line is
  // legal.
  bool is_one_sleeve = !has_islands && ends[0].count == 1 && ends[1].count == 1 &&
                       query->place[0].kind != PLACE_EDGE && query->place[1].kind != PLACE_EDGE;
  if (shares_face && !is_one_sleeve)
    TRY(straight_is_legal(query->reader, &query->place[0], &query->place[1], &is_straight));
  if (is_straight || (shares_face && point_equal(query->place[0].point, query->place[1].point))) {
    (void)fresh_points(query);
    offer(query, surface_distance(tri->surface, query->place[0].point, query->place[1].point));
    return STATUS_OK;
  }
  for (Index i = 0; i < ends[0].count; i++)
    for (Index j = 0; j < ends[1].count; j++)
      if (ends[0].at[i].face == ends[1].at[j].face && !face_has_islands(tri, ends[0].at[i].face))
        TRY(follow_sleeve(query, &ends[0].at[i], &ends[1].at[j]));
  if (!has_islands)
    return STATUS_OK;
  bool are_antipodes =
      is_sphere(tri->surface) &&
      point_equal(atlas_antipode(tri->surface, query->place[0].point), query->place[1].point);
  return are_antipodes ? join_antipodes(query) : search_among_islands(query);
}

static Status begin_path(Reader *reader, PathCache *cache, Point from, Point to, bool wants_points,
                         PathQuery *query) {
  *query = (PathQuery){.reader = reader, .cache = cache, .wants_points = wants_points, .length = INFINITY};
  path_cache_open(cache, reader);
  for (int end = 0; end < 2; end++) {
    const Place *place;
    TRY(reader_place(reader, end ? to : from, &place));
    query->place[end] = *place;
    TRY(ends_of_place(reader, place, &query->reader->ends[end]));
  }
  return STATUS_OK;
}

Status path_length_among(Reader *reader, PathCache *cache, Point from, Point to, Index paths,
                         double *length) {
  PathQuery query;
  TRY(begin_path(reader, cache, from, to, false, &query));
  query.is_one_of_few = paths <= FEW_PATHS;
  TRY(find_way(&query));
  *length = query.length;
  return STATUS_OK;
}

Status path_distance(Reader *reader, PathCache *cache, Point from, Point to, double *distance) {
  TRY(path_length(reader, cache, from, to, distance));
  *distance = isinf(*distance) ? -1 : reader_units(reader, *distance);
  return STATUS_OK;
}

static void reverse_path(WaypointArray *path) {
  double length = path->at[path->count - 1].distance;
  for (Index i = 0, j = path->count - 1; i <= j; i++, j--) {
    Waypoint first = path->at[i], last = path->at[j];
    path->at[i] = (Waypoint){last.point, length - last.distance};
    path->at[j] = (Waypoint){first.point, length - first.distance};
  }
}

// Where it is in doubt whether the path turns, it is always found in one direction and without caches. So
// ties cannot make it disagree with path_is_straight.
Status path_find(Reader *reader, PathCache *cache, Point from, Point to, WaypointArray *path) {
  PathQuery query;
  path->count = 0;
  TRY(begin_path(reader, cache, from, to, true, &query));
  bool is_in_doubt = straight_is_in_doubt(&reader->tri, query.place),
       is_reversed = is_in_doubt && point_less(query.place[1].point, query.place[0].point);
  if (is_reversed)
    TRY(begin_path(reader, cache, to, from, true, &query));
  query.shuns_caches = is_in_doubt;
  TRY(find_way(&query));
  if (isinf(query.length))
    return STATUS_OK;
  TRY(list_turns(reader, query.place, &cache->best_points, query.length, path));
  if (is_reversed)
    reverse_path(path);
  return STATUS_OK;
}

// Between antipodes, a path lists a point on its way, though it does not turn there.
static Status has_no_turn(Reader *reader, PathCache *cache, Point from, Point to, bool *is_straight) {
  WaypointArray path = {0};
  Status status = path_find(reader, cache, from, to, &path);
  *is_straight = path.count == 2 ||
                 (path.count == 3 &&
                  point_equal(atlas_antipode(reader->tri.surface, path.at[0].point), path.at[2].point));
  ARRAY_FREE(&reader->host, &path);
  return status;
}

Status path_is_straight(Reader *reader, PathCache *cache, Point from, Point to, bool *visible) {
  PathQuery query;
  TRY(begin_path(reader, cache, from, to, false, &query));
  *visible = false;
  if (reader->ends[0].count == 0 || reader->ends[1].count == 0)
    return STATUS_OK;
  TRY(straight_is_legal(reader, &query.place[0], &query.place[1], visible));
  if (*visible || !straight_is_in_doubt(&reader->tri, query.place))
    return STATUS_OK;
  return has_no_turn(reader, cache, from, to, visible);
}
