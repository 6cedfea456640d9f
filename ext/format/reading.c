// The messages of readers.
#include "ext/format/reading.h"

#include "ext/format/number.h"

#include <math.h>
#include <stdarg.h>

int reading_fail(Reading *reading, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  sqlite3_vsnprintf(READ_ERROR_SIZE, reading->error, format, arguments);
  va_end(arguments);
  return SQLITE_ERROR;
}

int reading_fail_on_range(Reading *reading, const Grid *grid, double value) {
  char given[NUMBER_TEXT_SIZE], limit[NUMBER_TEXT_SIZE], step[NUMBER_TEXT_SIZE];
  number_format(value, given);
  if (!isfinite(value))
    return reading_fail(reading, "expected a finite coordinate, got %s", given);
  number_format(grid_value(grid, GRID_RANGE), limit);
  number_format(grid->step, step);
  return reading_fail(reading,
                      "coordinate %s is out of range: expected at most %s either way with grid=%s; a coarser "
                      "grid reaches further",
                      given, limit, step);
}
