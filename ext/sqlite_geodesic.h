// Rays, shortest paths and location among walls in the plane, for SQLite 3.40 or later.
//
// A program that links the static library calls sqlite3_geodesic_init(db, NULL, NULL) on each connection, or
// registers it once for all that it opens later:
//
//     sqlite3_auto_extension((void (*)(void))sqlite3_geodesic_init);
#ifndef SQLITE_GEODESIC_H
#define SQLITE_GEODESIC_H

#include <sqlite3.h>

#ifdef __cplusplus
extern "C" {
#endif

// Adds the modules and functions to a connection; a second call does nothing. Returns an SQLite result code.
// After a failure, `*error` (unless `error` is NULL) may hold a message to pass to sqlite3_free.
int sqlite3_geodesic_init(sqlite3 *db, char **error, const sqlite3_api_routines *api);

#ifdef __cplusplus
}
#endif

#endif
