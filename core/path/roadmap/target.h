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

#include "core/path/roadmap/landmarks.h"

#define GROUP_VECTORS (GROUP_SIZE / LANES)

typedef struct {
  LandmarkDistances most_difference, least_sum; // for the group beyond, and for the one behind
  const LandmarkDistances *beyond, *behind;     // by vertex, masked
  Index mask;                                   // 0 if no group is ready, and then all distances are 0
  double unit;
  Point point;
} Target;

// The greatest of a - b. Taking it as a float may round it up, by less than 2^-23 of itself.
static inline Lanes greatest_differences(const LandmarkDistances *a, const LandmarkDistances *b) {
  return lanes_max(lanes_max(lanes_of(a->lanes[0] - b->lanes[0]), lanes_of(a->lanes[1] - b->lanes[1])),
                   lanes_max(lanes_of(a->lanes[2] - b->lanes[2]), lanes_of(a->lanes[3] - b->lanes[3])));
}

// Of the groups that are ready, the one with the landmark that is nearer to one vertex than to the other by
// the most.
static inline const LandmarkDistances *group_beyond(const Landmarks *landmarks, Index from, Index to) {
  const LandmarkDistances *best = NULL;
  float best_gain = -INFINITY;
  for (Index group = 0; group < MOST_GROUPS; group++) {
    const LandmarkDistances *distances = landmarks->groups[group].distances;
    float gain = group_is_ready(landmarks, group)
                     ? greatest_lane(greatest_differences(&distances[from], &distances[to]))
                     : -INFINITY;
    best = gain > best_gain ? distances : best;
    best_gain = gain > best_gain ? gain : best_gain;
  }
  return best;
}

// It allows for no paths yet. The groups are NULL if none is ready.
static inline Target target_begin(const Landmarks *landmarks, const LandmarkDistances *beyond,
                                  const LandmarkDistances *behind, Point point) {
  static const LandmarkDistances no_landmarks;
  Target target = {.beyond = beyond ? beyond : &no_landmarks,
                   .behind = beyond ? behind : &no_landmarks,
                   .mask = beyond ? NONE : 0,
                   .unit = beyond ? landmarks->unit : 1,
                   .point = point};
  for (int i = 0; i < GROUP_SIZE; i++)
    target.least_sum.to[i] = MOST_UNITS;
  return target;
}

// For paths between two places, given a vertex near each.
static inline void targets_begin(Target targets[2], const Landmarks *landmarks, const Point places[2],
                                 const Index near[2]) {
  const LandmarkDistances *beyond[2] = {group_beyond(landmarks, near[1], near[0]),
                                        group_beyond(landmarks, near[0], near[1])};
  for (int end = 0; end < 2; end++)
    targets[end] = target_begin(landmarks, beyond[end], beyond[!end], places[end]);
}

static ALWAYS_INLINE void target_prefetch(const Target *target, Index vertex) {
  prefetch(&target->beyond[vertex & target->mask]);
  prefetch(&target->behind[vertex & target->mask]);
}

// Allows for paths that end by way of a vertex, at that distance in steps from the end.
static inline void target_add(Target *target, Index vertex, double steps) {
  const LandmarkDistances *beyond = &target->beyond[vertex & target->mask],
                          *behind = &target->behind[vertex & target->mask];
  int32_t distance = units_of(steps / LENGTH_TIE / target->unit);
  for (size_t i = 0; i < GROUP_VECTORS; i++) {
    LaneMask *sum = &target->least_sum.lanes[i], *difference = &target->most_difference.lanes[i];
    *sum = lanes_lesser(*sum - distance, behind->lanes[i]) + distance;
    *difference = -lanes_lesser(-*difference, distance - beyond->lanes[i]);
  }
}

// The end with the better landmark beyond it. Shortest paths to a landmark merge, so a search towards one
// stays narrow; a search away from one finds all their branches equally good.
static inline int targets_better_goal(const Target targets[2]) {
  return greatest_lane(greatest_differences(&targets[0].least_sum, &targets[1].most_difference)) >=
         greatest_lane(greatest_differences(&targets[1].least_sum, &targets[0].most_difference));
}

// In steps. It reads nothing of the vertex but its landmark distances.
static inline double target_bound(const Target *target, Index vertex) {
  float most = greatest_lane(
      lanes_max(greatest_differences(&target->beyond[vertex & target->mask], &target->most_difference),
                greatest_differences(&target->least_sum, &target->behind[vertex & target->mask])));
  return most * (target->unit * (1 - 0x1p-23));
}

// The same, or the straight line if that is more.
static inline double target_estimate(const Target *target, const Graph *graph, Index vertex) {
  double bound = target_bound(target, vertex),
         straight = surface_distance(graph->surface, graph->vertices.at[vertex].point, target->point);
  return bound > straight ? bound : straight;
}

#endif
