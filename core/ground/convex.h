// Small convex polygons on the grid: the one that stands for a disc, what that sweeps along a wall, and the
// part of a segment that lies in one. All is exact.
#ifndef GEODESIC_CONVEX_H
#define GEODESIC_CONVEX_H

#include "core/geometry/bsp_tree.h"
#include "core/geometry/metric.h"

// The fewest, among the multiples of 8, that keep within 1% of the circle: 1 / cos(pi / 24) is 1.0086.
#define DISC_SIDES 24
// Those of two discs, and one for each side of a square that cuts their hull.
#define MOST_CORNERS (2 * DISC_SIDES + SQUARE_SIDES)

// Anticlockwise, and no three corners are in line.
typedef struct {
  Point corners[MOST_CORNERS];
  Index count;
} Convex;

static inline SegmentEnds convex_side(const Convex *convex, Index side) {
  return (SegmentEnds){convex->corners[side], convex->corners[side + 1 == convex->count ? 0 : side + 1]};
}

// Makes the hull of up to MOST_CORNERS points, which it reorders. That has no corners if it has no area.
void convex_hull(Point *points, Index count, Convex *hull);

// The corners of the polygon whose sides touch the unit circle, in no order. A table is the same on every
// platform: it has those at 7.5, 22.5 and 37.5 degrees, rounded up.
static inline Vector unit_disc_corner(Index i) {
  static const Vector OCTANT[DISC_SIDES / 8] = {
      {1, 0.1316525}, {0.9318517, 0.3859856}, {0.8001992, 0.6140145}};
  Vector corner = {i & 1 ? -OCTANT[i / 8].x : OCTANT[i / 8].x, i & 2 ? -OCTANT[i / 8].y : OCTANT[i / 8].y};
  return i & 4 ? (Vector){corner.y, corner.x} : corner;
}

// A polygon about the origin, with the symmetries of a square. It has sides along the axes, so upright and
// level walls move by just the radius. It holds the square that reaches one step each way.
typedef struct {
  Convex polygon;
  int64_t reach; // along either axis
  // For filters: the unit normals of the first half of its sides, and how far out those sides are.
  Vector normals[DISC_SIDES / 2];
  double distances[DISC_SIDES / 2];
  double safe_radius; // a point that seems nearer than this, in floating point, is strictly inside
} Disc;

// Its sides touch the circle, but for rounding: under 0.6 of a step inward, or 0.9 outward. The radius is in
// steps, and at most 3 GRID_RANGE.
void disc_init(Disc *disc, double radius);

// What the disc sweeps as its centre goes along a wall.
typedef struct {
  Convex polygon;
  bool is_at_b[DISC_SIDES + 2]; // the end of the wall that each corner belongs to
} Capsule;

void capsule_init(Capsule *capsule, const Disc *disc, SegmentEnds wall);

// Whether the side is part of a rounded end, and does not run beside the wall.
static inline bool capsule_side_is_arc(const Capsule *capsule, Index side) {
  return capsule->is_at_b[side] == capsule->is_at_b[side + 1 == capsule->polygon.count ? 0 : side + 1];
}

// How far along a segment, from 0 to 1. The denominator is positive.
typedef struct {
  Wide numerator, denominator;
} Fraction;

typedef struct {
  Fraction from, to;
} Interval;

#define WHOLE_INTERVAL ((Interval){{0, 1}, {1, 1}})

static inline bool fraction_less(Fraction a, Fraction b) {
  return products_compare(a.numerator, b.denominator, b.numerator, a.denominator) < 0;
}

// Rounded to the grid. So two segments that cross give the same point.
Point fraction_point(SegmentEnds segment, Fraction along);

// Narrows the interval to what lies in the polygon, or gives false if that has no length. `shared` is the
// side that the segment runs along, or NONE.
bool convex_clip(const Convex *convex, SegmentEnds segment, Interval *interval, Index *shared);

#endif
