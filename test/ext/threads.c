// Reader threads, each on its own connection beside one writer, see only whole commits, and never go back.
// The writer also changes the schema, which disconnects the readers' tables in the middle of their calls.
#define _POSIX_C_SOURCE 200809L // NOLINT(bugprone-reserved-identifier): the standard's own switch

#include "test/ext/driver.h"

#include <pthread.h>
#include <stdatomic.h>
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
  expect_answer(db, "SELECT geodesic_check('m'), geodesic_stats('m') ->> 'builds'", "ok 1");
  close_database(db);
  return NULL;
}

static void test_readers(const PostMap *map, const char *mode) {
  Shared shared = {.path = fresh_path(), .map = map, .last_generation = scaled(50)};
  sqlite3 *db = open_database(shared.path);
  sqlite3_busy_handler(db, keep_waiting, NULL);
  posts_create(db, map, mode);
  pthread_t readers[READERS];
  int started = 0;
  while (started < READERS &&
         expect(pthread_create(&readers[started], NULL, read_until_last, &shared) == 0, "no thread"))
    started++;
  for (int generation = 1; generation <= shared.last_generation && !case_has_failed(); generation++) {
    while (shared.reads < generation && !case_has_failed()) // so that the readers cannot miss it all
      pause_briefly();
    if (generation % 5 == 0)
      run(db, "CREATE TABLE passing(a); DROP TABLE passing");
    Answer answer = posts_advance(db, map);
    expect(answer.code == SQLITE_OK, "the writer: %s", answer.text);
  }
  while (started > 0)
    pthread_join(readers[--started], NULL);
  close_database(db);
  end_case("readers-%s-%s", map->name, mode);
}

int main(void) {
  for (size_t i = 0; i < COUNT(POST_MAPS); i++) {
    test_readers(&POST_MAPS[i], "delete");
    test_readers(&POST_MAPS[i], "wal");
  }
  return driver_finish();
}
