// What a map lies on: the plane, or a sphere. Code that serves both asks here for directions, and metric.h
// for lengths.
//
// A sphere is laid out in the plane as an *atlas*: the six faces of a cube, each a square *chart* onto which
// the sphere is projected from its centre. Great circles are straight there, so the atlas is one ordinary
// planar map.
//
//     +---+ +---+ +---+
//     | 3 | | 4 | | 5 |     Chart c faces along axis c / 2, or against it if c is odd. Each edge of the
//     +---+ +---+ +---+     cube is a side of two squares, and is a *seam*. What lies between the squares
//     +---+ +---+ +---+     is no part of the sphere.
//     | 0 | | 1 | | 2 |
//     +---+ +---+ +---+
//
// A1. No vertex of a row, and no point of a query, is within SEAM_MARGIN of a seam. So nothing runs along
//     one, or counts as on one. Only the points where walls cross a seam lie on it, at the same place in
//     both charts.
//
// A point is also a 3-vector with coordinates of up to 2^29. A direction or a normal then takes 61 bits, and
// a product of two of those fits a Wide.
#ifndef GEODESIC_SURFACE_H
#define GEODESIC_SURFACE_H

#include "core/geometry/predicates.h"

#define CHARTS 6
#define SQUARE_SIDES 4
#define SEAM_MARGIN (REACH + 1)
// How far a chart's rows may reach past its square. Twice this lies between two squares.
#define CHART_OVERHANG ((int64_t)64)
#define LEAST_HALF_SIDE ((int64_t)1 << 8)
#define MOST_HALF_SIDE ((int64_t)1 << 29)

typedef struct {
  // Of a square, in steps; 0 for the plane. It is the sphere's radius too, so a step is longest in the middle
  // of a chart, and about half as long at a seam.
  int64_t half_side;
} Surface;

#define PLANE ((Surface){0})

static inline bool is_sphere(Surface surface) { return surface.half_side != 0; }

// A point or a normal in space.
typedef struct {
  int64_t x, y, z;
} Point3;

static inline Point3 cross3(Point3 a, Point3 b) {
  return (Point3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static inline Wide dot3(Point3 a, Point3 b) { return (Wide)a.x * b.x + (Wide)a.y * b.y + (Wide)a.z * b.z; }

// ---- The atlas. These require a sphere.

static inline int atlas_chart(Surface surface, Point point) {
  int64_t border = surface.half_side + CHART_OVERHANG;
  return (point.x > -border) + (point.x > border) + 3 * (point.y > 0);
}

static inline Point chart_centre(Surface surface, int chart) {
  int64_t border = surface.half_side + CHART_OVERHANG;
  return chart < 3 ? (Point){2 * border * (chart - 1), -border} : (Point){2 * border * (chart - 4), border};
}

// Anticlockwise from the lower left, and round again.
static inline Point square_corner(Surface surface, int chart, int corner) {
  Point centre = chart_centre(surface, chart);
  return (Point){centre.x + ((corner + 1) & 2 ? surface.half_side : -surface.half_side),
                 centre.y + (corner & 2 ? surface.half_side : -surface.half_side)};
}

static inline bool charts_are_opposite(int a, int b) { return (a ^ b) == 1; }

// From space to a chart's own axes, in which z faces the chart; and back. Both are rotations.
static inline Point3 into_chart(int chart, Point3 v) {
  int64_t sign = chart & 1 ? -1 : 1;
  return chart < 2   ? (Point3){sign * v.y, v.z, sign * v.x}
         : chart < 4 ? (Point3){sign * v.z, v.x, sign * v.y}
                     : (Point3){sign * v.x, v.y, sign * v.z};
}

static inline Point3 out_of_chart(int chart, Point3 v) {
  int64_t sign = chart & 1 ? -1 : 1;
  return chart < 2   ? (Point3){sign * v.z, sign * v.x, v.y}
         : chart < 4 ? (Point3){v.y, sign * v.z, sign * v.x}
                     : (Point3){sign * v.x, v.y, sign * v.z};
}

// From the centre of the point's chart.
static inline Point atlas_offset(Surface surface, Point point) {
  return point_minus(point, chart_centre(surface, atlas_chart(surface, point)));
}

// The point on the cube.
static inline Point3 atlas_lift(Surface surface, Point point) {
  Point offset = atlas_offset(surface, point);
  return out_of_chart(atlas_chart(surface, point), (Point3){offset.x, offset.y, surface.half_side});
}

// Requires a point of the cube that is on that chart.
static inline Point atlas_lower(Surface surface, int chart, Point3 on_cube) {
  Point3 local = into_chart(chart, on_cube);
  Point centre = chart_centre(surface, chart);
  ASSERT(local.z == surface.half_side);
  return (Point){centre.x + local.x, centre.y + local.y};
}

// How far the point is inside its square: 0 on a seam, and negative beyond.
static inline int64_t atlas_depth(Surface surface, Point point) {
  Point offset = atlas_offset(surface, point);
  int64_t x = offset.x < 0 ? -offset.x : offset.x, y = offset.y < 0 ? -offset.y : offset.y;
  return surface.half_side - (x > y ? x : y);
}

// How far a point of a square's outline is from the first corner, anticlockwise.
static inline int64_t square_position(Surface surface, Point point) {
  Point at = atlas_offset(surface, point);
  int64_t half = surface.half_side;
  if (at.y == -half)
    return half + at.x;
  if (at.x == half)
    return 3 * half + at.y;
  return at.y == half ? 5 * half - at.x : 7 * half - at.y;
}

// The nearest point of the same chart that keeps A1.
Point atlas_off_seams(Surface surface, Point point);
// The chart on the other side of the seam that a segment lies on, or -1 if it lies on none.
int atlas_chart_beyond(Surface surface, Point a, Point b);
// As surface_direction, for points in different charts.
Point atlas_direction(Surface surface, Point from, Point to);
// The normal, on the left, of the great circle that leaves a point in a direction. That must come from
// surface_direction, or be no longer than 2^30 each way.
Point3 atlas_normal(Surface surface, Point point, Point direction);
// The great circle with that normal, as a line in a chart. It has no direction if it is the chart's horizon.
Line atlas_line(Surface surface, Point3 normal, int chart);
// The point opposite, in the opposite chart.
Point atlas_antipode(Surface surface, Point point);

// ---- Either surface

static inline bool surface_in_one_chart(Surface surface, Point a, Point b) {
  return !is_sphere(surface) || atlas_chart(surface, a) == atlas_chart(surface, b);
}

// Whether a row or a query may have the point.
static inline bool surface_allows_point(Surface surface, Point point) {
  return is_sphere(surface) ? atlas_depth(surface, point) >= SEAM_MARGIN : point_in_range(point);
}

static inline bool surface_is_seam(Surface surface, Point a, Point b) {
  return is_sphere(surface) && atlas_chart_beyond(surface, a, b) >= 0;
}

// The direction in which the shortest line sets out, in the chart of `from`. It is zero between a point and
// itself, or its antipode. Its size means nothing, unless both are in one chart.
static inline Point surface_direction(Surface surface, Point from, Point to) {
  return surface_in_one_chart(surface, from, to) ? point_minus(to, from) : atlas_direction(surface, from, to);
}

// The direction in which that line arrives, in the chart of `to`.
static inline Point surface_arrival(Surface surface, Point from, Point to) {
  return point_negated(surface_direction(surface, to, from));
}

// The line that leaves a point in a direction, as it runs in the chart of `near`.
static inline Line surface_line(Surface surface, Point point, Point direction, Point near) {
  return is_sphere(surface)
             ? atlas_line(surface, atlas_normal(surface, point, direction), atlas_chart(surface, near))
             : line_through(point, direction);
}

// Whether two points are one, though perhaps on the two sides of a seam.
static inline bool surface_same_point(Surface surface, Point a, Point b) {
  if (surface_in_one_chart(surface, a, b))
    return point_equal(a, b);
  Point3 p = atlas_lift(surface, a), q = atlas_lift(surface, b);
  return p.x == q.x && p.y == q.y && p.z == q.z;
}

#endif
