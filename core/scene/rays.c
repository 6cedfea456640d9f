// Rays.
#include "core/ray/ray.h"
#include "core/ray/trace.h"
#include "core/scene/points.h"

// In the subdivisions.
typedef struct {
  Point origin, direction;
} RayStart;

static RayStart ray_start(const Scene *scene, Point given, Point origin, Point direction) {
  if (is_sphere(scene->options.surface))
    direction = direction_from_compass(scene->options.surface, given, origin, vector_of(direction));
  return (RayStart){origin, direction};
}

// As `snap` says. East and north are then those of the new origin.
static Status move_start(Scene *scene, Point direction, RayStart *start) {
  Point moved = start->origin;
  TRY(move_origin(scene, &moved));
  if (!point_equal(moved, start->origin))
    *start = ray_start(scene, scene_outward(scene, moved), moved, direction);
  return STATUS_OK;
}

static inline Status shoot_from(Scene *scene, Point origin, Point direction, double max, RayHit *hit) {
  TRY(ray_shoot(&scene->reader, &scene->rays, origin, direction, max, hit));
  if (hit->found && !hit->on_wall)
    TRY(name_covering_row(scene, hit->point, &hit->has_id, &hit->id));
  return end_query(scene, STATUS_OK);
}

static void hit_outward(const Scene *scene, RayHit *hit) {
  hit->point = scene_outward(scene, hit->point);
  if (hit->on_wall)
    (void)edge_outward(scene, &hit->edge_from, &hit->edge_to);
}

// Only a ray that stops at once can have an origin that is not free. So most origins are located just once.
static NEVER_INLINE Status shoot_moved(Scene *scene, Point origin, Point direction, double max, RayHit *hit) {
  RayStart start = ray_start(scene, origin, scene_inward(scene, origin), direction);
  bool may_move = is_last_origin(scene, start.origin);
  if (!may_move) {
    TRY(shoot_from(scene, start.origin, start.direction, max, hit));
    may_move = scene->snap > 0 && hit->found && hit->distance == 0;
  }
  if (may_move) {
    TRY(move_start(scene, direction, &start));
    TRY(shoot_from(scene, start.origin, start.direction, max, hit));
  }
  hit_outward(scene, hit);
  return STATUS_OK;
}

Status scene_ray_shoot(Scene *scene, Point origin, Point direction, double max, RayHit *hit) {
  return scene->moves_points ? shoot_moved(scene, origin, direction, max, hit)
                             : shoot_from(scene, origin, direction, max, hit);
}

static inline Status measure_from(Scene *scene, Point origin, Point direction, double max, double *distance) {
  return end_query(scene, ray_distance(&scene->reader, &scene->rays, origin, direction, max, distance));
}

static NEVER_INLINE Status measure_moved(Scene *scene, Point origin, Point direction, double max,
                                         double *distance) {
  RayStart start = ray_start(scene, origin, scene_inward(scene, origin), direction);
  if (!is_last_origin(scene, start.origin)) {
    TRY(measure_from(scene, start.origin, start.direction, max, distance));
    if (*distance != 0 || scene->snap == 0)
      return STATUS_OK;
  }
  TRY(move_start(scene, direction, &start));
  return measure_from(scene, start.origin, start.direction, max, distance);
}

Status scene_ray_distance(Scene *scene, Point origin, Point direction, double max, double *distance) {
  return scene->moves_points ? measure_moved(scene, origin, direction, max, distance)
                             : measure_from(scene, origin, direction, max, distance);
}

Status scene_permanent_ray(Scene *scene, Point origin, Point direction, double max, PermanentRay *line) {
  Reader *reader = reader_of(scene, scene->ground->walls);
  RayCache *rays = reader == &scene->reader ? &scene->rays : &scene->walls_rays;
  RayStart start = ray_start(scene, origin, scene_inward(scene, origin), direction);
  TRY(ray_permanent(reader, rays, start.origin, start.direction, max, line));
  for (Index i = 0; i < line->count; i++)
    line->at[i] = scene_outward(scene, line->at[i]);
  return end_query(scene, STATUS_OK);
}

Status scene_ray_trace(Scene *scene, Point origin, Point direction, double max, ContactArray *contacts) {
  RayStart start = ray_start(scene, origin, scene_inward(scene, origin), direction);
  TRY(ray_trace(&scene->reader, start.origin, start.direction, max, contacts));
  for (Index i = 0; i < contacts->count; i++)
    contacts->at[i].point = scene_outward(scene, contacts->at[i].point);
  return end_query(scene, STATUS_OK);
}
