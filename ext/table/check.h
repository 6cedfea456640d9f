// Checks a table's stored parts, its rows against its cache, and the cache's own invariants.
#ifndef GEODESIC_TABLE_CHECK_H
#define GEODESIC_TABLE_CHECK_H

#include "ext/table/table.h"

// The whole of geodesic_check, for a map or a sites table. Damage is reported as faults; only a name that is
// neither kind of table, or a failure such as SQLITE_NOMEM, is an error.
int table_check(Catalog *catalog, sqlite3_value *name, FaultReport report, void *context, char **error);
// xIntegrity. It builds nothing that is not built: the file's integrity does not depend on it, and it may be
// large.
int table_integrity(sqlite3_vtab *vtab, const char *schema, const char *name, int flags, char **report);

#endif
