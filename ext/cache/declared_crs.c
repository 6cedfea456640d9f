// Keeps track of the system that the rows declare.
#include "ext/cache/declared_crs.h"

int declared_crs_note(DeclaredCrs *declared, int64_t id, Crs crs, char **error) {
  if (!crs.srid) {
    declared->witness_is_lost |= declared->common.srid && id == declared->witness;
    return SQLITE_OK;
  }
  if (!declared->common.srid)
    declared->low = declared->high = id;
  TRY_SQL(row_prefix_error(id, row_narrow_crs(crs, id, &declared->common, &declared->witness, error), error));
  if (declared->witness_is_lost)
    declared->witness = id;
  declared->witness_is_lost = false;
  declared->low = id < declared->low ? id : declared->low;
  declared->high = id > declared->high ? id : declared->high;
  return SQLITE_OK;
}

int declared_crs_settle(DeclaredCrs *declared, Store *store, const Output *output, char **error) {
  if (!declared->witness_is_lost)
    return SQLITE_OK;
  StoredRow row = {0};
  StoreQuery rows;
  int code = query_open_at(&rows, store, QUERY_RANGE, declared->low, error);
  while (!row.crs.srid && query_next(&rows, &code, error) && query_integer(&rows, ROW_ID) <= declared->high) {
    declared->low = query_integer(&rows, ROW_ID);
    code = row_read(&rows, output, &row, error);
  }
  query_close(&rows);
  shape_free(&store->connection->host, &row.shape);
  TRY_SQL(code);
  declared->witness = row.id;
  declared->witness_is_lost = false;
  if (!row.crs.srid)
    declared->common = (Crs){0};
  return SQLITE_OK;
}

int declared_crs_admit(DeclaredCrs *declared, const char *name, Crs crs, char **error) {
  Crs common = declared->common;
  if (crs_narrow(&common, crs))
    return SQLITE_OK;
  if (crs.srid == SRID_WGS84 || common.srid == SRID_WGS84)
    return error_set(error, SQLITE_ERROR,
                     "mixed SRIDs: expected SRID %d as in the rows of %s, got %d; transform it first",
                     common.srid, name, crs.srid);
  if (declared->logged_srid != crs.srid)
    sqlite3_log(SQLITE_WARNING,
                "geodesic: %s: its rows are in SRID %d, and a point in SRID %d is taken to be so too", name,
                common.srid, crs.srid);
  declared->logged_srid = crs.srid;
  return SQLITE_OK;
}

int declared_crs_peek(Store *store, Crs *crs, bool *known, char **error) {
  ASSERT(store->kind == TABLE_MAP && store->described);
  *crs = (Crs){0};
  int64_t recorded = 0;
  if (!store->options.content)
    TRY_SQL(query_single_integer(store, QUERY_SRID, &recorded, error));
  *known = !store->options.content && !recorded;
  if (*known)
    return SQLITE_OK;
  StoredRow row = {0};
  StoreQuery rows;
  int code = query_open_at(&rows, store, QUERY_RANGE, INT64_MIN, error);
  bool has_rows = query_next(&rows, &code, error);
  if (has_rows)
    code = row_read(&rows, &store->output, &row, error);
  query_close(&rows);
  shape_free(&store->connection->host, &row.shape);
  *crs = row.crs;
  *known = !has_rows || row.crs.srid;
  return code;
}
