// Reads a table's rows as the columns that users see.
#include "ext/table/scan.h"
#include "ext/store/schema.h"
#include "ext/table/lookup.h"

// A plan says which values xFilter gets, in this order, and which way to go.
enum { PLAN_EQUAL = 1, PLAN_LOW = 2, PLAN_HIGH = 4, PLAN_REVERSED = 8 };

typedef struct {
  sqlite3_vtab_cursor base;
  StoreQuery query;
  bool at_row;
  bool decoded; // whether `edge` or `row` is that of the current row
  RowEdge edge;
  StoredRow row;
} TableScan;

static bool is_id_column(int column) { return column <= MAP_ID; }

static int bound_of_constraint(const struct sqlite3_index_constraint *constraint) {
  if (!constraint->usable || !is_id_column(constraint->iColumn))
    return 0;
  switch (constraint->op) {
  case SQLITE_INDEX_CONSTRAINT_EQ:
  case SQLITE_INDEX_CONSTRAINT_IS:
    return PLAN_EQUAL;
  case SQLITE_INDEX_CONSTRAINT_GE:
  case SQLITE_INDEX_CONSTRAINT_GT:
    return PLAN_LOW;
  case SQLITE_INDEX_CONSTRAINT_LE:
  case SQLITE_INDEX_CONSTRAINT_LT:
    return PLAN_HIGH;
  default:
    return 0;
  }
}

// The bounds are applied inclusively, and SQLite tests them again.
int scan_best_index(sqlite3_vtab *vtab, sqlite3_index_info *info) {
  Table *table = (Table *)vtab;
  table->catalog->planned = table;
  int plan = 0, count = 0;
  for (int bound = PLAN_EQUAL; bound <= PLAN_HIGH && plan != PLAN_EQUAL; bound *= 2)
    for (int i = 0; i < info->nConstraint && !(plan & bound); i++)
      if (bound_of_constraint(&info->aConstraint[i]) == bound) {
        info->aConstraintUsage[i].argvIndex = ++count;
        plan |= bound;
      }
  if (plan == PLAN_EQUAL) {
    info->estimatedRows = 1;
    info->idxFlags = SQLITE_INDEX_SCAN_UNIQUE;
  } else {
    info->estimatedRows = 100000 >> (3 * count);
    if (info->nOrderBy > 0 && is_id_column(info->aOrderBy[0].iColumn)) {
      info->orderByConsumed = 1;
      plan |= info->aOrderBy[0].desc ? PLAN_REVERSED : 0;
    }
  }
  info->estimatedCost = 10 + 2 * (double)info->estimatedRows;
  info->idxNum = plan;
  return SQLITE_OK;
}

int scan_open(sqlite3_vtab *vtab, sqlite3_vtab_cursor **cursor) {
  (void)vtab;
  TableScan *scan = sqlite3_malloc64(sizeof *scan);
  if (!scan)
    return SQLITE_NOMEM;
  *scan = (TableScan){0};
  *cursor = &scan->base;
  return SQLITE_OK;
}

int scan_close(sqlite3_vtab_cursor *cursor) {
  query_close(&((TableScan *)cursor)->query);
  sqlite3_free(cursor);
  return SQLITE_OK;
}

static int scan_start(TableScan *scan, int plan, sqlite3_value **values, char **error) {
  Table *table = (Table *)scan->base.pVtab;
  query_close(&scan->query);
  TRY_SQL(schema_describe(&table->store, error));
  QueryKind kind = plan & PLAN_EQUAL ? QUERY_ROW : plan & PLAN_REVERSED ? QUERY_REVERSED : QUERY_RANGE;
  TRY_SQL(query_open_at(&scan->query, &table->store, kind, INT64_MIN, error));
  sqlite3_value *low = plan & (PLAN_EQUAL | PLAN_LOW) ? *values++ : NULL;
  return query_narrow(&scan->query, low, plan & PLAN_HIGH ? *values : NULL);
}

// Entering stops a view in the place of NAME_rows from recursing.
static int scan_advance(TableScan *scan, bool starting, int plan, sqlite3_value **values) {
  Table *table = (Table *)scan->base.pVtab;
  char *error = NULL;
  scan->at_row = scan->decoded = false;
  int code = connection_enter(table->store.connection, &error);
  if (code == SQLITE_OK) {
    if (starting)
      code = scan_start(scan, plan, values, &error);
    scan->at_row = query_next(&scan->query, &code, &error);
    connection_leave(table->store.connection);
  }
  return table_finish(table, code, error);
}

int scan_filter(sqlite3_vtab_cursor *cursor, int plan, const char *unused, int count,
                sqlite3_value **values) {
  (void)unused;
  (void)count;
  return scan_advance((TableScan *)cursor, true, plan, values);
}

int scan_next(sqlite3_vtab_cursor *cursor) { return scan_advance((TableScan *)cursor, false, 0, NULL); }

int scan_eof(sqlite3_vtab_cursor *cursor) { return !((TableScan *)cursor)->at_row; }

int scan_rowid(sqlite3_vtab_cursor *cursor, sqlite3_int64 *rowid) {
  *rowid = query_integer(&((TableScan *)cursor)->query, ROW_ID);
  return SQLITE_OK;
}

static int give_stored(const TableScan *scan, sqlite3_context *context, int column) {
  sqlite3_result_value(context, query_value(&scan->query, column));
  return SQLITE_OK;
}

static int give_map_column(TableScan *scan, sqlite3_context *context, int column, char **error) {
  if (column == MAP_ROLE && scan->query.store->options.scene.has_roles)
    return give_stored(scan, context, ROW_ROLE);
  if (column > MAP_Y2)
    return SQLITE_OK;
  if (column == MAP_GEOM && !row_has_numbers(&scan->query))
    return give_stored(scan, context, ROW_GEOM);
  if (!scan->decoded)
    TRY_SQL(row_read_ends(&scan->query, &scan->edge, error));
  scan->decoded = true;
  if (column == MAP_GEOM)
    write_line(context, &scan->query.store->output, scan->edge.points, 2);
  else if (scan->edge.exists)
    sqlite3_result_double(context, scan->edge.ends[column - MAP_X1]);
  return SQLITE_OK;
}

static int give_site_number(const TableScan *scan, sqlite3_context *context, int column) {
  int stored = ROW_NUMBERS + column - SITE_X;
  sqlite3_value *value = query_value(&scan->query, stored);
  if (value_is_blank(value))
    return SQLITE_OK;
  if (column == SITE_VALUE && sqlite3_value_type(value) == SQLITE_INTEGER)
    return give_stored(scan, context, stored);
  double number;
  Reading reading;
  int code = read_number(value, &number, &reading);
  if (code == SQLITE_ERROR) // shown as it is, so that the row can be found and mended
    return give_stored(scan, context, stored);
  if (code == SQLITE_OK)
    sqlite3_result_double(context, number);
  return code;
}

// Of the point and the numbers, one is stored and the other is made from it.
static int give_site_column(TableScan *scan, sqlite3_context *context, int column, char **error) {
  Table *table = (Table *)scan->base.pVtab;
  bool has_geometry = table->store.content.columns[CONTENT_GEOMETRY];
  if (column > SITE_GEOM)
    return SQLITE_OK;
  if (column == SITE_GEOM && has_geometry)
    return give_stored(scan, context, ROW_GEOM);
  if (column == SITE_VALUE || (column != SITE_GEOM && !has_geometry))
    return give_site_number(scan, context, column);
  Output output;
  TRY_SQL(table_output(table, &output, error));
  if (!scan->decoded)
    TRY_SQL(row_read(&scan->query, &output, &scan->row, error));
  scan->decoded = true;
  Point point = scan->row.site.point;
  if (scan->row.has_site && column == SITE_GEOM)
    write_point(context, &output, point);
  else if (scan->row.has_site)
    sqlite3_result_double(context, grid_value(&output.grid, column == SITE_X ? point.x : point.y));
  return SQLITE_OK;
}

int scan_column(sqlite3_vtab_cursor *cursor, sqlite3_context *context, int column) {
  TableScan *scan = (TableScan *)cursor;
  Table *table = (Table *)scan->base.pVtab;
  if (is_id_column(column))
    return give_stored(scan, context, ROW_ID);
  if (sqlite3_vtab_nochange(context))
    return SQLITE_OK;
  char *error = NULL;
  int code =
      (table->store.kind == TABLE_MAP ? give_map_column : give_site_column)(scan, context, column, &error);
  return table_finish(table, code, error);
}
