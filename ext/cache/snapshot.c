// Opens snapshots, and notices changes of schema as it does.
#include "ext/cache/snapshot.h"
#include "ext/store/config.h"
#include "ext/store/schema.h"
#include "ext/store/triggers.h"

static int verify_store(Store *store, Cache *cache, char **error) {
  TRY_SQL(schema_describe(store, error));
  if (store->options.content) {
    TRY_SQL(triggers_verify(store, error));
    follower_mark_all(&cache->bookmark.follower);
  }
  if (store->kind == TABLE_MAP)
    TRY_SQL(cache_identify(cache, store, error));
  store->verified = store->connected;
  return SQLITE_OK;
}

int snapshot_open(Snapshot *snapshot, Store *store, Cache *cache, char **error) {
  *snapshot = (Snapshot){.store = store, .cache = cache};
  bool was_verified = store->verified;
  if (!was_verified) {
    store_forget(store);
    TRY_SQL(config_read(store, error));
    store->file = store_file(store);
  } else if (store->file != store_file(store)) {
    // sqlite3_deserialize swaps the file under prepared statements, and newer releases do not prepare them
    // again.
    store_forget(store);
    return SQLITE_SCHEMA;
  }
  TRY_SQL(query_open(&snapshot->head, store, QUERY_LOG_HEAD, error));
  int code = log_read_head(&snapshot->head, &snapshot->position, error);
  if (was_verified && !store->verified) // the head's statement has met another schema, and no longer compiles
    code = code == SQLITE_CORRUPT_VTAB || code == SQLITE_OK ? SQLITE_SCHEMA : code;
  if (code == SQLITE_SCHEMA)
    store_forget(store);
  return code != SQLITE_OK || was_verified ? code : verify_store(store, cache, error);
}

void snapshot_close(Snapshot *snapshot) { query_close(&snapshot->head); }
