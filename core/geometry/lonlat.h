// A shape on a sphere as it is drawn in degrees: which way round each segment goes, and how many chords
// follow it. A *chord* is an arc of a great circle.
#ifndef GEODESIC_LONLAT_H
#define GEODESIC_LONLAT_H

#include "core/geometry/degrees.h"
#include "core/geometry/shape.h"

#include <stdlib.h>

#define FULL_TURN_STEPS (2 * HALF_TURN_STEPS)
// Up to this in longitude and latitude together, one chord is enough anywhere.
#define ONE_CHORD_STEPS (STEPS_PER_DEGREE * 19 / 100)

// A segment with its jump at 180 undone, so that it is straight from one end to the other.
typedef struct {
  Point from, to;
} DrawnSegment;

// Westward, or else southward. What must not depend on a segment's direction is worked out the other way.
static inline bool segment_runs_backward(DrawnSegment segment) {
  return segment.to.x != segment.from.x ? segment.to.x < segment.from.x : segment.to.y < segment.from.y;
}

// The same meridian, from 0 up to a full turn.
static inline int64_t longitude_eastward(int64_t longitude) {
  if (llabs(longitude) >= FULL_TURN_STEPS)
    longitude %= FULL_TURN_STEPS;
  return longitude < 0 ? longitude + FULL_TURN_STEPS : longitude;
}

// A ring has one from its last point back to its first.
static inline Index run_segment_count(const Run *run) {
  return run->count - (run->kind == RUN_LINE && run->count > 0);
}

// The segment's ends as they are written.
static inline DrawnSegment written_segment(const Shape *shape, const Run *run, Index step) {
  const Point *points = shape->points.at + run->first;
  return (DrawnSegment){points[step], points[step + 1 == run->count ? 0 : step + 1]};
}

// As drawn_segment, for one that is written with about half a turn of longitude, or more.
DrawnSegment drawn_long_segment(const Shape *shape, const Run *run, Index step, bool has_arcs);

// The segment that leaves a run's point. It goes the short way, unless it is the side of a box around the
// world.
static inline DrawnSegment drawn_segment(const Shape *shape, const Run *run, Index step, bool has_arcs) {
  DrawnSegment written = written_segment(shape, run, step);
  int64_t span = written.to.x - written.from.x;
  return span > -HALF_TURN_STEPS && span < HALF_TURN_STEPS ? written
                                                           : drawn_long_segment(shape, run, step, has_arcs);
}

// Whether a segment, as written, runs along a meridian where files cut their polygons: 180, or 0 if that is
// written as 360.
bool segment_is_cut(Point from, Point to);
bool points_are_antipodes(Point a, Point b);

Index long_chord_count(Point from, Point to);

// How many chords, over equal shares of the segment, keep within 10 m of it on the Earth.
static inline Index chord_count(DrawnSegment segment) {
  return llabs(segment.to.x - segment.from.x) + llabs(segment.to.y - segment.from.y) <= ONE_CHORD_STEPS
             ? 1
             : long_chord_count(segment.from, segment.to);
}

// The point after so many of them. It is the same whichever way the segment runs.
Point chord_end(DrawnSegment segment, Index done, Index count);
// Whether the shape has more chords than a scene takes edges.
bool shape_has_too_many_chords(const Shape *shape);

#endif
