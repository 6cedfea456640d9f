// A view's ring in the plane: each window's piece of wall, and the circle where that is beyond the radius.
#include "core/geometry/metric.h"
#include "core/visibility/view_ring.h"

typedef struct {
  const Triangulation *tri;
  Point eye;
  double radius;
  Shape *view;
} PlaneRing;

// Skips repeats, and drops the last point if the new one carries on in line with it.
static Status add_view_point(PlaneRing *ring, Point point) {
  Shape *view = ring->view;
  Index count = view->runs.at[view->runs.count - 1].count;
  Point *last = count ? &view->points.at[view->points.count - 1] : NULL;
  if (last && (point_equal(*last, point) || (count > 1 && strictly_between(last[-1], point, *last)))) {
    *last = point;
    return STATUS_OK;
  }
  return shape_add_point(ring->tri->host, view, point);
}

static Status add_offset(PlaneRing *ring, double x, double y) {
  return add_view_point(
      ring, (Point){ring->eye.x + (int64_t)floor(x + 0.5), ring->eye.y + (int64_t)floor(y + 0.5)});
}

// Adds the corners of the circle's chords that lie strictly between two directions less than half a turn
// apart.
static Status add_arc(PlaneRing *ring, double from_x, double from_y, double to_x, double to_y) {
  double start = atan2(from_y, from_x) / FULL_TURN * CIRCLE_CHORDS;
  double sweep =
      atan2(fabs(from_x * to_y - from_y * to_x), from_x * to_x + from_y * to_y) / FULL_TURN * CIRCLE_CHORDS;
  for (int chord = (int)ceil(start); chord < start + sweep; chord++)
    TRY(add_offset(ring, ring->radius * cos(chord * FULL_TURN / CIRCLE_CHORDS),
                   ring->radius * sin(chord * FULL_TURN / CIRCLE_CHORDS)));
  return STATUS_OK;
}

static Point bound_on_grid(const PlaneRing *ring, Index side, Point bound) {
  const Triangulation *tri = ring->tri;
  Point along = side_direction(tri, side);
  return point_along(ring->eye, bound, cross(point_minus(side_from(tri, side), ring->eye), along),
                     cross(bound, along));
}

static Status add_on_circle(PlaneRing *ring, Point direction) {
  double scale = ring->radius / vector_length(direction);
  return add_offset(ring, (double)direction.x * scale, (double)direction.y * scale);
}

// Adds the window's piece of wall as far as it is within the radius, and arcs for the rest. Says whether it
// ended on the circle; a window that starts there too needs no corner between.
static Status add_window(PlaneRing *ring, const Window *window, bool *on_circle) {
  Point a = bound_on_grid(ring, window->side, window->right),
        b = bound_on_grid(ring, window->side, window->left);
  double radius = ring->radius;
  bool a_within = point_distance(a, ring->eye) <= radius, b_within = point_distance(b, ring->eye) <= radius;
  bool meets = a_within || b_within || (!point_equal(a, b) && segment_distance(a, b, ring->eye) < radius);
  double right[2] = {(double)window->right.x, (double)window->right.y},
         left[2] = {(double)window->left.x, (double)window->left.y};
  if (*on_circle == a_within)
    TRY(add_on_circle(ring, window->right));
  *on_circle = !b_within;
  if (!meets)
    return add_arc(ring, right[0], right[1], left[0], left[1]);
  // The side's line meets the circle at its foot, less or plus `half` along it.
  const Triangulation *tri = ring->tri;
  Point along = side_direction(tri, window->side);
  double length = vector_length(along), x = (double)along.x / length, y = (double)along.y / length;
  double height = wide_to_double(side_orient(tri, window->side, ring->eye)) / length;
  double half = a_within && b_within ? 0 : half_chord(radius, height);
  if (!a_within)
    TRY(add_arc(ring, right[0], right[1], height * y - half * x, -height * x - half * y));
  TRY(a_within ? add_view_point(ring, a) : add_offset(ring, height * y - half * x, -height * x - half * y));
  TRY(b_within ? add_view_point(ring, b) : add_offset(ring, height * y + half * x, -height * x + half * y));
  return b_within ? STATUS_OK
                  : add_arc(ring, height * y + half * x, -height * x + half * y, left[0], left[1]);
}

// Closes the last ring, or takes it back if rounding has left nothing of it.
static Status close_ring(PlaneRing *ring) {
  Shape *view = ring->view;
  Run *run = &view->runs.at[view->runs.count - 1];
  if (run->count > 0)
    TRY(add_view_point(ring, view->points.at[run->first]));
  Point *points = view->points.at + run->first;
  if (run->count > 4 && strictly_between(points[run->count - 2], points[1], points[0])) {
    view->points.count--;
    points[0] = points[--run->count - 1];
  }
  if (run->count < 4) {
    view->points.count = run->first;
    view->runs.count--;
  }
  return STATUS_OK;
}

Status add_plane_view_ring(const ViewRing *ring, Shape *view) {
  PlaneRing drawn = {ring->tri, ring->eye, ring->radius, view};
  bool on_circle = false;
  TRY(shape_begin_run(ring->tri->host, view, RUN_SHELL));
  if (!ring->is_whole)
    TRY(add_view_point(&drawn, ring->eye));
  for (Index i = 0; i < ring->count; i++) {
    TRY(add_window(&drawn, &ring->windows[i], &on_circle));
    TRY(host_poll_at(ring->tri->host, i));
  }
  if (on_circle)
    TRY(add_on_circle(&drawn, ring->windows[ring->count - 1].left));
  return close_ring(&drawn);
}
