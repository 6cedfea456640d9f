// Changes the rows of a store that owns them, and logs each change first (L1). The store must be described.
#ifndef GEODESIC_STORE_ROW_WRITE_H
#define GEODESIC_STORE_ROW_WRITE_H

#include "core/geometry/shape.h"
#include "ext/format/crs.h"
#include "ext/store/query.h"

int store_has_row(Store *store, int64_t id, bool *exists, char **error);
// As SQLite does: one more than the largest, and if that is the largest there can be, any that is free.
int store_choose_id(Store *store, int64_t *id, char **error);
int store_delete_row(Store *store, int64_t id, char **error);

// One row on its way in. It replaces any row with its id, and a column that is not set is NULL.
typedef struct {
  Store *store;
  int64_t id, old_id; // the same for an insert
  bool is_update;
  StoreQuery old; // at the row being updated
  StoreQuery statement;
} RowWrite;

// An update is not `wanted` if its row has gone. Both need row_write_end after a failure too.
int row_write_insert(RowWrite *write, Store *store, int64_t id, char **error);
int row_write_update(RowWrite *write, Store *store, int64_t old_id, int64_t id, bool *wanted, char **error);

// These set columns, which are numbered as in query.h. A value is copied.
int row_write_value(RowWrite *write, int column, sqlite3_value *value);
void row_write_numbers(RowWrite *write, int first, const double *numbers, int count);
// The geometry, in the map's format.
int row_write_lines(RowWrite *write, const Shape *lines);
// To what they hold now; for an update only.
int row_write_keep(RowWrite *write, int first, int count);
// In a map without an srid, refuses a system that has nothing in common with those of the other rows.
int row_write_declare_crs(RowWrite *write, Crs crs, char **error);

// Logs the change and makes it.
int row_write_apply(RowWrite *write, char **error);
void row_write_end(RowWrite *write);

#endif
