// Runs SQL of our own. Each `format` is as for sqlite3_mprintf: a name goes in as "%w", and text as %Q.
#ifndef GEODESIC_STATEMENT_H
#define GEODESIC_STATEMENT_H

#include "ext/base/error.h"

int statement_prepare(sqlite3 *db, sqlite3_stmt **statement, char **error, const char *format, ...);
// Runs any number of statements.
int statement_run(sqlite3 *db, char **error, const char *format, ...);
// The first value of a query, as text to pass to sqlite3_free. NULL if it is NULL or there is no row.
int statement_text(sqlite3 *db, char **text, char **error, const char *format, ...);
// Whether a query has a row.
int statement_exists(sqlite3 *db, bool *exists, char **error, const char *format, ...);

// Steps, and tells whether there is a row. Sets `*code` only on failure.
bool statement_next(sqlite3_stmt *statement, int *code, char **error);
// A column as text, or NULL if it is NULL. Sets `*code` only on failure.
const char *statement_column(sqlite3_stmt *statement, int column, int *code);

// Frees `*text` and puts a copy of `source`, which may be NULL, in its place.
int text_replace(char **text, const char *source);
// Finishes a string. It is never NULL after a success, even if it is empty.
int text_finish(sqlite3_str *builder, char **text);

#endif
