// Rays.
#include "core/ray/ray.h"
#include "core/scene/points.h"

static inline Status shoot_from(Scene *scene, Point origin, Point direction, double max, RayHit *hit) {
  TRY(ray_shoot(&scene->reader, &scene->rays, origin, direction, max, hit));
  if (hit->found && !hit->on_wall)
    TRY(name_covering_row(scene, hit->point, &hit->has_id, &hit->id));
  return end_query(scene, STATUS_OK);
}

// Only a ray that stops at once can have an origin that is not free. So most origins are located just once.
static NEVER_INLINE Status shoot_with_snap(Scene *scene, Point origin, Point direction, double max,
                                           RayHit *hit) {
  if (!is_last_origin(scene, origin)) {
    TRY(shoot_from(scene, origin, direction, max, hit));
    if (!hit->found || hit->distance > 0)
      return STATUS_OK;
  }
  TRY(move_origin(scene, &origin));
  return shoot_from(scene, origin, direction, max, hit);
}

Status scene_ray_shoot(Scene *scene, Point origin, Point direction, double max, RayHit *hit) {
  return scene->snap > 0 ? shoot_with_snap(scene, origin, direction, max, hit)
                         : shoot_from(scene, origin, direction, max, hit);
}

static inline Status measure_from(Scene *scene, Point origin, Point direction, double max, double *distance) {
  return end_query(scene, ray_distance(&scene->reader, &scene->rays, origin, direction, max, distance));
}

static NEVER_INLINE Status measure_with_snap(Scene *scene, Point origin, Point direction, double max,
                                             double *distance) {
  if (!is_last_origin(scene, origin)) {
    TRY(measure_from(scene, origin, direction, max, distance));
    if (*distance != 0)
      return STATUS_OK;
  }
  TRY(move_origin(scene, &origin));
  return measure_from(scene, origin, direction, max, distance);
}

Status scene_ray_distance(Scene *scene, Point origin, Point direction, double max, double *distance) {
  return scene->snap > 0 ? measure_with_snap(scene, origin, direction, max, distance)
                         : measure_from(scene, origin, direction, max, distance);
}

Status scene_permanent_ray(Scene *scene, Point origin, Point direction, double max, bool *found, Point *from,
                           Point *to) {
  Reader *reader = reader_of(scene, scene->ground.walls);
  RayCache *rays = reader == &scene->reader ? &scene->rays : &scene->walls_rays;
  return end_query(scene, ray_permanent(reader, rays, origin, direction, max, found, from, to));
}

Status scene_ray_trace(Scene *scene, Point origin, Point direction, double max, ContactArray *contacts) {
  return end_query(scene, ray_trace(&scene->reader, origin, direction, max, contacts));
}
