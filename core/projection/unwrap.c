// Each segment is moved by whole turns, to start where the last one ended.
#include "core/projection/unwrap.h"

#include "core/projection/draw_line.h"
#include "core/projection/ring_inside.h"

static int64_t within_half_turn(int64_t longitude) {
  return longitude < -HALF_TURN_STEPS || longitude > HALF_TURN_STEPS
             ? longitude_eastward(longitude + HALF_TURN_STEPS) - HALF_TURN_STEPS
             : longitude;
}

static Point on_globe(Point point) {
  return (Point){within_half_turn(point.x), greater(-POLE_STEPS, lesser(POLE_STEPS, point.y))};
}

static Status add_unwrapped(const Host *host, Point from, Point to, Shape *flat) {
  return shape_add_point(host, flat,
                         (Point){flat->points.at[flat->points.count - 1].x + to.x - from.x, to.y});
}

// Its drawing may give an end another longitude, at a pole or at 180, so the ends are added too.
static Status add_unwrapped_arc(const Host *host, DrawnSegment segment, Shape *lines, Shape *flat) {
  const Point ends[2] = {on_globe(segment.from), on_globe(segment.to)};
  shape_clear(lines);
  TRY(draw_line(host, ends, 2, lines));
  Point at = ends[0];
  for (Index i = 0; i <= lines->points.count; i++) {
    Point next = i < lines->points.count ? lines->points.at[i] : ends[1];
    Point step = {within_half_turn(next.x - at.x), next.y - at.y};
    if (step.x != 0 || step.y != 0)
      TRY(add_unwrapped(host, at, point_plus(at, step), flat));
    at = next;
  }
  return STATUS_OK;
}

static Status add_unwrapped_points(const Host *host, bool has_arcs, const Shape *shape, const Run *run,
                                   Shape *lines, Shape *flat) {
  Point start = on_globe(shape->points.at[run->first]);
  TRY(shape_add_point(host, flat, start));
  for (Index step = 0; step < run_segment_count(run); step++) {
    DrawnSegment segment = drawn_segment(shape, run, step, has_arcs);
    TRY(has_arcs ? add_unwrapped_arc(host, segment, lines, flat)
                 : add_unwrapped(host, segment.from, segment.to, flat));
    TRY(host_poll_at(host, step));
  }
  Point end = flat->points.at[flat->points.count - 1];
  if (run->kind == RUN_LINE || end.x == start.x)
    return STATUS_OK;
  int64_t pole = ring_encloses_north_pole(shape, run, has_arcs) ? POLE_STEPS : -POLE_STEPS;
  return shape_add_points(host, flat, (Point[]){{end.x, pole}, {start.x, pole}}, 2);
}

Status unwrap_run(const Host *host, bool has_arcs, const Shape *shape, Index run, Shape *flat) {
  Shape lines = {0};
  Index first = flat->points.count;
  TRY(shape_begin_run(host, flat, shape->runs.at[run].kind));
  Status status = add_unwrapped_points(host, has_arcs, shape, &shape->runs.at[run], &lines, flat);
  shape_free(host, &lines);
  TRY(status);
  Box box = BOX_EMPTY;
  for (Index i = first; i < flat->points.count; i++)
    box = box_union(box, box_at(flat->points.at[i]));
  int64_t shift = within_half_turn(box_centre(box).x) - box_centre(box).x;
  for (Index i = first; i < flat->points.count; i++)
    flat->points.at[i].x += shift;
  return STATUS_OK;
}
