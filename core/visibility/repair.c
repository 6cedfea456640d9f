// Few views need it, and one pass tells which may. Those are snap-rounded as a map of their own, and that
// map's outline takes their place.
#include "core/visibility/repair.h"

#include "core/geometry/predicates.h"
#include "core/listing/polygons.h"

#include <string.h>

// For each corner. Past this many edges that lie about its direction, the noder is quicker.
#define MOST_EDGES_TRIED 16
// Snap rounding may bring an edge near another vertex, where a reader's own rounding could make them cross.
#define MOST_ROUNDINGS 4

// Whether a corner keeps clear of the edges that follow it (way 1) or precede it (way -1). The ring goes once
// round the eye, so the search ends at the first vertex that is clearly in another direction.
static bool corner_is_clear(const Point *ring, Index count, Index corner, int way, Point eye,
                            uint64_t *tries) {
  Point own = point_minus(ring[corner], eye);
  Index step = way > 0 ? 1 : count - 1;
  for (Index at = (corner + step) % count, next; (next = (at + step) % count) != corner; at = next) {
    Point other = point_minus(ring[at], eye);
    Wide turn = cross(own, other) * way;
    if (turn > 0 && clearly_off_line(turn / 2, own) && clearly_off_line(turn / 2, other))
      return true;
    if (++*tries > (uint64_t)count * MOST_EDGES_TRIED || near_segment(ring[at], ring[next], ring[corner]))
      return false;
  }
  return true;
}

// Before rounding no two edges crossed. If two do now, an end of one is within REACH of the other.
static bool is_clearly_simple(const Shape *view, Point eye) {
  const Point *ring = view->points.at + view->runs.at[0].first;
  Index count = view->runs.at[0].count - 1;
  uint64_t tries = 0;
  for (Index corner = 0; corner < count; corner++)
    if (!corner_is_clear(ring, count, corner, 1, eye, &tries) ||
        !corner_is_clear(ring, count, corner, -1, eye, &tries))
      return false;
  return true;
}

// For a single ring, which starts at its least point. Where several touch, such a vertex may be needed.
static void drop_straight_corners(Shape *view) {
  Point *ring = view->points.at;
  Index kept = 1;
  for (Index i = 1; i < view->points.count; i++)
    if (i + 1 == view->points.count || !strictly_between(ring[kept - 1], ring[i + 1], ring[i]))
      ring[kept++] = ring[i];
  view->points.count = view->runs.at[0].count = kept;
}

Status view_repair(const Host *host, Point eye, Shape *view) {
  for (Index i = 0; i < view->points.count; i++)
    if (!point_in_range(view->points.at[i]))
      return STATUS_OK;
  if (view->runs.count == 0 || (view->runs.count == 1 && is_clearly_simple(view, eye)))
    return STATUS_OK;
  Shape other = {0};
  Status status = STATUS_OK;
  bool is_settled = false;
  for (int round = 0; round < MOST_ROUNDINGS && status == STATUS_OK && !is_settled; round++) {
    status = valid_outline(host, view, &other);
    Shape before = *view;
    *view = other;
    other = before;
    is_settled = view->points.count == 0 ||
                 (view->points.count == other.points.count &&
                  memcmp(view->points.at, other.points.at, other.points.count * sizeof(Point)) == 0);
  }
  shape_free(host, &other);
  if (status == STATUS_OK && view->runs.count == 1)
    drop_straight_corners(view);
  return status;
}
