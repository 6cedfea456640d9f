// Brings the caches behind a table up to date.
#include "ext/table/refresh.h"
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
  return cache_catch_up(snapshot, &map->store.output, error);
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
