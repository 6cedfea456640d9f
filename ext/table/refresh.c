// Brings the caches behind a table up to date.
#include "ext/table/refresh.h"
#include "ext/base/statement.h"
#include "ext/cache/catch_up.h"
#include "ext/table/lookup.h"

static int refresh_map_of_sites(Table *map, char **error) {
  Snapshot snapshot;
  int code = snapshot_open(&snapshot, &map->store, map->cache, error);
  if (code == SQLITE_OK)
    code = cache_catch_up(&snapshot, &map->store.output, error);
  snapshot_close(&snapshot);
  if (map->store.connected || code == SQLITE_NOMEM)
    return error_prefix(error, code, map->store.name);
  if (code == SQLITE_OK)
    cache_unpin(map->cache);
  return SQLITE_SCHEMA;
}

static int refresh_sites(const Table *sites, Table *map, const Snapshot *snapshot, char **error) {
  TRY_SQL(cache_catch_up(snapshot, &map->store.output, error));
  Crs crs = sites->cache->bookmark.declared.common;
  return declared_crs_admit(&map->cache->bookmark.declared, map->store.name,
                            crs.srid ? crs : (Crs){sites->store.content.srid, 0}, error);
}

static int refresh_within(Table *table, const Snapshot *snapshot, char **error) {
  Table *map;
  if (table->map && !table->map->store.verified) // D2
    table->map_epoch = 0;
  TRY_SQL(table_find_map(table, &map, error));
  if (map == table)
    return cache_catch_up(snapshot, &map->store.output, error);
  TRY_SQL(refresh_map_of_sites(map, error));
  int code = refresh_sites(table, map, snapshot, error);
  if (code != SQLITE_OK)
    cache_unpin(map->cache);
  return code;
}

int table_refresh(Table *table, char **error) {
  ASSERT(table->store.connection->busy);
  int code;
  do {
    Snapshot snapshot;
    code = snapshot_open(&snapshot, &table->store, table->cache, error);
    if (code == SQLITE_OK)
      code = refresh_within(table, &snapshot, error);
    snapshot_close(&snapshot);
  } while (code == CATCH_UP_RENEW_SNAPSHOT);
  return code;
}

int table_refresh_in_place(Table *table, char **error) {
  int code, attempts = 0;
  do
    code = table_refresh(table, error);
  while (table_should_retry(table, &code, &attempts, error));
  return code;
}

int table_admit_site(Table *map, Crs crs, char **error) {
  if (!crs.srid || srid_is_defined(map->store.output.srid)) // which reading it has enforced
    return SQLITE_OK;
  DeclaredCrs *declared = &map->cache->bookmark.declared, peeked = {.logged_srid = declared->logged_srid};
  bool known = false;
  int code = declared_crs_peek(&map->store, &peeked.common, &known, error);
  if (code == SQLITE_OK && !known) {
    code = table_refresh_in_place(map, error);
    peeked.common = declared->common;
    if (code == SQLITE_OK)
      cache_unpin(map->cache);
  }
  // A map that cannot answer says so when it is asked. That does not stop the writing of sites.
  if (code == SQLITE_ERROR || code == SQLITE_CORRUPT_VTAB || code == SQLITE_TOOBIG)
    return text_replace(error, NULL);
  TRY_SQL(code);
  code = declared_crs_admit(&peeked, map->store.name, crs, error);
  declared->logged_srid = peeked.logged_srid;
  return code;
}
