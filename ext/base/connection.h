// ext/base is what all of the SQLite side stands on: this state for each database connection, the way that
// failures travel (error.h), and helpers that run SQL (statement.h). It knows nothing of maps.
//
//     TRY_SQL(connection_enter(connection, error));
//     int code = statement_run(connection->db, error, "DELETE FROM \"%w\"", name);
//     connection_leave(connection);
//
// SQLite's own mutex guards a connection, and all that the folders above keep for it.
#ifndef GEODESIC_BASE_CONNECTION_H
#define GEODESIC_BASE_CONNECTION_H

#include "core/base/host.h"
#include "ext/base/sqlite.h"

typedef struct {
  sqlite3 *db;
  // SQLite's allocator. Its poll notices sqlite3_interrupt and runs the progress handler.
  Host host;
  // Moves whenever a cache may have gone stale in a way that sqlite3_total_changes64 does not show.
  uint64_t epoch;
  uint64_t last_version; // of any map

  // The rest is for connection.c.
  int tables;         // how many are connected
  sqlite3_stmt *poll; // kept only while there are any, so that sqlite3_close can succeed
  bool busy;          // SQL of ours is running, and callbacks that it sets off may not come back in
} Connection;

// The connection must stay at its address. It needs no freeing.
void connection_init(Connection *connection, sqlite3 *db);
// Each virtual table is counted from its xConnect to its xDisconnect.
void connection_add_table(Connection *connection);
void connection_remove_table(Connection *connection);

// Brackets work that runs SQL while a cache or a table is half changed. Entering twice is an error.
int connection_enter(Connection *connection, char **error);

static inline void connection_leave(Connection *connection) {
  ASSERT(connection->busy);
  connection->busy = false;
}

// Whether a statement that writes is in the middle of its run. O(prepared statements).
bool connection_is_writing(const Connection *connection);

#endif
