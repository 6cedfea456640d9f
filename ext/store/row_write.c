// Changes the rows of a store that owns them.
#include "ext/store/row_write.h"
#include "ext/store/config.h"
#include "ext/store/log.h"
#include "ext/store/row.h"

int store_has_row(Store *store, int64_t id, bool *exists, char **error) {
  StoreQuery query;
  int code = query_open_at(&query, store, QUERY_ROW, id, error);
  *exists = query_next(&query, &code, error);
  query_close(&query);
  return code;
}

int store_choose_id(Store *store, int64_t *id, char **error) {
  int64_t last;
  TRY_SQL(query_single_integer(store, QUERY_LAST_ID, &last, error));
  bool taken = last == INT64_MAX;
  *id = taken ? last : last + 1;
  while (taken) {
    sqlite3_randomness(sizeof *id, id);
    *id = (*id & (INT64_MAX >> 1)) + 1;
    TRY_SQL(store_has_row(store, *id, &taken, error));
  }
  return SQLITE_OK;
}

int store_delete_row(Store *store, int64_t id, char **error) {
  TRY_SQL(log_append(store, id, error));
  StoreQuery query;
  int code = query_open_at(&query, store, QUERY_DELETE, id, error);
  query_next(&query, &code, error);
  query_close(&query);
  return code;
}

int row_write_insert(RowWrite *write, Store *store, int64_t id, char **error) {
  *write = (RowWrite){.store = store, .id = id, .old_id = id};
  return query_open_at(&write->statement, store, QUERY_INSERT, id, error);
}

int row_write_update(RowWrite *write, Store *store, int64_t old_id, int64_t id, bool *wanted, char **error) {
  *write = (RowWrite){.store = store, .id = id, .old_id = old_id, .is_update = true};
  int code = query_open_at(&write->old, store, QUERY_ROW, old_id, error);
  *wanted = query_next(&write->old, &code, error);
  if (!*wanted)
    return code;
  TRY_SQL(query_open_at(&write->statement, store, QUERY_UPDATE, id, error));
  sqlite3_stmt *update = write->statement.statement;
  return sqlite3_bind_int64(update, sqlite3_bind_parameter_count(update), old_id);
}

int row_write_value(RowWrite *write, int column, sqlite3_value *value) {
  return sqlite3_bind_value(write->statement.statement, column + 1, value);
}

void row_write_numbers(RowWrite *write, int first, const double *numbers, int count) {
  for (int i = 0; i < count; i++)
    sqlite3_bind_double(write->statement.statement, first + i + 1, numbers[i]);
}

int row_write_lines(RowWrite *write, const Shape *lines) {
  return bind_lines(write->statement.statement, ROW_GEOM + 1, &write->store->output, lines);
}

int row_write_keep(RowWrite *write, int first, int count) {
  ASSERT(write->is_update);
  for (int column = first; column < first + count; column++)
    TRY_SQL(row_write_value(write, column, query_value(&write->old, column)));
  return SQLITE_OK;
}

// Finds what the other rows declare. They all agree, so the first that declares a single code settles it.
static int find_crs_of_others(const RowWrite *write, Crs *common, int64_t *witness, char **error) {
  Store *store = write->store;
  StoredRow row = {0};
  StoreQuery rows;
  int code = query_open_at(&rows, store, QUERY_RANGE, INT64_MIN, error);
  while ((!common->srid || common->vertical_srid) && query_next(&rows, &code, error)) {
    int64_t id = query_integer(&rows, ROW_ID);
    if (id == write->id || id == write->old_id)
      continue;
    code = row_read(&rows, &store->output, &row, error);
    if (code == SQLITE_OK)
      code = row_narrow_crs(row.crs, id, common, witness, error);
  }
  query_close(&rows);
  shape_free(&store->connection->host, &row.shape);
  return code;
}

int row_write_declare_crs(RowWrite *write, Crs crs, char **error) {
  if (!crs.srid || srid_is_defined(write->store->output.srid))
    return SQLITE_OK;
  int64_t recorded, witness = 0;
  TRY_SQL(query_single_integer(write->store, QUERY_SRID, &recorded, error));
  if (recorded && (recorded == crs.srid || recorded == crs.vertical_srid))
    return SQLITE_OK;
  Crs common = {0};
  if (recorded) // the rows that declared it may have gone
    TRY_SQL(find_crs_of_others(write, &common, &witness, error));
  TRY_SQL(row_narrow_crs(crs, write->id, &common, &witness, error));
  char text[16];
  return config_set(write->store, "srid", sqlite3_snprintf(sizeof text, text, "%d", common.srid), error);
}

int row_write_apply(RowWrite *write, char **error) {
  query_close(&write->old);
  if (write->old_id != write->id)
    TRY_SQL(log_append(write->store, write->old_id, error));
  int code = log_append(write->store, write->id, error);
  query_next(&write->statement, &code, error);
  return code;
}

void row_write_end(RowWrite *write) {
  query_close(&write->old);
  query_close(&write->statement);
}
