// Angles are reduced in whole steps before any sine is taken, so that right angles are exact.
#include "core/geometry/degrees.h"

#define TILT_COSINE (35.0 / 37)
#define TILT_SINE (12.0 / 37)

Vector unit_at(int64_t angle) {
  angle %= 2 * HALF_TURN_STEPS;
  int64_t quarters = (angle + 4 * POLE_STEPS + POLE_STEPS / 2) / POLE_STEPS;
  int64_t rest = angle + (4 - quarters) * POLE_STEPS;
  double radians = rest >= -NEAR_STEPS && rest <= NEAR_STEPS ? 0 : (double)rest * RADIANS_PER_STEP;
  Vector unit = {cos(radians), sin(radians)};
  if (quarters & 1)
    unit = (Vector){-unit.y, unit.x};
  return quarters & 2 ? (Vector){-unit.x, -unit.y} : unit;
}

static Vector3 tilted(Vector3 v, double sine) {
  return (Vector3){TILT_COSINE * v.x + sine * v.z, v.y, TILT_COSINE * v.z - sine * v.x};
}

Vector3 vector_at_degrees(Point degrees) {
  Vector longitude = unit_at(degrees.x), latitude = unit_at(degrees.y);
  return tilted((Vector3){latitude.x * longitude.x, latitude.x * longitude.y, latitude.y}, TILT_SINE);
}

Point degrees_of_vector(Vector3 v) {
  v = tilted(v, -TILT_SINE);
  return (Point){llround(atan2(v.y + 0.0, v.x) / RADIANS_PER_STEP), // adding zero turns -0 into 0
                 llround(atan2(v.z, vector_norm((Vector){v.x, v.y})) / RADIANS_PER_STEP)};
}

int chart_of_vector(Vector3 v) {
  if (fabs(v.x) >= fabs(v.y) && fabs(v.x) >= fabs(v.z))
    return v.x < 0;
  return fabs(v.y) >= fabs(v.z) ? 2 + (v.y < 0) : 4 + (v.z < 0);
}

// As into_chart.
static inline Vector3 in_chart_axes(int chart, Vector3 v) {
  double sign = chart & 1 ? -1 : 1;
  return chart < 2   ? (Vector3){sign * v.y, v.z, sign * v.x}
         : chart < 4 ? (Vector3){sign * v.z, v.x, sign * v.y}
                     : (Vector3){sign * v.x, v.y, sign * v.z};
}

Point chart_point(Surface surface, int chart, Vector3 v) {
  Vector3 local = in_chart_axes(chart, v);
  Point centre = chart_centre(surface, chart);
  double scale = (double)surface.half_side / local.z;
  return (Point){centre.x + round_half_away(local.x * scale), centre.y + round_half_away(local.y * scale)};
}

static int64_t nearest_multiple(int64_t value, int64_t unit) {
  return (value + (value < 0 ? -unit : unit) / 2) / unit * unit;
}

// A cell of the atlas is at least a third of a step across. Rounding to the finest unit stays well within it.
Point atlas_to_degrees(Surface surface, Point point) {
  Point exact = degrees_of_vector(vector3_of(atlas_lift(surface, point)));
  double step = 1 / ((double)surface.half_side * RADIANS_PER_STEP);
  double narrowing = cos((double)exact.y * RADIANS_PER_STEP); // of a degree of longitude
  Point finest = {1, 1};
  while ((double)finest.y * 10 <= step / 6)
    finest.y *= 10;
  while ((double)finest.x * 10 * narrowing <= step / 6 && finest.x < STEPS_PER_DEGREE)
    finest.x *= 10;
  for (int64_t coarser = 1000;; coarser /= 10) {
    Point rounded = {nearest_multiple(exact.x, lesser(finest.x * coarser, STEPS_PER_DEGREE)),
                     nearest_multiple(exact.y, lesser(finest.y * coarser, STEPS_PER_DEGREE))};
    Vector moved = {(double)(rounded.x - exact.x) * narrowing, (double)(rounded.y - exact.y)};
    if (coarser > 1 &&
        (vector_norm(moved) > REACH * step || !point_equal(atlas_from_degrees(surface, rounded), point)))
      continue;
    bool is_pole = rounded.y == POLE_STEPS || rounded.y == -POLE_STEPS;
    return (Point){is_pole ? 0 : rounded.x == -HALF_TURN_STEPS ? HALF_TURN_STEPS : rounded.x, rounded.y};
  }
}

CompassAxes compass_at(Point degrees) {
  Vector longitude = unit_at(degrees.x), latitude = unit_at(degrees.y);
  return (CompassAxes){
      tilted((Vector3){-longitude.y, longitude.x, 0}, TILT_SINE),
      tilted((Vector3){-latitude.y * longitude.x, -latitude.y * longitude.y, latitude.x}, TILT_SINE)};
}

Point chart_direction(Surface surface, Point point, Vector3 toward) {
  Vector3 tangent = in_chart_axes(atlas_chart(surface, point), toward);
  Vector at = vector_of(atlas_offset(surface, point));
  double depth = tangent.z / (double)surface.half_side;
  Vector along = {tangent.x - at.x * depth, tangent.y - at.y * depth};
  double scale = 0x1p30 / fmax(fabs(along.x), fabs(along.y));
  return (Point){llround(along.x * scale), llround(along.y * scale)};
}

Point direction_from_compass(Surface surface, Point degrees, Point point, Vector east_north) {
  CompassAxes axes = compass_at(degrees);
  return chart_direction(surface, point, vector3_sum(east_north.x, axes.east, east_north.y, axes.north));
}

Vector direction_to_compass(Surface surface, Point point, Vector direction) {
  CompassAxes axes = compass_at(atlas_to_degrees(surface, point));
  int chart = atlas_chart(surface, point);
  Vector3 along = {direction.x, direction.y, 0};
  return vector_unit((Vector){vector3_dot(along, in_chart_axes(chart, axes.east)),
                              vector3_dot(along, in_chart_axes(chart, axes.north))});
}
