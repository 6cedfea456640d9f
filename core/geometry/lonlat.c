// The rules for longitudes, and the bound on a chord's error.
#include "core/geometry/lonlat.h"

#include <stdlib.h>

// As an angle: 9.5 m on the Earth, which leaves room for rounding and for the sphere's own curvature.
#define CHORD_TOLERANCE (9.5 / 6371008.8)
// The bound in chord_count holds for short chords. A meridian or the equator needs no bound.
#define LONGEST_CHORD (10 * STEPS_PER_DEGREE)
#define LONGEST_EXACT_CHORD POLE_STEPS

static bool nearly_equal(int64_t a, int64_t b) { return llabs(a - b) <= NEAR_STEPS; }

// Whether the neighbour on one side, past any repeats of the point, runs north or south; or there is none.
static bool neighbour_is_meridian(const Shape *shape, const Run *run, Index step, bool is_after) {
  const Point *points = shape->points.at + run->first;
  Index last = run->count - 1;
  for (Index i = step, seen = 0; seen < run->count; seen++) {
    if (run->kind == RUN_LINE && i == (is_after ? last : 0))
      break;
    i = (i + (is_after ? 1 : last)) % run->count;
    if (!nearly_equal(points[i].x, points[step].x))
      return false;
    if (points[i].y != points[step].y)
      break;
  }
  return true;
}

static bool goes_whole_way(const Shape *shape, const Run *run, Index step) {
  DrawnSegment written = written_segment(shape, run, step);
  int64_t west = lesser(written.from.x, written.to.x), east = greater(written.from.x, written.to.x);
  return ((nearly_equal(west, -HALF_TURN_STEPS) && nearly_equal(east, HALF_TURN_STEPS)) ||
          (nearly_equal(west, 0) && nearly_equal(east, FULL_TURN_STEPS))) &&
         neighbour_is_meridian(shape, run, step, false) &&
         neighbour_is_meridian(shape, run, (step + 1) % run->count, true);
}

DrawnSegment drawn_long_segment(const Shape *shape, const Run *run, Index step, bool has_arcs) {
  DrawnSegment segment = written_segment(shape, run, step);
  if (!has_arcs && goes_whole_way(shape, run, step))
    return segment;
  int64_t span = (segment.to.x - segment.from.x) % FULL_TURN_STEPS;
  if (llabs(span) > HALF_TURN_STEPS + NEAR_STEPS)
    span += span > 0 ? -FULL_TURN_STEPS : FULL_TURN_STEPS;
  segment.to.x = segment.from.x + span;
  return segment;
}

bool segment_is_cut(DrawnSegment written) {
  int64_t from = llabs(written.from.x), to = llabs(written.to.x);
  if (greater(from, to) < HALF_TURN_STEPS - NEAR_STEPS)
    return false;
  from = longitude_eastward(from + NEAR_STEPS);
  to = longitude_eastward(to + NEAR_STEPS);
  return from % HALF_TURN_STEPS <= 2 * NEAR_STEPS && to % HALF_TURN_STEPS <= 2 * NEAR_STEPS &&
         from / HALF_TURN_STEPS == to / HALF_TURN_STEPS;
}

bool points_are_antipodes(Point a, Point b) {
  return llabs(a.y + b.y) <= 2 * NEAR_STEPS &&
         (llabs(a.y) >= POLE_STEPS - NEAR_STEPS ||
          llabs(longitude_eastward(a.x - b.x) - HALF_TURN_STEPS) <= 2 * NEAR_STEPS);
}

// A point that goes steadily along the segment, by u east and v north in all, has an acceleration on the
// sphere of u sin(lat) sqrt(4 v^2 + u^2 cos^2(lat)). It strays from each of n chords by at most the greatest
// of those over 8 n^2.
Index chord_count(DrawnSegment segment) {
  int64_t width = llabs(segment.to.x - segment.from.x), height = llabs(segment.to.y - segment.from.y);
  int64_t extent = greater(width, height);
  double u = (double)width * RADIANS_PER_STEP, v = (double)height * RADIANS_PER_STEP;
  if (extent <= LONGEST_CHORD && u * (2 * v + u) <= 8 * CHORD_TOLERANCE)
    return 1;
  int64_t high = greater(llabs(segment.from.y), llabs(segment.to.y));
  int64_t low =
      (segment.from.y < 0) != (segment.to.y < 0) ? 0 : lesser(llabs(segment.from.y), llabs(segment.to.y));
  if (low >= POLE_STEPS - NEAR_STEPS)
    return 1;
  double sine = sin((double)high * RADIANS_PER_STEP), cosine = cos((double)low * RADIANS_PER_STEP);
  double acceleration = u * sine * vector_norm((Vector){2 * v, u * cosine});
  int64_t longest = width <= NEAR_STEPS || high == 0 ? LONGEST_EXACT_CHORD : LONGEST_CHORD;
  return (Index)greater((int64_t)ceil(sqrt(acceleration / (8 * CHORD_TOLERANCE))),
                        (extent + longest - 1) / longest);
}

Point chord_end(DrawnSegment segment, Index done, Index count) {
  if (segment_runs_backward(segment)) {
    segment = (DrawnSegment){segment.to, segment.from};
    done = count - done;
  }
  return (Point){segment.from.x + (segment.to.x - segment.from.x) * done / count,
                 segment.from.y + (segment.to.y - segment.from.y) * done / count};
}

bool shape_has_too_many_chords(const Shape *shape) {
  uint64_t edges = 0;
  for (Index i = 0; i < shape->runs.count && edges <= LIMIT_EDGES; i++) {
    const Run *run = &shape->runs.at[i];
    for (Index step = 0; step < run_segment_count(run); step++) {
      DrawnSegment segment = drawn_segment(shape, run, step, false);
      edges += point_equal(segment.from, segment.to) ? 0 : chord_count(segment);
    }
  }
  return edges > LIMIT_EDGES;
}
