// ext/table is the two virtual tables, maps and sites, and the way from a name to one of them. A table ties a
// store to a cache. It turns users' columns into stored rows and back, and runs no SQL of its own.
//
// SQLite comes in through module.c. A function comes in through a lease (lease.h):
//
//     Lease lease = {0};
//     int code = lease_take(&lease, catalog, TABLE_MAP, name, error);
//     if (code == SQLITE_OK)
//       code = error_from_status(error, scene_distance(lease.map->scene, p, q, &distance));
//     lease_release(&lease);
#ifndef GEODESIC_TABLE_TABLE_H
#define GEODESIC_TABLE_TABLE_H

#include "ext/cache/registry.h"

// The columns that users see. One more, after these, takes commands. Only a map with roles has MAP_ROLE,
// which shows as its third column, since those between are hidden.
enum { MAP_ID, MAP_GEOM, MAP_X1, MAP_Y1, MAP_X2, MAP_Y2, MAP_DX, MAP_DY, MAP_MAX_DISTANCE, MAP_ROLE };

enum { SITE_ID, SITE_X, SITE_Y, SITE_VALUE, SITE_GEOM };

typedef struct Table Table;

// The tables of one database connection. Each table, and each registered function and module, holds a counted
// reference to it.
typedef struct {
  Connection connection;
  int references;
  CacheRegistry caches;
  Table *tables;       // those connected, linked through `next`
  Table *planned;      // the one whose xBestIndex ran last
  uint64_t name_epoch; // moves whenever a name may have come to mean another table
} Catalog;

// It starts with one reference. Returns NULL if memory runs out.
Catalog *catalog_create(sqlite3 *db);
Catalog *catalog_retain(Catalog *catalog);
// Fit to be a destructor for SQLite, which calls that even if a registration fails.
void catalog_release(void *catalog);

// One xConnect. Its references are counted, so it can outlast xDisconnect.
struct Table {
  sqlite3_vtab base;
  Catalog *catalog;
  Table *next;
  int references;
  Store store;
  Cache *cache;

  // Lookups by name, each good while the catalog's name_epoch stays as recorded.
  char *alias; // the last name that led here
  uint64_t alias_epoch;
  Table *map; // the one that a sites table names
  uint64_t map_epoch;
};

// The arguments are those of xConnect. `*table` needs releasing after a failure too.
int table_create(Catalog *catalog, TableKind kind, int count, const char *const *arguments, bool is_new,
                 Table **table, char **error);
Table *table_retain(Table *table);
// Accepts NULL.
void table_release(Table *table);
// These enter the table in its catalog, and take it out.
void table_connect(Table *table);
void table_disconnect(Table *table);
// Ends a method: names the table in the message, and hands that to SQLite.
int table_finish(Table *table, int code, char *error);

#endif
