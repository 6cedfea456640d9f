// Turns the columns written to a map into a stored row: a geometry, one edge, or a permanent ray; and its
// role.
#include "ext/table/change_map.h"
#include "ext/table/refresh.h"

#include <math.h>
#include <string.h>

static const Output *change_output(const RowChange *change) { return &change->table->store.output; }

static int refuse_both(char **error) {
  return error_set(error, SQLITE_ERROR, "expected geom or x1, y1, x2, y2, got both");
}

// ---- Geometry

static int set_row_geometry(const RowChange *change, char **error) {
  sqlite3_value *geom = change->columns[MAP_GEOM];
  // Copied before it is read, since reading may convert it.
  TRY_SQL(row_write_value(change->write, ROW_GEOM, geom));
  StoredRow row = {0};
  int code = row_read_walls(change_host(change), change_output(change), geom, &row, error);
  shape_free(change_host(change), &row.shape);
  return code == SQLITE_OK ? row_write_declare_crs(change->write, row.crs, error) : code;
}

// ---- One edge

// An end that is not given keeps its number from `old`.
static int set_row_edge(const RowChange *change, const RowEdge *old, char **error) {
  double ends[4];
  Point points[2] = {old->points[0], old->points[1]};
  for (int i = 0; i < 4; i++) {
    ends[i] = old->ends[i];
    if (!old->exists || change_gives(change, MAP_X1 + i))
      TRY_SQL(row_read_coordinate(change_output(change), i % 2 ? AXIS_Y : AXIS_X, change->columns[MAP_X1 + i],
                                  END_NAMES[i], &ends[i], i % 2 ? &points[i / 2].y : &points[i / 2].x,
                                  error));
  }
  TRY_SQL(row_admit_edge(change_output(change), points, error));
  row_write_numbers(change->write, ROW_NUMBERS, ends, 4);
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
static int refuse_new_geometry(const RowChange *change, const RowEdge *old, char **error) {
  sqlite3_value *geom = change->columns[MAP_GEOM];
  if (!change_gives(change, MAP_GEOM) || sqlite3_value_type(geom) == SQLITE_NULL)
    return SQLITE_OK;
  if (!change->old)
    return refuse_both(error);
  if (!old->exists)
    return same_bytes(geom, query_value(change->old, ROW_GEOM)) ? SQLITE_OK : refuse_both(error);
  StoredRow row = {0};
  int code = row_read_walls(change_host(change), change_output(change), geom, &row, error);
  if (code == SQLITE_OK &&
      !(row_is_edge(&row) && memcmp(row.shape.points.at, old->points, sizeof old->points) == 0))
    code = refuse_both(error);
  shape_free(change_host(change), &row.shape);
  return code;
}

// ---- Permanent rays

static int refuse_ray(const char *why, char **error) {
  return error_set(error, SQLITE_CONSTRAINT_VTAB, "the ray makes no wall: %s", why);
}

static int read_permanent_ray(const RowChange *change, Point *origin, Point *direction, double *max,
                              char **error) {
  const Output *output = change_output(change);
  sqlite3_value **columns = change->columns;
  if (change->old || change_gives(change, MAP_GEOM) || change_gives(change, MAP_X2) ||
      change_gives(change, MAP_Y2))
    return error_set(error, SQLITE_ERROR,
                     "expected dx and dy in an INSERT with x1 and y1, and no geom, x2 or y2");
  if (!change_gives(change, MAP_X1) || !change_gives(change, MAP_Y1) || !change_gives(change, MAP_DX) ||
      !change_gives(change, MAP_DY))
    return refuse_ray("x1, y1, dx or dy is NULL", error);
  double x, y, dx, dy;
  TRY_SQL(row_read_coordinate(output, AXIS_X, columns[MAP_X1], "x1", &x, &origin->x, error));
  TRY_SQL(row_read_coordinate(output, AXIS_Y, columns[MAP_Y1], "y1", &y, &origin->y, error));
  TRY_SQL(row_read_number(columns[MAP_DX], "dx", &dx, error));
  TRY_SQL(row_read_number(columns[MAP_DY], "dy", &dy, error));
  if (change_gives(change, MAP_MAX_DISTANCE))
    TRY_SQL(row_read_number(columns[MAP_MAX_DISTANCE], "max_distance", max, error));
  if (*max < 0)
    return error_set(error, SQLITE_ERROR, "max_distance: expected a distance of 0 or more, got %!.15g", *max);
  if (dx == 0 && dy == 0)
    return refuse_ray("its direction is zero", error);
  if (!grid_direction(&output->grid, dx, dy, direction))
    return error_set(error, SQLITE_ERROR, "dx, dy: expected a finite direction, got %!.15g, %!.15g", dx, dy);
  return SQLITE_OK;
}

static void set_row_ends(const RowChange *change, const Point points[2]) {
  const Grid *grid = &change_output(change)->grid;
  double ends[4] = {grid_value(grid, points[0].x), grid_value(grid, points[0].y),
                    grid_value(grid, points[1].x), grid_value(grid, points[1].y)};
  row_write_numbers(change->write, ROW_NUMBERS, ends, 4);
}

// On a sphere, a ray that needs more than two points is stored as geometry.
static int set_row_ray(const RowChange *change, char **error) {
  Point origin = {0, 0}, direction = {0, 0};
  double max = INFINITY;
  TRY_SQL(read_permanent_ray(change, &origin, &direction, &max, error));
  Table *table = change->table;
  TRY_SQL(table_refresh_in_place(table, error));
  PermanentRay line;
  Status status = scene_permanent_ray(table->cache->map.scene, origin, direction, max, &line);
  cache_unpin(table->cache);
  TRY_SQL(error_from_status(error, status));
  if (line.count == 0)
    return refuse_ray("it has no end or no length", error);
  if (!change_output(change)->on_sphere) {
    set_row_ends(change, line.at);
    return SQLITE_OK;
  }
  Shape drawn = {0};
  int code = error_from_status(error, sphere_draw_line(change_host(change), change_output(change)->has_arcs,
                                                       line.at, line.count, &drawn));
  if (code == SQLITE_OK && drawn.points.count == 2)
    set_row_ends(change, drawn.points.at);
  else if (code == SQLITE_OK)
    code = row_write_lines(change->write, &drawn);
  shape_free(change_host(change), &drawn);
  return code;
}

// ---- The row

static bool gives_value(const RowChange *change, int first, int last) {
  for (int column = first; column <= last; column++)
    if (sqlite3_value_type(change->columns[column]) != SQLITE_NULL)
      return true;
  return false;
}

static int set_row_role(const RowChange *change, char **error) {
  if (change->old && !change_gives(change, MAP_ROLE))
    return row_write_keep(change->write, ROW_ROLE, 1);
  sqlite3_value *value = change->columns[MAP_ROLE];
  TRY_SQL(row_write_value(change->write, ROW_ROLE, value));
  Role role;
  return row_read_role(value, change->table->store.options.columns[CONTENT_ROLE], &role, error);
}

int change_map_row(const RowChange *change, char **error) {
  if (change->table->store.options.scene.has_roles)
    TRY_SQL(set_row_role(change, error));
  if (gives_value(change, MAP_DX, MAP_MAX_DISTANCE))
    return set_row_ray(change, error);
  // Ends that are only set to NULL, beside a geom, leave the row to that.
  if (change_gives(change, MAP_GEOM) && !gives_value(change, MAP_X1, MAP_Y2))
    return set_row_geometry(change, error);

  RowEdge old = {0};
  bool gives_ends = false, changes_ends = false;
  for (int i = 0; i < 4; i++)
    gives_ends |= change_gives(change, MAP_X1 + i);
  if (gives_ends && change->old)
    TRY_SQL(row_read_ends(change->old, &old, error));
  for (int i = 0; i < 4; i++)
    changes_ends |= change_alters_number(change, MAP_X1 + i, old.exists, old.ends[i]);
  if (changes_ends) {
    TRY_SQL(refuse_new_geometry(change, &old, error));
    return set_row_edge(change, &old, error);
  }
  if (change_gives(change, MAP_GEOM))
    return set_row_geometry(change, error);
  return change->old ? row_write_keep(change->write, ROW_GEOM, 5) : SQLITE_OK;
}
