// The cache's life.
#include "core/path/path_cache.h"

void path_cache_open(PathCache *cache, const Reader *reader) {
  if (cache->version != reader->version) {
    cache->search_steps = 0;
  }
  // Compaction renumbers sides, which a search names and the roadmap does not.
  if (cache->version != reader->version || cache->layout != reader->layout)
    kept_searches_clear(cache->kept);
  cache->version = reader->version;
  cache->layout = reader->layout;
}

void path_cache_free(const Host *host, PathCache *cache) {
  roadmap_search_free(host, &cache->roadmap_search);
  kept_searches_destroy(host, cache->kept);
  search_free(&cache->near);
  search_free(&cache->far);
  ARRAY_FREE(host, &cache->spans);
  ARRAY_FREE(host, &cache->points);
  ARRAY_FREE(host, &cache->best_points);
  *cache = (PathCache){.autoprepare = cache->autoprepare, .roadmap = cache->roadmap, .saved = cache->saved};
}

size_t path_cache_bytes(const PathCache *cache) {
  return roadmap_search_bytes(&cache->roadmap_search) + kept_searches_bytes(cache->kept) +
         search_bytes(&cache->near) + search_bytes(&cache->far) + ARRAY_BYTES(&cache->spans) +
         ARRAY_BYTES(&cache->points) + ARRAY_BYTES(&cache->best_points);
}
