// A chain of arcs, laid out in the atlas.
//
// A *track* is the chain's vertices, off the seams, and between them the points where it crosses a seam. Each
// of those comes twice in a row, once in either chart, and none is a corner of the cube. So two points in a
// row are in different charts exactly where the track crosses.
#ifndef GEODESIC_TRACK_H
#define GEODESIC_TRACK_H

#include "core/geometry/degrees.h"

typedef struct {
  const Host *host;
  Surface surface;
  PointArray points;
  Point end;         // in degrees
  bool leaves_chart; // whether it crosses any seam
} Track;

static inline void track_clear(Track *track) {
  track->points.count = 0;
  track->leaves_chart = false;
}

// Whether A1 moves a vertex that lies where the vector points.
static inline bool is_moved_off_seam(Surface surface, Vector3 v) {
  return atlas_depth(surface, chart_point(surface, chart_of_vector(v), v)) < SEAM_MARGIN;
}

// Starts the track at a place in degrees, or adds an arc to there, which may not be the antipode of its end.
// An arc has the same points in either direction.
Status track_extend(Track *track, Point degrees);

// The same where the place's point is known, and is in the chart that the track ends in.
static inline Status track_extend_in_chart(Track *track, Point degrees, Point point) {
  track->end = degrees;
  return ARRAY_PUSH(track->host, &track->points, point);
}

static inline bool track_crosses_before(const Track *track, Index point) {
  return !surface_in_one_chart(track->surface, track->points.at[point - 1], track->points.at[point]);
}

#endif
