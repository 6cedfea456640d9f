// Lower bounds on the distance from any vertex to one end of a path.
//
// A path from vertex v ends by way of some seen vertex g, at distance w from the end. For any landmark, with
// d the distance to it, what is left is then at least d(v) - (d(g) - w), which is tight for a landmark beyond
// the end, and at least (d(g) + w) - d(v), which is tight for one behind v. The extremes of those brackets
// over all visible corners give bounds that hold for any set of visible corners: for a scan that is not
// complete, and for an end on a wall whose two sides are far apart. Cutting any term off at the range of a
// landmark distance only weakens them.
#ifndef GEODESIC_TARGET_H
#define GEODESIC_TARGET_H

#include "core/path/roadmap/scan.h"

// A landmark distance is rounded down by less than a unit. The rest covers the rounding of the distance
// before that.
#define UNIT_ERROR 1.01

typedef struct {
  LandmarkDistances most_difference, least_sum; // for the group beyond, and for the one behind
  const LandmarkDistances *beyond, *behind;     // by vertex, from `first`
  Index first;
  double unit;
  Point point;
  Index counted; // the visible corners that it allows for
} Target;

static inline int16_t greater_units(int16_t a, int16_t b) { return (int16_t)(a > b ? a : b); }

static inline int16_t lesser_units(int16_t a, int16_t b) { return (int16_t)(a < b ? a : b); }

// The group with the landmark that is nearer to one vertex than to the other by the most.
static inline Index group_beyond(const Region *region, Index from, Index to) {
  Index best = 0;
  int16_t best_gain = INT16_MIN;
  for (Index group = 0; group < region->groups; group++) {
    const LandmarkDistances *distances = group_distances(region, group);
    int16_t gain = INT16_MIN;
    for (int i = 0; i < GROUP_SIZE; i++)
      gain = greater_units(
          gain, (int16_t)(distances[from - region->first].to[i] - distances[to - region->first].to[i]));
    best = gain > best_gain ? group : best;
    best_gain = greater_units(gain, best_gain);
  }
  return best;
}

// For paths between two places, given a vertex near each.
static inline void targets_begin(Target targets[2], const Region *region, const Point places[2],
                                 const Index near[2]) {
  for (int end = 0; end < 2; end++) {
    targets[end] = (Target){.beyond = group_distances(region, group_beyond(region, near[!end], near[end])),
                            .first = region->first,
                            .unit = region->unit,
                            .point = places[end]};
    for (int i = 0; i < GROUP_SIZE; i++)
      targets[end].least_sum.to[i] = MOST_UNITS;
  }
  targets[0].behind = targets[1].beyond;
  targets[1].behind = targets[0].beyond;
}

// Allows for what the end's scan has seen since.
static inline void target_update(Target *target, const EndpointScan *scan) {
  for (; target->counted < scan->visible_corners.count; target->counted++) {
    const VisibleCorner *visible = &scan->visible_corners.at[target->counted];
    LandmarkDistances beyond = target->beyond[visible->vertex - target->first],
                      behind = target->behind[visible->vertex - target->first];
    int16_t distance = units_of(visible->distance / target->unit), room = (int16_t)(MOST_UNITS - distance);
    for (int i = 0; i < GROUP_SIZE; i++) {
      int16_t *sum = &target->least_sum.to[i], *difference = &target->most_difference.to[i];
      *sum = lesser_units(*sum, (int16_t)(lesser_units(behind.to[i], room) + distance));
      *difference = greater_units(*difference, (int16_t)(beyond.to[i] - distance));
    }
  }
}

// The end with the better landmark beyond it. Shortest paths to a landmark merge, so a search towards one
// stays narrow; a search away from one finds all their branches equally good.
static inline int targets_better_goal(const Target targets[2]) {
  int16_t bound[2] = {INT16_MIN, INT16_MIN};
  for (int end = 0; end < 2; end++)
    for (int i = 0; i < GROUP_SIZE; i++)
      bound[end] = greater_units(
          bound[end], (int16_t)(targets[!end].least_sum.to[i] - targets[end].most_difference.to[i]));
  return bound[1] >= bound[0];
}

static inline void target_prefetch(const Target *target, Index vertex) {
  prefetch(&target->beyond[vertex - target->first]);
  prefetch(&target->behind[vertex - target->first]);
}

// In steps, with `extra` units added. It reads nothing of the vertex but its landmark distances.
static inline double target_bound(const Target *target, Index vertex, int extra) {
  const LandmarkDistances *beyond = &target->beyond[vertex - target->first],
                          *behind = &target->behind[vertex - target->first];
  int16_t most = 0;
  for (int i = 0; i < GROUP_SIZE / 2;
       i++) { // by halves, so that compilers unroll it into vector instructions
    int j = i + GROUP_SIZE / 2;
    int16_t towards = greater_units((int16_t)(beyond->to[i] - target->most_difference.to[i]),
                                    (int16_t)(beyond->to[j] - target->most_difference.to[j]));
    int16_t away = greater_units((int16_t)(target->least_sum.to[i] - behind->to[i]),
                                 (int16_t)(target->least_sum.to[j] - behind->to[j]));
    most = greater_units(most, greater_units(towards, away));
  }
  return (most + extra - UNIT_ERROR) * target->unit;
}

// The same, or the straight line if that is more.
static inline double target_estimate(const Target *target, const Roadmap *roadmap, Index vertex) {
  double bound = target_bound(target, vertex, 0),
         straight = surface_distance(roadmap->surface, roadmap->vertices.at[vertex].point, target->point);
  return bound > straight ? bound : straight;
}

#endif
