// A connection's state, and the core's host on top of SQLite.
#define _DEFAULT_SOURCE 1 // NOLINT(bugprone-reserved-identifier): for madvise
#include "ext/base/connection.h"
#include "ext/base/error.h"

#ifdef __linux__
#include <sys/mman.h>
#include <unistd.h>
#endif

// In bytes. A block this large holds at least one whole huge page.
#define HUGE_BLOCK ((size_t)4 << 20)

// Stepping any statement notices an interrupt, but the progress handler is paced by the instructions run.
// This one has about 60, so that a handler set for every few thousand is still called many times a second.
#define TEN_TERMS "+1+1+1+1+1+1+1+1+1+1"
#define POLL_SQL "SELECT 0" TEN_TERMS TEN_TERMS TEN_TERMS "," TEN_TERMS TEN_TERMS TEN_TERMS

// Small pages make a large build half as slow again. This is only a hint, so it may cover the bytes around
// the block; and it must, because realloc copies a mapping that is advised in part instead of moving it.
static void prefer_huge_pages(void *block) {
#ifdef MADV_HUGEPAGE
  size_t lead = (uintptr_t)block % (size_t)sysconf(_SC_PAGESIZE);
  (void)madvise((char *)block - lead, lead + sqlite3_msize(block), MADV_HUGEPAGE);
#else
  (void)block;
#endif
}

static void *resize_with_sqlite(void *context, void *block, size_t size) {
  (void)context;
  block = sqlite3_realloc64(block, size);
  if (block && size >= HUGE_BLOCK)
    prefer_huge_pages(block);
  return block;
}

static void release_to_sqlite(void *context, void *block) {
  (void)context;
  sqlite3_free(block);
}

// If the statement runs out of memory, SQLite remembers it, and reports that to the user and not an
// interrupt.
static bool poll_sqlite(void *context) {
  Connection *connection = context;
  // Out of its slot while it runs, because a step can disconnect the last table.
  sqlite3_stmt *poll = connection->poll;
  connection->poll = NULL;
  bool was_busy = connection->busy;
  connection->busy = true;
  int code = poll ? SQLITE_OK : sqlite3_prepare_v2(connection->db, POLL_SQL, -1, &poll, NULL);
  if (code == SQLITE_OK) {
    code = sqlite3_step(poll);
    if (code == SQLITE_ROW)
      code = sqlite3_step(poll);
    sqlite3_reset(poll);
  }
  connection->busy = was_busy;
  if (connection->tables && !connection->poll)
    connection->poll = poll;
  else
    sqlite3_finalize(poll);
  return code == SQLITE_INTERRUPT || code == SQLITE_NOMEM;
}

void connection_init(Connection *connection, sqlite3 *db) {
  *connection = (Connection){
      .db = db, .host = {resize_with_sqlite, release_to_sqlite, poll_sqlite, connection}, .epoch = 1};
}

void connection_add_table(Connection *connection) { connection->tables++; }

void connection_remove_table(Connection *connection) {
  ASSERT(connection->tables > 0);
  connection->epoch++;
  if (--connection->tables > 0)
    return;
  sqlite3_finalize(connection->poll);
  connection->poll = NULL;
}

int connection_enter(Connection *connection, char **error) {
  if (connection->busy)
    return error_set(error, SQLITE_ERROR, "used from a callback, view or trigger that its own work set off");
  connection->busy = true;
  return SQLITE_OK;
}

bool connection_is_writing(const Connection *connection) {
  sqlite3 *db = connection->db;
  for (sqlite3_stmt *statement = sqlite3_next_stmt(db, NULL); statement;
       statement = sqlite3_next_stmt(db, statement))
    if (sqlite3_stmt_busy(statement) && !sqlite3_stmt_readonly(statement))
      return true;
  return false;
}
