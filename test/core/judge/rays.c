// Judges rays: shot, traced and made permanent.
#include "test/core/judge/trial.h"

// A permanent ray's end on a wall may move two steps on each axis, so that no stub sticks out behind.
#define JOINT_SLACK 2.83

typedef struct {
  Position origin;
  Point direction;
  double max;
} Ray;

// Whether a length is within a ray's reach, where `verdict` stands if it is too close to call.
static bool within_reach(const Ray *ray, double length, double slack, bool verdict) {
  return lengths_agree(length, ray->max, slack) ? verdict : length < ray->max;
}

static bool edge_holds(const Oracle *oracle, const Position *position, const RayHit *hit) {
  Index wall = oracle_find_wall(oracle, hit->edge_from, hit->edge_to);
  for (Index i = 0; i < oracle_side_count(oracle, position); i++)
    if (oracle->sides.at[oracle_side_of(oracle, position, i)].wall == wall)
      return true;
  return false;
}

static bool hit_fits(const Trial *trial, const Ray *ray, const Touch *touch, const RayHit *hit) {
  double slack = ray->origin.moved ? MOVED_SLACK : 0, distance = in_steps(trial, hit->distance);
  bool reached = touch && within_reach(ray, touch->distance, slack, hit->found);
  REQUIRE(reached || !hit->found, "hits " POINT ", but there is nothing to hit", XY(hit->point));
  if (!reached)
    return true;
  const Position *position = &touch->position;
  REQUIRE(hit->found, "misses " POINT, XY(position->point));
  REQUIRE(span_of(hit->point, position->point) <= slack && lengths_agree(distance, touch->distance, slack),
          "hits " POINT " at %.17g, not " POINT " at %.17g", XY(hit->point), distance, XY(position->point),
          touch->distance);
  REQUIRE(hit->on_wall == (position->kind != PLACE_FACE), "on_wall = %d", hit->on_wall);
  REQUIRE(!hit->on_wall || edge_holds(&trial->oracle, position, hit), "hits the wrong edge " POINT POINT,
          XY(hit->edge_from), XY(hit->edge_to));
  REQUIRE(!hit->on_wall || (hit->has_id && hit->id == oracle_wall_id(&trial->oracle, position)),
          "hits row %lld, not %lld", (long long)hit->id, (long long)oracle_wall_id(&trial->oracle, position));
  return true;
}

static bool names_blocking_row(const Trial *trial, const RayHit *hit) {
  Readings readings = oracle_place(oracle_of_rows(trial), hit->point);
  bool fits = false;
  for (Index i = 0; i < readings.count; i++) {
    int64_t id;
    bool found = oracle_blocking_row(oracle_of_rows(trial), &readings.at[i], &id);
    fits |= hit->has_id == found && (!found || hit->id == id);
  }
  return fits;
}

static bool stop_at_origin_fits(Trial *trial, const Ray *ray, const RayHit *hit) {
  if (!hit_fits(trial, ray, &(Touch){ray->origin, 0}, hit))
    return false;
  REQUIRE(!hit->found || hit->distance == 0, "sets out into ground that is not free");
  REQUIRE(hit->on_wall || names_blocking_row(trial, hit), "starts within the wrong row");
  return true;
}

static bool shot_fits(Trial *trial, const Ray *ray, const RayHit *hit) {
  const Oracle *oracle = &trial->oracle;
  oracle_run_along(oracle, &ray->origin, ray->direction, true, &trial->ends);
  for (Index i = 0; i < trial->ends.count; i++) {
    (void)take_failure();
    if (hit_fits(trial, ray, &trial->ends.at[i], hit))
      return true;
  }
  REQUIRE(trial->ends.count == 0, "running along a wall");
  if (!oracle->regions.at[oracle_depart_along(oracle, &ray->origin, ray->direction).left_region].free)
    return stop_at_origin_fits(trial, ray, hit);
  oracle_trace(oracle, &ray->origin, ray->direction, &trial->touches);
  return hit_fits(trial, ray, trial->touches.count ? trial->touches.at : NULL, hit);
}

static bool contact_fits(const Trial *trial, const Ray *ray, const Touch *touch, const Contact *contact) {
  const Position *position = &touch->position;
  double slack = ray->origin.moved ? MOVED_SLACK : 0;
  REQUIRE(span_of(contact->point, position->point) <= slack &&
              lengths_agree(in_steps(trial, contact->distance), touch->distance, slack) &&
              contact->id == oracle_wall_id(&trial->oracle, position),
          "is " POINT " of row %lld at %.17g, not " POINT " of row %lld at %.17g", XY(contact->point),
          (long long)contact->id, in_steps(trial, contact->distance), XY(position->point),
          (long long)oracle_wall_id(&trial->oracle, position), touch->distance);
  Departure onward = oracle_depart_along(&trial->oracle, position, ray->direction);
  REQUIRE(onward.along_wall ? contact->face < 0 : contact->face == trial->face_numbers.at[onward.left_region],
          "enters the wrong face, %lld", (long long)contact->face);
  return true;
}

static bool touches_fit(const Trial *trial, const Ray *ray) {
  const ContactArray *contacts = &trial->contacts;
  Index count = 0;
  for (; count < trial->touches.count; count++) {
    const Touch *touch = &trial->touches.at[count];
    if (!within_reach(ray, touch->distance, ray->origin.moved ? MOVED_SLACK : 0, count < contacts->count))
      break;
    REQUIRE(count < contacts->count, "the trace misses " POINT, XY(touch->position.point));
    REQUIRE(contact_fits(trial, ray, touch, &contacts->at[count]), "contact %u", count);
  }
  REQUIRE(contacts->count == count, "the trace has %u contacts, not %u", contacts->count, count);
  return true;
}

// A ray that first runs along a wall goes on from that wall's end.
static bool trace_fits(Trial *trial, const Ray *ray) {
  TouchArray *touches = &trial->touches;
  oracle_run_along(&trial->oracle, &ray->origin, ray->direction, false, &trial->ends);
  for (Index i = 0; i < trial->ends.count; i++) {
    Touch end = trial->ends.at[i];
    oracle_trace(&trial->oracle, &end.position, ray->direction, touches);
    PUSH(touches, end);
    for (Index k = touches->count - 1; k > 0; k--)
      touches->at[k] = (Touch){touches->at[k - 1].position, end.distance + touches->at[k - 1].distance};
    touches->at[0] = end;
    (void)take_failure();
    if (touches_fit(trial, ray))
      return true;
  }
  REQUIRE(trial->ends.count == 0, "running along a wall");
  oracle_trace(&trial->oracle, &ray->origin, ray->direction, touches);
  return touches_fit(trial, ray);
}

// The other calls tell the same as scene_ray_shoot, and `max` includes the distance reported.
static bool calls_agree(Trial *trial, Point origin, Point direction, double max, const RayHit *hit) {
  double distance;
  REQUIRE_OK(scene_ray_distance(trial->scene, origin, direction, in_units(trial, max), &distance));
  REQUIRE(hit->found ? distance == hit->distance : distance < 0, "the distance alone is %.17g", distance);
  if (!hit->found)
    return true;
  REQUIRE_OK(scene_ray_distance(trial->scene, origin, direction, hit->distance, &distance));
  REQUIRE(distance == hit->distance, "with its own distance as max, the distance is %.17g", distance);
  REQUIRE_OK(scene_ray_distance(trial->scene, origin, direction, hit->distance * (1 - 1e-9), &distance));
  REQUIRE(hit->distance == 0 || distance < 0, "a hit beyond max");
  return true;
}

static bool judge_one_ray(Trial *trial, Point origin, Point direction, double max, RayHit *hit) {
  *hit = (RayHit){0};
  REQUIRE_OK(scene_ray_shoot(trial->scene, origin, direction, in_units(trial, max), hit));
  REQUIRE_OK(scene_ray_trace(trial->scene, origin, direction, in_units(trial, max), &trial->contacts));
  Readings readings = oracle_place(&trial->oracle, origin);
  for (Index i = 0; i < readings.count; i++) {
    Ray ray = {readings.at[i], direction, max};
    (void)take_failure();
    if (shot_fits(trial, &ray, hit) && trace_fits(trial, &ray))
      return calls_agree(trial, origin, direction, max, hit);
  }
  return false;
}

// The point hit is passed back in, as a point, as the end of a path and as the origin of a ray.
bool judge_ray(Trial *trial, Point origin, Point direction, double max) {
  RayHit hit, rebound;
  if (!judge_one_ray(trial, origin, direction, max, &hit))
    return false;
  if (!hit.found || hit.distance == 0)
    return true;
  Point turned = {-direction.y, direction.x};
  REQUIRE(judge_point(trial, hit.point), "then point %lld %lld", XY(hit.point));
  REQUIRE(judge_path(trial, origin, hit.point), "then path %lld %lld %lld %lld", XY(origin), XY(hit.point));
  REQUIRE(judge_one_ray(trial, hit.point, turned, INFINITY, &rebound), "then ray %lld %lld %lld %lld inf",
          XY(hit.point), XY(turned));
  return true;
}

bool judge_permanent_ray(Trial *trial, Point origin, Point direction, double max) {
  RayHit hit;
  PermanentRay line;
  if (!judge_one_ray(trial, origin, direction, max, &hit))
    return false;
  REQUIRE_OK(scene_permanent_ray(trial->scene, origin, direction, in_units(trial, max), &line));
  shape_clear(&trial->shape);
  Position start = oracle_place(&trial->oracle, origin).at[0];
  double slack = (start.moved ? MOVED_SLACK : 0) + (start.kind == PLACE_EDGE ? JOINT_SLACK : 0),
         length = hit.found ? in_steps(trial, hit.distance) : max;
  double scale = length / norm_of(direction), range = (double)GRID_RANGE;
  double x = (double)origin.x + (double)direction.x * scale,
         y = (double)origin.y + (double)direction.y * scale;
  if (line.count == 0) {
    bool has_end = hit.found || (fabs(x) < range - MOVED_SLACK && fabs(y) < range - MOVED_SLACK);
    REQUIRE(!has_end || length < 1 + slack + (hit.found ? JOINT_SLACK : 0),
            "makes no wall, though it has an end");
    return true;
  }
  Point from = line.at[0], to = line.at[1];
  // With no hit it ends at its reach, which is worked out in floating point.
  bool ends_well = hit.found ? span_of(to, hit.point) <= JOINT_SLACK
                             : hypot((double)to.x - x, (double)to.y - y) <= 1 + slack + 1e-15 * range;
  REQUIRE(line.count == 2 && length > 0 && !same(from, to) && span_of(from, origin) <= slack && ends_well,
          "makes the wall " POINT POINT, XY(from), XY(to));
  must(shape_begin_run(&trial->host, &trial->shape, RUN_LINE));
  must(shape_add_point(&trial->host, &trial->shape, from));
  must(shape_add_point(&trial->host, &trial->shape, to));
  return true;
}
