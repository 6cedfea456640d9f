// Runs SQL of our own.
#include "ext/base/statement.h"

#include <stdarg.h>

static int prepare_list(sqlite3 *db, sqlite3_stmt **statement, char **error, const char *format,
                        va_list arguments) {
  *statement = NULL;
  char *sql = sqlite3_vmprintf(format, arguments);
  if (!sql)
    return SQLITE_NOMEM;
  int code = sqlite3_prepare_v3(db, sql, -1, SQLITE_PREPARE_PERSISTENT, statement, NULL);
  sqlite3_free(sql);
  return error_from_database(error, db, code);
}

int statement_prepare(sqlite3 *db, sqlite3_stmt **statement, char **error, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  int code = prepare_list(db, statement, error, format, arguments);
  va_end(arguments);
  return code;
}

int statement_run(sqlite3 *db, char **error, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  char *sql = sqlite3_vmprintf(format, arguments);
  va_end(arguments);
  if (!sql)
    return SQLITE_NOMEM;
  int code = sqlite3_exec(db, sql, NULL, NULL, NULL);
  sqlite3_free(sql);
  return error_from_database(error, db, code);
}

int statement_text(sqlite3 *db, char **text, char **error, const char *format, ...) {
  sqlite3_stmt *query;
  va_list arguments;
  va_start(arguments, format);
  int code = prepare_list(db, &query, error, format, arguments);
  va_end(arguments);
  const char *found = NULL;
  if (code == SQLITE_OK && statement_next(query, &code, error))
    found = statement_column(query, 0, &code);
  if (code == SQLITE_OK)
    code = text_replace(text, found);
  sqlite3_finalize(query);
  return code;
}

int statement_exists(sqlite3 *db, bool *exists, char **error, const char *format, ...) {
  sqlite3_stmt *query;
  va_list arguments;
  va_start(arguments, format);
  int code = prepare_list(db, &query, error, format, arguments);
  va_end(arguments);
  *exists = code == SQLITE_OK && statement_next(query, &code, error);
  sqlite3_finalize(query);
  return code;
}

bool statement_next(sqlite3_stmt *statement, int *code, char **error) {
  int stepped = sqlite3_step(statement);
  if (stepped != SQLITE_ROW && stepped != SQLITE_DONE)
    *code = error_from_database(error, sqlite3_db_handle(statement), stepped);
  return stepped == SQLITE_ROW;
}

const char *statement_column(sqlite3_stmt *statement, int column, int *code) {
  if (sqlite3_column_type(statement, column) == SQLITE_NULL)
    return NULL;
  const char *text = (const char *)sqlite3_column_text(statement, column);
  if (!text)
    *code = SQLITE_NOMEM;
  return text;
}

int text_replace(char **text, const char *source) {
  char *copy = source ? sqlite3_mprintf("%s", source) : NULL;
  if (source && !copy)
    return SQLITE_NOMEM;
  sqlite3_free(*text);
  *text = copy;
  return SQLITE_OK;
}

int text_finish(sqlite3_str *builder, char **text) {
  int code = sqlite3_str_errcode(builder);
  bool empty = sqlite3_str_length(builder) == 0;
  *text = sqlite3_str_finish(builder);
  if (code == SQLITE_OK && empty)
    return text_replace(text, "");
  return code == SQLITE_OK && !*text ? SQLITE_NOMEM : code;
}
