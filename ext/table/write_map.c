// Turns the columns written to a map into a stored row: a geometry, one edge, or a permanent ray.
#include "ext/table/table.h"

#include <math.h>
#include <string.h>

static const Output *output_of(const Write *write) { return &write->table->cache->map.output; }

static int refuse_both(char **error) {
  return error_set(error, SQLITE_ERROR, "expected geom or x1, y1, x2, y2, got both");
}

// ---- Geometry

// Finds whether any other row declares an srid; they all agree. It stops at the first, so it is slow only
// once.
static int compare_with_rows(const Write *write, int32_t srid, char **error) {
  int64_t own_id = write->old ? sqlite3_column_int64(write->old->statement, ROW_ID) : write->id;
  Row row = {0};
  Query rows;
  int code = query_open_at(&rows, write->table, SLOT_RANGE, INT64_MIN, error);
  while (!row.srid && query_next(&rows, &code, error)) {
    int64_t id = sqlite3_column_int64(rows.statement, ROW_ID);
    if (id != write->id && id != own_id)
      code = row_read(&rows, output_of(write), &row, error);
  }
  query_close(&rows);
  shape_free(&write->table->connection->host, &row.shape);
  return code == SQLITE_OK && row.srid && row.srid != srid ? row_mixed_srids(srid, row.srid, row.id, error)
                                                           : code;
}

// In a map without an srid, rows that declare one must agree with each other.
static int record_srid(const Write *write, int32_t srid, char **error) {
  Query query;
  int code = query_open(&query, write->table, SLOT_SRID, error);
  int64_t last = query_next(&query, &code, error) ? sqlite3_column_int64(query.statement, 0) : 0;
  query_close(&query);
  if (code != SQLITE_OK || last == srid)
    return code;
  if (last)
    TRY_SQL(compare_with_rows(write, srid, error));
  char text[16];
  return storage_set_config(write->table, "srid", sqlite3_snprintf(sizeof text, text, "%d", srid), error);
}

static int bind_geometry(const Write *write, char **error) {
  sqlite3_value *geom = write->columns[MAP_GEOM];
  // Bound before it is read, since reading may convert it.
  TRY_SQL(sqlite3_bind_value(write->store, ROW_GEOM + 1, geom));
  Row row = {0};
  int code = row_read_walls(write->table, output_of(write), geom, &row, error);
  shape_free(&write->table->connection->host, &row.shape);
  return code == SQLITE_OK && row.srid && !srid_is_defined(output_of(write)->srid) ? record_srid(write, row.srid, error)
                                                                  : code;
}

// ---- One edge

// An end that is not given keeps its number from `old`.
static int bind_edge(const Write *write, const Edge *old, char **error) {
  double ends[4];
  for (int i = 0; i < 4; i++) {
    ends[i] = old->ends[i];
    int64_t steps;
    if (!old->exists || write_gives(write, MAP_X1 + i))
      TRY_SQL(row_read_coordinate(&output_of(write)->grid, write->columns[MAP_X1 + i], END_NAMES[i], &ends[i],
                                  &steps, error));
  }
  write_numbers(write, ends, 4);
  return SQLITE_OK;
}

static bool same_bytes(sqlite3_value *a, sqlite3_value *b) {
  if (sqlite3_value_type(a) != sqlite3_value_type(b))
    return false;
  int size = sqlite3_value_bytes(a); // which gives text the same encoding
  if (size != sqlite3_value_bytes(b))
    return false;
  const void *first = sqlite3_value_blob(a), *second = sqlite3_value_blob(b);
  return size == 0 || (first && second && memcmp(first, second, (size_t)size) == 0);
}

// For an update that changes the ends, and may be handed geom without having set it.
static int refuse_new_geometry(const Write *write, const Edge *old, char **error) {
  sqlite3_value *geom = write->columns[MAP_GEOM];
  if (!write_gives(write, MAP_GEOM) || sqlite3_value_type(geom) == SQLITE_NULL)
    return SQLITE_OK;
  if (!write->old)
    return refuse_both(error);
  if (!old->exists)
    return same_bytes(geom, sqlite3_column_value(write->old->statement, ROW_GEOM)) ? SQLITE_OK
                                                                                   : refuse_both(error);
  Row row = {0};
  int code = row_read_walls(write->table, output_of(write), geom, &row, error);
  if (code == SQLITE_OK &&
      !(row_is_edge(&row) && memcmp(row.shape.points.at, old->points, sizeof old->points) == 0))
    code = refuse_both(error);
  shape_free(&write->table->connection->host, &row.shape);
  return code;
}

// ---- Permanent rays

static int no_wall(const char *why, char **error) {
  return error_set(error, SQLITE_CONSTRAINT_VTAB, "the ray makes no wall: %s", why);
}

static int read_ray(const Write *write, Point *origin, Point *direction, double *max, char **error) {
  const Grid *grid = &output_of(write)->grid;
  sqlite3_value **columns = write->columns;
  if (write->old || write_gives(write, MAP_GEOM) || write_gives(write, MAP_X2) || write_gives(write, MAP_Y2))
    return error_set(error, SQLITE_ERROR,
                     "expected dx and dy in an INSERT with x1 and y1, and no geom, x2 or y2");
  if (!write_gives(write, MAP_X1) || !write_gives(write, MAP_Y1) || !write_gives(write, MAP_DX) ||
      !write_gives(write, MAP_DY))
    return no_wall("x1, y1, dx or dy is NULL", error);
  double x, y, dx, dy;
  TRY_SQL(row_read_coordinate(grid, columns[MAP_X1], "x1", &x, &origin->x, error));
  TRY_SQL(row_read_coordinate(grid, columns[MAP_Y1], "y1", &y, &origin->y, error));
  TRY_SQL(row_read_number(columns[MAP_DX], "dx", &dx, error));
  TRY_SQL(row_read_number(columns[MAP_DY], "dy", &dy, error));
  if (write_gives(write, MAP_MAX_DISTANCE))
    TRY_SQL(row_read_number(columns[MAP_MAX_DISTANCE], "max_distance", max, error));
  if (*max < 0)
    return error_set(error, SQLITE_ERROR, "max_distance: expected a distance of 0 or more, got %!.15g", *max);
  if (dx == 0 && dy == 0)
    return no_wall("its direction is zero", error);
  if (!grid_direction(grid, dx, dy, direction))
    return error_set(error, SQLITE_ERROR, "dx, dy: expected a finite direction, got %!.15g, %!.15g", dx, dy);
  return SQLITE_OK;
}

static int bind_ray(const Write *write, char **error) {
  Point origin = {0, 0}, direction = {0, 0}, from, to;
  double max = INFINITY;
  TRY_SQL(read_ray(write, &origin, &direction, &max, error));
  Table *table = write->table;
  int code, attempts = 0;
  do
    code = table_refresh(table, error);
  while (table_should_retry(table, &code, &attempts, error));
  TRY_SQL(code);
  bool found;
  TRY_SQL(error_from_status(
      error, scene_permanent_ray(table->cache->map.scene, origin, direction, max, &found, &from, &to)));
  if (!found)
    return no_wall("it has no end or no length", error);
  const Grid *grid = &output_of(write)->grid;
  double ends[4] = {grid_value(grid, from.x), grid_value(grid, from.y), grid_value(grid, to.x),
                    grid_value(grid, to.y)};
  write_numbers(write, ends, 4);
  return SQLITE_OK;
}

static bool gives_value(const Write *write, int first, int last) {
  for (int column = first; column <= last; column++)
    if (sqlite3_value_type(write->columns[column]) != SQLITE_NULL)
      return true;
  return false;
}

int write_bind_map(const Write *write, char **error) {
  if (gives_value(write, MAP_DX, MAP_MAX_DISTANCE))
    return bind_ray(write, error);
  // Ends that are only set to NULL, beside a geom, leave the row to that.
  if (write_gives(write, MAP_GEOM) && !gives_value(write, MAP_X1, MAP_Y2))
    return bind_geometry(write, error);

  Edge old = {0};
  bool gives_ends = false, changes_ends = false;
  for (int i = 0; i < 4; i++)
    gives_ends |= write_gives(write, MAP_X1 + i);
  if (gives_ends && write->old)
    TRY_SQL(row_read_ends(write->old, &old, error));
  for (int i = 0; i < 4; i++)
    changes_ends |= write_changes_number(write, MAP_X1 + i, old.exists, old.ends[i]);
  if (changes_ends) {
    TRY_SQL(refuse_new_geometry(write, &old, error));
    return bind_edge(write, &old, error);
  }
  if (write_gives(write, MAP_GEOM))
    return bind_geometry(write, error);
  return write->old ? write_keep(write, ROW_GEOM, 5) : SQLITE_OK;
}
