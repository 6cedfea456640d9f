// The rules for longitudes, and the bound on a chord's error.
#include "core/geometry/lonlat.h"

// As an angle: 9.5 m on the Earth, which leaves room for rounding and for the sphere's own curvature.
#define CHORD_TOLERANCE (9.5 / 6371008.8)
// The bound in long_chord_count holds for short chords. A meridian or the equator needs no bound.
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

// The meridians of 0 and 180 give 0 and 1, and any other -1.
static int64_t cut_meridian(int64_t longitude) {
  int64_t east = longitude_eastward(longitude + NEAR_STEPS);
  return east % HALF_TURN_STEPS <= 2 * NEAR_STEPS ? east / HALF_TURN_STEPS : -1;
}

bool segment_is_cut(Point from, Point to) {
  return greater(llabs(from.x), llabs(to.x)) >= HALF_TURN_STEPS - NEAR_STEPS && cut_meridian(from.x) >= 0 &&
         cut_meridian(from.x) == cut_meridian(to.x);
}

bool points_are_antipodes(Point a, Point b) {
  return llabs(a.y + b.y) <= 2 * NEAR_STEPS &&
         (llabs(a.y) >= POLE_STEPS - NEAR_STEPS ||
          llabs(longitude_eastward(a.x - b.x) - HALF_TURN_STEPS) <= 2 * NEAR_STEPS);
}

// A point that goes steadily along the segment, by u east and v north in all, has an acceleration on the
// sphere of u sin(lat) sqrt(4 v^2 + u^2 cos^2(lat)). It strays from each of n chords by at most the greatest
// of those over 8 n^2.
Index long_chord_count(Point from, Point to) {
  int64_t width = llabs(to.x - from.x), height = llabs(to.y - from.y);
  int64_t extent = greater(width, height);
  double u = (double)width * RADIANS_PER_STEP, v = (double)height * RADIANS_PER_STEP;
  int64_t high = greater(llabs(from.y), llabs(to.y));
  int64_t low = (from.y < 0) != (to.y < 0) ? 0 : lesser(llabs(from.y), llabs(to.y));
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
