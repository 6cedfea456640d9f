// What the drivers that link SQLite and the static extension share.
#ifndef GEODESIC_TEST_DRIVER_H
#define GEODESIC_TEST_DRIVER_H

#include <sqlite3.h>
#include <stdbool.h>
#include <stdint.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

#define NUMBERS(count) "WITH n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < " #count " - 1) "

// The values of all rows with a space between, or the error's message. Longer text ends in its hash.
typedef struct {
  int code; // the primary result code
  char text[400];
} Answer;

// These two allocate nothing themselves, and the second marks the case as failed if the SQL does.
Answer ask(sqlite3 *db, const char *sql);
Answer run(sqlite3 *db, const char *sql);
// Marks the case as failed unless the SQL gives this text.
bool expect_answer(sqlite3 *db, const char *sql, const char *expected);

// Opens a connection with the extension. Closing fails the case if a statement is left over.
sqlite3 *open_database(const char *path);
void close_database(sqlite3 *db);
// The path of a database that does not exist yet, in a folder that driver_finish removes.
const char *fresh_path(void);

// Has SQLite ask before each allocation, with the new size and the old, which is 0 for a new block. It also
// turns on sqlite3_memory_used. Call it before SQLite starts.
void watch_allocations(bool (*is_refused)(int size, int old_size));

// Marks the current case as failed unless the condition holds, and returns it. Any thread may call this.
__attribute__((format(printf, 2, 3))) bool expect(bool condition, const char *format, ...);
bool case_has_failed(void);
// Prints the outcome of the current case, and starts the next.
__attribute__((format(printf, 1, 2))) void end_case(const char *format, ...);
// Returns the exit status.
int driver_finish(void);

// GEODESIC_ROUNDS, which lengthens the runs; 1 without it.
int rounds(void);
// An amount of work times the rounds, or a fifth of that with GEODESIC_BRIEF=1.
int scaled(int amount);
uint32_t next_random(uint32_t *state);

// A map of posts that every transaction moves together: post i of generation g stands at x = 1000 g + i.
typedef struct {
  const char *name, *create, *rows;
} PostMap;

extern const PostMap POST_MAPS[2];

// Creates generation 0 in a database with this journal mode.
void posts_create(sqlite3 *db, const PostMap *map, const char *journal_mode);
// Commits the next generation, by updates, deletes, inserts and a query. Rolls back after a failure.
Answer posts_advance(sqlite3 *db, const PostMap *map);
// Fails the case unless the cache holds one whole generation, that of the rows. Returns it, or -1 if busy.
int posts_verify(sqlite3 *db, const PostMap *map);

#endif
