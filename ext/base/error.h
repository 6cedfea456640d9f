// How failures travel: an SQLite result code, with a message in a `char **error` that started as NULL.
//
// The message is from sqlite3_malloc. It stays NULL where the code says it all, as SQLITE_NOMEM and
// SQLITE_INTERRUPT do.
#ifndef GEODESIC_ERROR_H
#define GEODESIC_ERROR_H

#include "core/base/host.h"
#include "ext/base/sqlite.h"

// Passes a failure on to the caller. Only for code that holds nothing to free.
#define TRY_SQL(call)                                                                                        \
  do {                                                                                                       \
    int tried_code = (call);                                                                                 \
    if (tried_code != SQLITE_OK)                                                                             \
      return tried_code;                                                                                     \
  } while (0)

// Sets the message, formatted as by sqlite3_mprintf; an argument may be the message that it replaces. Returns
// `code`, or SQLITE_NOMEM.
int error_set(char **error, int code, const char *format, ...);
// Puts "prefix: " before the message, if there is one. Returns `code`, or SQLITE_NOMEM.
int error_prefix(char **error, int code, const char *prefix);
// The code and message for a status of the core. STATUS_OK gives SQLITE_OK.
int error_from_status(char **error, Status status);
// The same for the failure of a statement that has just returned `code`.
int error_from_database(char **error, sqlite3 *db, int code);

// Makes a failure the result of a function. Frees the message.
void error_to_context(sqlite3_context *context, int code, char *message);
// Hands the message, if any, to a virtual table. Returns `code`, which may be SQLITE_OK.
int error_to_table(sqlite3_vtab *table, int code, char *message);

#endif
