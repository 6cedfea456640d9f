// Runs the statements that a store keeps prepared.
#ifndef GEODESIC_STORE_QUERY_H
#define GEODESIC_STORE_QUERY_H

#include "ext/store/store.h"

// The columns of a row as read, from whichever table holds it. The numbers are x1, y1, x2, y2 or x, y, value.
// Only a map with roles has the last.
enum { ROW_ID, ROW_GEOM, ROW_NUMBERS, ROW_ROLE = ROW_NUMBERS + 4 };

// A zeroed query is closed.
typedef struct {
  sqlite3_stmt *statement;
  Store *store;
  QueryKind kind;
  unsigned generation;
} StoreQuery;

// The configuration must have been read, and for a query on the rows, the store described.
int query_open(StoreQuery *query, Store *store, QueryKind kind, char **error);
// The same, with ?1 bound. A range runs from there to the end.
int query_open_at(StoreQuery *query, Store *store, QueryKind kind, int64_t first, char **error);
// Puts other ends to a range, or another id to QUERY_ROW, before the first step. NULL leaves one as it is.
int query_narrow(StoreQuery *query, sqlite3_value *low, sqlite3_value *high);
// As statement_next. Does not step if `*code` is already a failure.
bool query_next(StoreQuery *query, int *code, char **error);
void query_close(StoreQuery *query);
// The first value of a query without parameters, or 0 if it has no row.
int query_single_integer(Store *store, QueryKind kind, int64_t *integer, char **error);

// These two read the row that the query is at.
static inline int64_t query_integer(const StoreQuery *query, int column) {
  return sqlite3_column_int64(query->statement, column);
}

// It counts as protected, since we only ever run within a call that holds the connection's mutex.
static inline sqlite3_value *query_value(const StoreQuery *query, int column) {
  return sqlite3_column_value(query->statement, column);
}

#endif
