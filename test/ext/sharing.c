// Connections to one file share a map's index. They take turns on one thread here; threads.c has them at
// once.
//
//   1. What is built, copied and kept, and that each connection sees its own snapshot.
//   2. One connection's failed allocation or interrupt costs the others no answer.
//   3. Upkeep gets done though the index is pinned.
//   4. Random statements on several connections, against the rows that each of them sees.
#include "test/ext/driver.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

// ---- The allocator counts, and fails on demand

static long long large_bytes, countdown;

static bool is_refused(int size, int old_size) {
  large_bytes += size - old_size >= 8192 ? size - old_size : 0;
  return countdown > 0 && --countdown == 0;
}

// ---- A pool. Its map has a post, which a ray meets, and islands that make it large.

typedef struct {
  const char *name, *create, *rows;
} MapKind;

#define LAND "CREATE TABLE land(id INTEGER PRIMARY KEY, geom, note);"
#define MAP(options) "CREATE VIRTUAL TABLE m USING geodesic(free=outside" options ")"

static const MapKind KINDS[] = {
    {"own", MAP(""), "m"},
    {"content", LAND MAP(", content=land"), "land"},
    {"ground", MAP(", dissolve=1, role=kind, clearance=0.01"), "m"},
    {"sphere", LAND MAP(", content=land, surface=sphere, edges=arcs"), "land"},
};

#define POST "SELECT CAST(round(x) AS INTEGER) FROM ray_shoot('m', -5, 0, 1, 0)"
#define POOL_SIZE 3

typedef struct {
  const MapKind *kind;
  char path[500];
  sqlite3 *db[POOL_SIZE];
  long long before, held,
      size; // the memory in use without the pool and with its first index, and that index's
} Pool;

__attribute__((format(printf, 2, 3))) static Answer run_format(sqlite3 *db, const char *format, ...) {
  char sql[800];
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(sql, sizeof sql, format, arguments); // NOLINT(clang-analyzer-valist.Uninitialized): it is
  va_end(arguments);
  return run(db, sql);
}

static long long number_of(sqlite3 *db, const char *sql) {
  long long number = -1;
  (void)sscanf(run(db, sql).text, "%lld", &number); // NOLINT(cert-err34-c): it stays -1
  return number;
}

static long long stat_of(sqlite3 *db, const char *key) {
  char sql[80];
  (void)snprintf(sql, sizeof sql, "SELECT geodesic_stats('m') ->> '%s'", key);
  return number_of(db, sql);
}

static void move_post(const Pool *pool, sqlite3 *db, int x) {
  run_format(db, "REPLACE INTO %s(id, geom) VALUES (0, 'LINESTRING(%d -1,%d 1)')", pool->kind->rows, x, x);
}

static void expect_post(sqlite3 *db, int x, const char *when) {
  long long found = number_of(db, POST);
  expect(found == x, "%s: the post is at %lld, not %d", when, found, x);
}

static sqlite3 *connect_to(const char *path) {
  sqlite3 *db = open_database(path);
  run(db, "PRAGMA synchronous = off; PRAGMA cache_size = 2");
  return db;
}

static void pool_open(Pool *pool, const MapKind *kind, const char *journal_mode, int islands) {
  *pool = (Pool){.kind = kind, .before = sqlite3_memory_used()};
  (void)snprintf(pool->path, sizeof pool->path, "%s", fresh_path());
  sqlite3 *db = pool->db[0] = connect_to(pool->path);
  run_format(db,
             "PRAGMA journal_mode = %s; %s; CREATE TABLE few AS VALUES (1), (2), (3);"
             "WITH n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < %d) INSERT INTO %s(id, geom) "
             "SELECT i, printf('POLYGON((%%d %%d,%%d.7 %%d.1,%%d.3 %%d.8))', x, y, x, y, x, y) "
             "FROM (SELECT i, i %% 40 AS x, 10 + i / 40 AS y FROM n)",
             journal_mode, kind->create, islands, kind->rows);
  move_post(pool, db, 1);
  for (int i = 1; i < POOL_SIZE; i++)
    run(pool->db[i] = connect_to(pool->path), "SELECT * FROM few");
  pool->size = stat_of(db, "bytes");
  pool->held = sqlite3_memory_used();
}

static void pool_close(Pool *pool) {
  for (int i = 0; i < POOL_SIZE; i++)
    close_database(pool->db[i]);
  expect(sqlite3_memory_used() == pool->before, "%lld bytes leaked", sqlite3_memory_used() - pool->before);
}

static void expect_indexes(const Pool *pool, int count, const char *when) {
  long long more = sqlite3_memory_used() - pool->held;
  expect((more + pool->size / 2) / pool->size == count - 1, "%s: %lld more bytes, for %d indexes of %lld",
         when, more, count, pool->size);
}

// The same as expect_post, and that the query makes so many copies.
static void expect_post_by(const Pool *pool, sqlite3 *db, int x, int copies, const char *when) {
  long long before = large_bytes;
  expect_post(db, x, when);
  expect((large_bytes - before + pool->size / 2) / pool->size == copies,
         "%s: %lld bytes, for %d copies of %lld", when, large_bytes - before, copies, pool->size);
}

static long long builds_in(const Pool *pool) {
  long long builds = 0;
  for (int i = 0; i < POOL_SIZE; i++)
    builds += stat_of(pool->db[i], "builds");
  return builds;
}

// A statement that has given its first row, and will shoot a ray for each of two more.
static sqlite3_stmt *begin_pinning(sqlite3 *db) {
  sqlite3_stmt *statement;
  sqlite3_prepare_v2(db, "SELECT ray_distance('m', -5, 0, column1, 0) FROM few", -1, &statement, NULL);
  expect(sqlite3_step(statement) == SQLITE_ROW, "cannot pin: %s", sqlite3_errmsg(db));
  return statement;
}

static void end_pinning(sqlite3_stmt *statement) {
  double first = sqlite3_column_double(statement, 0);
  int rows = 1;
  for (; sqlite3_step(statement) == SQLITE_ROW; rows++)
    expect(sqlite3_column_double(statement, 0) == first, "a statement's map has changed");
  expect(sqlite3_finalize(statement) == SQLITE_OK && rows == 3, "a pinning statement has failed");
}

// ---- 1. Snapshots. Each case begins with the post at 1 and one index, and puts both back.

static void share_and_close(Pool *pool, sqlite3 *a, sqlite3 *b) {
  expect_post_by(pool, b, 1, 0, "a second connection");
  expect(stat_of(b, "steps") < 1000, "it has read the rows");
  expect_post_by(pool, pool->db[2], 1, 0, "a third");
  expect_indexes(pool, 1, "with three");
  expect(builds_in(pool) == 1, "several builds");
  close_database(a);
  pool->db[0] = connect_to(pool->path);
  expect_post_by(pool, pool->db[0], 1, 0, "after the builder has closed");
}

static void edit_in_place(Pool *pool, sqlite3 *a, sqlite3 *b) {
  move_post(pool, a, 2);
  expect_post_by(pool, b, 2, 0, "another's commit");
  long long rotations = stat_of(a, "rotations");
  expect_post_by(pool, a, 2, 0, "its own");
  expect(rotations == 0, "the edit was made twice");
}

static void edit_while_pinned(Pool *pool, sqlite3 *a, sqlite3 *b) {
  sqlite3_stmt *reader = begin_pinning(b);
  move_post(pool, a, 2);
  expect_post_by(pool, a, 2, 1, "the first edit");
  move_post(pool, a, 3);
  expect_post_by(pool, pool->db[2], 3, 0, "the second");
  expect_post_by(pool, b, 1, 0, "beside the reader");
  expect_indexes(pool, 2, "while it reads");
  end_pinning(reader);
  expect_indexes(pool, 1, "once it has ended");
}

static void keep_old_snapshot(Pool *pool, sqlite3 *a, sqlite3 *b) {
  run(b, "BEGIN; SELECT * FROM few");
  run(pool->db[2], "BEGIN;" POST);
  for (int x = 2; x < 5; x++) {
    move_post(pool, a, x);
    expect_post_by(pool, a, x, 0, "the writer");
    expect_post_by(pool, b, 1, x == 2, "an old reader");
    expect_post_by(pool, pool->db[2], 1, 0, "a second one");
  }
  run(b, "COMMIT");
  run(pool->db[2], "COMMIT");
  expect_post_by(pool, b, 4, 0, "after its transaction");
}

typedef struct {
  Pool *pool;
  int turns, x;
} Overtaking;

static int overtake_at_countdown(void *context) {
  Overtaking *overtaking = context;
  if (overtaking->turns-- == 0) {
    move_post(overtaking->pool, overtaking->pool->db[0], ++overtaking->x);
    expect_post(overtaking->pool->db[0], overtaking->x, "the one that overtakes");
  }
  return 0;
}

// Another commits and queries just as a statement that reads no table has taken its snapshot.
static void overtake(Pool *pool, sqlite3 *a, sqlite3 *b) {
  (void)a;
  Overtaking overtaking = {.pool = pool, .x = 1};
  for (int turn = 0; overtaking.turns <= 0; turn++) {
    long long rotations = stat_of(b, "rotations");
    overtaking.turns = turn;
    sqlite3_progress_handler(b, 1, overtake_at_countdown, &overtaking);
    run(b, "SELECT ray_distance('m', -5, 0, 1, 0)");
    sqlite3_progress_handler(b, 0, NULL, NULL);
    expect(stat_of(b, "rotations") == rotations, "turn %d: it has taken a copy back", turn);
  }
  expect(overtaking.x > 3, "only %d turns", overtaking.x);
}

static void edit_uncommitted(Pool *pool, sqlite3 *a, sqlite3 *b) {
  run(a, "BEGIN IMMEDIATE");
  expect_post_by(pool, a, 1, 0, "before any edit");
  move_post(pool, a, 2);
  expect_post_by(pool, a, 2, 1, "its own edit");
  expect_post_by(pool, b, 1, 0, "another's");
  run(a, "SAVEPOINT s");
  move_post(pool, a, 3);
  expect_post_by(pool, a, 3, 0, "a second edit");
  run(a, "ROLLBACK TO s");
  expect_post_by(pool, a, 2, 0, "after ROLLBACK TO");
  run(a, "COMMIT");
  expect_post_by(pool, b, 2, 0, "after the commit");
  expect_indexes(pool, 1, "with a connection idle since before");
}

// The next commit uses the same entries of the log.
static void roll_back(Pool *pool, sqlite3 *a, sqlite3 *b) {
  for (int looks = 0; looks < 2; looks++) {
    run(a, "BEGIN");
    move_post(pool, a, 9);
    expect_post(a, 9, "its own edit");
    run(a, "ROLLBACK");
    if (looks) {
      expect_post_by(pool, a, 2, 0, "after the rollback");
      expect_indexes(pool, 1, "after the rollback");
    }
    move_post(pool, b, 2 + looks);
    expect_post(b, 2 + looks, "the next commit");
    expect_post(a, 2 + looks, "another's next commit");
  }
}

static void change_no_wall(Pool *pool, sqlite3 *a, sqlite3 *b) {
  sqlite3_stmt *reader = begin_pinning(b);
  run_format(a, "UPDATE %s SET geom = geom || ' ' WHERE id = 1; CREATE TABLE passing(a); DROP TABLE passing",
             pool->kind->rows);
  expect_post_by(pool, a, 1, 0, "with the same walls");
  end_pinning(reader);
}

static void check_while_pinned(Pool *pool, sqlite3 *a, sqlite3 *b) {
  sqlite3_stmt *reader = begin_pinning(b);
  expect_answer(a, "SELECT geodesic_check('m')", "ok");
  end_pinning(reader);
  close_database(a); // a check fills the connection's own caches
  pool->db[0] = connect_to(pool->path);
}

static void rebuild(Pool *pool, sqlite3 *a, sqlite3 *b) {
  long long builds = builds_in(pool);
  move_post(pool, a, 2);
  run(a, "INSERT INTO m(m) VALUES ('rebuild')");
  expect_post(a, 2, "after the command");
  expect_post_by(pool, b, 2, 0, "elsewhere");
  expect(builds_in(pool) == builds + 1, "not one build");
}

static void test_snapshots(const MapKind *kind) {
  static const struct {
    const char *name;
    void (*play)(Pool *pool, sqlite3 *a, sqlite3 *b);
  } CASES[] = {{"shared", share_and_close},       {"in-place", edit_in_place},
               {"pinned", edit_while_pinned},     {"old-reader", keep_old_snapshot},
               {"uncommitted", edit_uncommitted}, {"rollback", roll_back},
               {"same-walls", change_no_wall},    {"check", check_while_pinned},
               {"overtaken", overtake},           {"rebuild", rebuild}};

  Pool pool;
  pool_open(&pool, kind, "wal", strcmp(kind->name, "ground") == 0 ? 400 : 1500);
  for (size_t i = 0; i < COUNT(CASES); i++) {
    CASES[i].play(&pool, pool.db[0], pool.db[1]);
    move_post(&pool, pool.db[1], 1);
    for (int j = 0; j < POOL_SIZE; j++)
      expect_post(pool.db[(j + 1) % POOL_SIZE], 1, "at the end");
    expect_indexes(&pool, 1, "at the end");
    if (i + 1 == COUNT(CASES))
      pool_close(&pool);
    end_case("%s-%s", CASES[i].name, kind->name);
  }
}

// The new file is a copy of the old that has had as many other edits, fewer, or more.
static void test_replaced_file(const MapKind *kind) {
  for (int edits = 1; edits <= 3; edits++) {
    Pool pool;
    pool_open(&pool, kind, "delete", 5);
    char other_path[520];
    (void)snprintf(other_path, sizeof other_path, "%s.new", pool.path);
    run_format(pool.db[0], "VACUUM INTO '%s'", other_path);
    move_post(&pool, pool.db[0], 2);
    move_post(&pool, pool.db[0], 3);
    expect_post(pool.db[0], 3, "the old file");
    sqlite3 *db = connect_to(other_path);
    for (int i = 1; i <= edits; i++)
      move_post(&pool, db, 10 + i);
    close_database(db);
    expect(rename(other_path, pool.path) == 0, "cannot replace the file");
    db = connect_to(pool.path);
    for (int i = 0; i < POOL_SIZE; i++) {
      expect_post(db, 10 + edits + i, "the new file");
      expect_post(pool.db[i], 3, "the old file, afterwards");
      move_post(&pool, db, 11 + edits + i);
    }
    close_database(db);
    pool_close(&pool);
  }
  end_case("replaced-file-%s", kind->name);
}

static void move_post_unlogged(const Pool *pool, sqlite3 *db, int x) {
  sqlite3_db_config(db, SQLITE_DBCONFIG_ENABLE_TRIGGER, 0, NULL);
  move_post(pool, db, x);
  run(db, "CREATE TABLE passing(a); DROP TABLE passing");
  sqlite3_db_config(db, SQLITE_DBCONFIG_ENABLE_TRIGGER, 1, NULL);
}

// The second change of schema has the version of the first, which was rolled back.
static void test_unlogged_changes(void) {
  Pool pool;
  pool_open(&pool, &KINDS[1], "wal", 5);
  run(pool.db[0], "BEGIN");
  move_post_unlogged(&pool, pool.db[0], 2);
  expect_post(pool.db[0], 2, "within the transaction");
  run(pool.db[0], "ROLLBACK");
  move_post_unlogged(&pool, pool.db[1], 3);
  for (int i = POOL_SIZE; i-- > 0;)
    expect_post(pool.db[i], 3, "after the commit");
  pool_close(&pool);
  end_case("unlogged-changes");
}

// ---- 2. Failures

typedef enum { ALONE_IN_PLACE, BESIDE_A_PIN, UNCOMMITTED, SITUATIONS } Situation;

static int stop_at_countdown(void *turns) { return --*(int *)turns < 0; }

// One connection fails at that turn of a catch-up. Says whether it did.
static bool fail_once(Pool *pool, Situation situation, bool by_interrupt, int turn) {
  sqlite3 *failing = pool->db[0];
  int old = 1 + turn % 2, new = 2 - turn % 2, turns = turn;
  move_post(pool, failing, old);
  long long builds = builds_in(pool);
  sqlite3_stmt *reader = situation == BESIDE_A_PIN ? begin_pinning(pool->db[1]) : NULL;
  run(failing, situation == UNCOMMITTED ? "BEGIN" : "");
  move_post(pool, failing, new);
  run_format(failing, "UPDATE %s SET geom = replace(geom, '.%d ', '.%d ') WHERE id BETWEEN 1 AND %d",
             pool->kind->rows, 7 - turn % 2, 6 + turn % 2, by_interrupt ? 400 : 2);
  sqlite3_progress_handler(failing, 50, by_interrupt ? stop_at_countdown : NULL, &turns);
  countdown = by_interrupt ? 0 : turn + 1;
  Answer answer = ask(failing, POST);
  bool has_failed = by_interrupt ? turns < 0 : countdown == 0;
  countdown = 0;
  sqlite3_progress_handler(failing, 0, NULL, NULL);
  expect(answer.code == SQLITE_OK || answer.code == (by_interrupt ? SQLITE_INTERRUPT : SQLITE_NOMEM),
         "turn %d: %s", turn, answer.text);

  expect_post(pool->db[2], situation == UNCOMMITTED ? old : new, "another connection");
  // Only an edit in place that runs out of memory loses the index.
  builds += !by_interrupt && situation == ALONE_IN_PLACE;
  expect(stat_of(pool->db[2], "builds") <= builds && (!by_interrupt || builds_in(pool) == builds),
         "turn %d: the index was lost", turn);
  expect(situation == ALONE_IN_PLACE || stat_of(pool->db[2], "builds") == 0, "turn %d: another has built",
         turn);
  if (reader)
    end_pinning(reader);
  run(failing, sqlite3_get_autocommit(failing) ? "" : "ROLLBACK");
  expect_post(failing, situation == UNCOMMITTED ? old : new, "the one that failed");
  return has_failed;
}

static void test_failures(const MapKind *kind, bool by_interrupt) {
  for (Situation situation = 0; situation < SITUATIONS; situation++) {
    Pool pool;
    pool_open(&pool, kind, "wal", by_interrupt ? 1500 : 5);
    int turn = 0, stride = by_interrupt ? 1 + 200 / scaled(10) / 2 * 2 : 1 + 20 / scaled(10) / 2 * 2;
    while (!case_has_failed() && fail_once(&pool, situation, by_interrupt, turn))
      turn += turn < 10 ? 1 : stride;
    expect(turn > 10, "only %d turns", turn);
    expect_answer(pool.db[1], "SELECT geodesic_check('m')", "ok");
    pool_close(&pool);
  }
  end_case("%s-%s", by_interrupt ? "interrupts" : "failed-allocations", kind->name);
}

static Answer ask_within(sqlite3 *db, const char *sql, int turns) {
  sqlite3_progress_handler(db, 50, stop_at_countdown, &turns);
  Answer answer = ask(db, sql);
  sqlite3_progress_handler(db, 0, NULL, NULL);
  return answer;
}

// Each request is too short for a build or a copy, and goes to the next connection.
static void test_time_limit(void) {
  Pool pool;
  pool_open(&pool, &KINDS[0], "wal", 4000);
  sqlite3 *others[2] = {pool.db[1], pool.db[2]};
  sqlite3_stmt *reader = begin_pinning(pool.db[0]);
  run(others[0], POST);
  run(others[1], POST);
  move_post(&pool, others[0], 2);
  int requests = 0;
  while (requests < 10 && ask_within(others[requests % 2], POST, 3).code == SQLITE_INTERRUPT)
    requests++;
  expect(requests > 0 && requests < 10, "%d requests for a copy", requests);
  end_pinning(reader);
  for (int i = 0; i < POOL_SIZE; i++)
    close_database(pool.db[i]);
  for (int i = 0; i < POOL_SIZE; i++)
    run(pool.db[i] = connect_to(pool.path), "SELECT * FROM m LIMIT 1");
  for (requests = 0; requests < 200 && ask_within(pool.db[requests % POOL_SIZE], POST, 60).code;)
    requests++;
  expect(requests > 2 * POOL_SIZE && requests < 200, "%d requests for a build", requests);
  expect_indexes(&pool, 1, "after the build");
  expect(builds_in(&pool) == 1, "several builds");
  pool_close(&pool);
  end_case("time-limit");
}

static int ask_from_callback(void *context) {
  Pool *pool = context;
  if (pool->db[2] && sqlite3_memory_used() > pool->held + 100000) {
    expect_post(pool->db[2], 1, "within a build");
    close_database(pool->db[2]);
    pool->db[2] = NULL;
  }
  return 0;
}

// The builder cannot go on until the other has its answer.
static void test_held_up_builder(void) {
  Pool pool;
  pool_open(&pool, &KINDS[0], "wal", 1500);
  close_database(pool.db[0]);
  pool.db[0] = NULL;
  pool.held = sqlite3_memory_used();
  sqlite3_progress_handler(pool.db[1], 50, ask_from_callback, &pool);
  expect_post(pool.db[1], 1, "the builder");
  expect(!pool.db[2], "the callback has not asked");
  pool_close(&pool);
  end_case("held-up-builder");
}

// ---- 3. Upkeep

#define RAYS(count, x, y) NUMBERS(count) "SELECT total(ray_distance('m', " x ", " y ", 1, 0, 0)) FROM n"

static long long steps_of(sqlite3 *db, const char *sql) {
  long long before = stat_of(db, "steps");
  run(db, sql);
  return stat_of(db, "steps") - before;
}

// Among long diagonals, finding a point takes a long walk until there is an edge index.
static void test_edge_index(void) {
  static const char *const AMONG_SLATS = RAYS(200, "5e5 + abs(random() % 3000)", "5e5");
  Pool pool;
  pool_open(&pool, &KINDS[0], "wal", 1);
  run(pool.db[0], NUMBERS(3000) "INSERT INTO m(x1, y1, x2, y2) SELECT i, 0, 1e6 + i, 1e6 FROM n;" POST);
  sqlite3_stmt *reader = begin_pinning(pool.db[1]);
  long long before = steps_of(pool.db[1], RAYS(5, "5e5 + 1500 + 1400 * (i % 2 * 2 - 1)", "5e5")) / 5;
  run(pool.db[0], AMONG_SLATS);
  long long after = steps_of(pool.db[2], AMONG_SLATS) / 200;
  expect(after < before / 5, "%lld steps a ray, and %lld before", after, before);
  run(pool.db[1], AMONG_SLATS);
  after = steps_of(pool.db[1], AMONG_SLATS) / 200;
  expect(after < before / 5, "%lld steps a ray beside the pin, and %lld before", after, before);
  end_pinning(reader);
  pool_close(&pool);
  end_case("edge-index");
}

// Only what is scattered is copied for compaction, so no second copy means that the first was compacted.
static void test_compaction(void) {
  static const char *const AMONG_ISLANDS = RAYS(10000, "i % 400 / 10.0", "10 + i % 377 / 10.0");
  Pool pool;
  pool_open(&pool, &KINDS[0], "wal", 1500);
  run(pool.db[0], "DELETE FROM m WHERE id % 50 = 1;" POST);
  for (int i = 0; i < POOL_SIZE; i++) {
    sqlite3_stmt *reader = begin_pinning(pool.db[(i + 1) % POOL_SIZE]);
    run(pool.db[i], AMONG_ISLANDS);
    long long with_pin = sqlite3_memory_used();
    end_pinning(reader);
    expect((with_pin - sqlite3_memory_used() > pool.size / 2) == (i == 0),
           "round %d: the pin held %lld bytes", i, with_pin - sqlite3_memory_used());
  }
  expect_answer(pool.db[1], "SELECT geodesic_check('m')", "ok");
  pool_close(&pool);
  end_case("compaction");
}

// ---- 4. Random statements

static void expect_own_rows(const Pool *pool, sqlite3 *db, int step) {
  char sql[300];
  (void)snprintf(sql, sizeof sql,
                 "SELECT (" POST ") = (SELECT min(0 + substr(geom, 12)) FROM %s WHERE id <= 0), "
                 "geodesic_check('m')",
                 pool->kind->rows);
  Answer answer = run(db, sql);
  expect(strcmp(answer.text, "1 ok") == 0, "step %d: %s", step, answer.text);
}

// Many are refused, for a lock or for the state of the transaction.
static void play_at_random(Pool *pool, uint32_t *random, sqlite3_stmt **readers, int step) {
  static const char *const STATEMENTS[] = {"BEGIN; SELECT * FROM few",
                                           "BEGIN IMMEDIATE",
                                           "COMMIT",
                                           "COMMIT",
                                           "ROLLBACK",
                                           "SAVEPOINT s",
                                           "ROLLBACK TO s",
                                           "CREATE TABLE passing(a); DROP TABLE passing",
                                           "SELECT geodesic_prepare('m')"};
  uint32_t who = next_random(random) % POOL_SIZE, what = next_random(random) % 30;
  sqlite3 *db = pool->db[who];
  int id = -(int)(next_random(random) % 3), x = 1 + (int)(next_random(random) % 20);
  char sql[200];
  if (what < COUNT(STATEMENTS)) {
    (void)ask(db, STATEMENTS[what]);
  } else if (what < 15) {
    (void)snprintf(sql, sizeof sql, "REPLACE INTO %s(id, geom) VALUES (%d, 'LINESTRING(%d -1,%d 1)')",
                   pool->kind->rows, id, x, x);
    (void)ask(db, sql);
  } else if (what < 18) {
    sqlite3_finalize(readers[who]);
    readers[who] = what == 15 ? begin_pinning(db) : NULL;
    if (what == 17 && id == 0) {
      close_database(db);
      pool->db[who] = connect_to(pool->path);
    }
  } else if (what < 21) {
    (void)ask_within(db, POST, x / 4);
  } else {
    expect_own_rows(pool, db, step);
  }
}

static void test_at_random(const MapKind *kind) {
  Pool pool;
  pool_open(&pool, kind, "wal", 3);
  sqlite3_stmt *readers[POOL_SIZE] = {0};
  uint32_t random = (uint32_t)(kind - KINDS);
  for (int step = 0; step < scaled(1000) && !case_has_failed(); step++)
    play_at_random(&pool, &random, readers, step);
  for (int i = 0; i < POOL_SIZE; i++)
    sqlite3_finalize(readers[i]);
  pool_close(&pool);
  end_case("random-%s", kind->name);
}

int main(void) {
  watch_allocations(is_refused);
  sqlite3_config(SQLITE_CONFIG_SINGLETHREAD);
  close_database(open_database(":memory:"));

  for (const MapKind *kind = KINDS; kind < KINDS + COUNT(KINDS); kind++) {
    test_snapshots(kind);
    test_replaced_file(kind);
    test_failures(kind, false);
    test_at_random(kind);
  }
  test_unlogged_changes();
  test_failures(&KINDS[0], true);
  test_failures(&KINDS[1], true);
  test_time_limit();
  test_held_up_builder();
  test_edge_index();
  test_compaction();
  return driver_finish();
}
