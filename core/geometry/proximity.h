// How near a point is to a segment or a box, on either surface. On a sphere the point may be in any chart,
// and up to half a turn away. An arc, or a box, may span several charts.
#ifndef GEODESIC_PROXIMITY_H
#define GEODESIC_PROXIMITY_H

#include "core/geometry/metric.h"

// ---- On a sphere

// Whether the box is strictly within one square.
static inline bool atlas_keeps_off_seams(Surface surface, Box box) {
  return surface_in_one_chart(surface, box.min, box.max) && atlas_depth(surface, box.min) > 0 &&
         atlas_depth(surface, box.max) > 0;
}

// Whether a perpendicular from p meets the arc between its ends, within a quarter turn. Exact.
bool arc_has_foot(Surface surface, Point a, Point b, Point p);
double arc_distance(Surface surface, Point a, Point b, Point p);
Point arc_nearest(Surface surface, Point a, Point b, Point p);
// Whether the way from a through b to c would be straight, if b moved by at most REACH. In any charts.
bool arcs_are_nearly_straight(Surface surface, Point a, Point b, Point c);
double atlas_box_distance(Surface surface, Box box, Point p);
// A lower bound for the points of a box whose cross product with the direction, taken from the anchor, is
// between `low` and `high`.
double atlas_strip_distance(Surface surface, Box box, Point anchor, Point direction, double low, double high,
                            Point p);

// ---- On either surface

static inline double surface_segment_distance(Surface surface, Point a, Point b, Point p) {
  return is_sphere(surface) ? arc_distance(surface, a, b, p) : segment_distance(a, b, p);
}

// The segment's nearest point to p, rounded to the grid.
static inline Point surface_segment_nearest(Surface surface, Point a, Point b, Point p) {
  return is_sphere(surface) ? arc_nearest(surface, a, b, p) : segment_nearest(a, b, p);
}

// On a sphere it is a hair too small, and INFINITY for a box that meets no chart.
static inline double surface_box_distance(Surface surface, Box box, Point p) {
  return is_sphere(surface) ? atlas_box_distance(surface, box, p) : box_distance(box, p);
}

#endif
