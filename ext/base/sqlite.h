// SQLite's interface: through the loading library's table of routines, or directly if SQLITE_CORE is defined.
#ifndef GEODESIC_SQLITE_H
#define GEODESIC_SQLITE_H

#include <sqlite3ext.h>

SQLITE_EXTENSION_INIT3

#endif
