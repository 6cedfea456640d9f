// Feeds any bytes to the readers of geometry and numbers, as a blob and as text. Besides not crashing:
//   - a refusal has a message of valid UTF-8;
//   - what is accepted is a well-formed shape, and each output format of it reads back the same;
//   - a number is read as the C library reads it, and written so that it reads back.
#include "core/geometry/degrees.h"
#include "ext/format/number.h"
#include "ext/format/read.h"
#include "ext/format/text.h"
#include "ext/format/write.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define REQUIRE(condition) ((condition) ? (void)0 : fail(#condition))

static _Noreturn void fail(const char *condition) {
  fprintf(stderr, "failed: %s\n", condition);
  abort();
}

static void *resize(void *context, void *block, size_t size) {
  (void)context;
  return realloc(block, size);
}

static void release(void *context, void *block) {
  (void)context;
  free(block);
}

static const Host host = {resize, release, NULL, NULL};
static sqlite3_stmt *read_statement, *round_trip_statement;
static Output output;
static Shape walls;
static Index first_run, run_count; // of the walls: what write_runs() writes

static void check_outcome(int code, const Reading *reading) {
  REQUIRE(code == SQLITE_OK || code == SQLITE_ERROR);
  if (code == SQLITE_OK)
    return;
  Text message = {reading->error, reading->error + strlen(reading->error)};
  REQUIRE(text_length(message) > 0 && text_length(message) < READ_ERROR_SIZE - 1);
  for (; message.at < message.end; message.at += text_character_length(message))
    REQUIRE(text_character_length(message) > 0);
}

static void check_shape(const Shape *shape) {
  Index points = 0;
  for (Index i = 0; i < shape->runs.count; i++) {
    Run run = shape->runs.at[i];
    REQUIRE(run.first == points && run.count >= 2);
    REQUIRE(run.kind != RUN_HOLE || (i > 0 && shape->runs.at[i - 1].kind != RUN_LINE));
    points += run.count;
  }
  REQUIRE(points == shape->points.count);
  for (Index i = 0; i < points; i++)
    REQUIRE(llabs(shape->points.at[i].x) <= GRID_RANGE && llabs(shape->points.at[i].y) <= GRID_RANGE);
}

static void read_in_degrees(sqlite3_value *value) {
  const Output sphere = {.grid = DEGREE_GRID, .on_sphere = true, .has_arcs = true};
  Reading reading;
  int code = read_walls(&host, &sphere, value, &walls, &reading);
  check_outcome(code, &reading);
  for (Index i = 0; code == SQLITE_OK && i < walls.points.count; i++)
    REQUIRE(llabs(walls.points.at[i].x) <= 4 * HALF_TURN_STEPS && llabs(walls.points.at[i].y) <= POLE_STEPS);
}

static void read_all_ways(sqlite3_context *context, int count, sqlite3_value **values) {
  (void)count;
  Reading reading;
  Point point;
  bool flag = false;
  check_outcome(read_point(&host, &output, values[0], &flag, &point, &reading), &reading);
  check_outcome(read_coordinate(&output, AXIS_X, values[0], &point.x, &reading), &reading);
  check_outcome(read_figures(&host, &output, values[0], &walls, &reading), &reading);
  read_in_degrees(values[0]);
  REQUIRE(value_is_geometry(values[0], &flag) == SQLITE_OK);
  int code = read_walls(&host, &output, values[0], &walls, &reading);
  check_outcome(code, &reading);
  sqlite3_result_int(context, code == SQLITE_OK);
}

static void write_runs(sqlite3_context *context, int count, sqlite3_value **values) {
  (void)count;
  (void)values;
  Run run = walls.runs.at[first_run];
  if (run.kind == RUN_LINE)
    write_line(context, &output, walls.points.at + run.first, run.count);
  else
    write_polygons(context, &output, &walls, first_run, run_count);
}

static void compare_runs(sqlite3_context *context, int count, sqlite3_value **values) {
  (void)context;
  (void)count;
  Reading reading;
  Shape copy = {0};
  REQUIRE(read_walls(&host, &output, values[0], &copy, &reading) == SQLITE_OK);
  REQUIRE(copy.runs.count == run_count &&
          reading.crs.srid == (output.format >= FORMAT_GPKG ? output.srid : 0));
  for (Index i = 0; i < run_count; i++) {
    Run given = walls.runs.at[first_run + i], got = copy.runs.at[i];
    REQUIRE(given.kind == got.kind && given.count == got.count);
    REQUIRE(memcmp(walls.points.at + given.first, copy.points.at + got.first, got.count * sizeof(Point)) ==
            0);
  }
  shape_free(&host, &copy);
}

// Each line alone, and each stretch of polygons together.
static void check_round_trips(void) {
  for (first_run = 0; first_run < walls.runs.count; first_run += run_count) {
    const Run *runs = walls.runs.at + first_run;
    run_count = 1;
    while (runs[0].kind != RUN_LINE && first_run + run_count < walls.runs.count &&
           runs[run_count].kind != RUN_LINE)
      run_count++;
    for (output.format = FORMAT_WKT; output.format <= FORMAT_SPATIALITE; output.format++)
      REQUIRE(sqlite3_step(round_trip_statement) == SQLITE_ROW &&
              sqlite3_reset(round_trip_statement) == SQLITE_OK);
  }
}

static void check_number(const char *bytes, size_t size) {
  double number = 0, again = 0;
  size_t length = (size_t)(number_scan(bytes, bytes + size, &number) - bytes);
  char *copy = calloc(length + 1, 1), text[NUMBER_TEXT_SIZE];
  REQUIRE(copy);
  REQUIRE(strtod(memcpy(copy, bytes, length), NULL) == number);
  free(copy);
  length = number_format(number, text);
  REQUIRE(isinf(number) || (number_scan(text, text + length, &again) == text + length && again == number));
}

static void set_up(void) {
  sqlite3 *db = NULL;
  REQUIRE(grid_init(&output.grid, 1e-8) && sqlite3_open(":memory:", &db) == SQLITE_OK);
  sqlite3_create_function(db, "read_all_ways", 1, SQLITE_UTF8, NULL, read_all_ways, NULL, NULL);
  sqlite3_create_function(db, "write_runs", 0, SQLITE_UTF8, NULL, write_runs, NULL, NULL);
  sqlite3_create_function(db, "compare_runs", 1, SQLITE_UTF8, NULL, compare_runs, NULL, NULL);
  sqlite3_prepare_v2(db, "SELECT read_all_ways(CAST(?1 AS TEXT)), read_all_ways(?1)", -1, &read_statement,
                     NULL);
  sqlite3_prepare_v2(db, "SELECT compare_runs(write_runs())", -1, &round_trip_statement, NULL);
  REQUIRE(read_statement && round_trip_statement);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
  if (!read_statement)
    set_up();
  output.srid = size % 2 == 0 ? 32635 : -1;
  check_number((const char *)bytes, size);
  // Not copied, so that the sanitizer sees a read past the end.
  sqlite3_bind_blob64(read_statement, 1, bytes, size, SQLITE_STATIC);
  REQUIRE(sqlite3_step(read_statement) == SQLITE_ROW);
  bool accepted = sqlite3_column_int(read_statement, 1);
  sqlite3_reset(read_statement);
  sqlite3_clear_bindings(read_statement);
  if (accepted) {
    check_shape(&walls);
    check_round_trips();
  }
  shape_free(&host, &walls);
  return 0;
}
