// A* over the roadmap, between the stops that the two ends' surveys have sighted.
//
// Most arcs lead away from the shortest path. They are weighed by bearings alone, without a branch, and put
// off unless they are within a threshold, which rises as the search goes.
#include "core/path/target.h"

// The surveys first allow for a path this much longer than the straight line, and the excess then doubles.
#define FIRST_DETOUR 0x1p-9
// The threshold starts this many units above the least estimate, and the excess then doubles.
#define FIRST_EXCESS 4

typedef struct {
  Roadmap *roadmap;
  const Triangulation *tri;
  const Region *region;
  Target targets[2]; // the two ends, once both have sightings
  int goal;          // the end that the search heads for
  double threshold;  // every arc put off is past it
  double cutoff;     // only shorter paths are of interest
  Index last_stop;   // of the best path that the last search found, or NONE
} Query;

// A lower bound on the paths between the sightings of one end, from `first` on, and all those of the other.
static double least_by_way_of(const Query *query, int end, Index first) {
  const Survey *survey = &query->roadmap->surveys[end];
  double least = INFINITY;
  for (Index i = first; i < query->targets[end].counted; i++) {
    const Sighting *sighting = &survey->sightings.at[i];
    double bound =
        sighting->distance + target_estimate(&query->targets[!end], query->roadmap, sighting->stop);
    least = bound < least ? bound : least;
  }
  return least;
}

static inline Status reach_stop(Query *query, Index before, double distance, Arc by) {
  Roadmap *roadmap = query->roadmap;
  Index stop = by.to / 4;
  Stop *s = stop_touch(roadmap, stop);
  if (!stop_improve(s, before, distance, by))
    return STATUS_OK;
  if (s->estimate < 0)
    s->estimate = target_estimate(&query->targets[query->goal], roadmap, stop);
  if (s->distance + s->estimate >= query->cutoff)
    return STATUS_OK;
  prefetch(&roadmap->arcs.at[stop_first_arc(s)]);
  return heap_push(query->tri->host, &roadmap->queue, s->distance + s->estimate, stop, s->turn);
}

// Requires room in both lists.
static inline void sort_out(HeapEntry **due, HeapEntry **put_off, HeapEntry arc, double threshold) {
  bool is_due = arc.key <= threshold;
  **due = **put_off = arc;
  *due += is_due;
  *put_off += !is_due;
}

static Status take_due_arcs(Query *query, const HeapEntry *end) {
  const Roadmap *roadmap = query->roadmap;
  for (const HeapEntry *due = roadmap->due.at; due < end; due++) {
    const Stop *s = &roadmap->stops.at[roadmap->arcs.at[due->tag].to / 4];
    prefetch(s);
    prefetch(&s->arcs[2]);
  }
  for (const HeapEntry *due = roadmap->due.at; due < end; due++) {
    const Stop *from = &roadmap->stops.at[due->item];
    Arc arc = roadmap->arcs.at[due->tag];
    TRY(reach_stop(query, due->item,
                   from->distance + point_distance(from->point, roadmap->stops.at[arc.to / 4].point), arc));
  }
  return STATUS_OK;
}

static Status raise_threshold(Query *query, double threshold) {
  Roadmap *roadmap = query->roadmap;
  query->threshold = threshold;
  if (roadmap->put_off.count == 0)
    return STATUS_OK;
  TRY(ARRAY_RESERVE(query->tri->host, &roadmap->due, roadmap->put_off.count));
  HeapEntry *due = roadmap->due.at, *put_off = roadmap->put_off.at;
  for (Index i = 0; i < roadmap->put_off.count; i++)
    sort_out(&due, &put_off, roadmap->put_off.at[i], threshold);
  roadmap->put_off.count = (Index)(put_off - roadmap->put_off.at);
  return take_due_arcs(query, due);
}

static const Point *sighted_from(const Survey *survey, Index sighting) {
  return &survey->viewpoints[survey->sightings.at[sighting].viewpoint].point;
}

static Status leave_stop(Query *query, Index stop) {
  Roadmap *roadmap = query->roadmap;
  const Stop *s = &roadmap->stops.at[stop];
  const Sighting *last_legs = roadmap->surveys[query->goal].sightings.at;
  double distance = s->distance, threshold = query->threshold;
  if (s->to_goal != NONE && distance + last_legs[s->to_goal].distance < query->cutoff) {
    query->cutoff = distance + last_legs[s->to_goal].distance;
    query->last_stop = stop;
  }
  const Point *from = s->before & SIGHTED ? sighted_from(&roadmap->surveys[!query->goal], s->before ^ SIGHTED)
                                          : &roadmap->stops.at[s->before].point;
  Index first = stop_first_arc(s), end = stop_arcs_end(roadmap, s, from);
  if (first == end)
    return STATUS_OK;
  TRY(ARRAY_RESERVE(query->tri->host, &roadmap->due, end - first));
  TRY(ARRAY_RESERVE(query->tri->host, &roadmap->put_off, end - first));
  HeapEntry *due = roadmap->due.at, *put_off = roadmap->put_off.at + roadmap->put_off.count;
  for (Index i = first; i < end; i++)
    target_prefetch(&query->targets[query->goal], roadmap->arcs.at[i].to / 4);
  const Target goal = query->targets[query->goal];
  for (Index i = first; i < end; i++) {
    Arc arc = roadmap->arcs.at[i];
    sort_out(&due, &put_off, (HeapEntry){distance + target_bound(&goal, arc.to / 4, arc.length), stop, i},
             threshold);
  }
  roadmap->put_off.count = (Index)(put_off - roadmap->put_off.at);
  return take_due_arcs(query, due);
}

static Status set_out(Query *query) {
  Roadmap *roadmap = query->roadmap;
  query->goal = targets_better_goal(query->targets);
  const Survey *from = &roadmap->surveys[!query->goal], *to = &roadmap->surveys[query->goal];
  stops_begin(roadmap);
  roadmap->put_off.count = 0;
  query->last_stop = NONE;
  for (Index i = 0; i < to->sightings.count; i++) {
    Stop *s = stop_touch(roadmap, to->sightings.at[i].stop);
    if (s->to_goal == NONE || to->sightings.at[i].distance < to->sightings.at[s->to_goal].distance)
      s->to_goal = i;
  }
  for (Index i = 0; i < from->sightings.count; i++) {
    const Sighting *sighting = &from->sightings.at[i];
    TRY(reach_stop(query, SIGHTED | i, sighting->distance,
                   (Arc){4 * sighting->stop + sighting->turn, 0, UNCOUNTED}));
  }
  return STATUS_OK;
}

// Lowers the cutoff to the length of any path that it finds.
static Status search_stops(Query *query) {
  Roadmap *roadmap = query->roadmap;
  Heap *queue = &roadmap->queue;
  TRY(set_out(query));
  double least = queue->count ? queue->at[0].key : 0, excess = FIRST_EXCESS * query->region->unit;
  while (queue->count + roadmap->put_off.count > 0) {
    TRY(raise_threshold(query, fmin(least + excess, query->cutoff)));
    excess *= 2;
    while (queue->count > 0 && queue->at[0].key <= query->threshold && queue->at[0].key < query->cutoff) {
      HeapEntry entry = heap_pop(queue);
      const Stop *s = &roadmap->stops.at[entry.item];
      if (entry.key <= s->distance + s->estimate && entry.tag == s->turn)
        TRY(leave_stop(query, entry.item));
      TRY(host_poll_at(query->tri->host, query->tri->counters->steps++));
    }
    if (query->threshold >= query->cutoff)
      break;
  }
  return STATUS_OK;
}

// The list is of the path that the last search found. A viewpoint that is no hinge repeats an end.
static Status list_stops(const Query *query, PointArray *points) {
  const Roadmap *roadmap = query->roadmap;
  const Host *host = query->tri->host;
  Index stop = query->last_stop;
  points->count = 0;
  TRY(ARRAY_PUSH(host, points,
                 *sighted_from(&roadmap->surveys[query->goal], roadmap->stops.at[stop].to_goal)));
  for (; !(stop & SIGHTED); stop = roadmap->stops.at[stop].before)
    TRY(ARRAY_PUSH(host, points, roadmap->stops.at[stop].point));
  TRY(ARRAY_PUSH(host, points, *sighted_from(&roadmap->surveys[!query->goal], stop ^ SIGHTED)));
  if (query->goal == 1)
    points_reverse(points, 0);
  return STATUS_OK;
}

static Status list_hinges(const Query *query, int end, PointArray *points) {
  const Survey *surveys = query->roadmap->surveys;
  points->count = 0;
  for (int i = 0; i < 2; i++)
    TRY(ARRAY_PUSH(query->tri->host, points, surveys[i].viewpoints[surveys[end].direct_by[i != end]].point));
  return STATUS_OK;
}

static Index nearest_sighted(const Survey *survey) {
  const Sighting *nearest = survey->sightings.at;
  for (Index i = 0; i < survey->sightings.count; i++)
    nearest = survey->sightings.at[i].distance < nearest->distance ? &survey->sightings.at[i] : nearest;
  return nearest->stop;
}

static Status widen_surveys(Query *query, double limit, double *best, PointArray *points) {
  Survey *surveys = query->roadmap->surveys;
  for (int end = 0; end < 2; end++) {
    TRY(survey_widen(&surveys[end], limit));
    if (surveys[end].direct < *best) {
      *best = surveys[end].direct;
      TRY(points ? list_hinges(query, end, points) : STATUS_OK);
    }
  }
  if (surveys[0].sightings.count == 0 || surveys[1].sightings.count == 0)
    return STATUS_OK;
  if (query->targets[0].counted == 0)
    targets_begin(query->targets, query->region,
                  (Point[]){surveys[0].viewpoints[0].point, surveys[1].viewpoints[0].point},
                  (Index[]){nearest_sighted(&surveys[0]), nearest_sighted(&surveys[1])});
  for (int end = 0; end < 2; end++)
    target_update(&query->targets[end], &surveys[end]);
  return STATUS_OK;
}

// The surveys widen until the landmarks allow a path within their horizon. The search may then find one that
// is somewhat longer. It stands if the sightings that this brings within reach cannot improve on it.
Status roadmap_path(Roadmap *roadmap, const Triangulation *tri, Index face, const EndArray ends[2],
                    double *length, PointArray *points) {
  const Survey *surveys = roadmap->surveys;
  Query query = {.roadmap = roadmap, .tri = tri, .region = &roadmap->regions.at[roadmap->region_at.at[face]]};
  TRY(surveys_begin(roadmap->surveys, tri, face, &roadmap->corners, ends));
  double straight = point_distance(ends[0].at[0].point, ends[1].at[0].point), best = INFINITY;
  Index searched[2] = {0, 0}; // no path between these first sightings is shorter than `best`
  for (double limit = straight * (1 + FIRST_DETOUR);;) {
    TRY(widen_surveys(&query, limit, &best, points));
    double horizon = fmin(surveys[0].horizon, surveys[1].horizon), wider = 2 * horizon - straight;
    double least = least_by_way_of(&query, 0, searched[0]);
    if (searched[0] > 0)
      least = fmin(least, least_by_way_of(&query, 1, searched[1]));
    if (least < best && least <= horizon) {
      query.cutoff = fmin(best, wider);
      TRY(search_stops(&query));
      if (query.last_stop != NONE) {
        best = query.cutoff;
        TRY(points ? list_stops(&query, points) : STATUS_OK);
      }
      for (int end = 0; end < 2 && best <= wider; end++)
        searched[end] = surveys[end].sightings.count;
      least = INFINITY;
    }
    if (best <= horizon)
      break;
    limit = fmin(fmin(best, least), wider);
  }
  *length = best;
  return isinf(best) ? STATUS_BROKEN : STATUS_OK;
}
