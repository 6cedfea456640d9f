// What the cursors of table-valued functions keep.
//
//   1. A listing is made once for a statement, however often it is scanned, and freed with the statement.
//   2. A stream of nearest sites that cannot go on says so, and harms nothing else. No other failure stops
//   it.
#include "test/ext/driver.h"

#include <stddef.h>

#define SETUP                                                                                                \
  "CREATE TABLE cell AS " NUMBERS(                                                                           \
      900) "SELECT i, i % 30 * 10 AS x, i / 30 * 10 AS y FROM n;"                                            \
           "CREATE VIRTUAL TABLE m USING geodesic(autoprepare=0); CREATE VIRTUAL TABLE tiny USING geodesic;" \
           "INSERT INTO m SELECT i, printf('POLYGON((%d %d,%d %d,%d %d))', x + 2, y + 2, x + 8, y + 3, x + " \
           "4, y + 8) FROM cell;"                                                                            \
           "CREATE VIRTUAL TABLE s USING geodesic_sites(map=m); INSERT INTO s(x, y) SELECT x, y FROM cell;"  \
           "CREATE TABLE few AS SELECT i, 0 AS total FROM cell LIMIT 20;"                                    \
           "SELECT geodesic_nearest('s', 0, 0), count(*) FROM geodesic_edges('tiny')"

// ---- The measure of work is the memory asked for in large blocks, which here only listings need.

#define LARGE_BLOCK 16384

static long long large_bytes;
static bool refusing;

static bool is_refused(int size, int old_size) {
  (void)old_size;
  large_bytes += size >= LARGE_BLOCK ? size : 0;
  return refusing && size >= LARGE_BLOCK;
}

static long long work_of(sqlite3 *db, const char *sql) {
  long long before = large_bytes;
  run(db, sql);
  return large_bytes - before;
}

// ---- 1. Listings

static void test_made_once(sqlite3 *db, const char *name, const char *sql) {
  long long once = work_of(db, "SELECT x1 FROM geodesic_edges('m') WHERE id = 1");
  sqlite3_int64 held = sqlite3_memory_used();
  long long work = work_of(db, sql);
  expect(once > 0 && work > once / 2 && work < 2 * once, "%lld bytes, and %lld for one listing", work, once);
  expect(sqlite3_memory_used() - held < LARGE_BLOCK, "%lld bytes are still held",
         sqlite3_memory_used() - held);
  end_case("made-once-%s", name);
}

static void test_listings(void) {
  sqlite3 *db = open_database(":memory:");
  run(db, SETUP);
  test_made_once(db, "subquery", "SELECT (SELECT x1 FROM geodesic_edges('m') WHERE id = i) FROM few");
  test_made_once(db, "exists",
                 "SELECT i FROM few WHERE EXISTS (SELECT 1 FROM geodesic_edges('m') WHERE id > i)");
  test_made_once(db, "two-cursors",
                 "SELECT (SELECT x1 FROM geodesic_edges('m') WHERE id = i), "
                 "(SELECT y1 FROM geodesic_edges('m') WHERE left_face = i) FROM few");
  test_made_once(db, "maps-in-turn",
                 "SELECT (SELECT x1 FROM geodesic_edges(iif(i % 2, 'm', 'tiny')) WHERE id = i) FROM few");
  // The trigger's writes make the map's lease run out at each row.
  run(db, "CREATE TABLE audit(i); CREATE TRIGGER t AFTER UPDATE ON few BEGIN INSERT INTO audit VALUES "
          "(new.i); END");
  test_made_once(db, "while-writing",
                 "UPDATE few SET total = (SELECT count(*) FROM geodesic_edges('m') WHERE id = i)");
  close_database(db);
}

// ---- 2. Streams

// Memory runs out for the reader, or for a query or a rebuild that changes the sites.
static void test_failed_stream(const char *name, const char *before, const char *failing, int expected) {
  sqlite3 *db = open_database(":memory:");
  run(db, SETUP);
  sqlite3_stmt *reader;
  sqlite3_prepare_v2(db, "SELECT id FROM geodesic_nearest('s', 150, 150, -1)", -1, &reader, NULL);
  int code = sqlite3_step(reader), rows = 0;
  run(db, before);
  refusing = true;
  Answer answer = ask(db, failing);
  expect(answer.code == expected, "code %d: %s", answer.code, answer.text);
  refusing = !*failing;
  for (; code == SQLITE_ROW; rows++)
    code = sqlite3_step(reader);
  refusing = false;
  expect(*failing ? code == SQLITE_DONE && rows == 900 : code == SQLITE_NOMEM && rows > 0,
         "code %d after %d rows", code, rows);
  sqlite3_finalize(reader);
  expect_answer(
      db,
      "SELECT count(*) = (SELECT count(*) FROM s), geodesic_check('s') FROM geodesic_nearest('s', 0, 0, -1)",
      "1 ok");
  close_database(db);
  end_case("failed-stream-%s", name);
}

int main(void) {
  watch_allocations(is_refused);
  test_listings();
  test_failed_stream("reader", "", "", SQLITE_OK);
  test_failed_stream("query", "DELETE FROM s WHERE id = 1", "SELECT geodesic_nearest('s', 0, 0)",
                     SQLITE_NOMEM);
  test_failed_stream("rebuild", "", "INSERT INTO s(s) VALUES ('rebuild')", SQLITE_OK);
  return driver_finish();
}
