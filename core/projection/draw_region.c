// Each ring is drawn as lines, and each of those is closed along the *border*: the rectangle at 180, -180 and
// the poles. What the closed lines enclose an odd number of times is then one side of the ring, since only
// the ring parts any two points within the border. Their signed area tells which side.
//
//     +----------------+
//     |--.          .--|      A ring round the north pole is closed by way of the south.
//     |   `--------'   |      That encloses its other side, so the whole border is added.
//     |################|
//     +----------------+
#include "core/projection/draw_region.h"

#include "core/base/sort.h"
#include "core/listing/polygons.h"
#include "core/projection/draw_line.h"

#include <stdlib.h>

typedef struct {
  const Host *host;
  Shape lines;      // of the ring in hand
  Shape closed;     // one polygon with the closed lines of all rings
  bool has_border;  // whether the border is to be one of those
  bool needs_cut;   // whether any ring encloses a pole, or touches one
  PointArray added; // under arcs: the points that only serve to follow them
  Shape valid;
} RegionDrawer;

static Status add_run_points(const Host *host, const Shape *from, Run run, Shape *to) {
  return shape_add_points(host, to, from->points.at + run.first, run.count);
}

static Status begin_closed_line(RegionDrawer *drawer) {
  return shape_begin_run(drawer->host, &drawer->closed, drawer->closed.runs.count ? RUN_HOLE : RUN_SHELL);
}

// Closes the last line, and adds its signed area on the unit sphere.
static Status end_closed_line(RegionDrawer *drawer, double *area) {
  Shape *closed = &drawer->closed;
  Index first = closed->runs.at[closed->runs.count - 1].first;
  Point start = closed->points.at[first], end = closed->points.at[closed->points.count - 1];
  if (start.x != end.x && start.x == -end.x && is_at_180(end)) {
    TRY(shape_add_point(drawer->host, closed, (Point){end.x, -POLE_STEPS}));
    TRY(shape_add_point(drawer->host, closed, (Point){start.x, -POLE_STEPS}));
  }
  TRY(shape_add_point(drawer->host, closed, start));
  for (Index i = first + 1; i < closed->points.count; i++) {
    Point a = closed->points.at[i - 1], b = closed->points.at[i];
    *area += (double)(a.x - b.x) * RADIANS_PER_STEP * sin((double)(a.y + b.y) / 2 * RADIANS_PER_STEP);
    drawer->needs_cut |= is_at_pole(b);
  }
  return STATUS_OK;
}

// The ring's lines start and end at 180 or -180, but for the first and the last, which meet.
static Status close_lines(RegionDrawer *drawer, double *area) {
  const Shape *lines = &drawer->lines;
  Index last = lines->runs.count - 1;
  Point start = lines->points.at[0], end = lines->points.at[lines->points.count - 1];
  bool joins_ends = last > 0 && !(is_at_180(start) && is_at_180(end));
  for (Index i = joins_ends; i <= last; i++) {
    TRY(begin_closed_line(drawer));
    TRY(add_run_points(drawer->host, lines, lines->runs.at[i], &drawer->closed));
    if (i == last && joins_ends)
      TRY(add_run_points(drawer->host, lines, lines->runs.at[0], &drawer->closed));
    TRY(end_closed_line(drawer, area));
  }
  return STATUS_OK;
}

static Status add_ring(RegionDrawer *drawer, const Shape *rings, Run ring) {
  bool is_other_side = true;
  if (ring.count > 0) {
    double area = 0, expected = ring.kind == RUN_SHELL ? FULL_TURN / 2 : -FULL_TURN / 2;
    shape_clear(&drawer->lines);
    TRY(draw_line(drawer->host, rings->points.at + ring.first, ring.count, &drawer->lines));
    TRY(close_lines(drawer, &area));
    is_other_side = llround((area - expected) / (2 * FULL_TURN)) % 2 != 0;
  }
  drawer->has_border ^= is_other_side;
  drawer->needs_cut |= is_other_side;
  return STATUS_OK;
}

static Status add_border(RegionDrawer *drawer) {
  TRY(begin_closed_line(drawer));
  for (int corner = 0; corner <= 4; corner++)
    TRY(shape_add_point(drawer->host, &drawer->closed,
                        (Point){(corner + 1) & 2 ? HALF_TURN_STEPS : -HALF_TURN_STEPS,
                                corner & 2 ? POLE_STEPS : -POLE_STEPS}));
  return STATUS_OK;
}

// ---- Which points are kept

static bool drawn_point_precedes(const void *a, const void *b, const void *context) {
  (void)context;
  return point_less(*(const Point *)a, *(const Point *)b);
}

static Index times_among_sorted(const PointArray *points, Point point) {
  Index low = 0, high = points->count;
  while (low < high) {
    Index middle = low + (high - low) / 2;
    if (point_less(points->at[middle], point))
      low = middle + 1;
    else
      high = middle;
  }
  while (high < points->count && point_equal(points->at[high], point))
    high++;
  return high - low;
}

static Status sort_points(const Host *host, PointArray *points) {
  return sort_items_polling(host, points->at, points->count, sizeof(Point), drawn_point_precedes, NULL);
}

static Status list_added_points(RegionDrawer *drawer, const Shape *rings, Index first, Index end) {
  Shape *given = &drawer->lines;
  shape_clear(given);
  TRY(shape_begin_run(drawer->host, given, RUN_LINE));
  for (Index i = first; i < end; i++)
    TRY(add_run_points(drawer->host, rings, rings->runs.at[i], given));
  TRY(sort_points(drawer->host, &given->points));
  for (Index i = 0; i < drawer->closed.points.count; i++) {
    Point point = drawer->closed.points.at[i];
    if (!is_at_pole(point) && !is_at_180(point) && times_among_sorted(&given->points, point) == 0)
      TRY(ARRAY_PUSH(drawer->host, &drawer->added, point));
  }
  return sort_points(drawer->host, &drawer->added);
}

// A reader would take a segment of half a turn or more the other way round, so it is halved.
static Status add_short_segments(const Host *host, Point to, Shape *polygons) {
  if (polygons->runs.at[polygons->runs.count - 1].count > 0) {
    Point from = polygons->points.at[polygons->points.count - 1];
    if (llabs(to.x - from.x) >= HALF_TURN_STEPS || llabs(to.y - from.y) >= HALF_TURN_STEPS) {
      TRY(add_short_segments(host, (Point){(from.x + to.x) / 2, (from.y + to.y) / 2}, polygons));
      return add_short_segments(host, to, polygons);
    }
  }
  return shape_add_point(host, polygons, to);
}

// Copies the valid polygons without the added points, and without the rings that those leave flat. A point
// that two arcs added stays: it stands for their corner, if that is so close that it was cut off.
static Status copy_kept_points(RegionDrawer *drawer, Shape *polygons) {
  const Shape *valid = &drawer->valid;
  bool has_shell = false;
  for (Index i = 0; i < valid->runs.count; i++) {
    Run ring = valid->runs.at[i];
    Index first = polygons->points.count;
    TRY(shape_begin_run(drawer->host, polygons, ring.kind));
    for (Index j = ring.first; j + 1 < ring.first + ring.count; j++)
      if (times_among_sorted(&drawer->added, valid->points.at[j]) != 1)
        TRY(add_short_segments(drawer->host, valid->points.at[j], polygons));
    if (polygons->points.count > first)
      TRY(add_short_segments(drawer->host, polygons->points.at[first], polygons));
    bool is_flat = polygons->points.count < first + 4;
    has_shell = ring.kind == RUN_SHELL ? !is_flat : has_shell;
    if (is_flat || !has_shell) {
      polygons->points.count = first;
      polygons->runs.count--;
    }
  }
  return STATUS_OK;
}

static Status draw_rings_in_degrees(RegionDrawer *drawer, bool has_arcs, const Shape *rings, Index first,
                                    Index end, Shape *polygons) {
  for (Index i = first; i < end; i++)
    TRY(add_ring(drawer, rings, rings->runs.at[i]));
  if (has_arcs && !drawer->needs_cut) {
    for (Index i = first; i < end; i++)
      TRY(shape_copy_run(drawer->host, polygons, rings, i));
    return STATUS_OK;
  }
  if (drawer->has_border)
    TRY(add_border(drawer));
  if (has_arcs)
    TRY(list_added_points(drawer, rings, first, end));
  TRY(valid_polygons(drawer->host, &drawer->closed, &drawer->valid));
  return copy_kept_points(drawer, polygons);
}

Status draw_region(const Host *host, bool has_arcs, const Shape *rings, Index first_run, Index run_count,
                   Shape *polygons) {
  RegionDrawer drawer = {.host = host};
  shape_clear(polygons);
  if (run_count == 0)
    return STATUS_OK;
  Status status = draw_rings_in_degrees(&drawer, has_arcs, rings, first_run, first_run + run_count, polygons);
  shape_free(host, &drawer.lines);
  shape_free(host, &drawer.closed);
  shape_free(host, &drawer.valid);
  ARRAY_FREE(host, &drawer.added);
  return status;
}
