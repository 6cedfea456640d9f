// Turns the columns written to a sites table into a stored row.
#include "ext/table/change_site.h"
#include "ext/table/lookup.h"
#include "ext/table/refresh.h"

static int set_site_value(const RowChange *change, char **error) {
  enum { STORED = ROW_NUMBERS + 2 };

  sqlite3_value *value = change->columns[SITE_VALUE];
  if (change->old && !change_gives(change, SITE_VALUE))
    return row_write_keep(change->write, STORED, 1);
  if (value_is_blank(value))
    return SQLITE_OK;
  double number;
  TRY_SQL(row_read_number(value, "value", &number, error));
  if (sqlite3_value_numeric_type(value) == SQLITE_INTEGER)
    return row_write_value(change->write, STORED, value);
  row_write_numbers(change->write, STORED, &number, 1);
  return SQLITE_OK;
}

// Where a site is, or was before the update.
typedef struct {
  bool exists;
  double numbers[2];
  Point point;
} SitePlace;

static SitePlace old_site_place(const RowChange *change, const Output *output) {
  SitePlace place = {0};
  if (!change->old || sqlite3_value_type(query_value(change->old, ROW_NUMBERS)) == SQLITE_NULL)
    return place;
  for (int i = 0; i < 2; i++)
    place.numbers[i] = sqlite3_value_double(query_value(change->old, ROW_NUMBERS + i));
  place.exists = coordinate_round(output, AXIS_X, place.numbers[0], &place.point.x) &&
                 coordinate_round(output, AXIS_Y, place.numbers[1], &place.point.y);
  place.point = point_within_range(output, place.point);
  return place;
}

// Both blank is a row without a site. A number that is not given stays as it is.
static int read_site_numbers(const RowChange *change, const Output *output, SitePlace *place, char **error) {
  static const char *const NAMES[2] = {"x", "y"};
  bool kept[2], blank = true;
  for (int i = 0; i < 2; i++) {
    kept[i] = place->exists && !change_gives(change, SITE_X + i);
    blank = blank && !kept[i] && value_is_blank(change->columns[SITE_X + i]);
  }
  place->exists = !blank;
  for (int i = 0; i < 2 && !blank; i++) {
    int64_t steps;
    if (!kept[i])
      TRY_SQL(row_read_coordinate(output, i ? AXIS_Y : AXIS_X, change->columns[SITE_X + i], NAMES[i],
                                  &place->numbers[i], &steps, error));
  }
  return SQLITE_OK;
}

int change_site_row(const RowChange *change, char **error) {
  TRY_SQL(set_site_value(change, error));
  Output output;
  TRY_SQL(table_output(change->table, &output, error));
  SitePlace place = old_site_place(change, &output);
  bool changes_numbers = change_alters_number(change, SITE_X, place.exists, place.numbers[0]) ||
                         change_alters_number(change, SITE_Y, place.exists, place.numbers[1]);
  StoredRow row = {0};
  bool changes_geom = change_gives(change, SITE_GEOM);
  if (changes_geom) {
    TRY_SQL(row_read_point(change_host(change), &output, change->columns[SITE_GEOM], &row, error));
    TRY_SQL(table_admit_site(change->table->map, row.crs, error));
    changes_geom = row.has_site != place.exists ||
                   (row.has_site && (row.site.point.x != place.point.x || row.site.point.y != place.point.y));
  }
  if (changes_numbers && changes_geom && row.has_site)
    return error_set(error, SQLITE_ERROR, "expected geom or x, y, got both");
  if (changes_numbers)
    TRY_SQL(read_site_numbers(change, &output, &place, error));
  else if (changes_geom)
    place =
        (SitePlace){row.has_site,
                    {grid_value(&output.grid, row.site.point.x), grid_value(&output.grid, row.site.point.y)},
                    row.site.point};
  else
    return change->old ? row_write_keep(change->write, ROW_NUMBERS, 2) : SQLITE_OK;
  if (place.exists)
    row_write_numbers(change->write, ROW_NUMBERS, place.numbers, 2);
  return SQLITE_OK;
}
