// From a number to a coordinate on a map's grid. On a sphere that is a longitude or a latitude.
#ifndef GEODESIC_COORDINATE_H
#define GEODESIC_COORDINATE_H

#include "ext/format/reading.h"
#include "ext/format/write.h"

typedef enum { AXIS_X, AXIS_Y } Axis;

// A longitude of up to two turns stays as it is written, since the rules for segments look at that.
bool degrees_round(Axis axis, double value, int64_t *steps);

// False if the value is out of range, or not a number.
static inline bool coordinate_round(const Output *map, Axis axis, double value, int64_t *steps) {
  bool is_near_limit = map->on_sphere && fabs(value) > (axis == AXIS_X ? 179 : 89);
  return is_near_limit ? degrees_round(axis, value, steps) : grid_round(&map->grid, value, steps);
}

// Sets the error for a value that coordinate_round refused. Returns SQLITE_ERROR.
int coordinate_fail(Reading *reading, const Output *map, double value);

// The same place, with a longitude from -180 to 180.
Point point_within_range(const Output *map, Point point);
// Refuses a segment that has no one course: an arc between antipodes.
int segment_admit(const Output *map, Point from, Point to, Reading *reading);

#endif
