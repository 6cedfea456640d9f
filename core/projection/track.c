// An arc is followed from chart to chart by the exact signs of the cube's corners.
#include "core/projection/track.h"

#define LONG_ARC_COSINE (-0.1)

static Point last_point(const Track *track) { return track->points.at[track->points.count - 1]; }

// Where the great circle with that normal leaves a chart, and the chart that it enters. A corner on the
// circle counts as on its left.
static Point exit_from_chart(Surface surface, int *chart, Point3 normal) {
  Point from, to = square_corner(surface, *chart, 0);
  Wide before, after = dot3(normal, atlas_lift(surface, to));
  int side = 0;
  do {
    from = to;
    before = after;
    to = square_corner(surface, *chart, ++side);
    after = dot3(normal, atlas_lift(surface, to));
  } while (side < SQUARE_SIDES && !(before < 0 && after >= 0));
  ASSERT(before < 0 && after >= 0);
  int64_t length = 2 * surface.half_side;
  int64_t along = llround((double)length * wide_to_double(before) / wide_to_double(before - after));
  along = greater(1, lesser(length - 1, along));
  *chart = atlas_chart_beyond(surface, from, to);
  return (Point){from.x + (to.x - from.x) / length * along, from.y + (to.y - from.y) / length * along};
}

// Adds the crossings of the arc between two points that are inside their squares. They are always found from
// the lower chart to the higher.
static Status add_crossings(Track *track, Point from, Point to) {
  Surface surface = track->surface;
  if (surface_in_one_chart(surface, from, to))
    return STATUS_OK;
  bool is_reversed = atlas_chart(surface, from) > atlas_chart(surface, to);
  Point start = is_reversed ? to : from, goal = is_reversed ? from : to;
  Point3 normal = cross3(atlas_lift(surface, start), atlas_lift(surface, goal));
  Index first = track->points.count;
  for (int chart = atlas_chart(surface, start); chart != atlas_chart(surface, goal);) {
    Point exit = exit_from_chart(surface, &chart, normal);
    TRY(ARRAY_PUSH(track->host, &track->points, exit));
    TRY(ARRAY_PUSH(track->host, &track->points, atlas_lower(surface, chart, atlas_lift(surface, exit))));
  }
  if (is_reversed)
    points_reverse(&track->points, first);
  track->leaves_chart = true;
  return STATUS_OK;
}

// Rounding its ends would swing the middle of a long arc far aside. So it is steered by its true middle,
// which stays a vertex only if the arc would otherwise run along a seam.
static Status add_arc_crossings(Track *track, Point degrees, Point to) {
  Vector3 start = vector_at_degrees(track->end), end = vector_at_degrees(degrees);
  if (vector3_dot(start, end) > LONG_ARC_COSINE)
    return add_crossings(track, last_point(track), to);
  Point middle = atlas_point(track->surface, vector3_sum(1, start, 1, end));
  TRY(add_crossings(track, last_point(track), middle));
  if (atlas_depth(track->surface, middle) == SEAM_MARGIN)
    TRY(ARRAY_PUSH(track->host, &track->points, middle));
  return add_crossings(track, middle, to);
}

Status track_extend(Track *track, Point degrees) {
  Point to = atlas_from_degrees(track->surface, degrees);
  if (track->points.count > 0 && !surface_in_one_chart(track->surface, last_point(track), to))
    TRY(add_arc_crossings(track, degrees, to));
  return track_extend_in_chart(track, degrees, to);
}
