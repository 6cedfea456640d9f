// An arc's nearest point is found exactly. Boxes only prune, so they are measured in floating point.
#include "core/geometry/proximity.h"

#include "core/geometry/degrees.h"

// The point of the great circle through a and b that is nearest to p lies along of_a * a + of_b * b.
typedef struct {
  Point3 normal;
  Wide of_a, of_b;
} ArcFoot;

static ArcFoot arc_foot(Surface surface, Point a, Point b, Point p) {
  Point3 from = atlas_lift(surface, a), to = atlas_lift(surface, b), own = atlas_lift(surface, p);
  Point3 normal = cross3(from, to);
  return (ArcFoot){normal, dot3(cross3(own, to), normal), dot3(cross3(from, own), normal)};
}

static bool is_between_ends(const ArcFoot *foot) { return foot->of_a > 0 && foot->of_b > 0; }

bool arc_has_foot(Surface surface, Point a, Point b, Point p) {
  ArcFoot foot = arc_foot(surface, a, b, p);
  return is_between_ends(&foot);
}

// That is the end with the greater share of the foot, once both ends are scaled to one length.
static Point nearer_arc_end(Surface surface, Point a, Point b, const ArcFoot *foot) {
  double of_a = wide_to_double(foot->of_a) * vector3_norm(vector3_of(atlas_lift(surface, a)));
  double of_b = wide_to_double(foot->of_b) * vector3_norm(vector3_of(atlas_lift(surface, b)));
  return of_a > of_b || (of_a == of_b && point_less(a, b)) ? a : b;
}

double arc_distance(Surface surface, Point a, Point b, Point p) {
  ArcFoot foot = arc_foot(surface, a, b, p);
  if (!is_between_ends(&foot))
    return arc_length(surface, nearer_arc_end(surface, a, b, &foot), p);
  Point3 own = atlas_lift(surface, p);
  return atan2(fabs(wide_to_double(dot3(foot.normal, own))),
               vector3_norm(vector3_cross(vector3_of(foot.normal), vector3_of(own)))) *
         (double)surface.half_side;
}

Point arc_nearest(Surface surface, Point a, Point b, Point p) {
  ArcFoot foot = arc_foot(surface, a, b, p);
  if (!is_between_ends(&foot))
    return nearer_arc_end(surface, a, b, &foot);
  if (surface_in_one_chart(surface, a, b))
    return point_along(a, point_minus(b, a), foot.of_b, foot.of_a + foot.of_b);
  Vector3 v = vector3_sum(wide_to_double(foot.of_a), vector3_of(atlas_lift(surface, a)),
                          wide_to_double(foot.of_b), vector3_of(atlas_lift(surface, b)));
  return chart_point(surface, chart_of_vector(v), v);
}

// ---- Boxes. A point is a unit vector in a chart's axes, and the chart is the plane z = half-side.

// What the box has of a chart, from that chart's centre. False if nothing.
static bool box_in_chart(Surface surface, Box box, int chart, Box *part) {
  Point centre = chart_centre(surface, chart);
  Point min = point_minus(box.min, centre), max = point_minus(box.max, centre);
  int64_t most = surface.half_side + CHART_OVERHANG;
  *part = (Box){{greater(min.x, -most), greater(min.y, -most)}, {lesser(max.x, most), lesser(max.y, most)}};
  return part->min.x <= part->max.x && part->min.y <= part->max.y;
}

static Vector3 unit_in_chart(Surface surface, Point p, int chart) {
  return vector3_unit(vector3_of(into_chart(chart, atlas_lift(surface, p))));
}

static double chord_squared(Vector3 unit, Vector3 v) {
  Vector3 chord = vector3_sum(1, unit, -1 / vector3_norm(v), v);
  return vector3_dot(chord, chord);
}

// To the side at x, from y = low to high.
static double chord_squared_to_side(Vector3 unit, double x, double low, double high, double z) {
  double toward = unit.x * x + unit.z * z;
  if (toward <= 0)
    return fmin(chord_squared(unit, (Vector3){x, low, z}), chord_squared(unit, (Vector3){x, high, z}));
  double y = unit.y * (x * x + z * z) / toward;
  return chord_squared(unit, (Vector3){x, y < low ? low : y > high ? high : y, z});
}

// The nearest point is on a side that has the point beyond it.
static double chord_squared_to_box(Vector3 unit, Box box, double z) {
  Vector min = vector_of(box.min), max = vector_of(box.max);
  double least = INFINITY;
  for (int axis = 0; axis < 2; axis++) {
    if (unit.x * z < min.x * unit.z)
      least = fmin(least, chord_squared_to_side(unit, min.x, min.y, max.y, z));
    if (unit.x * z > max.x * unit.z)
      least = fmin(least, chord_squared_to_side(unit, max.x, min.y, max.y, z));
    unit = (Vector3){unit.y, unit.x, unit.z};
    min = (Vector){min.y, min.x};
    max = (Vector){max.y, max.x};
  }
  if (isinf(least)) // the point is inside; or the box is one point, and this is its antipode
    return unit.z > 0 ? 0 : chord_squared(unit, (Vector3){min.x, min.y, z});
  return least;
}

double atlas_box_distance(Surface surface, Box box, Point p) {
  double least = INFINITY, radius = (double)surface.half_side;
  Box part;
  for (int chart = atlas_chart(surface, box.min), last = atlas_chart(surface, box.max); chart <= last;
       chart++)
    if (box_in_chart(surface, box, chart, &part))
      least = fmin(least, chord_squared_to_box(unit_in_chart(surface, p, chart), part, radius));
  // The chord is shortened first, since near half a turn its rounding moves the angle by whole steps.
  return isinf(least) ? least : fmax(2 * radius * asin(sqrt(least) / (2 * LENGTH_TIE)) - ARC_ERROR, 0);
}

// In each chart the strip lies between two great circles, and the sine of an angle is no more than the angle.
double atlas_strip_distance(Surface surface, Box box, Point anchor, Point direction, double low, double high,
                            Point p) {
  double least = INFINITY, radius = (double)surface.half_side;
  Box part;
  for (int chart = 0; chart < CHARTS; chart++) {
    if (!box_in_chart(surface, box, chart, &part))
      continue;
    double middle = wide_to_double(cross(direction, point_minus(chart_centre(surface, chart), anchor)));
    Vector along = vector_of(direction);
    Vector3 unit = unit_in_chart(surface, p, chart);
    Vector3 below = {along.y, -along.x, (low - middle) / radius};
    Vector3 above = {-along.y, along.x, (middle - high) / radius};
    least = fmin(least, fmax(vector3_dot(unit, vector3_unit(below)), vector3_dot(unit, vector3_unit(above))));
  }
  return least * radius;
}

// Moving b aside by d turns its arcs by at most d (1 / sin ab + 1 / sin bc).
bool arcs_are_nearly_straight(Surface surface, Point a, Point b, Point c) {
  Point3 p = atlas_lift(surface, a), q = atlas_lift(surface, b), r = atlas_lift(surface, c);
  Point3 before = cross3(p, q), after = cross3(q, r);
  double span = vector3_norm(vector3_of(before)) * vector3_norm(vector3_of(r)) +
                vector3_norm(vector3_of(after)) * vector3_norm(vector3_of(p));
  if (dot3(before, after) <= 0)
    return fmin(arc_length(surface, a, b), arc_length(surface, b, c)) <= REACH;
  return fabs(wide_to_double(dot3(before, r))) * (double)surface.half_side <= REACH * span;
}
