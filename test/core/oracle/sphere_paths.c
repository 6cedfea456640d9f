// The two bounds on a path on the sphere: what thinner walls forbid, and what thicker walls allow.
#include "test/core/oracle/sphere.h"

// ---- Thinner walls
//
// Take a wall, or two that share a vertex, and two points of a route that are clear of them. If the route
// between those points keeps clear of the two tips, then rounding cannot change the parity of its crossings.
// So that must be even.

typedef struct {
  const GreatArc *walls[2]; // the second may be NULL
  Triple tips[2];
  double slack;
  bool has_start, is_odd; // since the last clear point
  bool is_crossed;
} Fence;

static void pass_point(Fence *fence, Triple point) {
  if (is_near_arc(point, fence->walls[0], fence->slack) ||
      (fence->walls[1] && is_near_arc(point, fence->walls[1], fence->slack)))
    return;
  fence->is_crossed |= fence->has_start && fence->is_odd;
  fence->has_start = true;
  fence->is_odd = false;
}

// Between two crossings.
static void pass_stretch(Fence *fence, const GreatArc *leg, double start, double end) {
  const double stops[] = {start, (start + end) / 2, end};
  pass_point(fence, point_on(leg, start));
  for (int i = 0; i < 2; i++) {
    GreatArc half = great_arc(point_on(leg, stops[i]), point_on(leg, stops[i + 1]));
    if (is_near_arc(fence->tips[0], &half, fence->slack) || is_near_arc(fence->tips[1], &half, fence->slack))
      fence->has_start = false;
    pass_point(fence, half.to);
  }
}

typedef ARRAY(GreatArc) Legs;

static bool crosses_fence(Fence fence, const Legs *legs) {
  for (Index i = 0; i < legs->count; i++) {
    const GreatArc *leg = &legs->at[i];
    double crossings[2], start = 0;
    int count = 0;
    for (int k = 0; k < 2 && fence.walls[k]; k++)
      if (great_arcs_cross(leg, fence.walls[k]))
        crossings[count++] = length_to_crossing(leg, fence.walls[k]);
    for (int k = 0; k < count; k++) {
      double end = (k == 0 ? fmin : fmax)(crossings[0], crossings[count - 1]);
      pass_stretch(&fence, leg, start, end);
      fence.is_odd = !fence.is_odd;
      start = end;
    }
    pass_stretch(&fence, leg, start, leg->length);
  }
  return fence.is_crossed;
}

static bool crosses_wall(const SphereOracle *oracle, const GreatArc *wall, const Legs *legs) {
  const Triple ends[] = {wall->from, wall->to};
  if (crosses_fence((Fence){{wall, NULL}, {wall->from, wall->to}, .slack = oracle->slack}, legs))
    return true;
  for (Index i = 0; i < oracle->walls.count; i++) {
    const GreatArc *other = &oracle->walls.at[i].arc;
    const Triple other_ends[] = {other->from, other->to};
    for (int k = 0; k < 4 && other != wall && !oracle->walls.at[i].may_be_cut; k++)
      if (chord_of(ends[k / 2], other_ends[k % 2]) < 1e-14 &&
          crosses_fence(
              (Fence){{wall, other}, {ends[1 - k / 2], other_ends[1 - k % 2]}, .slack = oracle->slack}, legs))
        return true;
  }
  return false;
}

static bool legs_may_be_legal(const SphereOracle *oracle, const Legs *legs) {
  const int samples = 4;
  for (Index i = 0; i < legs->count; i++)
    for (int k = 0; k <= samples; k++) {
      Triple point = point_on(&legs->at[i], legs->at[i].length * k / samples);
      REQUIRE(!sphere_is_clear(oracle, point) || sphere_is_free(oracle, point), POINT " is not free",
              XY(degrees_at(point)));
    }
  for (Index w = 0; w < oracle->walls.count; w++) {
    const ArcWall *wall = &oracle->walls.at[w];
    bool meets = false;
    for (Index i = 0; i < legs->count; i++)
      meets |= great_arcs_cross(&legs->at[i], &wall->arc);
    REQUIRE(!meets || wall->may_be_cut || !crosses_wall(oracle, &wall->arc, legs),
            "it crosses the wall from " POINT " to " POINT, XY(degrees_at(wall->arc.from)),
            XY(degrees_at(wall->arc.to)));
  }
  return true;
}

// So that no point of a route is exactly in line with a wall.
static Triple nudged(Triple point) { return normalised(blend(1, point, 1e-12, (Triple){0.41, 0.73, 0.23})); }

bool sphere_may_be_legal(const SphereOracle *oracle, const TripleArray *route) {
  Legs legs = {0};
  for (Index i = 1; i < route->count; i++)
    PUSH(&legs, great_arc(nudged(route->at[i - 1]), nudged(route->at[i])));
  bool is_legal = legs_may_be_legal(oracle, &legs);
  RELEASE(&legs);
  return is_legal;
}

// ---- Thicker walls

static double safe_length(const SphereOracle *oracle, Triple a, Triple b) {
  GreatArc arc = great_arc(a, b);
  for (Index i = 0; i < oracle->walls.count; i++)
    if (great_arcs_are_near(&arc, &oracle->walls.at[i].arc, oracle->slack))
      return INFINITY;
  return arc.length;
}

static void add_node(SphereOracle *oracle, Triple point) {
  if (sphere_is_clear(oracle, point) && sphere_is_free(oracle, point))
    PUSH(&oracle->nodes, point);
}

// The nodes are the corners of a rectangle round each wall, and some that lead from a point to its antipode.
static void add_nodes(SphereOracle *oracle) {
  double margin = 2 * oracle->slack;
  for (Index i = 0; i < 4 * oracle->walls.count; i++) {
    const GreatArc *arc = &oracle->walls.at[i / 4].arc;
    add_node(oracle, travel(point_on(arc, i & 1 ? arc->length + margin : -margin), arc->normal,
                            i & 2 ? margin : -margin));
  }
  for (int i = 0; i < 4; i++)
    add_node(oracle, triple_at((Point){(17 + 91 * i) * DEGREE, (i % 2 ? 33 : -37) * DEGREE}));
  for (Index i = 0; i < oracle->nodes.count * oracle->nodes.count; i++)
    PUSH(&oracle->links, NAN);
}

static double link_length(SphereOracle *oracle, Index a, Index b) {
  double *link = &oracle->links.at[lesser(a, b) * oracle->nodes.count + greater(a, b)];
  if (isnan(*link))
    *link = safe_length(oracle, oracle->nodes.at[a], oracle->nodes.at[b]);
  return *link;
}

static double safe_length_to_any(const SphereOracle *oracle, Triple point, const TripleArray *others) {
  double least = INFINITY;
  for (Index i = 0; i < others->count; i++)
    least = fmin(least, safe_length(oracle, point, others->at[i]));
  return least;
}

// Dijkstra's method. A node that is done has the length NAN.
double sphere_safe_distance(SphereOracle *oracle, const TripleArray *starts, const TripleArray *goals) {
  LengthArray reach = {0};
  double best = INFINITY;
  if (oracle->nodes.count == 0)
    add_nodes(oracle);
  for (Index i = 0; i < starts->count; i++)
    best = fmin(best, safe_length_to_any(oracle, starts->at[i], goals));
  for (Index i = 0; i < oracle->nodes.count; i++)
    PUSH(&reach, safe_length_to_any(oracle, oracle->nodes.at[i], starts));
  for (;;) {
    Index next = NONE;
    for (Index i = 0; i < reach.count; i++)
      if (reach.at[i] < (next == NONE ? best : reach.at[next]))
        next = i;
    if (next == NONE)
      break;
    double so_far = reach.at[next];
    reach.at[next] = NAN;
    best = fmin(best, so_far + safe_length_to_any(oracle, oracle->nodes.at[next], goals));
    for (Index i = 0; i < reach.count; i++)
      if (reach.at[i] > so_far)
        reach.at[i] = fmin(reach.at[i], so_far + link_length(oracle, next, i));
  }
  RELEASE(&reach);
  return best;
}
