// Threads, each on its own connection to one file, and so on one index.
//
//   1. Readers beside a writer see only whole commits, and never go back. The writer also changes the schema,
//      which disconnects the readers' tables in the middle of their calls.
//   2. On every kind of map, their answers are those of a map that is not shared. Meanwhile they prepare,
//      check, are interrupted, keep old snapshots and connect afresh, and the writer rolls back.
//   3. Those that start together build once.
#define _POSIX_C_SOURCE 200809L // NOLINT(bugprone-reserved-identifier): the standard's own switch

#include "test/ext/driver.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#define READERS 3

typedef struct {
  const char *path;
  const PostMap *map;
  int last_generation;
  atomic_int reads;
} Shared;

static void pause_briefly(void) { nanosleep(&(struct timespec){.tv_nsec = 200000}, NULL); }

static int keep_waiting(void *context, int attempts) {
  (void)context;
  (void)attempts;
  pause_briefly();
  return !case_has_failed();
}

static int start_threads(pthread_t *threads, void *(*work)(void *), void *context) {
  int started = 0;
  while (started < READERS &&
         expect(pthread_create(&threads[started], NULL, work, context) == 0, "no thread"))
    started++;
  return started;
}

static void join_threads(const pthread_t *threads, int started) {
  while (started > 0)
    pthread_join(threads[--started], NULL);
}

// ---- 1. Whole commits

static void *read_until_last(void *context) {
  Shared *shared = context;
  sqlite3 *db = open_database(shared->path);
  sqlite3_busy_handler(db, keep_waiting, NULL);
  for (int last = 0; last < shared->last_generation && !case_has_failed(); shared->reads++) {
    int generation = posts_verify(db, shared->map);
    if (generation >= 0) {
      expect(generation >= last, "generation %d after %d", generation, last);
      last = generation;
    }
    pause_briefly();
  }
  expect_answer(db, "SELECT geodesic_check('m'), geodesic_stats('m') ->> 'builds'", "ok 0");
  close_database(db);
  return NULL;
}

static void test_readers(const PostMap *map, const char *mode) {
  Shared shared = {.path = fresh_path(), .map = map, .last_generation = scaled(50)};
  sqlite3 *db = open_database(shared.path);
  sqlite3_busy_handler(db, keep_waiting, NULL);
  posts_create(db, map, mode);
  pthread_t readers[READERS];
  int started = start_threads(readers, read_until_last, &shared);
  for (int generation = 1; generation <= shared.last_generation && !case_has_failed(); generation++) {
    while (shared.reads < generation && !case_has_failed()) // so that the readers cannot miss it all
      pause_briefly();
    if (generation % 5 == 0)
      run(db, "CREATE TABLE passing(a); DROP TABLE passing");
    Answer answer = posts_advance(db, map);
    expect(answer.code == SQLITE_OK, "the writer: %s", answer.text);
  }
  join_threads(readers, started);
  close_database(db);
  end_case("readers-%s-%s", map->name, mode);
}

// ---- 2. Against a map that is not shared. Each generation moves some islands.

#define GENERATIONS 12

typedef struct {
  const char *name, *options;
  bool has_content;
} MapKind;

static const MapKind KINDS[] = {{"own", "", false},
                                {"content", ", content=land", true},
                                {"ground", ", dissolve=1, role=kind, clearance=0.02, snap=0.5", false},
                                {"sphere", ", content=land, surface=sphere", true}};

typedef struct {
  const char *path;
  const MapKind *kind;
  Answer expected[GENERATIONS];
  atomic_int reads, seeds, builds;
  atomic_bool is_over;
} Islands;

#define ISLAND                                                                                               \
  "printf('POLYGON((%%f %%f,%%f %%f,%%f %%f))', x, y, x + 0.6, y + 0.1, x + 0.2, y + 0.7) FROM (SELECT i, "  \
  "i %% 10 + g %% 3 / 10.0 + i %% 7 / 50.0 AS x, i / 10 + g %% 2 / 9.0 AS y FROM numbers, clock"
#define ANSWERS                                                                                              \
  "SELECT g, printf('%.9g %.9g %d', total(geodesic_distance('m', -1, i / 3.1, 11, 9 - i / 2.9)), "           \
  "total(ray_distance('m', -1, i / 3.1, 1, 0, 1e6)), sum(geodesic_nearest('s', i / 3.0, -1))) "              \
  "FROM clock, numbers WHERE i < 30"

static void move_islands(sqlite3 *db, const MapKind *kind, const char *which) {
  char sql[600];
  (void)snprintf(sql, sizeof sql,
                 "UPDATE clock SET g = g + 1; REPLACE INTO %s(id, geom) SELECT i, " ISLAND " WHERE %s)",
                 kind->has_content ? "land" : "m", which);
  run(db, sql);
}

static sqlite3 *create_islands(const char *path, const MapKind *kind, int count) {
  char sql[900];
  sqlite3 *db = open_database(path);
  sqlite3_busy_handler(db, keep_waiting, NULL);
  (void)snprintf(
      sql, sizeof sql,
      "PRAGMA synchronous = off; PRAGMA journal_mode = wal; CREATE TABLE clock AS SELECT -1 AS g;"
      "CREATE TABLE numbers AS WITH n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < %d - 1) "
      "SELECT i FROM n; CREATE TABLE land(id INTEGER PRIMARY KEY, geom);"
      "CREATE VIRTUAL TABLE m USING geodesic(free=outside%s);"
      "CREATE VIRTUAL TABLE s USING geodesic_sites(map=m);"
      "INSERT INTO s(x, y) SELECT i + 0.95, i %% 3 + 0.93 FROM numbers WHERE i < 9",
      count, kind->options);
  run(db, sql);
  move_islands(db, kind, "1");
  return db;
}

static void expect_generation(const Islands *islands, Answer answer) {
  int generation = -1;
  (void)sscanf(answer.text, "%d", &generation); // NOLINT(cert-err34-c): it stays -1
  if (expect(answer.code == SQLITE_OK && generation >= 0 && generation < GENERATIONS, "%s", answer.text))
    expect(strcmp(answer.text, islands->expected[generation].text) == 0, "expected %s, got %s",
           islands->expected[generation].text, answer.text);
}

static int stop_at_countdown(void *turns) { return --*(int *)turns < 0; }

static sqlite3 *connect_patiently(const char *path) {
  sqlite3 *db = open_database(path);
  sqlite3_busy_handler(db, keep_waiting, NULL);
  return db;
}

static void *ask_until_over(void *context) {
  Islands *islands = context;
  uint32_t random = (uint32_t)islands->seeds++;
  sqlite3 *db = connect_patiently(islands->path);
  for (; !islands->is_over && !case_has_failed(); islands->reads++) {
    uint32_t what = next_random(&random) % 12;
    int turns = (int)(next_random(&random) % 20);
    if (what == 0) {
      close_database(db);
      db = connect_patiently(islands->path);
    } else if (what <= 2) {
      run(db, sqlite3_get_autocommit(db) ? "BEGIN; SELECT g FROM clock" : "COMMIT");
    } else if (what == 3) {
      expect_answer(db, "SELECT geodesic_check('m')", "ok");
    } else if (what <= 7) {
      sqlite3_progress_handler(db, 50, what == 4 ? NULL : stop_at_countdown, &turns);
      Answer answer = ask(db, what <= 5 ? "SELECT geodesic_prepare('m')" : ANSWERS);
      sqlite3_progress_handler(db, 0, NULL, NULL);
      expect(answer.code == SQLITE_OK || answer.code == SQLITE_INTERRUPT, "%s", answer.text);
    }
    expect_generation(islands, ask(db, ANSWERS));
  }
  close_database(db);
  return NULL;
}

static void test_against_unshared(const MapKind *kind) {
  static const char *const MOVED = "i % 29 = g";
  Islands islands = {.path = fresh_path(), .kind = kind};
  int count = scaled(50) < 50 ? 30 : 60, generations = scaled(50) < 50 ? GENERATIONS / 3 : GENERATIONS;
  sqlite3 *db = create_islands(":memory:", kind, count);
  for (int generation = 0; generation < generations; generation++) {
    islands.expected[generation] = run(db, ANSWERS);
    move_islands(db, kind, MOVED);
  }
  close_database(db);

  db = create_islands(islands.path, kind, count);
  pthread_t readers[READERS];
  int started = start_threads(readers, ask_until_over, &islands);
  for (int generation = 1; generation <= generations && !case_has_failed(); generation++) {
    while (islands.reads < generation * 2 * rounds() && !case_has_failed())
      pause_briefly();
    run(db, "BEGIN IMMEDIATE");
    move_islands(db, kind, "i % 31 = g + 5");
    run(db, ANSWERS "; ROLLBACK; BEGIN IMMEDIATE");
    if (generation < generations)
      move_islands(db, kind, MOVED);
    if (generation % 2)
      expect_generation(&islands, ask(db, ANSWERS));
    run(db, "COMMIT");
  }
  islands.is_over = true;
  join_threads(readers, started);
  close_database(db);
  end_case("unshared-%s", kind->name);
}

// ---- 3. Starting together

static void *ask_at_once(void *context) {
  Islands *islands = context;
  sqlite3 *db = connect_patiently(islands->path);
  islands->builds += run(db, "SELECT geodesic_stats('m') ->> 'builds'").text[0] - '0';
  for (islands->reads++; islands->reads < READERS && !case_has_failed();) // or the index would go with it
    pause_briefly();
  close_database(db);
  return NULL;
}

static void test_starting_together(void) {
  Islands islands = {.path = fresh_path()};
  close_database(create_islands(islands.path, &KINDS[1], scaled(2000) / rounds()));
  pthread_t readers[READERS];
  join_threads(readers, start_threads(readers, ask_at_once, &islands));
  expect(islands.builds == 1, "%d builds", islands.builds);
  end_case("starting-together");
}

int main(void) {
  sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 0); // its mutex would order the threads, and so hide races
  for (size_t i = 0; i < COUNT(POST_MAPS); i++) {
    test_readers(&POST_MAPS[i], "delete");
    test_readers(&POST_MAPS[i], "wal");
  }
  for (size_t i = 0; i < COUNT(KINDS); i++)
    test_against_unshared(&KINDS[i]);
  test_starting_together();
  return driver_finish();
}
