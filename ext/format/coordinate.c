// The ranges of coordinates, and the words for those beyond.
#include "ext/format/coordinate.h"

#include "core/geometry/lonlat.h"
#include "ext/format/number.h"

#define LONGEST_AS_WRITTEN 720

bool degrees_round(Axis axis, double value, int64_t *steps) {
  if (axis == AXIS_X && fabs(value) > LONGEST_AS_WRITTEN)
    value = fmod(value, 360);
  if (!grid_round(&DEGREE_GRID, value, steps))
    return false;
  int64_t size = llabs(*steps), sign = *steps < 0 ? -1 : 1;
  int64_t nearest = axis == AXIS_Y ? POLE_STEPS : (size + POLE_STEPS) / HALF_TURN_STEPS * HALF_TURN_STEPS;
  if (llabs(size - nearest) <= NEAR_STEPS)
    *steps = sign * nearest;
  return axis == AXIS_X || size <= POLE_STEPS + NEAR_STEPS;
}

int coordinate_fail(Reading *reading, const Output *map, double value) {
  char given[NUMBER_TEXT_SIZE], limit[NUMBER_TEXT_SIZE], step[NUMBER_TEXT_SIZE];
  number_format(value, given);
  if (!isfinite(value))
    return reading_fail(reading, "expected a finite coordinate, got %s", given);
  if (map->on_sphere)
    return reading_fail(
        reading,
        "expected a latitude from -90 to 90, got %s; the axes may be swapped (longitude comes "
        "first), or the coordinates projected (a sphere takes degrees)",
        given);
  number_format(grid_value(&map->grid, GRID_RANGE), limit);
  number_format(map->grid.step, step);
  return reading_fail(reading,
                      "coordinate %s is out of range: expected at most %s either way with grid=%s; a coarser "
                      "grid reaches further",
                      given, limit, step);
}

Point point_within_range(const Output *map, Point point) {
  if (map->on_sphere && llabs(point.x) > HALF_TURN_STEPS)
    point.x = longitude_eastward(point.x + HALF_TURN_STEPS) - HALF_TURN_STEPS;
  return point;
}

int segment_admit(const Output *map, Point from, Point to, Reading *reading) {
  if (!map->has_arcs || !points_are_antipodes(from, to))
    return SQLITE_OK;
  const int64_t steps[] = {from.x, from.y, to.x, to.y};
  char text[4][NUMBER_TEXT_SIZE];
  for (int i = 0; i < 4; i++)
    number_format(grid_value(&map->grid, steps[i]), text[i]);
  return reading_fail(reading,
                      "no one arc joins the antipodes (%s %s) and (%s %s); add a vertex between them, or use "
                      "edges=lonlat",
                      text[0], text[1], text[2], text[3]);
}
