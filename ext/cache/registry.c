// Which cache belongs to which table.
#include "ext/cache/registry.h"
#include "ext/base/statement.h"

#include <string.h>

static void registry_unlink(RegistryEntry **link) {
  RegistryEntry *entry = *link;
  *link = entry->next;
  cache_release(entry->cache);
  sqlite3_free(entry->schema);
  sqlite3_free(entry->name);
  sqlite3_free(entry);
}

static int registry_add(CacheRegistry *registry, const Store *store, const char *definition) {
  RegistryEntry *entry = sqlite3_malloc64(sizeof *entry);
  if (!entry)
    return SQLITE_NOMEM;
  *entry = (RegistryEntry){registry->first, sqlite3_mprintf("%s", store->schema),
                           sqlite3_mprintf("%s", store->name), cache_create(store->connection, definition)};
  registry->first = entry;
  if (entry->schema && entry->name && entry->cache)
    return SQLITE_OK;
  registry_unlink(&registry->first);
  return SQLITE_NOMEM;
}

int registry_attach(CacheRegistry *registry, const Store *store, const char *definition, bool reuse,
                    Cache **cache) {
  RegistryEntry **link = &registry->first;
  while (*link && (strcmp((*link)->schema, store->schema) != 0 || strcmp((*link)->name, store->name) != 0))
    link = &(*link)->next;
  if (*link && reuse && strcmp((*link)->cache->definition, definition) == 0) {
    *cache = cache_retain((*link)->cache);
    return SQLITE_OK;
  }
  if (*link)
    registry_unlink(link);
  TRY_SQL(registry_add(registry, store, definition));
  *cache = cache_retain(registry->first->cache);
  return SQLITE_OK;
}

// The link to the cache's entry, or else the one at the end.
static RegistryEntry **registry_find(CacheRegistry *registry, const Cache *cache) {
  RegistryEntry **link = &registry->first;
  while (*link && (*link)->cache != cache)
    link = &(*link)->next;
  return link;
}

int registry_rename(CacheRegistry *registry, const Cache *cache, const char *name) {
  RegistryEntry *entry = *registry_find(registry, cache);
  return entry ? text_replace(&entry->name, name) : SQLITE_OK;
}

void registry_remove(CacheRegistry *registry, const Cache *cache) {
  RegistryEntry **link = registry_find(registry, cache);
  if (*link)
    registry_unlink(link);
}

void registry_remove_orphans(CacheRegistry *registry) {
  for (RegistryEntry **link = &registry->first; *link;) {
    RegistryEntry *entry = *link;
    if (sqlite3_table_column_metadata(entry->cache->connection->db, entry->schema, entry->name, NULL, NULL,
                                      NULL, NULL, NULL, NULL) == SQLITE_ERROR) {
      cache_clear(entry->cache); // a table that is yet to be disconnected may still refer to it
      registry_unlink(link);
    } else {
      link = &entry->next;
    }
  }
}

void registry_clear(CacheRegistry *registry) {
  while (registry->first)
    registry_unlink(&registry->first);
}
