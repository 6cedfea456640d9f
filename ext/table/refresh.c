// Brings the caches behind a table up to date.
#include "ext/table/refresh.h"
#include "ext/base/statement.h"
#include "ext/cache/catch_up.h"
#include "ext/table/lookup.h"

static int refresh_within(Table *table, const Snapshot *snapshot, char **error) {
  Table *map;
  if (table->map && !table->map->store.verified) // D2
    table->map_epoch = 0;
  TRY_SQL(table_find_map(table, &map, error));
  if (map != table) {
    Snapshot of_map;
    int code = snapshot_open(&of_map, &map->store, map->cache, error);
    if (code == SQLITE_OK)
      code = cache_catch_up(&of_map, &map->store.output, error);
    snapshot_close(&of_map);
    TRY_SQL(map->store.connected || code == SQLITE_NOMEM ? error_prefix(error, code, map->store.name)
                                                         : SQLITE_SCHEMA);
  }
  TRY_SQL(cache_catch_up(snapshot, &map->store.output, error));
  if (map == table)
    return SQLITE_OK;
  Crs of_sites = table->cache->declared.common;
  return declared_crs_admit(&map->cache->declared, map->store.name,
                            of_sites.srid ? of_sites : (Crs){table->store.content.srid, 0}, error);
}

int table_refresh(Table *table, char **error) {
  ASSERT(table->store.connection->busy);
  Snapshot snapshot;
  int code = snapshot_open(&snapshot, &table->store, table->cache, error);
  if (code == SQLITE_OK)
    code = refresh_within(table, &snapshot, error);
  snapshot_close(&snapshot);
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
  DeclaredCrs *declared = &map->cache->declared, peeked = {.logged_srid = declared->logged_srid};
  bool known = false;
  int code = declared_crs_peek(&map->store, &peeked.common, &known, error);
  if (code == SQLITE_OK && !known) {
    code = table_refresh_in_place(map, error);
    peeked.common = declared->common;
  }
  // A map that cannot answer says so when it is asked. That does not stop the writing of sites.
  if (code == SQLITE_ERROR || code == SQLITE_CORRUPT_VTAB || code == SQLITE_TOOBIG)
    return text_replace(error, NULL);
  TRY_SQL(code);
  code = declared_crs_admit(&peeked, map->store.name, crs, error);
  declared->logged_srid = peeked.logged_srid;
  return code;
}
