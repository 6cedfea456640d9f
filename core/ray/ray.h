// ray/ answers what a ray hits. It applies the rules for setting out from walls, and follows the line through
// the triangulation, or through the packed copies of deltoids that a long run of rays has paid for.
//
//   RayCache cache = {0};
//   Status status = ray_distance(reader, &cache, origin, (Point){1, 0}, INFINITY, &distance);
//   ray_cache_free(&reader->host, &cache);
#ifndef GEODESIC_RAY_H
#define GEODESIC_RAY_H

#include "core/ray/ray_cache.h"

// These are the functions of scene.h. On a sphere, a direction is in its origin's chart, and 2^30 long.
Status ray_shoot(Reader *reader, RayCache *cache, Point origin, Point direction, double max, RayHit *hit);
Status ray_distance(Reader *reader, RayCache *cache, Point origin, Point direction, double max,
                    double *distance);
Status ray_permanent(Reader *reader, RayCache *cache, Point origin, Point direction, double max,
                     PermanentRay *line);

// Up to RAYS_AT_ONCE rays from one origin.
typedef struct {
  Point origin;
  const Point *directions;
  Index count;
  double max;
} RayFan;

// Each as from ray_distance.
Status ray_fan_distances(Reader *reader, RayCache *cache, const RayFan *fan, double *distances);
// A ray that starts within ground that is not free is given no id.
Status ray_fan_ends(Reader *reader, RayCache *cache, const RayFan *fan, RayEnd *ends);

#endif
