// Every length, in steps of the grid. Lengths hold to a few units in the last place; no decision rests on one
// but the choice between two paths.
#ifndef GEODESIC_METRIC_H
#define GEODESIC_METRIC_H

#include "core/geometry/box.h"
#include "core/geometry/surface.h"

// Two lengths this close may be in either order, so neither is allowed to rule the other out.
#define LENGTH_TIE (1 + 1e-14)

// ---- Between points of the grid

static inline double vector_length(Point v) {
  double x = (double)v.x, y = (double)v.y;
  return sqrt(x * x + y * y);
}

static inline double point_distance(Point a, Point b) { return vector_length(point_minus(a, b)); }

static inline double segment_distance(Point a, Point b, Point p) {
  const Point *end = nearest_end(&a, &b, p);
  return end ? point_distance(*end, p) : fabs(wide_to_double(orient(a, b, p))) / point_distance(a, b);
}

static inline double box_distance(Box box, Point p) {
  return vector_length((Point){greater(greater(box.min.x - p.x, p.x - box.max.x), 0),
                               greater(greater(box.min.y - p.y, p.y - box.max.y), 0)});
}

// How far a ray goes to the line through two points, which it is not parallel to.
static inline double distance_to_crossing(Point origin, Point direction, Point a, Point b) {
  Point along = point_minus(b, a);
  return wide_to_double(cross(point_minus(a, origin), along)) / wide_to_double(cross(direction, along)) *
         vector_length(direction);
}

// ---- Off the grid, for estimates and for what is about to be rounded

typedef struct {
  double x, y;
} Vector;

static inline Vector vector_of(Point point) { return (Vector){(double)point.x, (double)point.y}; }

static inline double vector_dot(Vector a, Vector b) { return a.x * b.x + a.y * b.y; }

static inline Vector vector_minus(Vector a, Vector b) { return (Vector){a.x - b.x, a.y - b.y}; }

static inline double vector_norm(Vector v) { return sqrt(v.x * v.x + v.y * v.y); }

static inline double vector_distance(Vector a, Vector b) { return vector_norm(vector_minus(a, b)); }

static inline Vector vector_unit(Vector v) {
  double norm = vector_norm(v);
  return (Vector){v.x / norm, v.y / norm};
}

static inline double length_from_square(double square) { return sqrt(square); }

// Half of what a circle cuts from a line at that distance from its centre.
static inline double half_chord(double radius, double distance) {
  return sqrt(fmax(radius * radius - distance * distance, 0));
}

// ---- On a sphere. A length there is its angle times the half-side.

typedef struct {
  double x, y, z;
} Vector3;

static inline Vector3 vector3_of(Point3 p) { return (Vector3){(double)p.x, (double)p.y, (double)p.z}; }

static inline double vector3_dot(Vector3 a, Vector3 b) { return a.x * b.x + a.y * b.y + a.z * b.z; }

static inline Vector3 vector3_cross(Vector3 a, Vector3 b) {
  return (Vector3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

// s * a + t * b
static inline Vector3 vector3_sum(double s, Vector3 a, double t, Vector3 b) {
  return (Vector3){s * a.x + t * b.x, s * a.y + t * b.y, s * a.z + t * b.z};
}

static inline double vector3_norm(Vector3 v) { return sqrt(vector3_dot(v, v)); }

static inline Vector3 vector3_unit(Vector3 v) { return vector3_sum(1 / vector3_norm(v), v, 0, v); }

static inline double vector3_angle(Vector3 a, Vector3 b) {
  return atan2(vector3_norm(vector3_cross(a, b)), vector3_dot(a, b));
}

// A length between vectors, which are off the grid, is good only to this many steps.
#define ARC_ERROR 1e-6

static inline double arc_between(Surface surface, Vector3 a, Vector3 b) {
  return vector3_angle(a, b) * (double)surface.half_side;
}

// The products are exact, so a short arc is as good as a long one.
static inline double arc_length(Surface surface, Point a, Point b) {
  Point3 p = atlas_lift(surface, a), q = atlas_lift(surface, b);
  return atan2(vector3_norm(vector3_of(cross3(p, q))), (double)(int64_t)dot3(p, q)) *
         (double)surface.half_side;
}

// Where the great circle with that normal meets the line through two points of a chart. It is not parallel to
// it.
static inline Vector3 arc_crossing(Surface surface, Point3 normal, Point a, Point b) {
  Point3 p = atlas_lift(surface, a), q = atlas_lift(surface, b), along = {q.x - p.x, q.y - p.y, q.z - p.z};
  return vector3_sum(1, vector3_of(p), -wide_to_double(dot3(normal, p)) / wide_to_double(dot3(normal, along)),
                     vector3_of(along));
}

// ---- On either surface

static inline double surface_distance(Surface surface, Point a, Point b) {
  return is_sphere(surface) ? arc_length(surface, a, b) : point_distance(a, b);
}

// The square of a length that is no less than the distance, and grows with it. It is quicker to find. On a
// sphere it is by the tangent, which is infinite from a quarter of a turn on.
static inline double square_above_distance(Surface surface, Point a, Point b) {
  if (!is_sphere(surface))
    return vector_dot(vector_of(point_minus(a, b)), vector_of(point_minus(a, b)));
  Point3 p = atlas_lift(surface, a), q = atlas_lift(surface, b);
  Vector3 across = vector3_of(cross3(p, q));
  double along = (double)(int64_t)dot3(p, q) / (double)surface.half_side;
  return along > 0 ? vector3_dot(across, across) / (along * along) : INFINITY;
}

// ---- In fixed point, so that sums and differences are exact

// In 2^-44 of a step: precise to 1e-13 on the shortest side, and the longest boundary takes 123 bits.
typedef Wide Length;
#define LENGTH_BITS 44

// The length of up to a hundred sides, in two words that need no carry.
typedef struct {
  int64_t whole, fraction;
} ShortSum;

static inline void short_sum_add_steps(ShortSum *sum, double length) {
  int64_t whole = (int64_t)length;
  sum->whole += whole;
  sum->fraction += (int64_t)((length - (double)whole) * (double)(1LL << LENGTH_BITS));
}

static inline void short_sum_add(ShortSum *sum, Point a, Point b) {
  short_sum_add_steps(sum, point_distance(a, b));
}

static inline Length short_sum_length(ShortSum sum) {
  return ((Length)sum.whole << LENGTH_BITS) + sum.fraction;
}

static inline Length length_from_steps(double steps) {
  ShortSum sum = {0, 0};
  short_sum_add_steps(&sum, steps);
  return short_sum_length(sum);
}

static inline Length length_between(Point a, Point b) { return length_from_steps(point_distance(a, b)); }

static inline double length_in_steps(Length length) {
  return wide_to_double(length) / (double)(1LL << LENGTH_BITS);
}

#endif
