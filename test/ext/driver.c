// What the drivers that link SQLite and the static extension share.
#define _POSIX_C_SOURCE 200809L // NOLINT(bugprone-reserved-identifier): the standard's own switch

#include "test/ext/driver.h"
#include "ext/sqlite_geodesic.h"

#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static atomic_bool failed;
static char why[1200], folder[400], file[440];
static int failures;

bool expect(bool condition, const char *format, ...) {
  if (condition || atomic_exchange(&failed, true))
    return condition;
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(why, sizeof why, format, arguments); // NOLINT(clang-analyzer-valist.Uninitialized): it is
  va_end(arguments);
  return false;
}

bool case_has_failed(void) { return failed; }

void end_case(const char *format, ...) {
  fputs(failed ? "not ok " : "ok ", stdout);
  va_list arguments;
  va_start(arguments, format);
  vprintf(format, arguments); // NOLINT(clang-analyzer-valist.Uninitialized): it is
  va_end(arguments);
  printf("%s%s\n", failed ? ": " : "", failed ? why : "");
  fflush(stdout);
  failures += failed;
  failed = false;
}

int rounds(void) {
  const char *text = getenv("GEODESIC_ROUNDS");
  long count = text ? strtol(text, NULL, 10) : 1;
  return count > 1 ? (int)count : 1;
}

int scaled(int amount) {
  const char *brief = getenv("GEODESIC_BRIEF");
  return amount * rounds() / (brief && strcmp(brief, "1") == 0 ? 5 : 1);
}

uint32_t next_random(uint32_t *state) {
  *state = *state * 1664525 + 1013904223;
  return *state >> 8;
}

// ---- The allocator

static sqlite3_mem_methods unwatched;
static bool (*refuses)(int size, int old_size);

static void *watched_malloc(int size) { return refuses(size, 0) ? NULL : unwatched.xMalloc(size); }

static void *watched_realloc(void *block, int size) {
  return refuses(size, unwatched.xSize(block)) ? NULL : unwatched.xRealloc(block, size);
}

void watch_allocations(bool (*is_refused)(int size, int old_size)) {
  refuses = is_refused;
  sqlite3_config(SQLITE_CONFIG_GETMALLOC, &unwatched);
  sqlite3_mem_methods watched = unwatched;
  watched.xMalloc = watched_malloc;
  watched.xRealloc = watched_realloc;
  sqlite3_config(SQLITE_CONFIG_MALLOC, &watched);
  sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 1);
}

// ---- SQL

typedef struct {
  Answer answer;
  size_t length;
  uint32_t hash;
} Transcript;

static void transcribe(Transcript *transcript, const char *text, size_t size) {
  for (size_t i = 0; i < size; i++, transcript->length++) {
    transcript->hash = transcript->hash * 31 + (unsigned char)text[i];
    if (transcript->length < sizeof transcript->answer.text - 1)
      transcript->answer.text[transcript->length] = (char)(text[i] ? text[i] : '0');
  }
}

static int transcribe_rows(Transcript *transcript, sqlite3_stmt *statement) {
  int code;
  while ((code = sqlite3_step(statement)) == SQLITE_ROW)
    for (int i = 0; i < sqlite3_column_count(statement); i++) {
      bool is_null = sqlite3_column_type(statement, i) == SQLITE_NULL;
      const char *text = is_null ? "NULL" : (const char *)sqlite3_column_text(statement, i);
      if (!text)
        return SQLITE_NOMEM;
      transcribe(transcript, " ", transcript->length > 0);
      transcribe(transcript, text, is_null ? 4 : (size_t)sqlite3_column_bytes(statement, i));
    }
  return code == SQLITE_DONE ? SQLITE_OK : code;
}

Answer ask(sqlite3 *db, const char *sql) {
  Transcript transcript = {0};
  Answer *answer = &transcript.answer;
  while (answer->code == SQLITE_OK && *sql) {
    sqlite3_stmt *statement;
    answer->code = sqlite3_prepare_v2(db, sql, -1, &statement, &sql);
    if (statement)
      answer->code = transcribe_rows(&transcript, statement);
    if (answer->code != SQLITE_OK)
      snprintf(answer->text, sizeof answer->text, "%s", sqlite3_errmsg(db));
    sqlite3_finalize(statement);
  }
  if (answer->code == SQLITE_OK && transcript.length >= sizeof answer->text)
    snprintf(answer->text + sizeof answer->text - 10, 10, "#%08x", transcript.hash);
  return *answer;
}

Answer run(sqlite3 *db, const char *sql) {
  Answer answer = ask(db, sql);
  expect(answer.code == SQLITE_OK, "%s, from %s", answer.text, sql);
  return answer;
}

bool expect_answer(sqlite3 *db, const char *sql, const char *expected) {
  Answer answer = run(db, sql);
  return expect(strcmp(answer.text, expected) == 0, "expected %s, got %s from %s", expected, answer.text,
                sql);
}

sqlite3 *open_database(const char *path) {
  sqlite3 *db;
  int code = sqlite3_open(path, &db);
  if (code == SQLITE_OK)
    code = sqlite3_geodesic_init(db, NULL, NULL);
  expect(code == SQLITE_OK, "cannot open %s: %s", path, sqlite3_errstr(code));
  return db;
}

void close_database(sqlite3 *db) { expect(sqlite3_close(db) == SQLITE_OK, "a statement is left at close"); }

// ---- Files

static void remove_database(void) {
  static const char *const SUFFIXES[] = {"-journal", "-wal", "-shm", ""};
  for (size_t i = 0; i < COUNT(SUFFIXES); i++) {
    snprintf(file, sizeof file, "%s/test.db%s", folder, SUFFIXES[i]);
    unlink(file);
  }
}

const char *fresh_path(void) {
  if (!*folder) {
    snprintf(folder, sizeof folder, "%s/geodesic-test-XXXXXX", getenv("TMPDIR") ? getenv("TMPDIR") : "/tmp");
    expect(mkdtemp(folder), "cannot create %s", folder);
  }
  remove_database();
  return file;
}

int driver_finish(void) {
  if (*folder) {
    remove_database();
    rmdir(folder);
  }
  return failures > 0;
}

// ---- Posts

#define POSTS 24

const PostMap POST_MAPS[2] = {{"own", "CREATE VIRTUAL TABLE m USING geodesic(grid=0.001)", "m"},
                              {"content",
                               "CREATE TABLE land(id INTEGER PRIMARY KEY, geom); CREATE VIRTUAL TABLE m "
                               "USING geodesic(content=land, grid=0.001)",
                               "land"}};

// The spaces spread the rows over many pages.
#define POST(id) "printf('LINESTRING(%d -1,%d 1)%500s', 1000 * g + " id ", 1000 * g + " id ", '')"

static Answer ask_of_rows(sqlite3 *db, const PostMap *map, const char *before, const char *after) {
  char sql[600];
  snprintf(sql, sizeof sql, "%s %s %s", before, map->rows, after);
  return ask(db, sql);
}

void posts_create(sqlite3 *db, const PostMap *map, const char *journal_mode) {
  char sql[300];
  snprintf(sql, sizeof sql,
           "PRAGMA synchronous = off; PRAGMA journal_mode = %s; CREATE TABLE clock AS SELECT -1 AS g;"
           "CREATE TABLE ids AS WITH n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < %d) SELECT i "
           "FROM n",
           journal_mode, POSTS);
  run(db, sql);
  run(db, map->create);
  expect(posts_advance(db, map).code == SQLITE_OK, "cannot write the first posts");
}

Answer posts_advance(sqlite3 *db, const PostMap *map) {
  Answer answer =
      ask_of_rows(db, map, "BEGIN IMMEDIATE; UPDATE clock SET g = g + 1; DELETE FROM", "WHERE id % 2");
  if (answer.code == SQLITE_OK)
    answer = ask_of_rows(db, map, "UPDATE", "SET geom = (SELECT " POST("id") " FROM clock)");
  if (answer.code == SQLITE_OK)
    answer = ask_of_rows(db, map, "SELECT ray_distance('m', 0, 0, 1, 0); INSERT OR IGNORE INTO",
                         "SELECT i, " POST("i") " FROM clock, ids; COMMIT");
  if (!sqlite3_get_autocommit(db))
    run(db, "ROLLBACK");
  return answer;
}

// The first query reads no table, so it has no snapshot but the one that the extension holds.
int posts_verify(sqlite3 *db, const PostMap *map) {
  char whole[40];
  snprintf(whole, sizeof whole, "%d 1", POSTS);
  Answer answer = ask(db, "SELECT count(*), count(DISTINCT x1 - id) FROM geodesic_edges('m')");
  if (answer.code == SQLITE_OK &&
      expect(strcmp(answer.text, whole) == 0, "part of a commit: %s", answer.text))
    answer = ask_of_rows(db, map, "SELECT iif(count(*) = (SELECT count(*) FROM ids), g, 'differs') FROM",
                         "AS r JOIN geodesic_edges('m') AS e USING (id), clock "
                         "WHERE e.x1 = 1000 * g + id AND r.geom = " POST("id"));
  if (answer.code == SQLITE_BUSY)
    return -1;
  char *end;
  long generation = strtol(answer.text, &end, 10);
  expect(answer.code == SQLITE_OK && !*end, "the map against its rows: %s", answer.text);
  return (int)generation;
}
