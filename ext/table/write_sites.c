// Turns the columns written to a sites table into a stored row.
#include "ext/table/table.h"

static int bind_value(const Write *write, char **error) {
  enum { STORED = ROW_NUMBERS + 2 };

  sqlite3_value *value = write->columns[SITE_VALUE];
  if (write->old && !write_gives(write, SITE_VALUE))
    return write_keep(write, STORED, 1);
  if (value_is_blank(value))
    return SQLITE_OK;
  double number;
  TRY_SQL(row_read_number(value, "value", &number, error));
  if (sqlite3_value_numeric_type(value) == SQLITE_INTEGER)
    return sqlite3_bind_value(write->store, STORED + 1, value);
  return sqlite3_bind_double(write->store, STORED + 1, number);
}

// Where a site is, or was before the update.
typedef struct {
  bool exists;
  double numbers[2];
  Point point;
} Place;

static Place old_place(const Write *write, const Grid *grid) {
  Place place = {0};
  if (!write->old || sqlite3_column_type(write->old->statement, ROW_NUMBERS) == SQLITE_NULL)
    return place;
  for (int i = 0; i < 2; i++)
    place.numbers[i] = sqlite3_column_double(write->old->statement, ROW_NUMBERS + i);
  place.exists = grid_round(grid, place.numbers[0], &place.point.x) &&
                 grid_round(grid, place.numbers[1], &place.point.y);
  return place;
}

// Both blank is a row without a site. A number that is not given stays as it is.
static int read_numbers(const Write *write, const Grid *grid, Place *place, char **error) {
  static const char *const NAMES[2] = {"x", "y"};
  bool kept[2], blank = true;
  for (int i = 0; i < 2; i++) {
    kept[i] = place->exists && !write_gives(write, SITE_X + i);
    blank = blank && !kept[i] && value_is_blank(write->columns[SITE_X + i]);
  }
  place->exists = !blank;
  for (int i = 0; i < 2 && !blank; i++) {
    int64_t steps;
    if (!kept[i])
      TRY_SQL(
          row_read_coordinate(grid, write->columns[SITE_X + i], NAMES[i], &place->numbers[i], &steps, error));
  }
  return SQLITE_OK;
}

int write_bind_site(const Write *write, char **error) {
  TRY_SQL(bind_value(write, error));
  Output output;
  TRY_SQL(table_output(write->table, &output, error));
  Place place = old_place(write, &output.grid);
  bool changes_numbers = write_changes_number(write, SITE_X, place.exists, place.numbers[0]) ||
                         write_changes_number(write, SITE_Y, place.exists, place.numbers[1]);
  Row row = {0};
  bool changes_geom = write_gives(write, SITE_GEOM);
  if (changes_geom) {
    TRY_SQL(row_read_point(write->table, &output, write->columns[SITE_GEOM], &row, error));
    changes_geom = row.has_site != place.exists ||
                   (row.has_site && (row.site.point.x != place.point.x || row.site.point.y != place.point.y));
  }
  if (changes_numbers && changes_geom && row.has_site)
    return error_set(error, SQLITE_ERROR, "expected geom or x, y, got both");
  if (changes_numbers)
    TRY_SQL(read_numbers(write, &output.grid, &place, error));
  else if (changes_geom)
    place = (Place){row.has_site,
                    {grid_value(&output.grid, row.site.point.x), grid_value(&output.grid, row.site.point.y)},
                    row.site.point};
  else
    return write->old ? write_keep(write, ROW_NUMBERS, 2) : SQLITE_OK;
  if (place.exists)
    write_numbers(write, place.numbers, 2);
  return SQLITE_OK;
}
