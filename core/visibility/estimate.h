// Lengths of lines through a window, in floating point. They steer and prune searches.
#ifndef GEODESIC_ESTIMATE_H
#define GEODESIC_ESTIMATE_H

#include "core/visibility/sight.h"

// Where a bound from the root meets the line of a side, whose start is given from the root too.
static inline Vector bound_on_side(Point bound, Point start, Point along) {
  double reach = wide_to_double(cross(start, along)) / wide_to_double(cross(bound, along));
  return (Vector){(double)bound.x * reach, (double)bound.y * reach};
}

// The same on a sphere, as a point of the cube. The side faces the root.
Vector3 bound_on_arc(const Triangulation *tri, Point root, Point bound, Index side);
// As estimate_through, and no more than the true length.
double estimate_through_arcs(const Triangulation *tri, Point root, const Window *window, Point goal);

// By how much a point is nearer than the root to where a bound meets a side. It errs on the low side.
double lead_at_bound(const Triangulation *tri, Point root, Point bound, Index side, Point point);

// The length of the shortest line from the root, through the window, to the goal. A goal on the root's side
// is mirrored, which is no nearer. The cross products that could cancel are exact, so rounding stays
// relative.
static inline double estimate_through(const Triangulation *tri, Point root, const Window *window,
                                      Point goal) {
  if (is_sphere(tri->surface))
    return estimate_through_arcs(tri, root, window, goal);
  Point start = side_from(tri, window->side), along = side_direction(tri, window->side);
  Vector to = vector_of(point_minus(goal, root)), edge = vector_of(along);
  Wide before = cross(along, point_minus(goal, start));
  if (before > 0) {
    double scale = 2 * wide_to_double(before) / (edge.x * edge.x + edge.y * edge.y);
    to = (Vector){to.x + scale * edge.y, to.y - scale * edge.x};
  }
  Vector right = vector_of(window->right), left = vector_of(window->left);
  bool past_right = right.x * to.y < right.y * to.x;
  bool past_left = left.x * to.y > left.y * to.x;
  if (!past_right && !past_left)
    return vector_norm(to);
  if (past_right && past_left) // behind the root as the bounds see it, so the side's own direction decides
    past_right = edge.x * to.x + edge.y * to.y < 0;
  Vector at = bound_on_side(past_right ? window->right : window->left, point_minus(start, root), along);
  return vector_norm(at) + vector_distance(at, to);
}

#endif
