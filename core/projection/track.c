// An arc is followed from chart to chart by the exact signs of the cube's corners.
#include "core/projection/track.h"

// As an angle. It is far more than the error of a normal, and far less than a step.
#define SEAM_INSET 1e-12
#define NORMAL_SIZE 0x1p59
// Up to this length, an arc moves at most twice as far as its ends do.
#define LONG_ARC_COSINE (-0.5)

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

// Where an arc sets out from. An end that was moved off a seam takes a short arc with it, or else all arcs
// from there would cross at one point, and close the corners between them. Any other is drawn a hair into its
// chart, so that the great circle is sure to meet that square.
static Vector3 arc_end_within_chart(Surface surface, Vector3 v, bool is_long) {
  if (!is_long && is_moved_off_seam(surface, v))
    return vector3_unit(vector3_of(atlas_lift(surface, atlas_point(surface, v))));
  return vector3_sum(1, v, SEAM_INSET, vector3_of(out_of_chart(chart_of_vector(v), (Point3){0, 0, 1})));
}

// The ends are not rounded for this, since that would swing the middle of a long arc far aside. Taking the
// start from the end, or adding it, loses nothing where they are nearly parallel.
static Point3 normal_between(Surface surface, Point from, Point to) {
  Vector3 start = vector_at_degrees(from), end = vector_at_degrees(to);
  bool is_long = vector3_dot(start, end) < LONG_ARC_COSINE;
  start = arc_end_within_chart(surface, start, is_long);
  end = arc_end_within_chart(surface, end, is_long);
  Vector3 normal = vector3_cross(start, vector3_sum(1, end, vector3_dot(start, end) > 0 ? -1 : 1, start));
  ASSERT(vector3_norm(normal) > 0);
  double scale = NORMAL_SIZE / vector3_norm(normal);
  return (Point3){(int64_t)(normal.x * scale), (int64_t)(normal.y * scale), (int64_t)(normal.z * scale)};
}

// Adds the crossings on the way to a place in another chart. They are always found from the lower chart to
// the higher.
static Status add_crossings(Track *track, Point degrees, int far_chart) {
  Surface surface = track->surface;
  int near_chart = atlas_chart(surface, last_point(track));
  bool is_reversed = near_chart > far_chart;
  Point3 normal = is_reversed ? normal_between(surface, degrees, track->end)
                              : normal_between(surface, track->end, degrees);
  Index first = track->points.count;
  for (int chart = is_reversed ? far_chart : near_chart; chart != (is_reversed ? near_chart : far_chart);) {
    if (track->points.count - first > 2 * CHARTS)
      return STATUS_BROKEN;
    Point exit = exit_from_chart(surface, &chart, normal);
    TRY(ARRAY_PUSH(track->host, &track->points, exit));
    TRY(ARRAY_PUSH(track->host, &track->points, atlas_lower(surface, chart, atlas_lift(surface, exit))));
  }
  if (is_reversed)
    points_reverse(&track->points, first);
  track->leaves_chart = true;
  return STATUS_OK;
}

Status track_extend(Track *track, Point degrees) {
  Point to = atlas_from_degrees(track->surface, degrees);
  if (track->points.count > 0 && !surface_in_one_chart(track->surface, last_point(track), to))
    TRY(add_crossings(track, degrees, atlas_chart(track->surface, to)));
  return track_extend_in_chart(track, degrees, to);
}
