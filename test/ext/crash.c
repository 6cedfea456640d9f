// Every commit is whole, and the map matches its rows, in both journal modes:
//
//   1. when writers are killed at random moments, as seen by a reader that keeps its cache throughout;
//   2. when the disk fills at the 1st, 2nd, 3rd ... write;
//   3. when another connection holds the lock;
//   4. when a writer is killed while it saves.
#define _POSIX_C_SOURCE 200809L // NOLINT(bugprone-reserved-identifier): the standard's own switch

#include "test/ext/driver.h"

#include <errno.h>
#include <signal.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#define BUILDS "SELECT geodesic_stats('m') ->> 'builds'"
#define CHECKS "SELECT geodesic_check('m'); PRAGMA integrity_check"

// ---- 1. Killed writers

// Says that it is under way after its first commit. A cache of one page makes it write in mid-transaction.
static int write_until_killed(const char *path, const char *kind) {
  const PostMap *map = &POST_MAPS[strcmp(kind, POST_MAPS[0].name) != 0];
  sqlite3 *db = open_database(path);
  run(db, "PRAGMA synchronous = off; PRAGMA cache_size = 1");
  for (int commits = 0; commits < 1000 && posts_advance(db, map).code == SQLITE_OK; commits++)
    if (commits == 0 && write(STDOUT_FILENO, "", 1) != 1)
      break;
  return 1;
}

static void kill_a_writer(const char *program, const char *path, const char *kind, uint32_t *seed) {
  int ends[2];
  if (!expect(pipe(ends) == 0, "no pipe"))
    return;
  pid_t writer = fork();
  if (writer == 0) {
    dup2(ends[1], STDOUT_FILENO);
    execl(program, program, path, kind, (char *)NULL);
    _exit(1);
  }
  close(ends[1]);
  char started;
  expect(writer > 0 && read(ends[0], &started, 1) == 1, "the writer did not start");
  close(ends[0]);
  if (writer < 0)
    return;
  nanosleep(&(struct timespec){.tv_nsec = next_random(seed) % 8000000}, NULL);
  kill(writer, SIGKILL);
  waitpid(writer, NULL, 0);
}

static void test_killed(const char *program, const PostMap *map, const char *mode) {
  const char *path = fresh_path();
  sqlite3 *db = open_database(path);
  posts_create(db, map, mode);
  uint32_t seed = 1;
  for (int i = 0, last = 0; i < scaled(15) && !case_has_failed(); i++) {
    kill_a_writer(program, path, map->name, &seed);
    int generation = posts_verify(db, map);
    expect(generation > last, "generation %d after %d: a commit is lost", generation, last);
    expect_answer(db, CHECKS, "ok ok");
    last = generation;
  }
  expect_answer(db, BUILDS, "1");
  close_database(db);
  end_case("killed-%s-%s", map->name, mode);
}

// ---- 2. A full disk

static int writes_left = -1;

static bool disk_is_full(void) {
  if (writes_left == 0) {
    errno = ENOSPC;
    return true;
  }
  writes_left -= writes_left > 0;
  return false;
}

static ssize_t write_or_fail(int file, const void *bytes, size_t size) {
  return disk_is_full() ? -1 : write(file, bytes, size);
}

static ssize_t pwrite_or_fail(int file, const void *bytes, size_t size, off_t offset) {
  return disk_is_full() ? -1 : pwrite(file, bytes, size, offset);
}

// SQLite uses one of the three, according to how it was built.
static void replace_writes(void) {
  sqlite3_vfs *vfs = sqlite3_vfs_find(NULL);
  vfs->xSetSystemCall(vfs, "write", (sqlite3_syscall_ptr)write_or_fail);
  vfs->xSetSystemCall(vfs, "pwrite", (sqlite3_syscall_ptr)pwrite_or_fail);
  vfs->xSetSystemCall(vfs, "pwrite64", (sqlite3_syscall_ptr)pwrite_or_fail);
}

static void test_full(const PostMap *map, const char *mode) {
  sqlite3 *db = open_database(fresh_path());
  posts_create(db, map, mode);
  run(db, "PRAGMA cache_size = 1");
  int allowed = 0;
  for (Answer answer = {SQLITE_FULL, ""}; answer.code != SQLITE_OK && !case_has_failed(); allowed++) {
    writes_left = allowed;
    answer = posts_advance(db, map);
    writes_left = -1;
    expect(answer.code == SQLITE_OK || answer.code == SQLITE_FULL, "write %d: %s", allowed, answer.text);
    expect(posts_verify(db, map) == (answer.code == SQLITE_OK), "write %d: the wrong generation", allowed);
  }
  expect(allowed > 10, "only %d writes were failed", allowed);
  expect_answer(db, CHECKS ";" BUILDS, "ok ok 1");
  close_database(db);
  end_case("full-%s-%s", map->name, mode);
}

// ---- 3. Locks

static void test_busy(const PostMap *map, const char *mode) {
  const char *path = fresh_path();
  sqlite3 *db = open_database(path), *other = open_database(path), *late = open_database(path);
  posts_create(db, map, mode);
  bool is_wal = strcmp(mode, "wal") == 0;

  run(other, "PRAGMA synchronous = off; BEGIN EXCLUSIVE");
  expect(posts_advance(db, map).code == SQLITE_BUSY, "a second writer got in");
  expect(posts_verify(db, map) == (is_wal ? 0 : -1), "a reader beside a writer");
  int code = ask(late, "SELECT ray_distance('m', 0, 0, 1, 0)").code;
  expect(code == (is_wal ? SQLITE_OK : SQLITE_BUSY), "a first query beside a writer gave code %d", code);
  run(other, "COMMIT; BEGIN");

  // The writer's cache has seen its changes by the time that a reader stops its commit.
  expect(posts_verify(other, map) == 0, "a reader alone");
  expect(posts_advance(db, map).code == (is_wal ? SQLITE_OK : SQLITE_BUSY), "a commit beside a reader");
  expect(posts_verify(db, map) == is_wal && posts_verify(other, map) == 0, "after a commit beside a reader");
  run(other, "COMMIT");

  expect(posts_advance(other, map).code == SQLITE_OK, "a query has kept its lock");
  expect(posts_verify(db, map) == is_wal + 1 && posts_verify(late, map) == is_wal + 1, "after the locks");
  expect_answer(db, CHECKS ";" BUILDS, "ok ok 1");
  close_database(late);
  close_database(other);
  close_database(db);
  end_case("busy-%s-%s", map->name, mode);
}

// ---- 4. Saving

#define SAVING "saving"

// Each command is a transaction of its own, of many small chunks.
static int save_until_killed(const char *path) {
  sqlite3 *db = open_database(path);
  run(db, "PRAGMA synchronous = off; PRAGMA cache_size = 1; SELECT geodesic_prepare('m')");
  sqlite3_limit(db, SQLITE_LIMIT_LENGTH, 500);
  if (write(STDOUT_FILENO, "", 1) == 1)
    for (int saves = 0; saves < 1000 && ask(db, "INSERT INTO m(m) VALUES ('save')").code == SQLITE_OK;)
      saves++;
  return 1;
}

static void test_killed_saving(const char *program, const char *mode) {
  const char *path = fresh_path();
  sqlite3 *db = open_database(path);
  posts_create(db, &POST_MAPS[0], mode);
  sqlite3_limit(db, SQLITE_LIMIT_LENGTH, 1000);
  run(db, "INSERT INTO m(m) VALUES ('save')");
  expect_answer(db, "SELECT count(*) > 3, max(length(value)) < 1000 FROM m_config", "1 1");
  sqlite3_limit(db, SQLITE_LIMIT_LENGTH, 1000000);
  uint32_t seed = 1;
  for (int i = 0; i < scaled(10) && !case_has_failed(); i++) {
    kill_a_writer(program, path, SAVING, &seed);
    expect_answer(db, CHECKS "; SELECT count(*) > 3 FROM m_config", "ok ok 1");
  }
  run(db, "INSERT INTO m(m) VALUES ('save')");
  sqlite3_limit(db, SQLITE_LIMIT_LENGTH, 1000);
  expect_answer(db, "SELECT geodesic_check('m') GLOB '*LIMIT_LENGTH*'", "1");
  close_database(db);
  end_case("killed-saving-%s", mode);
}

int main(int count, char **arguments) {
  static const char *const MODES[] = {"delete", "wal"};
  if (count == 3)
    return strcmp(arguments[2], SAVING) == 0 ? save_until_killed(arguments[1])
                                             : write_until_killed(arguments[1], arguments[2]);
  replace_writes();
  for (size_t i = 0; i < COUNT(POST_MAPS); i++)
    for (size_t j = 0; j < COUNT(MODES); j++) {
      test_killed(arguments[0], &POST_MAPS[i], MODES[j]);
      test_full(&POST_MAPS[i], MODES[j]);
      test_busy(&POST_MAPS[i], MODES[j]);
    }
  for (size_t j = 0; j < COUNT(MODES); j++)
    test_killed_saving(arguments[0], MODES[j]);
  return driver_finish();
}
