// Judges points, rays and paths on a sphere, by the bounds of oracle/sphere.h. Lengths here are in radians.
#include "test/core/judge/trial.h"

// In slacks: how far round a point on a wall there must be nothing else, for its ways out to be certain.
#define PLAIN_REACH 8
// Between ends that are nearer than this to antipodes, their last digits move an arc by more than the slack.
#define ILL_DEFINED 0.02

SphereTally sphere_tally;

static double radians(const Trial *trial, double length) { return length / trial->options.radius; }

static bool locate(Trial *trial, Point degrees, Location *location) {
  REQUIRE_OK(scene_locate(trial->scene, degrees, location, &trial->ids));
  return true;
}

// ---- Points

static bool lists_id(const IdArray *ids, int64_t id) {
  for (Index i = 0; i < ids->count; i++)
    if (ids->at[i] == id)
      return true;
  return false;
}

static bool is_at_vertex(const SphereOracle *oracle, Triple point, double distance) {
  for (Index i = 0; i < oracle->walls.count; i++) {
    const ArcWall *wall = &oracle->walls.at[i];
    if (fmin(chord_of(point, wall->arc.from), chord_of(point, wall->arc.to)) <= distance)
      return true;
  }
  return false;
}

static bool is_near_cut(const SphereOracle *oracle, Triple point) {
  for (Index i = 0; i < oracle->walls.count; i++)
    if (oracle->walls.at[i].may_be_cut && is_near_arc(point, &oracle->walls.at[i].arc, oracle->slack))
      return true;
  return false;
}

static bool is_near_seam(const SphereOracle *oracle, Triple point) {
  return chord_of(point, onto_seam(point)) <= oracle->slack;
}

static bool is_on_wall_along_seam(const SphereOracle *oracle, Triple point) {
  for (Index i = 0; i < oracle->walls.count; i++) {
    const GreatArc *arc = &oracle->walls.at[i].arc;
    if (is_near_arc(point, arc, oracle->slack) && is_near_seam(oracle, point) &&
        is_near_seam(oracle, travel(point, outer(arc->normal, point), 1e-2)))
      return true;
  }
  return false;
}

// Rounding bends walls where they cross or are welded, and one that runs along a seam. No other seam may
// show.
static bool may_be_vertex(const SphereOracle *oracle, Triple point) {
  return is_at_vertex(oracle, point, oracle->slack) ||
         sphere_walls_near(oracle, point, oracle->slack, NULL) > 1 || is_on_wall_along_seam(oracle, point);
}

bool judge_sphere_point(Trial *trial, Point degrees) {
  const SphereOracle *oracle = &trial->sphere;
  Triple point = triple_at(degrees);
  Location location;
  if (!locate(trial, degrees, &location))
    return false;
  REQUIRE(location.face > 0, "the face is %lld", (long long)location.face);
  if (sphere_is_clear(oracle, point))
    REQUIRE(location.kind == PLACE_FACE && location.free == sphere_is_free(oracle, point), "kind %d, free %d",
            (int)location.kind, location.free);
  REQUIRE(location.kind != PLACE_VERTEX || may_be_vertex(oracle, point), "there is no vertex");
  if (is_at_vertex(oracle, point, 1e-14) && !is_near_cut(oracle, point) &&
      sphere_is_plainly_on_wall(oracle, point, PLAIN_REACH * oracle->slack))
    REQUIRE(location.kind == PLACE_VERTEX, "kind %d at a vertex", (int)location.kind);
  for (Index i = 0; i < trial->rows.count; i++) {
    int64_t id = trial->rows.at[i].id;
    REQUIRE(sphere_walls_near(oracle, point, oracle->slack, &id) > 0 ||
                lists_id(&trial->ids, id) == sphere_is_covered(oracle, point, &id),
            "row %lld is wrongly listed or left out", (long long)id);
  }
  return true;
}

// ---- Rays

typedef struct {
  Point degrees, direction;
  Triple origin, heading;
} SphereRay;

static Triple along(const SphereRay *ray, double length) { return travel(ray->origin, ray->heading, length); }

static bool is_on_ray(const Trial *trial, const SphereRay *ray, Point point, double distance) {
  double miss = chord_of(along(ray, radians(trial, distance)), triple_at(point)) / trial->sphere.slack;
  REQUIRE(distance >= 0 && radians(trial, distance) <= 2 * PI + trial->sphere.slack && miss <= 1,
          POINT " is %g slacks from the ray at %.17g", XY(point), miss, distance);
  return true;
}

static bool may_get_as_far(Trial *trial, const SphereRay *ray, double length) {
  trial->route.count = 0;
  for (int i = 0; i <= 3; i++)
    PUSH(&trial->route, along(ray, length * i / 3));
  return sphere_may_be_legal(&trial->sphere, &trial->route);
}

// From a wall, a ray that plainly leaves into free ground is not stopped by that wall. Within a few
// steps of a seam, rounding may have turned the wall into its way.
static bool must_set_out(Trial *trial, const SphereRay *ray) {
  const SphereOracle *oracle = &trial->sphere;
  Triple ahead = along(ray, PLAIN_REACH * oracle->slack / 2);
  Location location;
  return !is_near_seam(oracle, ray->origin) && locate(trial, ray->degrees, &location) &&
         location.kind != PLACE_FACE &&
         sphere_is_plainly_on_wall(oracle, ray->origin, PLAIN_REACH * oracle->slack) &&
         sphere_walls_near(oracle, ahead, 2 * oracle->slack, NULL) == 0 && sphere_is_free(oracle, ahead);
}

static bool judge_hit(Trial *trial, const SphereRay *ray, const RayHit *hit) {
  const SphereOracle *oracle = &trial->sphere;
  if (!hit->found)
    return may_get_as_far(trial, ray, 2 * PI);
  if (sphere_is_clear(oracle, ray->origin))
    REQUIRE(hit->on_wall == sphere_is_free(oracle, ray->origin), "it mistakes the ground at its origin");
  REQUIRE(hit->on_wall || hit->distance == 0, "it stops at no wall");
  REQUIRE(!hit->on_wall || sphere_walls_near(oracle, triple_at(hit->point), oracle->slack, &hit->id) > 0,
          "at " POINT " is no wall of row %lld", XY(hit->point), (long long)hit->id);
  REQUIRE(radians(trial, hit->distance) > oracle->slack || !must_set_out(trial, ray), "it does not set out");
  return is_on_ray(trial, ray, hit->point, hit->distance) &&
         (hit->distance == 0 || may_get_as_far(trial, ray, radians(trial, hit->distance)));
}

// A wall whose ends are well to either side of the ray is met, and if it is steep and alone, just once.
static bool judge_contacts_with(const Trial *trial, const SphereRay *ray, const ArcWall *wall) {
  const SphereOracle *oracle = &trial->sphere;
  Triple normal = outer(ray->origin, ray->heading);
  double start = inner(normal, wall->arc.from), end = inner(normal, wall->arc.to);
  if (wall->may_be_cut || start * end > 0 || fmin(fabs(start), fabs(end)) <= oracle->slack ||
      is_near_arc(ray->origin, &wall->arc, oracle->slack))
    return true;
  Triple crossing = normalised(blend(fabs(end), wall->arc.from, fabs(start), wall->arc.to));
  bool is_plain = fabs(inner(normal, wall->arc.normal)) < 0.9 &&
                  sphere_is_plainly_on_wall(oracle, crossing, PLAIN_REACH * oracle->slack);
  Index count = 0;
  for (Index i = 0; i < trial->contacts.count; i++)
    count += is_near_arc(triple_at(trial->contacts.at[i].point), &wall->arc, oracle->slack);
  REQUIRE(is_plain ? count == 1 : count > 0, "%u contacts at " POINT, count, XY(degrees_at(crossing)));
  return true;
}

static bool judge_trace(Trial *trial, const SphereRay *ray) {
  const SphereOracle *oracle = &trial->sphere;
  REQUIRE_OK(scene_ray_trace(trial->scene, ray->degrees, ray->direction, INFINITY, &trial->contacts));
  for (Index i = 0; i < trial->contacts.count; i++) {
    const Contact *contact = &trial->contacts.at[i];
    double next = i + 1 < trial->contacts.count ? radians(trial, contact[1].distance) : 2 * PI;
    Triple beyond = along(ray, (radians(trial, contact->distance) + next) / 2);
    Location location;
    REQUIRE(i == 0 || contact[-1].distance <= contact->distance * (1 + 1e-12), "contact %u is out of order",
            i);
    REQUIRE(is_on_ray(trial, ray, contact->point, contact->distance) &&
                sphere_walls_near(oracle, triple_at(contact->point), oracle->slack, &contact->id) > 0,
            "contact %u is not with row %lld", i, (long long)contact->id);
    REQUIRE(!sphere_is_clear(oracle, beyond) ||
                (locate(trial, degrees_at(beyond), &location) && location.face == contact->face),
            "contact %u enters the wrong face", i);
  }
  for (Index i = 0; i < oracle->walls.count; i++)
    if (!judge_contacts_with(trial, ray, &oracle->walls.at[i]))
      return false;
  return true;
}

bool judge_sphere_ray(Trial *trial, Point origin, Point direction, double max) {
  SphereRay ray = {origin, direction, triple_at(origin),
                   heading_at(origin, (double)direction.x, (double)direction.y)};
  RayHit hit, within_max;
  double distance, fresh;
  REQUIRE_OK(scene_ray_shoot(trial->scene, origin, direction, INFINITY, &hit));
  REQUIRE_OK(scene_ray_shoot(trial->scene, origin, direction, max, &within_max));
  REQUIRE_OK(
      scene_ray_distance(trial->scene, origin, direction, hit.found ? hit.distance : INFINITY, &distance));
  REQUIRE_OK(scene_ray_distance(trial->fresh, origin, direction, INFINITY, &fresh));
  REQUIRE(judge_hit(trial, &ray, &hit), "the hit is at %.17g", hit.found ? hit.distance : -1);
  REQUIRE(
      hit.found ? distance == hit.distance && lengths_agree(distance, fresh, 0) : distance < 0 && fresh < 0,
      "the hit is at %.17g, the distance %.17g, and in a fresh scene %.17g", hit.distance, distance, fresh);
  REQUIRE(within_max.found == (hit.found && hit.distance <= max), "max is not kept");
  REQUIRE(judge_trace(trial, &ray), "the trace");
  return true;
}

// ---- Paths

// The points that an end can surely get to, in 3 slacks. False if that is not certain of all its ways out.
static bool find_ways_out(const SphereOracle *oracle, Point degrees, const Location *location,
                          TripleArray *points) {
  const int ways = 12;
  Triple end = triple_at(degrees);
  bool is_clear = sphere_is_clear(oracle, end);
  if (!is_clear &&
      (location->kind == PLACE_FACE || !sphere_is_plainly_on_wall(oracle, end, PLAIN_REACH * oracle->slack)))
    return false;
  for (int i = 0; i < (is_clear ? 1 : ways); i++) {
    Triple heading = heading_at(degrees, cos(2 * PI * i / ways), sin(2 * PI * i / ways));
    Triple point = travel(end, heading, is_clear ? 0 : 3 * oracle->slack);
    if (sphere_is_clear(oracle, point) && sphere_is_free(oracle, point))
      PUSH(points, point);
  }
  return true;
}

// `length` is INFINITY if there is no path.
static bool is_short_enough(Trial *trial, const Point ends[2], double length) {
  SphereOracle *oracle = &trial->sphere;
  TripleArray points[2] = {0};
  Location places[2];
  bool is_certain = true;
  for (int i = 0; i < 2; i++) {
    if (!locate(trial, ends[i], &places[i]))
      return false;
    is_certain &= find_ways_out(oracle, ends[i], &places[i], &points[i]);
  }
  double most =
      is_certain ? sphere_safe_distance(oracle, &points[0], &points[1]) + 8 * oracle->slack : INFINITY;
  RELEASE(&points[0]);
  RELEASE(&points[1]);
  REQUIRE(length <= most, "there is a path of %.17g", most * trial->options.radius);
  if (places[0].kind == PLACE_FACE && places[1].kind == PLACE_FACE)
    REQUIRE(isfinite(length) == (places[0].free && places[0].face == places[1].face), "the faces disagree");
  REQUIRE(!isfinite(length) || (places[0].free && places[1].free), "an end is not free");
  sphere_tally.paths += isfinite(length) != 0;
  sphere_tally.turning += trial->path.count > 2;
  sphere_tally.pinned += isfinite(length) && most - length <= 8 * oracle->slack * trial->path.count;
  return true;
}

static bool is_at_cube_corner(const SphereOracle *oracle, Triple point) {
  bool is_at = true;
  for (int i = 0; i < 3; i++)
    is_at &= fabs(fabs(inner(point, CUBE_AXES[i])) - sqrt(1.0 / 3)) <= oracle->slack;
  return is_at;
}

// The arc between points that are nearly antipodes, or further apart, swings far aside as they are rounded.
// So the route needs a point between them where it touches a wall, if only at a seam. And a way by a corner
// of the cube may be returned where it ties with the straight one.
static bool may_turn_at(const Trial *trial, Index i) {
  const SphereOracle *oracle = &trial->sphere;
  const Triple *at = &trial->route.at[i];
  double span = angle_of(at[-1], at[0]) + angle_of(at[0], at[1]);
  return may_be_vertex(oracle, *at) || (span > PI * 2 / 3 && !sphere_is_clear(oracle, *at)) ||
         (is_at_cube_corner(oracle, *at) &&
          span - angle_of(at[-1], at[1]) <= oracle->slack / SPHERE_SLACK_STEPS);
}

static bool judge_waypoints(Trial *trial, const Point ends[2], double distance, bool visible) {
  const SphereOracle *oracle = &trial->sphere;
  const WaypointArray *path = &trial->path;
  TripleArray *route = &trial->route;
  double length = 0, longest = 0;
  Index turns = 0;
  route->count = 0;
  for (Index i = 0; i < path->count; i++) {
    PUSH(route, triple_at(path->at[i].point));
    double leg = angle_of(route->at[i], route->at[i - (i > 0)]);
    length += leg;
    longest = fmax(longest, leg);
    REQUIRE(fabs(length - radians(trial, path->at[i].distance)) <= oracle->slack,
            "waypoint %u is at %.17g, not %.17g", i, length * trial->options.radius, path->at[i].distance);
  }
  REQUIRE(path->count >= 2 && lengths_agree(path->at[path->count - 1].distance, distance, 0),
          "the path differs");
  REQUIRE(chord_of(route->at[0], triple_at(ends[0])) <= oracle->slack &&
              chord_of(route->at[path->count - 1], triple_at(ends[1])) <= oracle->slack,
          "the path has other ends");
  // Between antipodes a straight path needs a third point, which says which way it goes.
  bool is_half_circle = path->count == 3 && fabs(length - PI) <= oracle->slack &&
                        chord_of(route->at[0], opposite(route->at[2])) <= oracle->slack;
  for (Index i = 1; !is_half_circle && i + 1 < path->count; i++, turns++)
    REQUIRE(may_turn_at(trial, i), "it turns at " POINT, XY(path->at[i].point));
  REQUIRE(is_half_circle || visible == (turns == 0), "visible is %d, with %u turns", visible, turns);
  REQUIRE(visible || !is_half_circle || may_turn_at(trial, 1), "it is straight, but not visible");
  return (longest > PI - ILL_DEFINED && longest < PI - SAME_PLACE) || sphere_may_be_legal(oracle, route);
}

bool judge_sphere_path(Trial *trial, Point from, Point to) {
  const Point ends[] = {from, to};
  double distance, back;
  bool visible, visible_back;
  REQUIRE_OK(scene_distance(trial->scene, from, to, &distance));
  REQUIRE_OK(scene_path(trial->scene, from, to, &trial->path));
  REQUIRE_OK(scene_visible(trial->scene, from, to, &visible));
  REQUIRE_OK(scene_distance(trial->fresh, to, from, &back));
  REQUIRE_OK(scene_visible(trial->scene, to, from, &visible_back));
  REQUIRE(is_short_enough(trial, ends, distance < 0 ? INFINITY : radians(trial, distance)) &&
              (distance < 0 || judge_waypoints(trial, ends, distance, visible)),
          "the distance is %.17g", distance);
  REQUIRE(distance >= 0 || (trial->path.count == 0 && !visible),
          "no distance, but a path or a line of sight");
  REQUIRE(distance < 0 ? back < 0 : lengths_agree(distance, back, 0),
          "the distance is %.17g, but %.17g back in a fresh scene", distance, back);
  REQUIRE(visible == visible_back, "visible is %d, but not so the other way", visible);
  return true;
}
