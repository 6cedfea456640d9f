// A host that stops every statement after a while. Its clock is the number of calls of the progress handler.
//
//   1. Requests that are each too short for the build still get their answer, and waste little.
//   2. What happens between them, short of a change to the rows, does not undo the build.
//   3. If the rows do change, at any stage, the answer is that of the new rows.
#include "test/ext/driver.h"

#include <stdio.h>
#include <string.h>

#define LAND                                                                                                 \
  "CREATE TABLE land(id INTEGER PRIMARY KEY, geom, code, kind); CREATE UNIQUE INDEX codes ON land(code) "    \
  "WHERE "                                                                                                   \
  "code;"
#define RAY "SELECT ray_distance('m', -5, 0.5, 1, 0)"
#define MOST_REQUESTS 100

typedef struct {
  const char *name, *stored, *for_each_connection, *rows;
  bool has_roles;
} Layout;

static const Layout LAYOUTS[] = {
    {"own", "CREATE VIRTUAL TABLE m USING geodesic(grid=0.01)", "", "m", false},
    {"content", LAND "CREATE VIRTUAL TABLE m USING geodesic(content=land, grid=0.01)", "", "land", false},
    {"temp", LAND, "CREATE VIRTUAL TABLE temp.m USING geodesic(content=land, grid=0.01)", "land", false},
    {"ground",
     LAND
     "CREATE VIRTUAL TABLE m USING geodesic(content=land, grid=0.01, free=outside, dissolve=1, role=kind)",
     "", "land", true},
};

typedef struct {
  const Layout *layout;
  const char *path;
  sqlite3 *db;
  long calls, limit; // of this request; 0 for none
  long total;
  bool by_interrupt; // or else by the handler's result
} Server;

static int on_progress(void *context) {
  Server *server = context;
  server->total++;
  if (++server->calls <= server->limit || !server->limit)
    return 0;
  if (server->by_interrupt)
    sqlite3_interrupt(server->db);
  return !server->by_interrupt;
}

// The handler is due about once a poll.
static Answer request(Server *server, const char *sql) {
  server->calls = 0;
  sqlite3_progress_handler(server->db, 50, on_progress, server);
  Answer answer = ask(server->db, sql);
  sqlite3_progress_handler(server->db, 0, NULL, NULL);
  return answer;
}

static void run_on_rows(sqlite3 *db, const Layout *layout, const char *before, const char *after) {
  char sql[700];
  (void)snprintf(sql, sizeof sql, "%s %s %s", before, layout->rows, after);
  run(db, sql);
}

// Opens a new connection, which has built nothing.
static void restart(Server *server, long limit) {
  if (server->db)
    close_database(server->db);
  *server = (Server){server->layout, server->path, open_database(server->path), .limit = limit};
  run(server->db, "PRAGMA synchronous = off; PRAGMA journal_mode = memory");
  run(server->db, server->layout->for_each_connection);
}

// Each row is 40 islands, so that most of the work is the core's.
static Server create_server(const Layout *layout, int rows) {
  Server server = {layout, fresh_path(), open_database(fresh_path()), 0, 0, 0, false};
  char sql[400];
  (void)snprintf(sql, sizeof sql,
                 "WITH n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < %d) INSERT INTO",
                 40 * rows - 1);
  run(server.db, "PRAGMA synchronous = off; CREATE TABLE other(a)");
  run(server.db, layout->stored);
  run_on_rows(
      server.db, layout, sql,
      "(id, geom) SELECT i / 40, 'MULTIPOLYGON(' || group_concat(printf('((%d %d,%d %d,%d %d,%d %d))', "
      "x, y, x + 6, y + 1, x + 5, y + 7, x, y + 5)) || ')' "
      "FROM (SELECT i, i % 100 * 10 AS x, i / 100 * 10 + i % 3 AS y FROM n) GROUP BY 1");
  if (layout->has_roles)
    run(server.db,
        "UPDATE land SET kind = 'closed' WHERE id % 7 = 3;"
        "INSERT INTO land(id, geom, kind) VALUES (-3, 'POLYGON((-1 -1,33 -1,33 44,-1 44))', 'open'), "
        "(-2, 'LINESTRING(30 2,500 32,900 3)', 'open')");
  return server;
}

// The calls that a request takes on a new connection with no limit.
static long whole_cost(Server *server, const char *sql, Answer *right) {
  restart(server, 0);
  *right = request(server, sql);
  expect(right->code == SQLITE_OK, "%s", right->text);
  return server->total;
}

// Returns how many requests it took.
static int ask_until_answered(Server *server, const char *sql, const char *expected) {
  int requests = 1;
  Answer answer = request(server, sql);
  for (; answer.code == SQLITE_INTERRUPT && requests < MOST_REQUESTS; requests++)
    answer = request(server, sql);
  expect(strcmp(answer.text, expected) == 0, "expected %s, got %s at request %d", expected, answer.text,
         requests);
  return requests;
}

// ---- 1. Limits

static void test_limits(Server *server, const char *name, const char *sql) {
  static const int SHARES[] = {3, 30};
  Answer right;
  long whole = whole_cost(server, sql, &right);
  for (size_t i = 0; i < 2 * COUNT(SHARES); i++) {
    int share = SHARES[i / 2];
    restart(server, whole / share);
    server->by_interrupt = i % 2;
    int requests = ask_until_answered(server, sql, right.text);
    expect(requests >= share - 1 && requests <= 2 * share, "%d requests of 1/%d of %ld calls", requests,
           share, whole);
    expect_answer(server->db, "SELECT geodesic_stats('m') ->> 'builds', geodesic_check('m')", "1 ok");
  }
  end_case("limit-%s-%s", server->layout->name, name);
}

// ---- 2. Between requests

// `between` comes when nine tenths of the work is done. Little more than the reading may then be done again.
static void test_progress_survives(Server *server, const char *name, bool by_another, const char *between) {
  Answer right;
  long whole = whole_cost(server, RAY, &right);
  run(server->db, "UPDATE m_log SET stamp = random()"); // makes it read every row again
  server->total = 0;
  request(server, RAY);
  long reading = server->total, building = whole - reading;

  restart(server, whole - building / 4);
  expect(request(server, RAY).code == SQLITE_INTERRUPT, "the first request was answered");
  sqlite3 *db = by_another ? open_database(server->path) : server->db;
  run(db, between);
  if (by_another)
    close_database(db);
  server->total = 0;
  ask_until_answered(server, RAY, right.text);
  expect(server->total < reading + building * 2 / 3, "%ld calls, where reading takes %ld and building %ld",
         server->total, reading, building);
  expect_answer(server->db, "SELECT geodesic_check('m')", "ok");
  end_case("survives-%s-%s", server->layout->name, name);
}

// SQLite rolls the transaction back when it interrupts a write, and with a change of schema in it,
// disconnects.
static void test_interrupted_writes(Server *server) {
  Answer right;
  long whole = whole_cost(server, RAY, &right);
  restart(server, whole * 3 / 4);
  Answer answer = {SQLITE_INTERRUPT, ""};
  for (int requests = 0; answer.code == SQLITE_INTERRUPT && requests < 6; requests++)
    answer = request(server, "BEGIN; CREATE TABLE t(a); INSERT INTO t " RAY "; SELECT * FROM t; ROLLBACK");
  expect(strcmp(answer.text, right.text) == 0, "expected %s, got %s", right.text, answer.text);
  end_case("interrupted-writes-%s", server->layout->name);
}

// ---- 3. Changes

static void change_at_random(Server *server, int rows, uint32_t *seed) {
  char text[200];
  bool has_code = strcmp(server->layout->rows, "land") == 0;
  unsigned id = next_random(seed) % (unsigned)(rows + 4), x = next_random(seed) % 900;
  switch (next_random(seed) % 6) {
  case 0:
    (void)snprintf(text, sizeof text, "(id, geom) VALUES (%u, 'LINESTRING(%u -9,%u 30)')", id, x, x + 3);
    run_on_rows(server->db, server->layout, "REPLACE INTO", text);
    break;
  case 1:
    (void)snprintf(text, sizeof text, "WHERE id = %u", id);
    run_on_rows(server->db, server->layout, "DELETE FROM", text);
    break;
  case 2: // deletes the row that has that code, and no trigger tells
    (void)snprintf(text, sizeof text, "SET %s WHERE id = %u", has_code ? "code = 1" : "geom = geom", id);
    run_on_rows(server->db, server->layout, "UPDATE OR REPLACE", text);
    break;
  case 3:
    run(server->db, "ROLLBACK TO a");
    break;
  case 4:
    (void)snprintf(text, sizeof text, "SET kind = '%s' WHERE id = %u", x % 2 ? "open" : "closed", id);
    if (server->layout->has_roles)
      run_on_rows(server->db, server->layout, "UPDATE", text);
    break;
  default:
    break;
  }
}

static void test_changes(const Layout *layout) {
  enum { ROWS = 40 };

  Server server = create_server(layout, ROWS);
  if (strcmp(layout->rows, "land") == 0)
    run(server.db, "UPDATE land SET code = 1 WHERE id = 30");
  Answer right;
  long whole = whole_cost(&server, RAY, &right);
  for (uint32_t round = 1; round <= (uint32_t)scaled(20) && !case_has_failed(); round++) {
    uint32_t seed = round * 2654435761U;
    restart(&server, 0);
    run(server.db, "BEGIN; SAVEPOINT a");
    for (int step = 0; step < 8; step++) {
      server.limit = 1 + (long)next_random(&seed) % (whole * 2 / 3);
      int code = request(&server, RAY).code;
      expect(code == SQLITE_OK || code == SQLITE_INTERRUPT, "round %u: code %d", round, code);
      change_at_random(&server, ROWS, &seed);
    }
    // It compares each row with what is built.
    expect(strcmp(run(server.db, "SELECT geodesic_check('m'); ROLLBACK; SELECT geodesic_check('m')").text,
                  "ok ok") == 0,
           "round %u: the map is not that of the rows", round);
  }
  close_database(server.db);
  end_case("changes-%s", layout->name);
}

// A row that the cache had yet to read is replaced unlogged, the reading passes its place, and then it is
// back.
static void test_unread_row_comes_back(void) {
  Server server = create_server(&LAYOUTS[1], 40);
  run(server.db,
      "UPDATE land SET code = 1 WHERE id = 30; INSERT INTO land(id, geom) VALUES (-1, 'malformed')");
  expect(ask(server.db, RAY).code == SQLITE_ERROR, "the malformed row was read");
  run(server.db, "BEGIN; REPLACE INTO land VALUES (-1, NULL, 1, NULL);" RAY
                 "; ROLLBACK; DELETE FROM land WHERE id = -1");
  expect_answer(server.db, "SELECT geodesic_check('m')", "ok");
  close_database(server.db);
  end_case("unread-row-comes-back");
}

// The error must arrive though no one request reads both rows.
static void test_mixed_srids(void) {
  Server server = create_server(&LAYOUTS[1], 200);
  Answer right;
  long whole = whole_cost(&server, RAY, &right);
  run(server.db, "UPDATE land SET geom = iif(id, 'SRID=2;', 'SRID=1;') || geom WHERE id IN (0, 199)");
  restart(&server, whole / 20);
  ask_until_answered(
      &server, RAY,
      "ray_distance: m: row 199: mixed SRIDs: expected SRID 1 as in row 0, got 2; transform it first");
  run(server.db, "UPDATE land SET geom = replace(geom, '=1;', '=2;') WHERE id = 0");
  ask_until_answered(&server, RAY, right.text);
  close_database(server.db);
  end_case("mixed-srids");
}

int main(void) {
  for (size_t i = 0; i < COUNT(LAYOUTS); i++) {
    Server server = create_server(&LAYOUTS[i], LAYOUTS[i].has_roles ? 120 : 200);
    test_limits(&server, "map", RAY);
    test_progress_survives(&server, "rollback", false, "BEGIN; CREATE TABLE t(a); ROLLBACK");
    test_progress_survives(&server, "vacuum", false, "VACUUM");
    test_progress_survives(&server, "other-commit", true, "INSERT INTO other VALUES (1)");
    test_interrupted_writes(&server);
    close_database(server.db);
    test_changes(&LAYOUTS[i]);
  }
  Server server = create_server(&LAYOUTS[0], 10);
  run(server.db, "CREATE VIRTUAL TABLE s USING geodesic_sites(map=m);" NUMBERS(
                     30000) "INSERT INTO s(x, y) SELECT i % 300, -1 - i / 300 FROM n");
  test_limits(&server, "sites", "SELECT geodesic_nearest('s', 299, -200)");
  close_database(server.db);
  test_unread_row_comes_back();
  test_mixed_srids();
  return driver_finish();
}
