// A lease is the right to use a table's cache for a while without checking it again. Taking one finds a map
// or a sites table by name, brings its cache up to date with its rows, and pins the map's.
//
// H1. A lease belongs to one run of one statement: to a cursor, an aggregate or a scalar call's auxiliary
//     data.
// H2. `map` and `sites` are current from lease_take or lease_for_call until control returns to SQLite. Take
//     the lease again before each use of the scene or the sites; if nothing changed, that costs nanoseconds.
// H3. The rest of `*map` stays readable until the lease is taken again or released, even if the table has
//     been dropped, renamed or disconnected.
//
// Messages name the table, and not the function.
#ifndef GEODESIC_LEASE_H
#define GEODESIC_LEASE_H

#include "ext/table/table.h"

// A zeroed lease holds nothing.
typedef struct {
  Map *map;     // of a sites table, the map that it names
  Sites *sites; // NULL for a map

  // The rest is for lease.c.
  Catalog *catalog;
  uint64_t epoch;        // 0 if the next use must check again
  sqlite3_int64 changes; // sqlite3_total_changes64 at the last check
  Table *table, *map_table;
  TableKind kind;
  char *name;
  int name_size;
} Lease;

// The name is not NULL. After a failure the lease may be taken again, and must still be released.
int lease_take(Lease *lease, Catalog *catalog, TableKind kind, sqlite3_value *name, char **error);
void lease_release(Lease *lease);

// As cache_srid, for the map.
int32_t lease_srid(const Lease *lease);
// Decides on a query point in this system, by what the map's rows declare, or failing that, the sites.
int lease_admit_point(const Lease *lease, Crs crs, char **error);

static inline bool lease_is_current(const Lease *lease) {
  return lease->epoch == lease->catalog->connection.epoch &&
         lease->changes == sqlite3_total_changes64(lease->catalog->connection.db);
}

// The slow part of lease_for_call.
int lease_renew_for_call(sqlite3_context *context, Catalog *catalog, TableKind kind, sqlite3_value *name,
                         const Lease **lease, char **error);

// For a scalar function whose argument 0 is the name, constant or not. The statement owns the lease, which is
// NULL if the name is.
static inline int lease_for_call(sqlite3_context *context, Catalog *catalog, TableKind kind,
                                 sqlite3_value *name, const Lease **lease, char **error) {
  *lease = sqlite3_get_auxdata(context, 0);
  if (*lease && lease_is_current(*lease))
    return SQLITE_OK;
  return lease_renew_for_call(context, catalog, kind, name, lease, error);
}

#endif
