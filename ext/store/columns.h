// Asks SQLite about the columns and indexes of a table in the content's schema.
#ifndef GEODESIC_STORE_COLUMNS_H
#define GEODESIC_STORE_COLUMNS_H

#include "ext/store/store.h"

// Columns of the rows of PRAGMA index_list.
enum { INDEX_NAME = 1, INDEX_UNIQUE, INDEX_ORIGIN, INDEX_PARTIAL };

int pragma_open(const Store *store, const char *pragma, const char *argument, sqlite3_stmt **rows,
                char **error);

typedef struct {
  char *name;       // as stored, for the caller to free; NULL if there is no such column
  bool has_default; // that REPLACE puts in the place of a NULL
  bool is_generated;
} ColumnInfo;

// Without a name, finds a column of the primary key.
int column_find(const Store *store, const char *of, const char *name, ColumnInfo *column, char **error);
// Replaces `*spelling` with the stored spelling of the name, or with NULL if it is NULL or there is no such
// column.
int column_spell(const Store *store, const char *of, const char *name, char **spelling, char **error);

#endif
