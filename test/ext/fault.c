// Fails the 1st, 2nd, 3rd ... allocation of each operation, SQLite's own among them.
//
// Each time, the operation gives SQLITE_NOMEM or its right answer, the same operation then succeeds, the
// tables pass their check, and closing frees everything. One sweep fails a single allocation, and another all
// from there on. Most allocations of the longer operations are made by SQLite's parser, so the sweeps step
// over them evenly to stay within a budget; with GEODESIC_ROUNDS above 1 they leave out none.
#include "ext/sqlite_geodesic.h"
#include "test/ext/driver.h"

#include <limits.h>
#include <string.h>

static sqlite3_mem_methods real;
static long live, countdown;
static bool lasting, struck;

static bool must_fail(void) {
  if (countdown == 0 || (struck ? !lasting : --countdown > 0))
    return false;
  countdown = 1;
  return struck = true;
}

static void *failing_malloc(int size) {
  void *block = must_fail() ? NULL : real.xMalloc(size);
  live += block != NULL;
  return block;
}

static void *failing_realloc(void *block, int size) {
  return must_fail() ? NULL : real.xRealloc(block, size);
}

static void counting_free(void *block) {
  live--;
  real.xFree(block);
}

static void arm(long allocation, bool from_there_on) {
  countdown = allocation;
  lasting = from_there_on;
  struck = false;
}

#define ISLANDS                                                                                              \
  "(1, 'POLYGON((-9 -9,30 -9,30 20,-9 20),(4 3,8 3,8 9,6 5,4 9),(14 2,18 4,15 8))'), (2, 'LINESTRING(7 "     \
  "0,11 7)')"
#define MAP "CREATE VIRTUAL TABLE m USING geodesic(free=inside); INSERT INTO m VALUES " ISLANDS ";"
#define LAND                                                                                                 \
  "CREATE TABLE land(id INTEGER PRIMARY KEY, geom, name NOT NULL DEFAULT '');"                               \
  "INSERT INTO land(id, geom) VALUES " ISLANDS ";"
#define CONTENT LAND "CREATE VIRTUAL TABLE m USING geodesic(content=land, free=inside);"
#define SITES                                                                                                \
  "CREATE VIRTUAL TABLE s USING geodesic_sites(map=m); INSERT INTO s VALUES (1, 12, 5, 1), (2, 0, 9, 2);"
#define QUERY "SELECT geodesic_distance('m', 0, 5, 22, 5);"
#define NEAREST "SELECT * FROM geodesic_nearest('s', 20, 5, -1);"
#define BUILT MAP QUERY
#define SAVED MAP "INSERT INTO m(m) VALUES ('save');"
#define RAY "SELECT ray_distance('m', 0, 5, 1, 0);"
#define WALL "'LINESTRING(2 -3,12 12)'"
#define GROUND_OPTIONS "free=inside, dissolve=1, role=kind"
#define GROUND_ROWS                                                                                          \
  "(id, geom) VALUES " ISLANDS ", (3, 'POLYGON((20 0,40 0,40 9,20 9))'), (4, 'LINESTRING(2 4,9 4,12 6)');"
#define GROUND "CREATE VIRTUAL TABLE m USING geodesic(" GROUND_OPTIONS "); INSERT INTO m" GROUND_ROWS
#define FOLLOWED_GROUND                                                                                      \
  "CREATE TABLE land(id INTEGER PRIMARY KEY, geom, kind); INSERT INTO land" GROUND_ROWS                      \
  "CREATE VIRTUAL TABLE m USING geodesic(content=land, " GROUND_OPTIONS ");"
#define SET_ROLES " SET kind = CASE id WHEN 2 THEN 'closed' WHEN 4 THEN 'open' END;"
#define GLOBE(options)                                                                                       \
  "CREATE VIRTUAL TABLE m USING geodesic(surface=sphere" options                                             \
  "); INSERT INTO m VALUES (1, 'POLYGON((179.9 0.9,-179.9 1,-179.9 1.1,179.9 1.1))'), (2, 'LINESTRING(0 "    \
  "26,0.1 26.1)');" QUERY
#define SPHERE                                                                                               \
  "CREATE VIRTUAL TABLE m USING geodesic(surface=sphere, free=inside, role=kind); INSERT INTO m VALUES "     \
  "(1, 'POLYGON((170 -1,180 -1,180 1,170 1))', NULL), (2, 'POLYGON((-180 -1,-60 0,-180 1))', NULL);"
#define PLACE "SELECT kind, free, id FROM geodesic_locate('m', 175, 1);"
#define CHECK QUERY "SELECT geodesic_check('m');"

// An operation can be repeated: it is one statement, or leaves the same behind however far it got.
static const struct {
  const char *name, *setup, *operation, *afterwards;
} SCENARIOS[] = {
    {"create", "", "CREATE VIRTUAL TABLE m USING geodesic(free=inside, grid='0.5')", CHECK},
    {"create-sites", MAP, "CREATE VIRTUAL TABLE s USING geodesic_sites(map=m)", NEAREST},
    {"create-content", LAND "UPDATE land SET name = id; CREATE UNIQUE INDEX names ON land(name)",
     "CREATE VIRTUAL TABLE m USING geodesic(content=land)", CHECK},
    {"create-temp", LAND, "CREATE VIRTUAL TABLE temp.m USING geodesic(content=land)", CHECK},
    {"insert", BUILT, "INSERT INTO m(geom) VALUES ('SRID=1;' || " WALL "), (NULL)", CHECK},
    {"insert-ray", BUILT, "INSERT INTO m(x1, y1, dx, dy) VALUES (0, 4, 1, 0), (1, 8, 0, -1)", CHECK},
    {"insert-site", MAP SITES, "INSERT INTO s(geom, value) VALUES ('POINT(20 6)', '3')", NEAREST},
    {"update", BUILT, "UPDATE m SET id = 3, x1 = 6 FROM (SELECT 1) WHERE id = 2", CHECK},
    {"delete", BUILT, "DELETE FROM m WHERE id > 1", CHECK},
    {"scan", MAP SITES "INSERT INTO m(x1, y1, x2, y2) VALUES (0, 0, 1, 1)",
     "SELECT *, x1 FROM m; SELECT *, geom FROM s", CHECK},
    {"build", MAP, QUERY, CHECK},
    {"catch-up", BUILT "INSERT INTO m(geom) VALUES (" WALL "); DELETE FROM m WHERE id = 2", QUERY, CHECK},
    {"back-out", BUILT "BEGIN; INSERT INTO m(geom) VALUES (" WALL ");" QUERY "ROLLBACK", QUERY, CHECK},
    {"reconnect", BUILT "CREATE TABLE t(a); ALTER TABLE t ADD b",
     "SELECT ray_distance('main.\"m\"', 0, 5, 1, 0)", CHECK},
    {"content-build", CONTENT, QUERY, CHECK},
    {"content-catch-up", CONTENT QUERY,
     "INSERT INTO land(geom) VALUES (" WALL ") RETURNING ray_distance('m', 0, 0, 1, 0)", CHECK},
    {"ground-create", LAND, "CREATE VIRTUAL TABLE m USING geodesic(content=land, role=name)", CHECK},
    {"ground-write", "PRAGMA encoding = 'UTF-16le';" GROUND QUERY, "UPDATE m" SET_ROLES "SELECT kind FROM m",
     CHECK},
    {"ground-build", GROUND "UPDATE m" SET_ROLES, QUERY, CHECK},
    {"ground-catch-up", GROUND QUERY "UPDATE m" SET_ROLES "DELETE FROM m WHERE id = 3", QUERY, CHECK},
    {"ground-content", FOLLOWED_GROUND "UPDATE land" SET_ROLES QUERY "UPDATE land SET kind = NULL", QUERY,
     CHECK},
    {"ground-queries", GROUND "UPDATE m" SET_ROLES QUERY,
     "SELECT kind, id FROM geodesic_locate('m', 25, 5); SELECT geodesic_check('m')", CHECK},
    {"sphere-build", SPHERE, PLACE "SELECT geodesic_check('m')", PLACE},
    {"sphere-catch-up", SPHERE PLACE "INSERT INTO m VALUES (3, 'LINESTRING(175 1,175 0,-50 0)', 'open')",
     PLACE, PLACE "SELECT geodesic_check('m')"},
    {"rebuild", BUILT, "INSERT INTO m(m) VALUES ('rebuild')", CHECK},
    {"save", BUILT, "INSERT INTO m(m) VALUES ('save')", CHECK},
    {"forget", SAVED, "INSERT INTO m(m) VALUES ('forget')", CHECK},
    {"load",
     SAVED "ALTER TABLE m RENAME TO n; CREATE VIRTUAL TABLE m USING geodesic(free=inside);"
           "INSERT INTO m SELECT * FROM n; REPLACE INTO m_config SELECT * FROM n_config;" RAY,
     CHECK, CHECK},
    {"rename", BUILT, "ALTER TABLE m RENAME TO n", "SELECT geodesic_check('n'), count(*) FROM n"},
    {"drop", CONTENT, "DROP TABLE m", "SELECT name FROM sqlite_master"},
    {"drop-orphans",
     "ATTACH '' AS aux; CREATE TABLE aux.land(id INTEGER PRIMARY KEY, geom);"
     "CREATE VIRTUAL TABLE temp.m USING geodesic(content=land); DETACH aux; BEGIN; CREATE TABLE z(a); "
     "ROLLBACK",
     "DROP TABLE m", "SELECT name FROM temp.sqlite_master"},
    {"site-srid", CONTENT SITES "UPDATE land SET geom = 'SRID=1;' || geom WHERE id = 2",
     "INSERT INTO s(geom) VALUES ('SRID=2;POINT(20 6)')", NEAREST},
    {"check-content", CONTENT "CREATE UNIQUE INDEX names ON land(id, name)", "SELECT geodesic_check('m')",
     CHECK},
    {"encodings", BUILT,
     "SELECT geodesic_distance('m', '0101000000000000000000f03f000000000000f03f', "
     "x'fffe50004f0049004e00540028003000200030002900')",
     CHECK},
    {"utf-16-arguments", "PRAGMA encoding = 'UTF-16le';" BUILT,
     "SELECT geodesic_svg('m', geodesic_snap('m', '1', '2'), 'red'), * FROM geodesic_path('m', 'POINT(0 5)', "
     "'22', 4)",
     CHECK},
    {"long-result", BUILT, "SELECT hex(geodesic_visibility('m', 0, 15, 1)) > ''", CHECK},
    {"ray_shoot", BUILT, "SELECT ray_shoot('m', 'POINT(0 5)', 1, 0), * FROM ray_shoot('m', 0, 5, 1, 0)",
     CHECK},
    {"ray_distance", BUILT, "SELECT ray_distance(column1, 0, 5, 1, 0) FROM (VALUES ('m'), ('M'))", CHECK},
    {"ray_fan", BUILT, "SELECT ray_fan('m', 0, 5, 70), * FROM ray_fan('m', 5, 3.5, 2, 9)", CHECK},
    {"geodesic_route",
     "CREATE VIRTUAL TABLE m USING geodesic(free=inside, snap=9); INSERT INTO m VALUES " ISLANDS ";" QUERY,
     "SELECT geodesic_route('m', 'POINT(0 5)'), * FROM geodesic_route('m', 'LINESTRING(0 5,5 3.5,31 0)')",
     CHECK},
    {"ray_trace", BUILT, "SELECT * FROM ray_trace('m', 0, 5, 1, 0)", CHECK},
    {"geodesic_path", BUILT, "SELECT geodesic_path('m', 0, 5, 22, 4), * FROM geodesic_path('m', 0, 1, 20, 6)",
     CHECK},
    {"geodesic_locate", BUILT, "SELECT geodesic_locate('m', 0, 5), kind, id FROM geodesic_locate('m', 7, 0)",
     CHECK},
    {"geodesic_edges", BUILT, "SELECT count(*), sum(x1) FROM geodesic_edges('m')", CHECK},
    {"geodesic_faces", BUILT, "SELECT * FROM geodesic_faces('m')", CHECK},
    {"lookup", BUILT, "SELECT (SELECT count(*) FROM geodesic_edges('m') AS e WHERE e.id = m.id) FROM m",
     CHECK},
    {"stream", BUILT SITES NUMBERS(20) "INSERT INTO s(x, y) SELECT i, 12 FROM n", NEAREST, NEAREST CHECK},
    {"geodesic_matrix", BUILT SITES NUMBERS(20) "INSERT INTO s(x, y) SELECT i, 4 FROM n",
     "SELECT count(*), round(sum(distance), 6) FROM geodesic_matrix('s', 's') WHERE source IN (1, '2', 9) "
     "AND target > 1",
     CHECK},
    {"geodesic_triangles", BUILT, "SELECT count(geom) FROM geodesic_triangles('m')", CHECK},
    {"geodesic_check", BUILT SITES, "SELECT geodesic_check('m'), geodesic_check('s')", CHECK},
    {"geodesic_stats", BUILT, "SELECT substr(geodesic_stats('m'), 1, 30), geodesic_version()", CHECK},
    {"geodesic_svg", BUILT, "SELECT geodesic_svg('m', geom, 'red') FROM m", CHECK},
    {"geodesic_prepare", BUILT, "SELECT geodesic_prepare('m')", CHECK},
    {"geodesic_visible", BUILT, "SELECT geodesic_visible('m', 0, 5, 22, 5)", CHECK},
    {"geodesic_visibility", BUILT, "SELECT geodesic_visibility('m', 0, 5), geodesic_visibility('m', 0, 5, 6)",
     CHECK},
    {"geodesic_snap", BUILT, "SELECT geodesic_snap('m', 5, 3.5), * FROM geodesic_snap('m', 40, 0)", CHECK},
    {"geodesic_snap-toward", BUILT, "SELECT geodesic_snap('m', 5, 3.5, 0, 0)", CHECK},
    {"geodesic_explain", BUILT, "SELECT geodesic_explain('m', 5, 3.5, 40, 0)", CHECK},
    {"geodesic_gaps", BUILT, "SELECT * FROM geodesic_gaps('m', 9)", CHECK},
    {"snap",
     "CREATE VIRTUAL TABLE m USING geodesic(free=inside, snap=9); INSERT INTO m VALUES " ISLANDS ";" SITES
     "INSERT INTO s VALUES (3, 5, 3.5, 3)",
     "SELECT *, geodesic_path('m', 31, 0, x, y), ray_distance('m', x, y, 0, -1) FROM geodesic_nearest('s', "
     "31, 0, -1)",
     CHECK "SELECT geodesic_check('s')"},
    {"field-of-view", BUILT, "SELECT geodesic_visibility('m', 9, 3.5, 20, 300, 200)", CHECK},
    {"picture-view", BUILT, "SELECT geodesic_svg('m', geom, 1, 'LINESTRING(0 0,9 9)') FROM m", CHECK},
    {"sphere-lines", GLOBE(""), "SELECT geodesic_path('m', 179, 1, -179, 1)", CHECK},
    {"sphere-ray", GLOBE(""), "INSERT INTO m(x1, y1, dx, dy) VALUES (179.95, 1.05, 1, 0)", CHECK},
    {"sphere-listings", GLOBE(""),
     "SELECT * FROM geodesic_faces('m'); SELECT * FROM geodesic_edges('m'), geodesic_corners('m')", CHECK},
    {"sphere-views", GLOBE(", edges=arcs"),
     "SELECT geodesic_visibility('m', 0, 89.9, 3e4), geodesic_visibility('m', 179, 1, 2e5, 90, 40)", CHECK},
    {"sphere-picture", GLOBE(", edges=arcs"), "SELECT geodesic_svg('m', geom) FROM m", CHECK},
    {"sphere-snap", GLOBE(", free=outside, snap=2e4"),
     "SELECT geodesic_snap('m', 180, 1), geodesic_snap('m', 180, 1, 0, 0), geodesic_explain('m', 180, 1, 0, "
     "0), "
     "* FROM geodesic_locate('m', 180, 1)",
     CHECK},
    {"sphere-sites",
     GLOBE(", free=outside, snap=2e4") SITES "INSERT INTO s VALUES (3, 180, 1, 3), (4, -160, -5, 4)", NEAREST,
     NEAREST CHECK "SELECT geodesic_check('s')"},
    {"sphere-gaps", GLOBE(", edges=arcs"), "SELECT * FROM geodesic_gaps('m', 2e7)", CHECK},
    {"geodesic_corners", BUILT, "SELECT count(*), sum(x) FROM geodesic_corners('m')", CHECK},
    {"geodesic_bsp", BUILT, "SELECT * FROM geodesic_bsp('m', 1)", CHECK},
    {"geodesic_reach", BUILT, "SELECT geodesic_reach('m', 3, 5, 4)", CHECK},
    {"geodesic_catchments", BUILT SITES, "SELECT * FROM geodesic_catchments('s')", NEAREST CHECK},
    {"geodesic_nearest", BUILT SITES, NEAREST "SELECT geodesic_nearest('s', 20, 5)", NEAREST CHECK},
};

static void sweep(size_t index, bool from_there_on) {
  const char *operation = SCENARIOS[index].operation, *afterwards = SCENARIOS[index].afterwards;
  sqlite3 *db = open_database(":memory:");
  run(db, SCENARIOS[index].setup);
  arm(LONG_MAX, false);
  Answer right = run(db, operation);
  long allocations = LONG_MAX - countdown, budget = scaled(from_there_on ? 25 : 250);
  arm(0, false);
  Answer right_afterwards = run(db, afterwards);
  close_database(db);

  long baseline = live, refusals = 0, stride = rounds() > 1 ? 1 : 1 + allocations / budget;
  for (long allocation = 1; !case_has_failed(); allocation += stride) {
    db = open_database(":memory:");
    run(db, SCENARIOS[index].setup);
    arm(allocation, from_there_on);
    Answer answer = ask(db, operation);
    bool was_struck = struck;
    arm(0, false);
    if (answer.code != SQLITE_OK) {
      expect(answer.code == SQLITE_NOMEM, "allocation %ld: code %d: %s", allocation, answer.code,
             answer.text);
      refusals++;
      answer = ask(db, operation);
    }
    expect(strcmp(answer.text, right.text) == 0, "allocation %ld: expected %s, got %s", allocation,
           right.text, answer.text);
    answer = ask(db, afterwards);
    expect(strcmp(answer.text, right_afterwards.text) == 0, "allocation %ld: afterwards expected %s, got %s",
           allocation, right_afterwards.text, answer.text);
    close_database(db);
    expect(live == baseline, "allocation %ld: %ld blocks leaked", allocation, live - baseline);
    if (!was_struck)
      break;
  }
  expect(refusals > 0, "no allocation failed");
}

static void sweep_loading(void) {
  long baseline = live;
  bool was_struck = true;
  for (long allocation = 1; was_struck && !case_has_failed(); allocation++) {
    sqlite3 *db;
    sqlite3_open(":memory:", &db);
    char *error = NULL;
    arm(allocation, false);
    int code = sqlite3_geodesic_init(db, &error, NULL);
    was_struck = struck;
    arm(0, false);
    sqlite3_free(error);
    expect(code == SQLITE_OK || code == SQLITE_NOMEM, "allocation %ld: code %d", allocation, code);
    expect(sqlite3_geodesic_init(db, NULL, NULL) == SQLITE_OK, "allocation %ld: cannot load again",
           allocation);
    expect_answer(db, MAP SITES "SELECT geodesic_nearest('s', 0, 0), x FROM ray_shoot('m', 0, 5, 1, 0)",
                  "2 4.0");
    close_database(db);
    expect(live == baseline, "allocation %ld: %ld blocks leaked", allocation, live - baseline);
  }
  end_case("load");
}

int main(int count, char **names) {
  sqlite3_config(SQLITE_CONFIG_GETMALLOC, &real);
  sqlite3_mem_methods failing = real;
  failing.xMalloc = failing_malloc;
  failing.xRealloc = failing_realloc;
  failing.xFree = counting_free;
  sqlite3_config(SQLITE_CONFIG_MALLOC, &failing);
  sqlite3_config(SQLITE_CONFIG_LOOKASIDE, 0, 0);
  sqlite3_config(SQLITE_CONFIG_SINGLETHREAD);
  close_database(open_database(":memory:"));

  sweep_loading();
  for (size_t i = 0; i < COUNT(SCENARIOS); i++) {
    if (count > 1 && strcmp(names[1], SCENARIOS[i].name) != 0)
      continue;
    sweep(i, false);
    sweep(i, true);
    end_case("%s", SCENARIOS[i].name);
  }
  return driver_finish();
}
