// Fans of rays.
#include "core/ray/ray.h"
#include "core/scene/points.h"

// A fan is shot a part at a time.
typedef struct {
  RayFan part;
  Index first, count; // the number of the part's first ray, and how many there are in all
  const Point *bearings;
  // On a sphere.
  CompassAxes axes;
  Point directions[RAYS_AT_ONCE];
} FanParts;

static Status begin_fan(Scene *scene, Point given, Index count, double max, FanParts *parts) {
  ASSERT(count >= 1 && count <= LIMIT_FAN_RAYS);
  Point origin = scene_inward(scene, given);
  parts->part = (RayFan){.origin = origin, .max = max};
  parts->first = 0;
  parts->count = count;
  if (scene->snap > 0)
    TRY(move_origin(scene, &parts->part.origin));
  if (is_sphere(scene->options.surface))
    parts->axes = compass_at(
        point_equal(origin, parts->part.origin) ? given : scene_outward(scene, parts->part.origin));
  return ray_cache_bearings(&scene->reader, &scene->rays, count, &parts->bearings);
}

static bool take_fan_part(Surface surface, FanParts *parts) {
  RayFan *part = &parts->part;
  parts->first += part->count;
  part->count = (Index)lesser(parts->count - parts->first, RAYS_AT_ONCE);
  part->directions = parts->bearings + parts->first;
  if (is_sphere(surface)) {
    for (Index i = 0; i < part->count; i++) {
      Vector compass = vector_of(part->directions[i]);
      parts->directions[i] = chart_direction(
          surface, part->origin, vector3_sum(compass.x, parts->axes.east, compass.y, parts->axes.north));
    }
    part->directions = parts->directions;
  }
  return part->count > 0;
}

static Status end_fan_part(Scene *scene, const FanParts *parts) {
  return end_query(scene, host_poll_at(&scene->reader.host, parts->first + RAYS_AT_ONCE - 1));
}

Status scene_ray_fan_mean(Scene *scene, Point origin, Index count, double max, double *mean) {
  FanParts parts;
  double distances[RAYS_AT_ONCE], sum = 0;
  Index misses = 0;
  TRY(begin_fan(scene, origin, count, max, &parts));
  while (take_fan_part(scene->options.surface, &parts)) {
    TRY(ray_fan_distances(&scene->reader, &scene->rays, &parts.part, distances));
    for (Index i = 0; i < parts.part.count; i++) {
      misses += distances[i] < 0;
      sum += distances[i] < 0 ? 0 : distances[i];
    }
    TRY(end_fan_part(scene, &parts));
  }
  *mean = sum / count + (misses > 0 ? (double)misses / count * max : 0);
  return STATUS_OK;
}

Status scene_ray_fan(Scene *scene, Point origin, Index count, double max, RayEndArray *ends) {
  FanParts parts;
  ends->count = 0;
  TRY(ARRAY_RESERVE(&scene->reader.host, ends, count));
  TRY(begin_fan(scene, origin, count, max, &parts));
  while (take_fan_part(scene->options.surface, &parts)) {
    TRY(ray_fan_ends(&scene->reader, &scene->rays, &parts.part, ends->at + parts.first));
    for (; ends->count < parts.first + parts.part.count; ends->count++) {
      RayEnd *end = &ends->at[ends->count];
      if (end->is_hit && !end->has_id)
        TRY(name_covering_row(scene, end->point, &end->has_id, &end->id));
      end->point = scene_outward(scene, end->point);
    }
    TRY(end_fan_part(scene, &parts));
  }
  return STATUS_OK;
}
