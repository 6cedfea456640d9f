// Builds error messages, and hands them to SQLite.
#include "ext/base/error.h"

#include <stdarg.h>

int error_set(char **error, int code, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  char *message = sqlite3_vmprintf(format, arguments);
  va_end(arguments);
  sqlite3_free(*error);
  *error = message;
  return message ? code : SQLITE_NOMEM;
}

int error_prefix(char **error, int code, const char *prefix) {
  return code != SQLITE_OK && *error ? error_set(error, code, "%s: %s", prefix, *error) : code;
}

int error_from_status(char **error, Status status) {
  switch (status) {
  case STATUS_OK:
    return SQLITE_OK;
  case STATUS_NO_MEMORY:
    return SQLITE_NOMEM;
  case STATUS_INTERRUPTED:
    return SQLITE_INTERRUPT;
  case STATUS_TOO_MANY_EDGES:
    return error_set(error, SQLITE_TOOBIG, "too many edges: the limit is %d; delete or simplify rows",
                     LIMIT_EDGES);
  case STATUS_TOO_MANY_CROSSINGS:
    return error_set(error, SQLITE_TOOBIG, "too many crossings of walls: the limit is %d; delete rows",
                     LIMIT_CROSSINGS);
  case STATUS_TOO_CROWDED:
    return error_set(error, SQLITE_TOOBIG, "too many close pairs of walls: the limit is %d; delete rows",
                     LIMIT_CLOSE_PAIRS);
  case STATUS_TOO_MUCH_OVERLAP:
    return error_set(
        error, SQLITE_TOOBIG,
        "too many walls run over the ends of others: the limit is %d times; delete or merge rows",
        LIMIT_PASSAGES);
  case STATUS_OUT_OF_RANGE:
    return error_set(
        error, SQLITE_TOOBIG,
        "the clearance reaches beyond the range of coordinates; use a smaller one, or a coarser grid");
  case STATUS_UNBOUNDED:
    return error_set(error, SQLITE_ERROR,
                     "the view is unbounded, so it needs a radius within the range of coordinates");
  case STATUS_UNBOUNDED_REACH:
    return error_set(error, SQLITE_ERROR,
                     "the ground is unbounded, so it needs a distance within the range of coordinates");
  case STATUS_NEEDS_PLANE:
    return error_set(error, SQLITE_ERROR, "it needs a map in the plane, and this one has surface=sphere");
  default:
    return error_set(error, SQLITE_INTERNAL, "an invariant of the structure failed; please report this bug");
  }
}

int error_from_database(char **error, sqlite3 *db, int code) {
  if (code == SQLITE_OK || code == SQLITE_NOMEM || code == SQLITE_INTERRUPT)
    return code;
  return error_set(error, code, "%s", sqlite3_errmsg(db));
}

void error_to_context(sqlite3_context *context, int code, char *message) {
  if (code == SQLITE_NOMEM) {
    sqlite3_result_error_nomem(context);
  } else {
    sqlite3_result_error(context, message ? message : sqlite3_errstr(code), -1);
    sqlite3_result_error_code(context, code);
  }
  sqlite3_free(message);
}

int error_to_table(sqlite3_vtab *table, int code, char *message) {
  if (message) {
    sqlite3_free(table->zErrMsg);
    table->zErrMsg = message;
  }
  return code;
}
