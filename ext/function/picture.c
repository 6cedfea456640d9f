// geodesic_svg, the aggregate. The map is copied at the first row, so finishing needs no table: SQLite also
// finishes an aggregate while it abandons a statement.
#include "ext/format/svg.h"
#include "ext/format/text.h"
#include "ext/function/arguments.h"
#include "ext/function/result.h"

#define PICTURE_FUNCTION "geodesic_svg"

// SQLite gives it zeroed.
typedef struct {
  char *map_name; // NULL until a row names one
  Drawing drawing;
  Shape figure;
  bool failed;
} Picture;

static int copy_map(Picture *picture, Catalog *catalog, sqlite3_value *name, char **error) {
  Lease lease = {0};
  int code = lease_take(&lease, catalog, TABLE_MAP, name, error);
  if (code == SQLITE_OK)
    code = error_from_status(error, drawing_set_map(&catalog->connection.host, &picture->drawing,
                                                    lease.map->scene, &lease.map->output));
  lease_release(&lease);
  return code;
}

static int choose_map(Picture *picture, Catalog *catalog, sqlite3_value *value, char **error) {
  bool is_first = !picture->map_name;
  if (is_first)
    TRY_SQL(copy_map(picture, catalog, value, error));
  const char *name = (const char *)sqlite3_value_text(value);
  if (name && is_first)
    picture->map_name = sqlite3_mprintf("%s", name);
  if (!name || !picture->map_name)
    return SQLITE_NOMEM;
  if (sqlite3_stricmp(name, picture->map_name) == 0)
    return SQLITE_OK;
  return error_set(error, SQLITE_ERROR, "argument 1 (map): expected %Q in every row, got %Q",
                   picture->map_name, name);
}

static int read_picture_colour(sqlite3_value *value, Text *colour) {
  if (sqlite3_value_type(value) == SQLITE_INTEGER) {
    *colour = svg_palette_colour(sqlite3_value_int64(value));
  } else if (sqlite3_value_type(value) != SQLITE_NULL) {
    const char *text = (const char *)sqlite3_value_text(value);
    if (!text)
      return SQLITE_NOMEM;
    *colour = (Text){text, text + sqlite3_value_bytes(value)};
  }
  return SQLITE_OK;
}

// Into the picture's figure.
static int read_picture_geometry(Picture *picture, const Host *host, sqlite3_value **values, int index,
                                 const char *name, char **error) {
  const Output *map = &picture->drawing.output;
  Reading reading;
  int code = read_figures(host, map, values[index], &picture->figure, &reading);
  return arguments_accept_geometry(code, &reading, map->srid, index, name, error);
}

static int picture_add_row(Picture *picture, Catalog *catalog, int count, sqlite3_value **values,
                           char **error) {
  const Host *host = &catalog->connection.host;
  TRY_SQL(choose_map(picture, catalog, values[0], error));
  TRY_SQL(read_picture_geometry(picture, host, values, 1, "geom", error));
  Text colour = svg_palette_colour(0);
  if (count > 2)
    TRY_SQL(read_picture_colour(values[2], &colour));
  TRY_SQL(error_from_status(error, drawing_add(host, &picture->drawing, &picture->figure, colour)));
  if (count > 3) {
    TRY_SQL(read_picture_geometry(picture, host, values, 3, "view", error));
    drawing_add_to_view(&picture->drawing, &picture->figure);
  }
  return SQLITE_OK;
}

static int write_picture(const Host *host, const Drawing *drawing, sqlite3_str *svg, char **error) {
  Box view = drawing->view;
  if (drawing->has_view && (view.min.x == view.max.x || view.min.y == view.max.y))
    return error_set(error, SQLITE_ERROR,
                     "argument 4 (view): expected a bounding box with a width and a height, got no %s",
                     view.min.x == view.max.x ? "width" : "height");
  return error_from_status(error, svg_write(host, drawing, svg));
}

void picture_step(sqlite3_context *context, int count, sqlite3_value **values) {
  if (sqlite3_value_type(values[0]) == SQLITE_NULL)
    return;
  Picture *picture = sqlite3_aggregate_context(context, sizeof *picture);
  char *error = NULL;
  int code =
      picture ? picture_add_row(picture, sqlite3_user_data(context), count, values, &error) : SQLITE_NOMEM;
  if (code == SQLITE_OK)
    return;
  if (picture)
    picture->failed = true;
  result_error(context, PICTURE_FUNCTION, code, error);
}

void picture_final(sqlite3_context *context) {
  Picture *picture = sqlite3_aggregate_context(context, 0);
  if (!picture)
    return;
  const Host *host = &((Catalog *)sqlite3_user_data(context))->connection.host;
  if (!picture->failed) {
    sqlite3_str *svg = sqlite3_str_new(sqlite3_context_db_handle(context));
    char *error = NULL;
    int code = write_picture(host, &picture->drawing, svg, &error);
    result_text(context, PICTURE_FUNCTION, svg, code, error);
  }
  drawing_free(host, &picture->drawing);
  shape_free(host, &picture->figure);
  sqlite3_free(picture->map_name);
}
