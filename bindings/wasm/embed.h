// SQLite with the extension in every connection. SQLite's sqlite3-wasm.c chooses its options, and then
// includes this in place of sqlite3.c.

// Left out to keep the download small.
#undef SQLITE_ENABLE_BYTECODE_VTAB
#undef SQLITE_ENABLE_DBPAGE_VTAB
#undef SQLITE_ENABLE_DBSTAT_VTAB
#undef SQLITE_ENABLE_EXPLAIN_COMMENTS
#undef SQLITE_ENABLE_FTS4
#undef SQLITE_ENABLE_RTREE
#undef SQLITE_ENABLE_STMTVTAB

// sqlite3_initialize calls it.
#define SQLITE_EXTRA_INIT register_geodesic

#include <sqlite3.c>

#include "ext/sqlite_geodesic.h"

int register_geodesic(const char *unused) {
  (void)unused;
  return sqlite3_auto_extension((void (*)(void))sqlite3_geodesic_init);
}
