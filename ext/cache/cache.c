// A cache's memory, and what it holds.
#include "ext/cache/cache.h"

#include <math.h>

Cache *cache_create(Connection *connection, NearestStreamList *streams) {
  Cache *cache = sqlite3_malloc64(sizeof *cache);
  if (cache)
    *cache = (Cache){.connection = connection, .references = 1, .map.streams = streams};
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
  sqlite3_free(cache);
}

void cache_clear(Cache *cache) {
  (void)nearest_streams_finish(cache->map.streams, cache->map.scene, cache->sites); // they report it
  scene_destroy(cache->map.scene);
  sites_destroy(cache->sites);
  cache->map.scene = NULL;
  cache->map.version = 0;
  cache->state = CACHE_READY;
  cache->sites = NULL;
  follower_free(&cache->connection->host, &cache->follower);
  cache->connection->epoch++;
}

Status cache_ids(const Cache *cache, IdArray *ids) {
  ASSERT(!cache_is_empty(cache));
  return cache->sites ? sites_ids(cache->sites, ids) : scene_row_ids(cache->map.scene, ids);
}

bool cache_holds(const Cache *cache, const StoredRow *row) {
  ASSERT(!cache_is_empty(cache));
  if (!cache->sites)
    return scene_row_matches(cache->map.scene, row->id, &row->shape);
  const Site *site = sites_find(cache->sites, row->id);
  if (!site || !row->has_site)
    return !site && !row->has_site;
  return site->point.x == row->site.point.x && site->point.y == row->site.point.y &&
         (site->value == row->site.value || (isnan(site->value) && isnan(row->site.value)));
}
