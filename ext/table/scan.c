// Reads a table's rows. This builds nothing, so it works on a map that is too large or has a malformed row.
#include "ext/table/table.h"

// A plan says which values xFilter gets, in this order, and which way to go.
enum { PLAN_EQUAL = 1, PLAN_LOW = 2, PLAN_HIGH = 4, PLAN_REVERSED = 8 };

typedef struct {
  sqlite3_vtab_cursor base;
  Query query;
  bool at_row;
  bool decoded; // whether `edge` or `row` is that of the current row
  Edge edge;
  Row row;
} Scan;

static bool is_id(int column) { return column <= MAP_ID; }

static int bound_of(const struct sqlite3_index_constraint *constraint) {
  if (!constraint->usable || !is_id(constraint->iColumn))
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
  table->connection->planned = table;
  int plan = 0, count = 0;
  for (int bound = PLAN_EQUAL; bound <= PLAN_HIGH && plan != PLAN_EQUAL; bound *= 2)
    for (int i = 0; i < info->nConstraint && !(plan & bound); i++)
      if (bound_of(&info->aConstraint[i]) == bound) {
        info->aConstraintUsage[i].argvIndex = ++count;
        plan |= bound;
      }
  if (plan == PLAN_EQUAL) {
    info->estimatedRows = 1;
    info->idxFlags = SQLITE_INDEX_SCAN_UNIQUE;
  } else {
    info->estimatedRows = 100000 >> (3 * count);
    if (info->nOrderBy > 0 && is_id(info->aOrderBy[0].iColumn)) {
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
  Scan *scan = sqlite3_malloc64(sizeof *scan);
  if (!scan)
    return SQLITE_NOMEM;
  *scan = (Scan){0};
  *cursor = &scan->base;
  return SQLITE_OK;
}

int scan_close(sqlite3_vtab_cursor *cursor) {
  query_close(&((Scan *)cursor)->query);
  sqlite3_free(cursor);
  return SQLITE_OK;
}

static int start(Scan *scan, int plan, sqlite3_value **values, char **error) {
  Table *table = (Table *)scan->base.pVtab;
  query_close(&scan->query);
  TRY_SQL(table_describe(table, error));
  Slot slot = plan & PLAN_EQUAL ? SLOT_ROW : plan & PLAN_REVERSED ? SLOT_REVERSED : SLOT_RANGE;
  TRY_SQL(query_open_at(&scan->query, table, slot, INT64_MIN, error));
  if (plan & (PLAN_EQUAL | PLAN_LOW))
    TRY_SQL(sqlite3_bind_value(scan->query.statement, 1, *values++));
  return plan & PLAN_HIGH ? sqlite3_bind_value(scan->query.statement, 2, *values) : SQLITE_OK;
}

// Entering stops a view in the place of NAME_rows from recursing.
static int advance(Scan *scan, bool starting, int plan, sqlite3_value **values) {
  Table *table = (Table *)scan->base.pVtab;
  char *error = NULL;
  scan->at_row = scan->decoded = false;
  int code = connection_enter(table->connection, &error);
  if (code == SQLITE_OK) {
    if (starting)
      code = start(scan, plan, values, &error);
    scan->at_row = query_next(&scan->query, &code, &error);
    connection_leave(table->connection);
  }
  return table_finish(table, code, error);
}

int scan_filter(sqlite3_vtab_cursor *cursor, int plan, const char *unused, int count,
                sqlite3_value **values) {
  (void)unused;
  (void)count;
  return advance((Scan *)cursor, true, plan, values);
}

int scan_next(sqlite3_vtab_cursor *cursor) { return advance((Scan *)cursor, false, 0, NULL); }

int scan_eof(sqlite3_vtab_cursor *cursor) { return !((Scan *)cursor)->at_row; }

int scan_rowid(sqlite3_vtab_cursor *cursor, sqlite3_int64 *rowid) {
  *rowid = sqlite3_column_int64(((Scan *)cursor)->query.statement, ROW_ID);
  return SQLITE_OK;
}

static int give_stored(const Scan *scan, sqlite3_context *context, int column) {
  sqlite3_result_value(context, sqlite3_column_value(scan->query.statement, column));
  return SQLITE_OK;
}

static int give_map_column(Scan *scan, sqlite3_context *context, int column, char **error) {
  if (column > MAP_Y2)
    return SQLITE_OK;
  if (column == MAP_GEOM && !row_has_numbers(&scan->query))
    return give_stored(scan, context, ROW_GEOM);
  if (!scan->decoded)
    TRY_SQL(row_read_ends(&scan->query, &scan->edge, error));
  scan->decoded = true;
  if (column == MAP_GEOM)
    write_line(context, &scan->query.table->cache->map.output, scan->edge.points, 2);
  else if (scan->edge.exists)
    sqlite3_result_double(context, scan->edge.ends[column - MAP_X1]);
  return SQLITE_OK;
}

static int give_site_number(const Scan *scan, sqlite3_context *context, int column) {
  int stored = ROW_NUMBERS + column - SITE_X;
  sqlite3_value *value = sqlite3_column_value(scan->query.statement, stored);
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
static int give_site_column(Scan *scan, sqlite3_context *context, int column, char **error) {
  Table *table = scan->query.table;
  bool has_geometry = table->content.columns[ROLE_GEOMETRY];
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
  Scan *scan = (Scan *)cursor;
  Table *table = scan->query.table;
  if (is_id(column))
    return give_stored(scan, context, ROW_ID);
  if (sqlite3_vtab_nochange(context))
    return SQLITE_OK;
  char *error = NULL;
  int code = (table->kind == TABLE_MAP ? give_map_column : give_site_column)(scan, context, column, &error);
  return table_finish(table, code, error);
}
