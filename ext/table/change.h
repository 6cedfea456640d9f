// One row of an INSERT or UPDATE, as SQLite gives it.
#ifndef GEODESIC_TABLE_CHANGE_H
#define GEODESIC_TABLE_CHANGE_H

#include "ext/store/row_write.h"
#include "ext/table/table.h"

typedef struct {
  Table *table;
  sqlite3_value **columns; // as users see them
  const StoreQuery *old;   // at the row being updated; NULL for an insert
  RowWrite *write;         // takes the columns as they are stored
} RowChange;

static inline const Host *change_host(const RowChange *change) {
  return &change->table->store.connection->host;
}

// Whether the statement gives the column a value. In SQLite 3.40, an UPDATE with FROM gives every column one.
static inline bool change_gives(const RowChange *change, int column) {
  sqlite3_value *value = change->columns[column];
  return change->old ? !sqlite3_value_nochange(value) : sqlite3_value_type(value) != SQLITE_NULL;
}

// Whether it gives the column something other than the number, or the NULL, that it read as.
static inline bool change_alters_number(const RowChange *change, int column, bool had_number, double old) {
  sqlite3_value *value = change->columns[column];
  if (!change_gives(change, column))
    return false;
  if (!had_number)
    return sqlite3_value_type(value) != SQLITE_NULL;
  return sqlite3_value_type(value) != SQLITE_FLOAT || sqlite3_value_double(value) != old;
}

#endif
