// A cache's memory, and what it holds.
#include "ext/cache/cache.h"
#include "core/base/index_set.h"
#include "ext/base/statement.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

Cache *cache_create(Connection *connection, const char *definition) {
  size_t definition_size = strlen(definition) + 1;
  Cache *cache = sqlite3_malloc64(sizeof *cache + definition_size);
  if (!cache)
    return NULL;
  *cache = (Cache){
      .connection = connection, .references = 1, .definition = (char *)(cache + 1), .map.cache = cache};
  memcpy(cache->definition, definition, definition_size);
  return cache;
}

Cache *cache_retain(Cache *cache) {
  cache->references++;
  return cache;
}

void cache_release(Cache *cache) {
  if (!cache || --cache->references > 0)
    return;
  cache_clear(cache);
  saved_reader_free(&cache->saved);
  sqlite3_free(cache->key.text);
  sqlite3_free(cache);
}

void cache_clear(Cache *cache) {
  if (cache->share)
    share_leave_branch(cache->share, NULL);
  share_release(cache->share);
  sites_destroy(cache->sites);
  cache->share = NULL;
  cache->map.scene = NULL;
  cache->map.version = 0;
  cache->sites = NULL;
  bookmark_clear(&cache->connection->host, &cache->bookmark);
  cache->connection->epoch++;
}

// ---- Its identity

// NULL if no other connection can open it by its name.
static const char *shared_file_name(const Store *store, const sqlite3_vfs **vfs) {
  sqlite3 *db = store->connection->db;
  const char *name = sqlite3_db_filename(db, store->schema);
  sqlite3_file_control(db, store->schema, SQLITE_FCNTL_VFS_POINTER, (void *)vfs);
  return name && *name && *vfs && (strcmp((*vfs)->zName, "memdb") != 0 || *name == '/') ? name : NULL;
}

static int read_schema_version(const Store *store, int64_t *version, char **error) {
  char *text = NULL;
  int code =
      statement_text(store->connection->db, &text, error, "PRAGMA \"%w\".schema_version", store->schema);
  if (text)
    *version = strtoll(text, NULL, 10);
  sqlite3_free(text);
  return code == SQLITE_AUTH ? text_replace(error, NULL) : code;
}

int cache_identify(Cache *cache, const Store *store, char **error) {
  const sqlite3_vfs *vfs = NULL;
  const char *file = shared_file_name(store, &vfs);
  TRY_SQL(saved_reader_open(&cache->saved, store));
  if (store->options.content) {
    sqlite3_randomness(sizeof cache->own_schema, &cache->own_schema);
    cache->schema = cache->own_schema |= (int64_t)1 << 32; // a version has 32 bits
    if (file)
      TRY_SQL(read_schema_version(store, &cache->schema, error));
  }
  char *text = file ? sqlite3_mprintf("%Q %Q %p %s", store->name, file, vfs, cache->definition)
                    : sqlite3_mprintf("%p", cache);
  if (!text)
    return SQLITE_NOMEM;
  cache->has_new_key |= !cache->key.text || strcmp(cache->key.text, text) != 0;
  sqlite3_free(cache->key.text);
  for (cache->key = (MapKey){text, 0}; *text; text++)
    cache->key.hash = hash_pair(cache->key.hash, (unsigned char)*text);
  return SQLITE_OK;
}

// ---- What it holds

Status cache_ids(const Cache *cache, IdArray *ids) {
  return cache->sites ? sites_ids(cache->sites, ids) : scene_row_ids(cache->map.scene, ids);
}

bool cache_holds(const Cache *cache, const StoredRow *row) {
  if (!cache->sites)
    return scene_row_matches(cache->map.scene, row->id, &row->shape);
  const Site *site = sites_find(cache->sites, row->id);
  if (!site || !row->has_site)
    return !site && !row->has_site;
  return site->point.x == row->site.point.x && site->point.y == row->site.point.y &&
         (site->value == row->site.value || (isnan(site->value) && isnan(row->site.value)));
}
