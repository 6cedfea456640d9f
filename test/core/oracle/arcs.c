// Points and arcs of the unit sphere.
#include "test/core/oracle/arcs.h"

static double radians_of(int64_t steps) { return (double)(steps % (360 * DEGREE)) / DEGREE * (PI / 180); }

Triple triple_at(Point degrees) {
  double longitude = radians_of(degrees.x), latitude = radians_of(degrees.y);
  return (Triple){cos(latitude) * cos(longitude), cos(latitude) * sin(longitude), sin(latitude)};
}

Point degrees_at(Triple point) {
  return (Point){llround(atan2(point.y, point.x) * (180 / PI) * DEGREE),
                 llround(atan2(point.z, hypot(point.x, point.y)) * (180 / PI) * DEGREE)};
}

Triple heading_at(Point degrees, double east, double north) {
  Triple eastward = triple_at((Point){degrees.x + 90 * DEGREE, 0});
  return normalised(blend(east, eastward, north, outer(triple_at(degrees), eastward)));
}

// The product with a difference or a sum keeps its precision, however near the ends are to one line.
GreatArc great_arc(Triple from, Triple to) {
  Triple normal = outer(from, blend(1, to, inner(from, to) > 0 ? -1 : 1, from));
  normal = normalised(size_of(normal) > 1e-15 ? normal : outer(from, (Triple){0.31, 0.47, 0.83}));
  return (GreatArc){from, to, outer(normal, from), normal, angle_of(from, to)};
}

bool great_arcs_cross(const GreatArc *a, const GreatArc *b) {
  bool starts_left = inner(a->normal, b->from) > 0;
  return (inner(a->normal, b->to) > 0) != starts_left && (inner(b->normal, a->to) > 0) == starts_left &&
         (inner(b->normal, a->from) > 0) != starts_left;
}

double length_to_crossing(const GreatArc *a, const GreatArc *b) {
  Triple crossing = blend(fabs(inner(a->normal, b->to)), b->from, fabs(inner(a->normal, b->from)), b->to);
  return fmin(a->length, fabs(atan2(inner(crossing, a->heading), inner(crossing, a->from))));
}

bool is_near_arc(Triple point, const GreatArc *arc, double distance) {
  return fabs(inner(arc->normal, point)) <= distance &&
         ((inner(arc->heading, point) > 0 && inner(outer(arc->normal, arc->to), point) < 0) ||
          chord_of(point, arc->from) <= distance || chord_of(point, arc->to) <= distance);
}

bool great_arcs_are_near(const GreatArc *a, const GreatArc *b, double distance) {
  double start = inner(a->normal, b->from), end = inner(a->normal, b->to);
  if ((start > distance && end > distance) || (start < -distance && end < -distance))
    return false;
  return great_arcs_cross(a, b) || is_near_arc(b->from, a, distance) || is_near_arc(b->to, a, distance) ||
         is_near_arc(a->from, b, distance) || is_near_arc(a->to, b, distance);
}

const Triple CUBE_AXES[3] = {{35.0 / 37, 0, 12.0 / 37}, {0, 1, 0}, {-12.0 / 37, 0, 35.0 / 37}};

Triple onto_circle(Triple point, Triple normal) {
  Triple foot = blend(inner(normal, normal), point, -inner(point, normal), normal);
  return size_of(foot) > 1e-3 ? normalised(foot) : point;
}

Triple onto_seam(Triple point) {
  int least = 0;
  for (int i = 1; i < 3; i++)
    least = fabs(inner(point, CUBE_AXES[i])) < fabs(inner(point, CUBE_AXES[least])) ? i : least;
  Triple a = CUBE_AXES[(least + 1) % 3], b = CUBE_AXES[(least + 2) % 3];
  return onto_circle(point, blend(1, a, inner(point, a) * inner(point, b) > 0 ? -1 : 1, b));
}
