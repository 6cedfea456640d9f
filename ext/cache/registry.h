// The caches of one connection: one for each table that it has met, connected or not.
#ifndef GEODESIC_CACHE_REGISTRY_H
#define GEODESIC_CACHE_REGISTRY_H

#include "ext/cache/cache.h"

typedef struct RegistryEntry {
  struct RegistryEntry *next;
  char *schema, *name;
  Cache *cache;
} RegistryEntry;

// A zeroed registry is empty.
typedef struct {
  RegistryEntry *first;
} CacheRegistry;

// Gives a reference to the cache that is kept under the store's name, if `reuse` allows and it has the same
// definition, which stands for the module and its arguments. Otherwise a new cache takes that one's place.
int registry_attach(CacheRegistry *registry, const Store *store, const char *definition, bool reuse,
                    Cache **cache);
// Keeps the cache under another name in the same schema.
int registry_rename(CacheRegistry *registry, const Cache *cache, const char *name);
// Stops keeping the cache for later connects.
void registry_remove(CacheRegistry *registry, const Cache *cache);
// The same for the caches of tables that are gone without our having dropped them.
void registry_remove_orphans(CacheRegistry *registry);
void registry_clear(CacheRegistry *registry);

#endif
