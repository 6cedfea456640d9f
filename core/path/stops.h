// What every search over the roadmap does with a stop.
#ifndef GEODESIC_STOPS_H
#define GEODESIC_STOPS_H

#include "core/path/roadmap.h"

static inline int16_t bearing_of(double units) {
  return (int16_t)(units < MOST_BEARING ? units : MOST_BEARING);
}

static inline Bearings *bearings_in(const Region *region, Index group) {
  return region->bearings + (size_t)group * region->count;
}

// What an arc from the root to the start of a side in sight leads to, or NONE if no stop is there.
static inline Index arc_to_seen(const Roadmap *roadmap, const Sight *sight, Index seen) {
  const Side *side = side_at(sight->tri, seen);
  Index stop = roadmap->corners.stop_at.at[side->corner];
  return stop == NONE
             ? NONE
             : 4 * stop + wedge_turn(&roadmap->corners.wedges.at[stop], point_minus(side->from, sight->root));
}

// Forgets the last search.
static inline void stops_begin(Roadmap *roadmap) {
  if (++roadmap->stamp == 0) {
    for (Index stop = 0; stop < roadmap->stops.count; stop++)
      roadmap->stops.at[stop].stamp = 0;
    roadmap->stamp = 1;
  }
  roadmap->queue.count = 0;
}

static inline Stop *stop_touch(const Roadmap *roadmap, Index stop) {
  Stop *s = &roadmap->stops.at[stop];
  if (s->stamp != roadmap->stamp) {
    s->stamp = roadmap->stamp;
    s->distance = INFINITY;
    s->estimate = -1;
    s->to_goal = NONE;
  }
  return s;
}

// Notes a way to the stop. Returns whether the stop must now be left, or left again.
static inline bool stop_improve(Stop *s, Index before, double distance, Arc by) {
  if (distance > s->distance * SEARCH_TIE)
    return false;
  if (distance * SEARCH_TIE < s->distance) {
    s->distance = distance;
    s->before = before;
    s->turn = by.to % 4;
    s->onward = by.onward;
    return s->turn != TURN_NONE;
  }
  if (s->turn == TURN_ANY || before == s->before)
    return false;
  s->turn = TURN_ANY; // either of two ways may be the shorter, so neither may limit the turn
  return true;
}

// How many of the stop's arcs to the right, or to the left, continue a path from that point tautly.
static inline Index stop_count_onward(const Roadmap *roadmap, const Stop *s, Point from, Turn turn) {
  Point arrival = point_minus(s->point, from);
  Index low = s->arcs[turn], high = s->arcs[turn + 1];
  while (low < high) {
    Index middle = low + (high - low) / 2;
    Wide left =
        cross(arrival, point_minus(roadmap->stops.at[roadmap->arcs.at[middle].to / 4].point, s->point));
    if (turn == TURN_LEFT ? left < 0 : left > 0)
      high = middle;
    else
      low = middle + 1;
  }
  return low - s->arcs[turn];
}

static inline Index stop_first_arc(const Stop *s) { return s->arcs[s->turn == TURN_LEFT]; }

// The end of the arcs by which to leave a stop, which the search reached from that point.
static inline Index stop_arcs_end(const Roadmap *roadmap, const Stop *s, const Point *from) {
  if (s->turn == TURN_ANY)
    return s->arcs[2];
  return stop_first_arc(s) +
         (s->onward != UNCOUNTED ? s->onward : stop_count_onward(roadmap, s, *from, (Turn)s->turn));
}

#endif
