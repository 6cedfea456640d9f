// Judges paths, distances, straight sight and nearest sites.
#include "test/core/judge/trial.h"

static double slack_between(const Position *from, const Position *to) {
  return from->moved || to->moved ? MOVED_SLACK : 0;
}

static bool same_position(const Position *a, const Position *b) {
  return a->kind == b->kind && a->index == b->index && same(a->point, b->point);
}

static double expected_distance(Trial *trial, const Position *from, const Position *to) {
  if (trial->oracle.nodes.count > MOST_NODES_FOR_GRAPH) {
    double distance;
    must(scene_distance(trial->fresh, from->point, to->point, &distance));
    return distance < 0 ? INFINITY : in_steps(trial, distance);
  }
  if (trial->reach.count == 0 || !same_position(&trial->reach_from, from))
    oracle_spread(&trial->oracle, from, &trial->reach);
  trial->reach_from = *from;
  return oracle_distance(&trial->oracle, from, &trial->reach, to);
}

static bool goes_straight_on(Point a, Point b, Point c) {
  return turn_of(a, b, c) == 0 && dot_of(minus(b, a), minus(c, b)) >= 0;
}

// Gathers the turns in trial->stops, and checks the distances so far.
static bool waypoints_fit(Trial *trial, double slack) {
  const WaypointArray *path = &trial->path;
  double so_far = 0;
  for (Index i = 0; i < path->count; i++) {
    Point point = path->at[i].point;
    so_far += i > 0 ? span_of(path->at[i - 1].point, point) : 0;
    REQUIRE(lengths_agree(in_steps(trial, path->at[i].distance), so_far, slack),
            "waypoint %u is at %.17g, not %.17g", i, in_steps(trial, path->at[i].distance), so_far);
    if (i == 0 || i + 1 == path->count)
      continue;
    Index node = oracle_find_node(&trial->oracle, point);
    REQUIRE(node != NONE, "the path turns at " POINT ", which is no vertex", XY(point));
    REQUIRE(!goes_straight_on(path->at[i - 1].point, point, path->at[i + 1].point),
            "the path lists " POINT ", which is no turn", XY(point));
    PUSH(&trial->stops, oracle_at_node(&trial->oracle, node));
  }
  return true;
}

static bool is_beside_wall(const Position *position) {
  return position->moved && position->kind == PLACE_EDGE;
}

// From beside a wall the first leg may be off by a hair, so only its length is judged.
static bool path_fits(Trial *trial, const Position *from, const Position *to, double distance) {
  const WaypointArray *path = &trial->path;
  double slack = slack_between(from, to), expected = expected_distance(trial, from, to);
  REQUIRE(lengths_agree(distance, expected, slack), "the distance is %.17g, not %.17g", distance, expected);
  REQUIRE(isinf(expected) ? path->count == 0 : path->count >= 2, "the path has %u waypoints", path->count);
  if (path->count == 0)
    return true;
  const Waypoint *last = &path->at[path->count - 1];
  REQUIRE(span_of(path->at[0].point, from->point) <= slack && span_of(last->point, to->point) <= slack,
          "the path has the wrong ends");
  REQUIRE(lengths_agree(in_steps(trial, last->distance), distance, slack),
          "the path is %.17g long, not %.17g", in_steps(trial, last->distance), distance);
  trial->stops.count = 0;
  if (!is_beside_wall(from))
    PUSH(&trial->stops, *from);
  if (!waypoints_fit(trial, slack))
    return false;
  if (!is_beside_wall(to))
    PUSH(&trial->stops, *to);
  REQUIRE(trial->stops.count == 0 || oracle_is_legal(&trial->oracle, trial->stops.at, trial->stops.count),
          "the path is not legal");
  return true;
}

static bool passes_near_vertex(const Oracle *oracle, const Position *from, const Position *to) {
  for (Index n = 0; n < oracle->nodes.count; n++) {
    Point vertex = oracle->nodes.at[n].point;
    if (!same(vertex, from->point) && !same(vertex, to->point) &&
        within_steps(vertex, from->point, to->point, MOVED_SLACK))
      return true;
  }
  return false;
}

static bool sight_fits(const Trial *trial, const Position *from, const Position *to, double distance,
                       bool visible) {
  const Position ends[] = {*from, *to};
  bool in_doubt =
      (is_beside_wall(from) || is_beside_wall(to)) && passes_near_vertex(&trial->oracle, from, to);
  REQUIRE(in_doubt || visible == oracle_is_legal(&trial->oracle, ends, 2), "visible = %d", visible);
  REQUIRE(!visible || lengths_agree(distance, span_of(from->point, to->point), slack_between(from, to)),
          "visible, but the path is longer");
  return true;
}

bool judge_path(Trial *trial, Point from, Point to) {
  double distance;
  bool visible, visible_back;
  REQUIRE_OK(scene_distance(trial->scene, from, to, &distance));
  REQUIRE_OK(scene_path(trial->scene, from, to, &trial->path));
  REQUIRE_OK(scene_visible(trial->scene, from, to, &visible));
  REQUIRE_OK(scene_visible(trial->scene, to, from, &visible_back));
  REQUIRE(visible == visible_back, "visible one way only");
  REQUIRE(visible == (trial->path.count == 2), "visible = %d, and the path has %u points", visible,
          trial->path.count);
  distance = distance < 0 ? INFINITY : in_steps(trial, distance);
  Readings starts = oracle_place(&trial->oracle, from), ends = oracle_place(&trial->oracle, to);
  for (Index i = 0; i < starts.count; i++)
    for (Index j = 0; j < ends.count; j++) {
      (void)take_failure();
      if (path_fits(trial, &starts.at[i], &ends.at[j], distance) &&
          sight_fits(trial, &starts.at[i], &ends.at[j], distance, visible))
        return true;
    }
  return false;
}

// The least and the most that each site's distance can be. They differ only near walls.
static void measure_sites(Trial *trial, const NearestQuery *query) {
  Readings starts = oracle_place(&trial->oracle, query->from);
  trial->least.count = trial->most.count = 0;
  for (Index s = 0; s < trial->placed.count; s++) {
    PUSH(&trial->least, INFINITY);
    PUSH(&trial->most, 0);
  }
  for (Index i = 0; i < starts.count; i++)
    for (Index s = 0; s < trial->placed.count; s++) {
      const Site *site = &trial->placed.at[s];
      bool wanted = !query->by_value || (site->value >= query->low && site->value <= query->high);
      Readings ends = oracle_place(&trial->oracle, site->point);
      for (Index j = 0; j < ends.count; j++) {
        double length = wanted ? expected_distance(trial, &starts.at[i], &ends.at[j]) : INFINITY;
        double slack = slack_between(&starts.at[i], &ends.at[j]);
        trial->least.at[s] = fmin(trial->least.at[s], length * (1 - 1e-12) - slack);
        trial->most.at[s] = fmax(trial->most.at[s], length * (1 + 1e-12) + slack);
      }
    }
}

// Strikes the site off, so that it cannot come twice.
static bool neighbour_fits(Trial *trial, const Neighbour *neighbour) {
  double distance = in_steps(trial, neighbour->distance);
  for (Index s = 0; s < trial->placed.count; s++) {
    if (trial->placed.at[s].id != neighbour->site.id)
      continue;
    REQUIRE(same(neighbour->site.point, trial->placed.at[s].point), "has moved");
    REQUIRE(distance >= trial->least.at[s] && distance <= trial->most.at[s],
            "is at %.17g, not %.17g to %.17g", distance, trial->least.at[s], trial->most.at[s]);
    trial->least.at[s] = trial->most.at[s] = INFINITY;
    return true;
  }
  return fail("does not exist");
}

bool judge_nearest(Trial *trial, const Step *step) {
  const NeighbourArray *found = &trial->neighbours;
  NearestQuery query = {step->p,           step->number, in_units(trial, step->amount),
                        !isnan(step->low), step->low,    step->high};
  REQUIRE_OK(sites_nearest(trial->sites, trial->scene, &query, &trial->neighbours));
  if (!sites_are_sound(trial->sites, trial->scene))
    return false;
  measure_sites(trial, &query);
  REQUIRE(query.count < 0 || found->count <= query.count, "%u sites came", found->count);
  double last = 0;
  for (Index i = 0; i < found->count; i++) {
    const Neighbour *neighbour = &found->at[i];
    REQUIRE(neighbour_fits(trial, neighbour), "site %lld", (long long)neighbour->site.id);
    REQUIRE(neighbour->distance >= last * (1 - 1e-12) && neighbour->distance <= query.max_distance,
            "site %lld is out of order or too far", (long long)neighbour->site.id);
    last = neighbour->distance;
  }
  double horizon = found->count == query.count ? in_steps(trial, last) : step->amount;
  for (Index s = 0; s < trial->placed.count; s++)
    REQUIRE(trial->most.at[s] >= horizon, "site %lld at %.17g is missing", (long long)trial->placed.at[s].id,
            trial->most.at[s]);
  return true;
}
