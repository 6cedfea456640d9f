// A* over the roadmap, between the stops that the two ends' surveys have sighted.
//
// A path from stop v ends by way of some sighted stop g, at distance w from the goal. For any landmark, with
// d the distance to it, what is left is then at least (d(g) + w) - d(v), and at least d(v) - (d(g) - w). The
// extremes of those brackets over all sightings give bounds that hold for any set of sightings: for a survey
// that is not complete, and for a goal on a wall whose two sides are far apart.
#include "core/path/roadmap.h"

// Covers the rounding of the bearings to 24 bits, as a share of the largest.
#define BEARING_ERROR 0x1p-21F
#define LANES 4
// The surveys first allow for a path this much longer than the straight line, and the excess then doubles.
#define FIRST_DETOUR 0x1p-9
#define SIGHTED 0x80000000U

// What bounds the distance from any stop to one end.
typedef struct {
  Point point;
  Bearings least_sum, most_difference;
  float slack;
  Index counted; // the sightings that it allows for
} Target;

typedef struct {
  Roadmap *roadmap;
  const Triangulation *tri;
  Target targets[2]; // the start and the goal
  double cutoff;     // only shorter paths are of interest
  Index last_stop;   // of the best path that the last search found, or NONE
} Query;

// Written in lanes so that the compiler uses vector instructions.
static inline float estimate_to(const Roadmap *roadmap, const Target *target, Index stop, float straight) {
  const float *own = roadmap->bearings.at[stop].to;
  float most[LANES] = {0};
  for (int i = 0; i < LANDMARKS; i += LANES)
    for (int lane = 0; lane < LANES; lane++) {
      float away = target->least_sum.to[i + lane] - own[i + lane];
      float towards = own[i + lane] - target->most_difference.to[i + lane];
      float gap = away > towards ? away : towards;
      most[lane] = gap > most[lane] ? gap : most[lane];
    }
  float bound = straight;
  for (int lane = 0; lane < LANES; lane++)
    bound = most[lane] > bound ? most[lane] : bound;
  bound = bound * (1 - BEARING_ERROR) - target->slack;
  return bound > 0 ? bound : 0;
}

static void target_begin(Target *target, Point point) {
  *target = (Target){.point = point};
  for (int i = 0; i < LANDMARKS; i++) {
    target->least_sum.to[i] = INFINITY;
    target->most_difference.to[i] = -INFINITY;
  }
}

static void target_update(Target *target, const Roadmap *roadmap, const Survey *survey) {
  if (target->counted == survey->sightings.count)
    return;
  Bearings sum = target->least_sum, difference = target->most_difference;
  for (; target->counted < survey->sightings.count; target->counted++) {
    const Sighting *sighting = &survey->sightings.at[target->counted];
    const float *own = roadmap->bearings.at[sighting->stop].to;
    float distance = (float)sighting->distance;
    for (int i = 0; i < LANDMARKS; i++) {
      sum.to[i] = own[i] + distance < sum.to[i] ? own[i] + distance : sum.to[i];
      difference.to[i] = own[i] - distance > difference.to[i] ? own[i] - distance : difference.to[i];
    }
  }
  float largest = 0;
  for (int i = 0; i < LANDMARKS; i++)
    largest = sum.to[i] > largest ? sum.to[i] : largest;
  *target = (Target){target->point, sum, difference, largest * BEARING_ERROR, target->counted};
}

// A lower bound on the paths between the sightings of one end, from `first` on, and all those of the other.
static double least_by_way_of(const Query *query, int end, Index first) {
  const Roadmap *roadmap = query->roadmap;
  const Survey *survey = &roadmap->surveys[end];
  const Target *target = &query->targets[!end];
  double least = INFINITY;
  for (Index i = first; i < survey->sightings.count; i++) {
    Index stop = survey->sightings.at[i].stop;
    float straight = (float)point_distance(roadmap->stops.at[stop].point, target->point);
    double bound = survey->sightings.at[i].distance + estimate_to(roadmap, target, stop, straight);
    least = bound < least ? bound : least;
  }
  return least;
}

static inline Stop *touch_stop(const Roadmap *roadmap, Index stop) {
  Stop *s = &roadmap->stops.at[stop];
  if (s->stamp != roadmap->stamp) {
    s->stamp = roadmap->stamp;
    s->distance = INFINITY;
    s->estimate = -1;
    s->to_goal = NONE;
  }
  return s;
}

static inline Status reach_stop(Query *query, Index stop, Index before, double distance, Turn turn) {
  Roadmap *roadmap = query->roadmap;
  Stop *s = touch_stop(roadmap, stop);
  if (distance > s->distance * SEARCH_TIE)
    return STATUS_OK;
  if (distance * SEARCH_TIE < s->distance) {
    s->distance = distance;
    s->before = before;
    s->turn = turn;
  } else if (s->turn != TURN_ANY && before != s->before) {
    s->turn = TURN_ANY; // either of two ways may be the shorter, so neither may limit the turn
  } else {
    return STATUS_OK;
  }
  if (s->estimate < 0)
    s->estimate = estimate_to(roadmap, &query->targets[1], stop,
                              (float)point_distance(s->point, query->targets[1].point));
  if (s->distance + s->estimate >= query->cutoff)
    return STATUS_OK;
  __builtin_prefetch(&roadmap->arcs.at[s->arcs[turn & 1]]);
  return heap_push(query->tri->host, &roadmap->queue, s->distance + s->estimate, stop, s->turn);
}

static Point sighted_from(const Survey *survey, Index sighting) {
  return survey->viewpoints[survey->sightings.at[sighting].viewpoint].point;
}

static Status leave_stop(Query *query, Index stop) {
  const Roadmap *roadmap = query->roadmap;
  const Stop s = roadmap->stops.at[stop];
  if (s.to_goal != NONE &&
      s.distance + roadmap->surveys[1].sightings.at[s.to_goal].distance < query->cutoff) {
    query->cutoff = s.distance + roadmap->surveys[1].sightings.at[s.to_goal].distance;
    query->last_stop = stop;
  }
  Point arrival =
      point_minus(s.point, s.before & SIGHTED ? sighted_from(&roadmap->surveys[0], s.before ^ SIGHTED)
                                              : roadmap->stops.at[s.before].point);
  bool is_limited = s.turn != TURN_ANY;
  for (Index i = s.arcs[is_limited ? s.turn : 0], end = s.arcs[is_limited ? s.turn + 1 : 2]; i < end; i++) {
    Index arc = roadmap->arcs.at[i];
    Point onward = point_minus(roadmap->stops.at[arc / 4].point, s.point);
    Wide left = cross(arrival, onward);
    if (is_limited && (s.turn == TURN_LEFT ? left < 0 : left > 0))
      break;
    TRY(reach_stop(query, arc / 4, stop, s.distance + vector_length(onward), (Turn)(arc % 4)));
  }
  return STATUS_OK;
}

static void begin_stamp(Roadmap *roadmap) {
  if (++roadmap->stamp == 0) {
    for (Index stop = 0; stop < roadmap->stops.count; stop++)
      roadmap->stops.at[stop].stamp = 0;
    roadmap->stamp = 1;
  }
  roadmap->queue.count = 0;
}

// Lowers the cutoff to the length of any path that it finds.
static Status search_stops(Query *query) {
  Roadmap *roadmap = query->roadmap;
  const Survey *from = &roadmap->surveys[0], *to = &roadmap->surveys[1];
  begin_stamp(roadmap);
  query->last_stop = NONE;
  for (Index i = 0; i < to->sightings.count; i++) {
    Stop *s = touch_stop(roadmap, to->sightings.at[i].stop);
    if (s->to_goal == NONE || to->sightings.at[i].distance < to->sightings.at[s->to_goal].distance)
      s->to_goal = i;
  }
  for (Index i = 0; i < from->sightings.count; i++) {
    const Sighting *sighting = &from->sightings.at[i];
    TRY(reach_stop(query, sighting->stop, SIGHTED | i, sighting->distance, (Turn)sighting->turn));
  }
  while (roadmap->queue.count > 0 && roadmap->queue.at[0].key < query->cutoff) {
    HeapEntry entry = heap_pop(&roadmap->queue);
    const Stop *s = &roadmap->stops.at[entry.item];
    if (entry.key <= s->distance + s->estimate && entry.tag == s->turn)
      TRY(leave_stop(query, entry.item));
    TRY(host_poll_at(query->tri->host, query->tri->counters->steps++));
  }
  return STATUS_OK;
}

// The list is of the path that the last search found. A viewpoint that is no hinge repeats an end.
static Status list_stops(const Query *query, PointArray *points) {
  const Roadmap *roadmap = query->roadmap;
  const Host *host = query->tri->host;
  Index stop = query->last_stop;
  points->count = 0;
  TRY(ARRAY_PUSH(host, points, sighted_from(&roadmap->surveys[1], roadmap->stops.at[stop].to_goal)));
  for (; !(stop & SIGHTED); stop = roadmap->stops.at[stop].before)
    TRY(ARRAY_PUSH(host, points, roadmap->stops.at[stop].point));
  TRY(ARRAY_PUSH(host, points, sighted_from(&roadmap->surveys[0], stop ^ SIGHTED)));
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

static Status widen_surveys(Query *query, double limit, double *best, PointArray *points) {
  for (int end = 0; end < 2; end++) {
    Survey *survey = &query->roadmap->surveys[end];
    TRY(survey_widen(survey, limit));
    target_update(&query->targets[end], query->roadmap, survey);
    if (survey->direct < *best) {
      *best = survey->direct;
      TRY(points ? list_hinges(query, end, points) : STATUS_OK);
    }
  }
  return STATUS_OK;
}

// The surveys widen until the landmarks allow a path within their horizon. The search may then find one that
// is somewhat longer. It stands if the sightings that this brings within reach cannot improve on it.
Status roadmap_path(Roadmap *roadmap, const Triangulation *tri, const EndArray ends[2], double *length,
                    PointArray *points) {
  const Survey *surveys = roadmap->surveys;
  Query query = {.roadmap = roadmap, .tri = tri};
  TRY(surveys_begin(roadmap->surveys, tri, roadmap->stop_at.at, ends));
  for (int end = 0; end < 2; end++)
    target_begin(&query.targets[end], ends[end].at[0].point);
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
