// Points and arcs of the unit sphere, as 3-vectors in doubles. Lengths are in radians.
#ifndef GEODESIC_ORACLE_ARCS_H
#define GEODESIC_ORACLE_ARCS_H

#include "test/core/support/support.h"

#define PI 3.14159265358979323846
// The facade's steps.
#define DEGREE ((int64_t)10000000000)

typedef struct {
  double x, y, z;
} Triple;

typedef ARRAY(Triple) TripleArray;

static inline double inner(Triple a, Triple b) { return a.x * b.x + a.y * b.y + a.z * b.z; }

static inline Triple outer(Triple a, Triple b) {
  return (Triple){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

// s * a + t * b
static inline Triple blend(double s, Triple a, double t, Triple b) {
  return (Triple){s * a.x + t * b.x, s * a.y + t * b.y, s * a.z + t * b.z};
}

static inline Triple opposite(Triple a) { return (Triple){-a.x, -a.y, -a.z}; }

static inline double size_of(Triple a) { return sqrt(inner(a, a)); }

static inline Triple normalised(Triple a) { return blend(1 / size_of(a), a, 0, a); }

static inline double chord_of(Triple a, Triple b) { return size_of(blend(1, a, -1, b)); }

static inline double angle_of(Triple a, Triple b) {
  return 2 * atan2(chord_of(a, b), chord_of(a, opposite(b)));
}

// Along the great circle that leaves a point with a tangent.
static inline Triple travel(Triple from, Triple heading, double length) {
  return blend(cos(length), from, sin(length), heading);
}

Triple triple_at(Point degrees);
Point degrees_at(Triple point);
// The tangent of so much east and north. At a pole it is as seen along the longitude given.
Triple heading_at(Point degrees, double east, double north);

// Less than half a turn. One of no length has some heading.
typedef struct {
  Triple from, to;
  Triple heading, normal; // at `from`; and on the left
  double length;
} GreatArc;

GreatArc great_arc(Triple from, Triple to);

static inline Triple point_on(const GreatArc *arc, double length) {
  return travel(arc->from, arc->heading, length);
}

// A point on a great circle counts as on its right, so crossings of a chain of arcs have the right parity.
bool great_arcs_cross(const GreatArc *a, const GreatArc *b);
// How far along `a` they do.
double length_to_crossing(const GreatArc *a, const GreatArc *b);
bool is_near_arc(Triple point, const GreatArc *arc, double distance);
bool great_arcs_are_near(const GreatArc *a, const GreatArc *b, double distance);

// The nearest point of the great circle with that normal, unless all are about as near.
Triple onto_circle(Triple point, Triple normal);

// Where the core's seams lie, as core/geometry/degrees.c tilts its cube. No bound of the oracle uses them.
extern const Triple CUBE_AXES[3];
Triple onto_seam(Triple point);

#endif
