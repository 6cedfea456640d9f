// What a reader reports besides the value: the declared reference system, or why the value was refused.
#ifndef GEODESIC_READING_H
#define GEODESIC_READING_H

#include "core/base/platform.h"
#include "ext/base/sqlite.h"
#include "ext/format/crs.h"

#define READ_ERROR_SIZE 448

#define DECIMAL_COMMA_ADVICE "write a decimal comma as a point"

// It needs no initialising.
typedef struct {
  Crs crs;
  char error[READ_ERROR_SIZE];
} Reading;

// Sets the error, with SQLite's printf. Returns SQLITE_ERROR.
int reading_fail(Reading *reading, const char *format, ...) PRINTF_LIKE(2, 3);

#endif
