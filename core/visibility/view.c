// Every cone of sight is followed to its wall, and the pieces of wall are put
// in order of direction. Only the corners of the result are rounded.
#include "core/visibility/view.h"

#include "core/base/sort.h"
#include "core/reader/ends.h"
#include "core/visibility/repair.h"
#include "core/visibility/sight.h"

// A radius bounds the view by chords of this many to the full turn, within 0.008% of the circle.
#define CHORDS 256

typedef struct {
  Reader *reader;
  Point eye;
  double radius; // in steps
  Sight sight;
  ARRAY(Window) ends; // windows that a wall or the radius ends
  Shape *view;
} Viewer;

static Status gather_windows(Viewer *viewer, const End *end) {
  Sight *sight = &viewer->sight;
  const Triangulation *tri = sight->tri;
  TRY(sight_from_end(sight, end));
  while (sight->windows.count > 0) {
    Window window = sight->windows.at[--sight->windows.count];
    const Side *side = side_at(tri, window.side);
    sight->seen.count = 0;
    TRY(host_poll_at(tri->host, tri->counters->steps++));
    bool is_beyond = segment_distance(side->from, side_to(tri, window.side), viewer->eye) > viewer->radius;
    if (!is_beyond && side_is_frame(tri, window.side))
      return STATUS_UNBOUNDED;
    if (is_beyond || (side->tag & SIDE_WALL)) {
      TRY(ARRAY_PUSH(tri->host, &viewer->ends, window));
    } else {
      window.side = side->twin;
      TRY(sight_cross(sight, window));
    }
  }
  return STATUS_OK;
}

// Skips repeats, and drops the last point if the new one carries on in line with it.
static Status add_view_point(Viewer *viewer, Point point) {
  Shape *view = viewer->view;
  Index count = view->runs.at[view->runs.count - 1].count;
  Point *last = count ? &view->points.at[view->points.count - 1] : NULL;
  if (last && (point_equal(*last, point) || (count > 1 && strictly_between(last[-1], point, *last)))) {
    *last = point;
    return STATUS_OK;
  }
  return shape_add_point(&viewer->reader->host, view, point);
}

static Status add_offset(Viewer *viewer, double x, double y) {
  return add_view_point(
      viewer, (Point){viewer->eye.x + (int64_t)floor(x + 0.5), viewer->eye.y + (int64_t)floor(y + 0.5)});
}

// Adds the corners of the circle's chords that lie strictly between two directions less than half a turn
// apart.
static Status add_arc(Viewer *viewer, double from_x, double from_y, double to_x, double to_y) {
  double start = atan2(from_y, from_x) / FULL_TURN * CHORDS;
  double sweep =
      atan2(fabs(from_x * to_y - from_y * to_x), from_x * to_x + from_y * to_y) / FULL_TURN * CHORDS;
  for (int chord = (int)ceil(start); chord < start + sweep; chord++)
    TRY(add_offset(viewer, viewer->radius * cos(chord * FULL_TURN / CHORDS),
                   viewer->radius * sin(chord * FULL_TURN / CHORDS)));
  return STATUS_OK;
}

static Point bound_on_grid(const Viewer *viewer, Index side, Point bound) {
  const Triangulation *tri = &viewer->reader->tri;
  Point along = side_direction(tri, side);
  return point_along(viewer->eye, bound, cross(point_minus(side_from(tri, side), viewer->eye), along),
                     cross(bound, along));
}

static Status add_on_circle(Viewer *viewer, Point direction) {
  double scale = viewer->radius / vector_length(direction);
  return add_offset(viewer, (double)direction.x * scale, (double)direction.y * scale);
}

// Adds the window's piece of wall as far as it is within the radius, and arcs for the rest. Says whether it
// ended on the circle; a window that starts there too needs no corner between.
static Status add_window(Viewer *viewer, const Window *window, bool *on_circle) {
  Point a = bound_on_grid(viewer, window->side, window->right),
        b = bound_on_grid(viewer, window->side, window->left);
  double radius = viewer->radius;
  bool a_within = point_distance(a, viewer->eye) <= radius,
       b_within = point_distance(b, viewer->eye) <= radius;
  bool meets = a_within || b_within || (!point_equal(a, b) && segment_distance(a, b, viewer->eye) < radius);
  double right[2] = {(double)window->right.x, (double)window->right.y},
         left[2] = {(double)window->left.x, (double)window->left.y};
  if (*on_circle == a_within)
    TRY(add_on_circle(viewer, window->right));
  *on_circle = !b_within;
  if (!meets)
    return add_arc(viewer, right[0], right[1], left[0], left[1]);
  // The side's line meets the circle at its foot, less or plus `half` along it.
  const Triangulation *tri = &viewer->reader->tri;
  Point along = side_direction(tri, window->side);
  double length = vector_length(along), x = (double)along.x / length, y = (double)along.y / length;
  double height = wide_to_double(side_orient(tri, window->side, viewer->eye)) / length;
  double half = a_within && b_within ? 0 : half_chord(radius, height);
  if (!a_within)
    TRY(add_arc(viewer, right[0], right[1], height * y - half * x, -height * x - half * y));
  TRY(a_within ? add_view_point(viewer, a)
               : add_offset(viewer, height * y - half * x, -height * x - half * y));
  TRY(b_within ? add_view_point(viewer, b)
               : add_offset(viewer, height * y + half * x, -height * x + half * y));
  return b_within ? STATUS_OK
                  : add_arc(viewer, height * y + half * x, -height * x + half * y, left[0], left[1]);
}

// Closes the last ring, or takes it back if rounding has left nothing of it.
static Status close_ring(Viewer *viewer) {
  Shape *view = viewer->view;
  Run *run = &view->runs.at[view->runs.count - 1];
  if (run->count > 0)
    TRY(add_view_point(viewer, view->points.at[run->first]));
  Point *ring = view->points.at + run->first;
  if (run->count > 4 && strictly_between(ring[run->count - 2], ring[1], ring[0])) {
    view->points.count--;
    ring[0] = ring[--run->count - 1];
  }
  if (run->count < 4) {
    view->points.count = run->first;
    view->runs.count--;
  }
  return STATUS_OK;
}

static bool window_precedes(const void *a, const void *b, const void *context) {
  Point first = ((const Window *)a)->right, second = ((const Window *)b)->right, east = {1, 0};
  (void)context;
  return !same_direction(east, second) && direction_within(east, second, first);
}

static const Window *window_at(const Viewer *viewer, Index i) {
  return &viewer->ends.at[i % viewer->ends.count];
}

// Whether the view goes straight on from the window before this one.
static bool follows_on(const Viewer *viewer, Index i) {
  return same_direction(window_at(viewer, i + viewer->ends.count - 1)->left, window_at(viewer, i)->right);
}

static Status draw_ring(Viewer *viewer, Index first, Index count, bool is_whole) {
  bool on_circle = false;
  TRY(shape_begin_run(&viewer->reader->host, viewer->view, RUN_SHELL));
  if (!is_whole)
    TRY(add_view_point(viewer, viewer->eye));
  for (Index i = first; i < first + count; i++) {
    TRY(add_window(viewer, window_at(viewer, i), &on_circle));
    TRY(host_poll_at(&viewer->reader->host, i));
  }
  if (on_circle)
    TRY(add_on_circle(viewer, window_at(viewer, first + count - 1)->left));
  return close_ring(viewer);
}

static Status draw_rings(Viewer *viewer) {
  Index count = viewer->ends.count, start = 0;
  sort_items(viewer->ends.at, count, sizeof(Window), window_precedes, NULL);
  while (start < count && follows_on(viewer, start))
    start++;
  if (start == count)
    return count ? draw_ring(viewer, 0, count, true) : STATUS_OK;
  for (Index first = start, end; first < start + count; first = end) {
    for (end = first + 1; follows_on(viewer, end);)
      end++;
    TRY(draw_ring(viewer, first, end - first, false));
  }
  return STATUS_OK;
}

static Status look(Viewer *viewer, const Place *place, const EndArray *ends) {
  // From a hair in front of a wall, the wall hides just what is seen from behind it. If that side is free its
  // view takes the wall's place.
  bool sees_through = ends->count == 2 && ends->at[1].kind == END_FLAP;
  for (Index i = 0; i < ends->count; i++) {
    TRY(gather_windows(viewer, &ends->at[i]));
    Index kept = 0;
    for (Index j = 0; j < viewer->ends.count; j++)
      if (!sees_through || viewer->ends.at[j].side != side_of(&viewer->reader->tri, place->edge))
        viewer->ends.at[kept++] = viewer->ends.at[j];
    viewer->ends.count = kept;
  }
  TRY(draw_rings(viewer));
  return view_repair(&viewer->reader->host, viewer->eye, viewer->view);
}

Status view_from(Reader *reader, Point point, double radius, Shape *view) {
  const Place *place;
  ASSERT(radius > 0);
  shape_clear(view);
  TRY(reader_place(reader, point, &place));
  TRY(ends_of_place(reader, place, &reader->ends[0]));
  double steps = reader_steps(reader, radius);
  Viewer viewer = {
      .reader = reader, .eye = place->point, .radius = steps, .sight = {.tri = &reader->tri}, .view = view};
  Status status = look(&viewer, place, &reader->ends[0]);
  sight_free(&viewer.sight);
  ARRAY_FREE(&reader->host, &viewer.ends);
  return status;
}
