// A* over the roadmap. By the triangle inequality, what is left is at least the difference between a stop's
// and the goal's distances to any landmark.
#include "core/path/roadmap.h"

// Covers the rounding of the bearings to 24 bits, as a share of the largest.
#define BEARING_ERROR 0x1p-21F
#define LANES 4

typedef struct {
  Roadmap *roadmap;
  const Search *from, *to;
  const Host *host;
  Point goal;
  Bearings goal_bearings;
  float slack;
  double best;
  Index last_stop; // of the best path; NONE if the two searches meet by themselves,
  Index meeting;   // at this corner
} Query;

// Written in lanes so that the compiler uses vector instructions.
static inline float estimate_rest(const Query *query, Index stop) {
  const float *own = query->roadmap->bearings.at[stop].to, *goal = query->goal_bearings.to;
  float most[LANES] = {0};
  for (int i = 0; i < LANDMARKS; i += LANES)
    for (int lane = 0; lane < LANES; lane++) {
      float gap = fabsf(own[i + lane] - goal[i + lane]);
      most[lane] = gap > most[lane] ? gap : most[lane];
    }
  float bound = (float)point_distance(query->roadmap->stops.at[stop].point, query->goal);
  for (int lane = 0; lane < LANES; lane++)
    bound = most[lane] > bound ? most[lane] : bound;
  bound = bound * (1 - BEARING_ERROR) - query->slack;
  return bound > 0 ? bound : 0;
}

static inline Stop *touch_stop(const Query *query, Index stop) {
  Stop *s = &query->roadmap->stops.at[stop];
  if (s->stamp != query->roadmap->stamp) {
    s->stamp = query->roadmap->stamp;
    s->distance = INFINITY;
    s->estimate = -1;
    s->sees_goal = false;
  }
  return s;
}

static inline Status reach_stop(Query *query, Index stop, Index before, double distance, Turn turn) {
  Stop *s = touch_stop(query, stop);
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
    s->estimate = estimate_rest(query, stop);
  if (s->distance + s->estimate >= query->best)
    return STATUS_OK;
  __builtin_prefetch(&query->roadmap->arcs.at[s->arcs[turn & 1]]);
  return heap_push(query->host, &query->roadmap->queue, s->distance + s->estimate, stop, s->turn);
}

// The stop at a corner that a search has labelled, or NONE if its path cannot turn there.
static Index stop_of_label(const Query *query, const Search *search, Index corner, Turn *turn) {
  Index stop = query->roadmap->stop_at.at[corner];
  if (stop == NONE)
    return NONE;
  Point direction = point_minus(query->roadmap->stops.at[stop].point,
                                search->roots.at[search_label(search, corner)->via].point);
  bool is_start = direction.x == 0 && direction.y == 0;
  *turn = is_start ? TURN_ANY : sight_turn_at(search->sight.tri->map, corner, direction);
  return *turn != TURN_NONE || query->roadmap->stops.at[stop].is_landmark ? stop : NONE;
}

static void mark_goal(Query *query) {
  float *goal = query->goal_bearings.to, largest = 0;
  for (int i = 0; i < LANDMARKS; i++)
    goal[i] = INFINITY;
  for (Index i = 0; i < query->to->labelled.count; i++) {
    Turn turn;
    Index corner = query->to->labelled.at[i], stop = stop_of_label(query, query->to, corner, &turn);
    double distance = search_label(query->to, corner)->distance;
    const Label *met = search_label(query->from, corner);
    if (met && met->distance + distance < query->best) {
      query->best = met->distance + distance;
      query->meeting = corner;
    }
    if (stop == NONE)
      continue;
    touch_stop(query, stop)->sees_goal = true;
    const float *own = query->roadmap->bearings.at[stop].to;
    for (int j = 0; j < LANDMARKS; j++)
      goal[j] = own[j] + (float)distance < goal[j] ? own[j] + (float)distance : goal[j];
  }
  for (int i = 0; i < LANDMARKS; i++)
    largest = goal[i] > largest ? goal[i] : largest;
  query->slack = largest * BEARING_ERROR;
}

static Status leave_stop(Query *query, Index stop) {
  const Roadmap *roadmap = query->roadmap;
  const Stop s = roadmap->stops.at[stop];
  if (s.sees_goal && s.distance + search_label(query->to, s.corner)->distance < query->best) {
    query->best = s.distance + search_label(query->to, s.corner)->distance;
    query->last_stop = stop;
  }
  Point before = s.before != NONE ? roadmap->stops.at[s.before].point
                                  : query->from->roots.at[search_label(query->from, s.corner)->via].point;
  Point arrival = point_minus(s.point, before);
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

static Status append_turns(const Query *query, PointArray *points) {
  const Stop *stops = query->roadmap->stops.at;
  Index first = query->meeting, last = query->last_stop == NONE ? first : stops[query->last_stop].corner;
  for (Index stop = query->last_stop; stop != NONE; stop = stops[stop].before) {
    TRY(ARRAY_PUSH(query->host, points, stops[stop].point));
    first = stops[stop].corner;
  }
  TRY(search_append_way_back(query->from, first, points));
  points_reverse(points, 0);
  return search_append_way_back(query->to, last, points);
}

Status roadmap_path(Roadmap *roadmap, const Search *from, const Search *to, double *length,
                    PointArray *points) {
  const Triangulation *tri = from->sight.tri;
  Query query = {roadmap, from, to, tri->host, to->roots.at[0].point, {{0}}, 0, INFINITY, NONE, NONE};
  if (++roadmap->stamp == 0) {
    for (Index stop = 0; stop < roadmap->stops.count; stop++)
      roadmap->stops.at[stop].stamp = 0;
    roadmap->stamp = 1;
  }
  roadmap->queue.count = 0;
  mark_goal(&query);
  for (Index i = 0; i < from->labelled.count; i++) {
    Turn turn;
    Index corner = from->labelled.at[i], stop = stop_of_label(&query, from, corner, &turn);
    if (stop != NONE && turn != TURN_NONE)
      TRY(reach_stop(&query, stop, NONE, search_label(from, corner)->distance, turn));
  }
  while (roadmap->queue.count > 0 && roadmap->queue.at[0].key < query.best) {
    HeapEntry entry = heap_pop(&roadmap->queue);
    const Stop *s = &roadmap->stops.at[entry.item];
    if (entry.key <= s->distance + s->estimate && entry.tag == s->turn)
      TRY(leave_stop(&query, entry.item));
    TRY(host_poll_at(tri->host, tri->counters->steps++));
  }
  *length = query.best;
  if (isinf(query.best))
    return STATUS_BROKEN;
  return points ? append_turns(&query, points) : STATUS_OK;
}
