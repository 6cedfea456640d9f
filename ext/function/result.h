// Two ways for a function to end. Both free the message.
#ifndef GEODESIC_RESULT_H
#define GEODESIC_RESULT_H

#include "ext/base/error.h"

// Fails, with the function's name before the message.
static inline void result_error(sqlite3_context *context, const char *function, int code, char *error) {
  code = error_prefix(&error, code, function);
  error_to_context(context, code, error);
}

// Returns the text, which is not empty, unless `code` or the building of it failed. Frees the builder.
static inline void result_text(sqlite3_context *context, const char *function, sqlite3_str *builder, int code,
                               char *error) {
  if (code == SQLITE_OK)
    code = sqlite3_str_errcode(builder);
  int length = sqlite3_str_length(builder);
  ASSERT(code != SQLITE_OK || length > 0);
  char *text = sqlite3_str_finish(builder);
  if (code == SQLITE_OK) {
    sqlite3_result_text(context, text, length, sqlite3_free);
    sqlite3_free(error);
  } else {
    sqlite3_free(text);
    result_error(context, function, code, error);
  }
}

#endif
