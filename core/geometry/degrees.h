// Between longitude and latitude, and the atlas. All sines and cosines of a sphere's coordinates are taken
// here.
//
// The cube is tilted about the axis through 90 degrees east and west. So no meridian or parallel runs along a
// seam, while the meridians of 0 and 180 degrees are exactly straight on the grid: their y in space is 0.
#ifndef GEODESIC_DEGREES_H
#define GEODESIC_DEGREES_H

#include "core/geometry/metric.h"

// Longitude and latitude cross the core's facade as a Point on this grid.
#define STEPS_PER_DEGREE ((int64_t)10000000000)
#define DEGREE_GRID ((Grid){1e-10, 1, 1e10})
#define HALF_TURN_STEPS (180 * STEPS_PER_DEGREE)
#define POLE_STEPS (90 * STEPS_PER_DEGREE)
#define NEAR_STEPS (STEPS_PER_DEGREE / 1000000000) // of 180 or a pole, to count as on it
#define RADIANS_PER_STEP (FULL_TURN / 360 / (double)STEPS_PER_DEGREE)

// The cosine and the sine of an angle on that grid. They are exact at right angles.
Vector unit_at(int64_t angle);
// The unit vector at any longitude, and a latitude up to a pole. Within 1e-9 degrees of 180 or a pole is on
// it.
Vector3 vector_at_degrees(Point degrees);
// Of any vector but zero. The longitude is from -180 to 180, and is 180 on that meridian.
Point degrees_of_vector(Vector3 v);
// The chart that a vector points into.
int chart_of_vector(Vector3 v);
// The grid point of a chart that is nearest to where the vector points. It must point within the chart's
// overhang.
Point chart_point(Surface surface, int chart, Vector3 v);

// The direction in which a point sets out towards where a vector points, at most 2^30 long each way.
Point chart_direction(Surface surface, Point point, Vector3 toward);

// The nearest point that keeps A1.
static inline Point atlas_point(Surface surface, Vector3 v) {
  return atlas_off_seams(surface, chart_point(surface, chart_of_vector(v), v));
}

static inline Point atlas_from_degrees(Surface surface, Point degrees) {
  return atlas_point(surface, vector_at_degrees(degrees));
}

// The shortest decimals that lead back to the point, so a coordinate with no more digits than the grid holds
// comes back as it was given. The longitude of a pole is 0.
Point atlas_to_degrees(Surface surface, Point point);

// Unit vectors in space.
typedef struct {
  Vector3 east, north;
} CompassAxes;

CompassAxes compass_at(Point degrees);

// A direction of so much east and north at a place, in the chart of `point`, which is that place in the
// atlas. It is at most 2^30 long each way. At a pole it is as seen along the place's longitude.
Point direction_from_compass(Surface surface, Point degrees, Point point, Vector east_north);
// The other way, with a length of 1.
Vector direction_to_compass(Surface surface, Point point, Vector direction);

#endif
