// Judges the polygon seen from a point: by sample points, and where no radius cuts it, by its area.
#include "test/core/judge/trial.h"

#include <stdlib.h>

#define SAMPLES 24
// The circle comes as chords, so points this near to it, as a share of the radius, are not judged.
#define CHORD_SAG 0.01

typedef struct {
  double area, perimeter;
  Point low, high;
} Outline;

static bool measure(const Shape *view, Point centre, Outline *outline) {
  *outline = (Outline){0, 0, centre, centre};
  for (Index r = 0; r < view->runs.count; r++) {
    Run run = view->runs.at[r];
    const Point *points = view->points.at + run.first;
    REQUIRE(run.kind == RUN_SHELL && run.count >= 4 && same(points[0], points[run.count - 1]),
            "ring %u is no shell", r);
    Int128 twice_area = 0;
    for (Index i = 1; i < run.count; i++) {
      twice_area += cross_of(minus(points[i - 1], centre), minus(points[i], centre));
      outline->perimeter += span_of(points[i - 1], points[i]);
      outline->low = (Point){lesser(outline->low.x, points[i].x), lesser(outline->low.y, points[i].y)};
      outline->high = (Point){greater(outline->high.x, points[i].x), greater(outline->high.y, points[i].y)};
    }
    outline->area += fabs((double)twice_area) / 2;
  }
  return true;
}

// 1 inside, 0 outside, and -1 too near the outline to tell.
static int side_of_outline(const Shape *view, Point point, int margin) {
  bool inside = false;
  for (Index r = 0; r < view->runs.count; r++)
    for (Index i = 1; i < view->runs.at[r].count; i++) {
      const Point *end = &view->points.at[view->runs.at[r].first + i];
      if (within_steps(point, end[-1], *end, margin))
        return -1;
      inside ^= passes_left_of(point, end[-1], *end);
    }
  return inside;
}

// A sight line that only grazes its way through has no area about it, and is no part of the polygon.
static bool grazes(const Oracle *oracle, const Position *from, Point to) {
  for (Index n = 0; n < oracle->nodes.count; n++) {
    Point vertex = oracle->nodes.at[n].point;
    if (!same(vertex, from->point) && within_steps(vertex, from->point, to, from->moved ? MOVED_SLACK : 0))
      return true;
  }
  return false;
}

static int64_t sample_between(Random *random, int64_t low, int64_t high) {
  int64_t margin = (high - low) / 4 + 8, value = random_between(random, low - margin, high + margin);
  return greater(-GRID_RANGE, lesser(GRID_RANGE, value));
}

static bool samples_fit(const Trial *trial, const Position *from, double radius, const Outline *outline) {
  Random random = {.state = (uint64_t)from->point.x ^ (uint64_t)from->point.y << 7};
  for (int i = 0; i < SAMPLES; i++) {
    Point sample = {sample_between(&random, outline->low.x, outline->high.x), 0};
    sample.y = sample_between(&random, outline->low.y, outline->high.y);
    const Position ends[] = {*from, oracle_place(&trial->oracle, sample).at[0]};
    double length = span_of(from->point, sample);
    int inside = side_of_outline(&trial->shape, sample, from->moved ? MOVED_SLACK : 1);
    if (inside < 0 || ends[1].kind != PLACE_FACE || grazes(&trial->oracle, from, sample) ||
        (isfinite(radius) && fabs(length - radius) <= CHORD_SAG * radius + MOVED_SLACK))
      continue;
    bool seen = length < radius && oracle_is_legal(&trial->oracle, ends, 2);
    REQUIRE(inside == seen, "the view %s " POINT, inside ? "holds" : "lacks", XY(sample));
  }
  return true;
}

// A radius that reaches twice the range may count as none.
static bool is_endless(Point eye, double radius) {
  double to_frame = (double)(2 * GRID_RANGE - greater(llabs(eye.x), llabs(eye.y)));
  return radius >= to_frame || lengths_agree(radius, to_frame, 0);
}

static Point ring_point(const Shape *view, Index ring, Index i) {
  return view->points.at[view->runs.at[ring].first + i];
}

// Whether they share more than a point that is an end of both.
static bool edges_overlap(Point a, Point b, Point c, Point d) {
  if (turn_of(a, b, c) * turn_of(a, b, d) < 0 && turn_of(c, d, a) * turn_of(c, d, b) < 0)
    return true;
  const Point ends[4] = {a, b, c, d};
  for (int i = 0; i < 4; i++) {
    Point from = ends[i < 2 ? 2 : 0], to = ends[i < 2 ? 3 : 1];
    if (!same(ends[i], from) && !same(ends[i], to) && within_steps(ends[i], from, to, 0))
      return true;
  }
  return (same(a, c) && same(b, d)) || (same(a, d) && same(b, c));
}

// Each ring is simple, and two meet only at vertices. A view that leaves the range is refused by the caller.
static bool rings_are_valid(const Shape *view, const Outline *outline) {
  if (greater(greater(-outline->low.x, -outline->low.y), greater(outline->high.x, outline->high.y)) >
      GRID_RANGE)
    return true;
  for (Index r = 0; r < view->runs.count; r++)
    for (Index i = 1; i < view->runs.at[r].count; i++)
      for (Index s = 0; s <= r; s++)
        for (Index j = 1; j < (s < r ? view->runs.at[s].count : i); j++) {
          Point a = ring_point(view, r, i - 1), b = ring_point(view, r, i), c = ring_point(view, s, j - 1),
                d = ring_point(view, s, j);
          REQUIRE(!edges_overlap(a, b, c, d) && (s < r || !same(a, c)),
                  "the view's edges from " POINT " and " POINT " meet", XY(a), XY(c));
        }
  return true;
}

static bool view_fits(const Trial *trial, const Position *from, double radius, Status status) {
  const Oracle *oracle = &trial->oracle;
  bool by_area = isinf(radius) && !(from->moved && from->kind == PLACE_EDGE);
  by_area &= oracle->nodes.count <= MOST_NODES_FOR_GRAPH;
  double area = by_area ? oracle_view_area(oracle, from) : NAN;
  REQUIRE(status == STATUS_OK ||
              (status == STATUS_UNBOUNDED && is_endless(from->point, radius) && !isfinite(area)),
          "status %d from scene_visibility", (int)status);
  if (status == STATUS_UNBOUNDED)
    return true;
  REQUIRE(!isinf(area), "a view that nothing bounds has a polygon");
  REQUIRE(oracle_is_free(oracle, from) || trial->shape.runs.count == 0,
          "a view from ground that is not free");
  Outline outline;
  if (!measure(&trial->shape, from->point, &outline) || !rings_are_valid(&trial->shape, &outline))
    return false;
  REQUIRE(!by_area || fabs(outline.area - area) <= fmax(outline.perimeter, 1) + 1e-9 * area,
          "the view's area is %.17g, not %.17g", outline.area, area);
  return samples_fit(trial, from, radius, &outline);
}

bool judge_view(Trial *trial, Point point, double radius) {
  Status status = scene_visibility(trial->scene, point, in_units(trial, radius), &trial->shape);
  Readings readings = oracle_place(&trial->oracle, point);
  for (Index i = 0; i < readings.count; i++) {
    (void)take_failure();
    if (view_fits(trial, &readings.at[i], radius, status))
      return true;
  }
  return false;
}
