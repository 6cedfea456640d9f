// What the extension keeps for each database connection. SQLite's own mutex guards it.
#ifndef GEODESIC_CONNECTION_H
#define GEODESIC_CONNECTION_H

#include "core/base/host.h"
#include "ext/sqlite.h"

typedef struct Connection Connection;

struct Connection {
  sqlite3 *db;
  // SQLite's allocator. Its poll notices sqlite3_interrupt and runs the progress handler.
  Host host;
  // Moves whenever a cache may have gone stale in a way that sqlite3_total_changes64 does not show.
  uint64_t epoch;

  // The rest is for ext/connection.c and ext/table/.
  int references;
  struct Table *tables;  // those connected, linked through `next`
  struct Cache *caches;  // one for each table met, connected or not
  struct Table *planned; // the table whose xBestIndex ran last
  uint64_t naming;       // moves whenever a name may have come to mean another table
  sqlite3_stmt *poll;    // kept only while a table is connected, so that sqlite3_close can succeed
  bool busy;             // SQL of ours is running, and callbacks that it sets off may not come back in
};

// Starts with one reference. Returns NULL if memory runs out.
Connection *connection_create(sqlite3 *db);
// Each registered function and module holds a reference: retain one, and give connection_release to SQLite as
// the destructor. SQLite calls that even if the registration fails.
Connection *connection_retain(Connection *connection);
void connection_release(void *connection);

// Brackets work that runs SQL while a cache or a table is half changed. Entering twice is an error.
int connection_enter(Connection *connection, char **error);

static inline void connection_leave(Connection *connection) { connection->busy = false; }

// Whether a statement that writes is in the middle of its run. O(prepared statements).
bool connection_is_writing(const Connection *connection);

#endif
