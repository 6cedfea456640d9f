// The estimates on a sphere. Going along a side's great circle, the way through a point of it is shortest
// where the arc to the goal crosses, and grows from there in both directions to the opposite point.
#include "core/visibility/estimate.h"

// Directions from the root change linearly along a side, so they give the share of it that a bound cuts off.
Vector3 bound_on_arc(const Triangulation *tri, Point root, Point bound, Index side) {
  Surface surface = tri->surface;
  Point a = side_from(tri, side), b = side_to(tri, side);
  double before = wide_to_double(cross(surface_direction(surface, root, a), bound)),
         after = wide_to_double(cross(bound, surface_direction(surface, root, b)));
  return vector3_sum(after / (before + after), vector3_of(atlas_lift(surface, a)), before / (before + after),
                     vector3_of(atlas_lift(surface, b)));
}

static double arcs_by_way_of(const Triangulation *tri, Vector3 from, Vector3 by, Vector3 to) {
  return arc_between(tri->surface, from, by) + arc_between(tri->surface, by, to);
}

double estimate_through_arcs(const Triangulation *tri, Point root, const Window *window, Point goal) {
  Surface surface = tri->surface;
  Point3 inward = cross3(atlas_lift(surface, side_from(tri, window->side)),
                         atlas_lift(surface, side_to(tri, window->side)));
  Vector3 from = vector3_of(atlas_lift(surface, root)), to = vector3_of(atlas_lift(surface, goal));
  Wide before = dot3(inward, atlas_lift(surface, goal));
  if (before > 0) {
    Vector3 normal = vector3_of(inward);
    to = vector3_sum(1, to, -2 * wide_to_double(before) / vector3_dot(normal, normal), normal);
  }
  Vector3 right = bound_on_arc(tri, root, window->right, window->side),
          left = bound_on_arc(tri, root, window->left, window->side), leftward = vector3_cross(from, to);
  bool past_right = vector3_dot(leftward, right) > 0, past_left = vector3_dot(leftward, left) < 0;
  double length = past_right || past_left ? INFINITY : arc_between(surface, from, to);
  if (past_right)
    length = arcs_by_way_of(tri, from, right, to);
  if (past_left)
    length = fmin(length, arcs_by_way_of(tri, from, left, to));
  return length / LENGTH_TIE - ARC_ERROR;
}

double lead_at_bound(const Triangulation *tri, Point root, Point bound, Index side, Point point) {
  Surface surface = tri->surface;
  if (is_sphere(surface)) {
    Vector3 far = bound_on_arc(tri, root, bound, side);
    return arc_between(surface, vector3_of(atlas_lift(surface, root)), far) - ARC_ERROR -
           arc_between(surface, vector3_of(atlas_lift(surface, point)), far) * LENGTH_TIE;
  }
  Vector far = bound_on_side(bound, point_minus(side_from(tri, side), root), side_direction(tri, side));
  return vector_norm(far) - vector_distance(vector_of(point_minus(point, root)), far) * LENGTH_TIE;
}
