// The messages of readers.
#include "ext/format/reading.h"

#include <stdarg.h>

int reading_fail(Reading *reading, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  sqlite3_vsnprintf(READ_ERROR_SIZE, reading->error, format, arguments);
  va_end(arguments);
  return SQLITE_ERROR;
}
