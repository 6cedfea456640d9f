// Reads what a row holds: walls, or a site.
#include "ext/store/row.h"

#include "core/geometry/lonlat.h"

#include <math.h>

const char *const END_NAMES[4] = {"x1", "y1", "x2", "y2"};

int row_prefix_error(int64_t id, int code, char **error) {
  return code != SQLITE_OK && *error ? error_set(error, code, "row %lld: %s", (long long)id, *error) : code;
}

int row_narrow_crs(Crs crs, int64_t id, Crs *common, int64_t *witness, char **error) {
  Crs before = *common;
  if (!crs_narrow(common, crs))
    return error_set(error, SQLITE_ERROR,
                     "mixed SRIDs: expected SRID %d as in row %lld, got %d; transform it first", common->srid,
                     (long long)*witness, crs.srid);
  if (common->srid != before.srid || common->vertical_srid != before.vertical_srid)
    *witness = id;
  return SQLITE_OK;
}

static int finish_row_geometry(int code, const Reading *reading, const Output *output, StoredRow *row,
                               char **error) {
  if (code == SQLITE_ERROR)
    return error_set(error, code, "%s", reading->error);
  TRY_SQL(code);
  row->crs = srid_is_defined(reading->crs.srid) ? reading->crs : (Crs){0};
  if (!crs_matches(reading->crs, output->srid))
    return error_set(error, SQLITE_ERROR,
                     "mixed SRIDs: expected the map's SRID %d, got %d; transform it first", output->srid,
                     row->crs.srid);
  return SQLITE_OK;
}

int row_read_walls(const Host *host, const Output *output, sqlite3_value *geom, StoredRow *row,
                   char **error) {
  Reading reading;
  int code = read_walls(host, output, geom, &row->shape, &reading);
  if (code == SQLITE_OK && shape_is_too_large(&row->shape))
    return error_set(error, SQLITE_TOOBIG, "too many segments: the limit is %d; simplify the geometry",
                     LIMIT_EDGES);
  if (code == SQLITE_OK && output->on_sphere && !output->has_arcs && shape_has_too_many_chords(&row->shape))
    return error_set(error, SQLITE_TOOBIG,
                     "too many segments once chords follow them: the limit is %d; simplify the geometry, or "
                     "use edges=arcs",
                     LIMIT_EDGES);
  return finish_row_geometry(code, &reading, output, row, error);
}

int row_read_point(const Host *host, const Output *output, sqlite3_value *geom, StoredRow *row,
                   char **error) {
  Reading reading;
  int code = read_point(host, output, geom, &row->has_site, &row->site.point, &reading);
  return finish_row_geometry(code, &reading, output, row, error);
}

static int finish_row_column(int code, const Reading *reading, const char *name, char **error) {
  return code == SQLITE_ERROR ? error_set(error, code, "%s: %s", name, reading->error) : code;
}

int row_read_number(sqlite3_value *value, const char *name, double *number, char **error) {
  Reading reading;
  return finish_row_column(read_number(value, number, &reading), &reading, name, error);
}

int row_read_coordinate(const Output *output, Axis axis, sqlite3_value *value, const char *name,
                        double *number, int64_t *steps, char **error) {
  TRY_SQL(row_read_number(value, name, number, error));
  if (coordinate_round(output, axis, *number, steps))
    return SQLITE_OK;
  Reading reading; // the reader has the words for it
  return finish_row_column(read_coordinate(output, axis, value, steps, &reading), &reading, name, error);
}

int row_read_role(sqlite3_value *value, const char *name, Role *role, char **error) {
  Reading reading;
  return finish_row_column(read_role(value, role, &reading), &reading, name, error);
}

int row_admit_edge(const Output *output, const Point ends[2], char **error) {
  Reading reading;
  return finish_row_column(segment_admit(output, ends[0], ends[1], &reading), &reading, "x1, y1, x2, y2",
                           error);
}

bool row_is_edge(const StoredRow *row) {
  return row->shape.runs.count == 1 && row->shape.runs.at[0].kind == RUN_LINE && row->shape.points.count == 2;
}

bool row_has_numbers(const StoreQuery *query) {
  for (int i = 0; i < 4; i++)
    if (sqlite3_column_type(query->statement, ROW_NUMBERS + i) != SQLITE_NULL)
      return true;
  return false;
}

// Reads the two numbers from column `first` on.
static int read_stored_point(const StoreQuery *query, int first, const Output *output,
                             const char *const names[2], double numbers[2], Point *point, char **error) {
  TRY_SQL(row_read_coordinate(output, AXIS_X, query_value(query, first), names[0], &numbers[0], &point->x,
                              error));
  return row_read_coordinate(output, AXIS_Y, query_value(query, first + 1), names[1], &numbers[1], &point->y,
                             error);
}

static int read_stored_edge(const StoreQuery *query, double ends[4], Point points[2], char **error) {
  const Output *output = &query->store->output;
  TRY_SQL(read_stored_point(query, ROW_NUMBERS, output, END_NAMES, ends, &points[0], error));
  TRY_SQL(read_stored_point(query, ROW_NUMBERS + 2, output, END_NAMES + 2, ends + 2, &points[1], error));
  return row_admit_edge(output, points, error);
}

static Status shape_of_edge(const Host *host, const Point points[2], Shape *shape) {
  shape_clear(shape);
  TRY(shape_begin_run(host, shape, RUN_LINE));
  TRY(shape_add_point(host, shape, points[0]));
  return shape_add_point(host, shape, points[1]);
}

static int read_stored_walls(const StoreQuery *query, const Output *output, StoredRow *row, char **error) {
  if (!row_has_numbers(query))
    return row_read_walls(&query->store->connection->host, output, query_value(query, ROW_GEOM), row, error);
  if (sqlite3_column_type(query->statement, ROW_GEOM) != SQLITE_NULL)
    return error_set(error, SQLITE_ERROR, "expected geom or x1, y1, x2, y2, got both");
  double ends[4];
  Point points[2];
  TRY_SQL(read_stored_edge(query, ends, points, error));
  return error_from_status(error, shape_of_edge(&query->store->connection->host, points, &row->shape));
}

static int read_map_row(const StoreQuery *query, const Output *output, StoredRow *row, char **error) {
  const Store *store = query->store;
  row->shape.role = ROLE_WALL;
  TRY_SQL(read_stored_walls(query, output, row, error));
  if (!store->options.scene.has_roles)
    return SQLITE_OK;
  char *const *names = store->options.content ? store->content.columns : store->options.columns;
  return row_read_role(query_value(query, ROW_ROLE), names[CONTENT_ROLE], &row->shape.role, error);
}

static int read_site_row(const StoreQuery *query, const Output *output, StoredRow *row, char **error) {
  static const char *const OWN_NAMES[CONTENT_COLUMNS] = {NULL, "x", "y", "value"};
  const Store *store = query->store;
  const char *const *names = store->options.content ? (const char *const *)store->content.columns : OWN_NAMES;
  sqlite3_value *values[3];
  for (int i = 0; i < 3; i++)
    values[i] = query_value(query, ROW_NUMBERS + i);
  row->site = (Site){.id = row->id, .value = NAN};
  row->has_site = !value_is_blank(values[0]) && !value_is_blank(values[1]);
  double numbers[2];
  if (row->has_site)
    TRY_SQL(
        read_stored_point(query, ROW_NUMBERS, output, names + CONTENT_X, numbers, &row->site.point, error));
  else
    TRY_SQL(row_read_point(&store->connection->host, output, query_value(query, ROW_GEOM), row, error));
  row->site.point = point_within_range(output, row->site.point);
  return value_is_blank(values[2])
             ? SQLITE_OK
             : row_read_number(values[2], names[CONTENT_VALUE], &row->site.value, error);
}

static int fail_on_stored_row(const StoreQuery *query, int code, char **error) {
  const Store *store = query->store;
  code = row_prefix_error(query_integer(query, ROW_ID), code, error);
  if (code != SQLITE_ERROR || !store->options.content)
    return store_damage(code, error);
  return error_set(error, code, "%s; correct or delete that row of %s", *error, store->content.table);
}

int row_read(const StoreQuery *query, const Output *output, StoredRow *row, char **error) {
  row->id = query_integer(query, ROW_ID);
  row->crs = (Crs){0};
  int code = (query->store->kind == TABLE_MAP ? read_map_row : read_site_row)(query, output, row, error);
  return code == SQLITE_OK ? code : fail_on_stored_row(query, code, error);
}

int row_read_ends(const StoreQuery *query, RowEdge *edge, char **error) {
  const Store *store = query->store;
  ASSERT(store->kind == TABLE_MAP);
  edge->exists = row_has_numbers(query);
  if (edge->exists)
    return fail_on_stored_row(query, read_stored_edge(query, edge->ends, edge->points, error), error);
  const Output *output = &store->output;
  StoredRow row = {0};
  int code = fail_on_stored_row(query, read_stored_walls(query, output, &row, error), error);
  edge->exists = code == SQLITE_OK && row_is_edge(&row);
  for (int i = 0; edge->exists && i < 2; i++) {
    edge->points[i] = row.shape.points.at[i];
    edge->ends[2 * i] = grid_value(&output->grid, edge->points[i].x);
    edge->ends[2 * i + 1] = grid_value(&output->grid, edge->points[i].y);
  }
  shape_free(&store->connection->host, &row.shape);
  return code;
}
