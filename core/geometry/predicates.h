// geometry/ holds points on the grid, and what can be said of a few of them. This header makes every
// decision, exactly; metric.h measures every length, in floating point.
//
//   if (orient(a, b, c) > 0)                // c is left of the line from a to b
//     length += point_distance(b, c);
//
// Coordinates are at most 2^53 in size (the frame), so a difference takes 55 bits, a doubled one 56, and a
// cross or dot product at most 113: a Wide holds it. Products of two of those go through products_compare.
// Collinear is reported as zero; each caller says what it does then.
#ifndef GEODESIC_PREDICATES_H
#define GEODESIC_PREDICATES_H

#include "core/geometry/grid.h"

#include <math.h>

// How near, in steps, a point must be to a wall or vertex to count as on it.
#define REACH ((int64_t)2)

#define FULL_TURN 6.283185307179586

static inline bool point_equal(Point a, Point b) { return a.x == b.x && a.y == b.y; }

static inline bool point_less(Point a, Point b) { return a.x < b.x || (a.x == b.x && a.y < b.y); }

static inline Point point_plus(Point a, Point b) { return (Point){a.x + b.x, a.y + b.y}; }

static inline Point point_minus(Point a, Point b) { return (Point){a.x - b.x, a.y - b.y}; }

static inline Point point_negated(Point a) { return (Point){-a.x, -a.y}; }

static inline Wide cross(Point a, Point b) { return (Wide)a.x * b.y - (Wide)a.y * b.x; }

static inline Wide dot(Point a, Point b) { return (Wide)a.x * b.x + (Wide)a.y * b.y; }

// Positive if c is left of a->b.
static inline Wide orient(Point a, Point b, Point c) { return cross(point_minus(b, a), point_minus(c, a)); }

// The points whose cross product with the direction is `offset`. For choosing a way out of a deltoid, a
// vertex on the line counts as right of it.
typedef struct {
  Point direction;
  Wide offset;
} Line;

static inline Line line_through(Point point, Point direction) {
  return (Line){direction, cross(direction, point)};
}

// Positive on the left.
static inline Wide line_side(const Line *line, Point point) {
  return cross(line->direction, point) - line->offset;
}

static inline int wide_sign(Wide value) { return (value > 0) - (value < 0); }

static inline Wide wide_abs(Wide value) { return value < 0 ? -value : value; }

// Within two units in the last place, and much quicker than the compiler's conversion.
static inline double wide_to_double(Wide value) {
  int64_t low = (int64_t)value;
  return (double)(int64_t)((value - low) >> 64) * 0x1p64 + (double)low;
}

static inline Wide distance_squared(Point a, Point b) { return dot(point_minus(a, b), point_minus(a, b)); }

// True only if a point whose cross product with `along` is `offset` lies beyond REACH of that line.
static inline bool clearly_off_line(Wide offset, Point along) {
  int64_t bound = REACH * ((along.x < 0 ? -along.x : along.x) + (along.y < 0 ? -along.y : along.y));
  return offset > bound || offset < -bound;
}

static inline bool same_direction(Point a, Point b) { return cross(a, b) == 0 && dot(a, b) > 0; }

// Whether p is on the segment and is neither end.
static inline bool strictly_between(Point a, Point b, Point p) {
  return same_direction(point_minus(p, a), point_minus(b, p));
}

static inline bool point_in_range(Point p) {
  return p.x >= -GRID_RANGE && p.x <= GRID_RANGE && p.y >= -GRID_RANGE && p.y <= GRID_RANGE;
}

// The point and those up to REACH from it along each axis, nearest first.
#define NEARBY_POINTS 25
Point nearby_point(Point centre, int number);
// The sign of a * b - c * d.
int products_compare(Wide a, Wide b, Wide c, Wide d);
// origin + direction * numerator / denominator, rounded to the grid, halves upward. It must be in the frame.
Point point_along(Point origin, Point direction, Wide numerator, Wide denominator);
// Whether `direction` is met in turning left from `first`, inclusive, to `last`, exclusive. If those two are
// the same direction, the turn is a full one.
bool direction_within(Point first, Point last, Point direction);
// Whether p is within REACH of the line through `origin`.
bool near_line(Point origin, Point direction, Point p);
// Whether p is within REACH of the segment.
bool near_segment(Point a, Point b, Point p);

// Whether p is within that many steps of it.
bool segment_is_within(Point a, Point b, Point p, int64_t steps);

// The end of the segment that is its nearest point to p, or NULL if that point is between the ends.
static inline const Point *nearest_end(const Point *a, const Point *b, Point p) {
  Point along = point_minus(*b, *a);
  if (dot(along, point_minus(p, *a)) <= 0)
    return a;
  return dot(along, point_minus(p, *b)) >= 0 ? b : NULL;
}

// The segment's nearest point to p, rounded to the grid.
Point segment_nearest(Point a, Point b, Point p);
// Whether the segment meets the cell [x - 1/2, x + 1/2) by [y - 1/2, y + 1/2).
bool segment_meets_cell(Point a, Point b, Point centre);
// Whether the segments cross at a point inside both; if so, the centre of its cell.
bool segments_cross(Point a, Point b, Point c, Point d, Point *cell);

#endif
