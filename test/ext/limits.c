// The extension within the bounds that its host sets.
//
//   1. SQLite's heap limit holds, and memory comes back when a map goes.
//   2. Long operations run the progress handler, stop when told to, and leave the map usable.
//   3. A write that made the map too large can be deleted, and a row that is too large alone is refused.
//   4. Everything runs on a 256 KB stack.
#define _POSIX_C_SOURCE 200809L // NOLINT(bugprone-reserved-identifier): the standard's own switch

#include "ext/sqlite_geodesic.h"
#include "test/ext/driver.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#define MAP "CREATE VIRTUAL TABLE m USING geodesic(free=outside, grid=0.001, autoprepare=0);"
// Triangles, all in one row, so that it is the core that has to poll.
#define ISLANDS(count)                                                                                       \
  NUMBERS(count)                                                                                             \
  "INSERT INTO m SELECT 1, 'MULTIPOLYGON(' || group_concat(printf('((%d %d,%d %d,%d %d))', x, y, x + 6, "    \
  "y + 1, x + 2, y + 6)) || ')' FROM (SELECT i % 50 * 10 + i * i % 3 AS x, i / 50 * 10 + i * 7 % 11 / 4 AS " \
  "y FROM n);"
#define RAY "SELECT ray_distance('m', -5, 0, 1, 0)"

// ---- 1. Memory

static void test_heap_limit(void) {
  sqlite3 *db = open_database(":memory:");
  run(db, MAP ISLANDS(2500));
  sqlite3_int64 before = sqlite3_memory_used();
  sqlite3_hard_heap_limit64(before + 500000);
  expect(ask(db, RAY).code == SQLITE_NOMEM, "a map was built in 500 KB");
  expect_answer(db, "SELECT count(*) FROM m", "1");
  sqlite3_hard_heap_limit64(0);
  sqlite3_soft_heap_limit64(0);
  expect_answer(db, RAY, "5.0");
  long long bytes = strtoll(run(db, "SELECT geodesic_stats('m') ->> 'bytes'").text, NULL, 10);
  expect(sqlite3_memory_used() - before >= bytes, "SQLite knows of %lld bytes of %lld",
         sqlite3_memory_used() - before, bytes);
  close_database(db);
  end_case("heap-limit");
}

static void test_memory_returns(const char *name, const char *own_sql, const char *others_sql) {
  const char *path = fresh_path();
  sqlite3 *other = open_database(path), *db = open_database(":memory:");
  run(other, "PRAGMA synchronous = off;" MAP ISLANDS(2500));
  char attach[500];
  sqlite3_snprintf(sizeof attach, attach, "ATTACH %Q AS aux; PRAGMA aux.synchronous = off", path);
  run(db, attach);
  sqlite3_int64 before = sqlite3_memory_used();
  expect_answer(db, RAY, "5.0");
  sqlite3_int64 built = sqlite3_memory_used() - before;
  run(other, others_sql);
  run(db, own_sql);
  expect(ask(db, RAY).code == SQLITE_ERROR, "the map is still there");
  expect(sqlite3_memory_used() - before < built / 2, "%lld of %lld bytes are still held",
         sqlite3_memory_used() - before, built);
  close_database(db);
  close_database(other);
  end_case("memory-returns-%s", name);
}

// ---- 2. Interrupts

typedef struct {
  sqlite3 *db;
  long calls, stop_at; // 0 for never
  bool by_interrupt;   // or else by the handler's result
} Progress;

static int on_progress(void *context) {
  Progress *progress = context;
  if (++progress->calls != progress->stop_at)
    return 0;
  if (progress->by_interrupt)
    sqlite3_interrupt(progress->db);
  return !progress->by_interrupt;
}

// The handler is due once in about two polls, and never for the few instructions of the statement itself.
static Answer ask_watched(Progress *progress, const char *sql) {
  sqlite3_progress_handler(progress->db, 120, on_progress, progress);
  Answer answer = ask(progress->db, sql);
  sqlite3_progress_handler(progress->db, 0, NULL, NULL);
  return answer;
}

static void test_interrupts(sqlite3 *db, const char *name, const char *reset, const char *sql) {
  run(db, reset);
  Progress whole = {.db = db};
  Answer right = ask_watched(&whole, sql);
  expect(right.code == SQLITE_OK, "%s", right.text);
  expect(whole.calls >= 4, "the progress handler ran %ld times", whole.calls);
  for (int part = 1; part <= 2 * rounds() && !case_has_failed(); part++) {
    run(db, reset);
    Progress stopped = {db, 0, 1 + whole.calls * part / (4 * rounds() + 1), part % 2};
    int code = ask_watched(&stopped, sql).code;
    expect(code == SQLITE_INTERRUPT, "stopped at %ld of %ld: code %d", stopped.stop_at, whole.calls, code);
    expect(stopped.calls <= stopped.stop_at + 2, "told to stop at %ld, it went on to %ld", stopped.stop_at,
           stopped.calls);
    expect_answer(db, sql, right.text);
  }
  expect_answer(db, "SELECT geodesic_check('m')", "ok");
  end_case("interrupt-%s", name);
}

static void test_long_operations(void) {
  // An edit drops whatever earlier searches have left.
  static const char REBUILD[] = "INSERT INTO m(m) VALUES ('rebuild');";
  static const char EDIT[] =
      "REPLACE INTO m(id, x1, y1, x2, y2) VALUES (2, -9, -9, -8 + abs(random() % 999) / 1e3, -9);" RAY;
  sqlite3 *db = open_database(":memory:");
  run(db, MAP ISLANDS(2500) "CREATE VIRTUAL TABLE s USING geodesic_sites(map=m);" NUMBERS(
              50) "INSERT INTO s(x, y) SELECT i * 10 - 1, 502 FROM n");
  // A long wall before the target makes a search try the whole archipelago.
  run(db, "INSERT INTO m VALUES (3, 'LINESTRING(501 -3000,501 3000)')");
  test_interrupts(db, "build", REBUILD, RAY);
  test_interrupts(db, "search", EDIT, "SELECT geodesic_distance('m', -1, -1, 502, 480)");
  test_interrupts(db, "nearest", EDIT, "SELECT count(*) FROM geodesic_nearest('s', 250, -1, 3)");
  test_interrupts(db, "reach", EDIT, "SELECT length(geodesic_reach('m', 299, 299, 150)) > 9999");
  test_interrupts(db, "catchments", EDIT, "SELECT count(*) FROM geodesic_catchments('s', 60)");
  test_interrupts(db, "partition", EDIT, "SELECT seq FROM geodesic_bsp('m', 1) LIMIT 1");
  test_interrupts(db, "gaps", EDIT, "SELECT * FROM geodesic_gaps('m', 20) LIMIT 1");
  test_interrupts(db, "check", EDIT, "SELECT geodesic_check('m')");
  run(db, "DELETE FROM m;" ISLANDS(400));
  test_interrupts(db, "prepare", EDIT, "SELECT geodesic_prepare('m')");
  close_database(db);
}

// Few walls, whose arcs need many points.
static void test_long_drawings(void) {
  sqlite3 *db = open_database(":memory:");
  run(db, "CREATE VIRTUAL TABLE m USING geodesic(surface=sphere, edges=arcs, free=outside);" NUMBERS(
              12) "INSERT INTO m(geom) SELECT printf('POLYGON((%d -70,%d 70,%d 70))', i * 20, i * 20 + 100, "
                  "i * 20 + 110) FROM n;" RAY);
  test_interrupts(db, "sphere-faces", RAY, "SELECT sum(length(geom)) FROM geodesic_faces('m')");
  test_interrupts(db, "sphere-view", RAY, "SELECT length(geodesic_visibility('m', 0, 90))");
  test_interrupts(db, "sphere-picture", RAY, "SELECT length(geodesic_svg('m', geom)) FROM m");
  close_database(db);
}

// Work that is large though the edges are few: rows that repeat or overlap, and rows that have gone.
static void test_long_operations_on_piles(void) {
  static const char GONE[] =
      "DELETE FROM m;" NUMBERS(5000) "INSERT INTO m SELECT i, 'LINESTRING(0 -1,0 1)' FROM n;" RAY
                                     "; DELETE FROM m";
  sqlite3 *db = open_database(":memory:");
  run(db, MAP NUMBERS(300) "INSERT INTO m(x1, y1, x2, y2) SELECT i, 9, i + 300, 9 FROM n;" RAY);
  test_interrupts(db, "point-on-a-pile", "SELECT geodesic_locate('m', 0, 0)",
                  "SELECT geodesic_locate('m', 299.5, 9)");
  test_interrupts(db, "removed-rows", GONE, RAY);
  close_database(db);
}

// ---- 3. Too large

static void test_too_many_crossings(void) {
  sqlite3 *db = open_database(":memory:");
  run(db, MAP "INSERT INTO m VALUES (-1, 'LINESTRING(0 -1,0 1)');" RAY
              ";" NUMBERS(1600) "INSERT INTO m(x1, y1, x2, y2) SELECT 9, 10 + i, 2000, 10 + i FROM n UNION "
                                "ALL SELECT 10 + i, 9, 10 + i, 2000 FROM n");
  Answer answer = ask(db, RAY);
  expect(answer.code == SQLITE_TOOBIG &&
             strcmp(answer.text,
                    "ray_distance: m: too many crossings of walls: the limit is 2500000; delete rows") == 0,
         "code %d: %s", answer.code, answer.text);
  expect_answer(db, "SELECT count(*) FROM m; DELETE FROM m WHERE id >= 0;" RAY ", geodesic_check('m')",
                "3201 5.0 ok");
  close_database(db);
  end_case("too-many-crossings");
}

// As edits, these few rows pass the limit on overlaps. The map itself is well within it.
static void test_too_much_work_for_edits(void) {
  sqlite3 *db = open_database(":memory:");
  run(db, MAP NUMBERS(400) "INSERT INTO m(x1, y1, x2, y2) SELECT i, 0, i + 400, 0 FROM n;" RAY);
  run(db, NUMBERS(400) "INSERT INTO m(x1, y1, x2, y2) SELECT -1 - i / 1000.0, 0, 800, 0 FROM n");
  expect_answer(db, RAY ", geodesic_stats('m') ->> 'builds'", "3.601 2");
  close_database(db);
  end_case("too-much-work-for-edits");
}

// Little-endian WKB of a line that goes back and forth, one segment too often.
static void make_long_line(sqlite3_context *context, int count, sqlite3_value **values) {
  (void)count, (void)values;
  const uint32_t points = 10000002;
  const size_t header = 9, size = header + 16 * (size_t)points;
  unsigned char *line = calloc(size, 1);
  if (!line) {
    sqlite3_result_error_nomem(context);
    return;
  }
  line[0] = 1;
  line[1] = 2;
  for (int i = 0; i < 4; i++)
    line[5 + i] = (unsigned char)(points >> 8 * i);
  for (size_t i = 1; i < points; i += 2)
    line[header + 16 * i + 7] = 0x40; // x = 2
  sqlite3_result_blob64(context, line, size, free);
}

static void test_row_too_large(void) {
  sqlite3 *db = open_database(":memory:");
  sqlite3_create_function(db, "long_line", 0, SQLITE_UTF8, NULL, make_long_line, NULL, NULL);
  run(db, MAP "INSERT INTO m VALUES (1, 'LINESTRING(0 -1,0 1)');" RAY);
  Answer answer = ask(db, "INSERT INTO m VALUES (2, long_line())");
  expect(answer.code == SQLITE_TOOBIG &&
             strcmp(answer.text,
                    "m: row 2: too many segments: the limit is 10000000; simplify the geometry") == 0,
         "code %d: %s", answer.code, answer.text);
  expect_answer(db, "SELECT count(*) FROM m;" RAY ", geodesic_stats('m') ->> 'builds'", "1 5.0 1");
  close_database(db);
  end_case("row-too-large");
}

// ---- 4. The stack

static void *use_everything(void *unused) {
  sqlite3 *db = open_database(":memory:");
  // A zigzag corridor and 1,000 nested triangles: long chains, and deep nesting.
  run(db,
      "CREATE TABLE land(id INTEGER PRIMARY KEY, geom);"
      "CREATE VIRTUAL TABLE m USING geodesic(content=land, grid=0.001);"
      "CREATE VIRTUAL TABLE s USING geodesic_sites(map=m); INSERT INTO s(x, y) VALUES (9998.75, 2);" NUMBERS(
          10000) "INSERT INTO land(geom) SELECT 'LINESTRING(' || group_concat(printf('%d %d', i, i % 2 * 5 + "
                 "column1)) || ')' "
                 "FROM n, (VALUES (-4), (0)) GROUP BY column1;"
                 "INSERT INTO land(geom) VALUES ('MULTILINESTRING((0 -4,0 0),(9999 1,9999 5))');" NUMBERS(
                     1000) "INSERT INTO land(geom) SELECT printf('POLYGON((%d %d,%d %d,-9000 %d))', -9001 - "
                           "2 * i, -1 - i, -8999 + 2 * i, "
                           "-1 - i, 1 + 2 * i) FROM n;" NUMBERS(
                               99) "INSERT INTO land(geom) SELECT group_concat('GEOMETRYCOLLECTION(', '') || "
                                   "'POINT(0 0)' || group_concat(')', '') FROM n");
  expect_answer(
      db,
      "SELECT count(*) > 9990 FROM geodesic_path('m', 0.25, -2, 9998.75, 2);"
      "SELECT geodesic_prepare('m') NOT NULL, geodesic_nearest('s', 0.25, -2), geodesic_visible('m', "
      "0, -2, 9, 2);"
      "SELECT count(*) FROM geodesic_locate('m', -9000, 0);"
      "SELECT count(*) FROM ray_trace('m', -9000, 0, 0, -1);"
      "SELECT count(*) FROM geodesic_faces('m');"
      "SELECT count(*) > 0 FROM geodesic_triangles('m');"
      "SELECT count(*) > 0 FROM geodesic_corners('m');"
      "SELECT count(*) > 0 FROM geodesic_bsp('m', 1);"
      "SELECT geodesic_snap('m', 0, 9), geodesic_visibility('m', 9, 900, 2000) NOT NULL, "
      "geodesic_svg('m', NULL) NOT NULL;"
      "UPDATE land SET geom = 'LINESTRING(-9000 0,100 0.5)' WHERE id = 3;"
      "SELECT geodesic_check('m'); ALTER TABLE m RENAME TO n; DROP TABLE n",
      "1 1 1 0 1000 1000 1002 1 1 1 POINT(0 9) 1 1 ok");
  close_database(db);
  return unused;
}

static void test_small_stack(void) {
  pthread_attr_t attributes;
  pthread_t thread;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, 256 * 1024);
  if (expect(pthread_create(&thread, &attributes, use_everything, NULL) == 0, "no thread"))
    pthread_join(thread, NULL);
  pthread_attr_destroy(&attributes);
  end_case("small-stack");
}

static void test_automatic_extension(void) {
  sqlite3_auto_extension((void (*)(void))sqlite3_geodesic_init);
  sqlite3 *db;
  expect(sqlite3_open(":memory:", &db) == SQLITE_OK, "cannot open");
  // Closing in mid-transaction, after a poll, must leave none of our statements behind.
  expect_answer(db, MAP "BEGIN;" ISLANDS(2500) RAY, "5.0");
  close_database(db);
  sqlite3_reset_auto_extension();
  end_case("automatic-extension");
}

int main(void) {
  test_heap_limit();
  test_memory_returns("dropped", "DROP TABLE m", "");
  test_memory_returns("detached", "DETACH aux", "");
  test_memory_returns("dropped-by-another", "", "DROP TABLE m");
  test_long_operations();
  test_long_operations_on_piles();
  test_long_drawings();
  test_too_many_crossings();
  test_too_much_work_for_edits();
  test_row_too_large();
  test_small_stack();
  test_automatic_extension();
  return driver_finish();
}
