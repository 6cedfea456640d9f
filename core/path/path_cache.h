// What one reader keeps between paths: scratch, and searches from ends that repeat. Those and the roadmap
// can change which of two equally short paths is found, and so the last bits of a length, but no more.
#ifndef GEODESIC_PATH_CACHE_H
#define GEODESIC_PATH_CACHE_H

#include "core/path/kept_searches.h"
#include "core/path/roadmap/route.h"
#include "core/path/roadmap/shared.h"
#include "core/path/sleeve.h"

// A zeroed one is empty, and has no roadmap.
typedef struct {
  bool autoprepare;
  uint64_t version, layout; // of the subdivision that it holds for

  SharedRoadmap *roadmap; // the subdivision's, which its owner has follow each commit
  uint64_t search_steps;  // that a roadmap would have saved, and that are yet to be added to its own count
  ChunkSource saved;      // zeroed if there is none
  uint64_t load_after;    // the reader's steps

  KeptSearches *kept; // NULL until a path needs a search

  // Scratch.
  Search near, far; // from the two ends
  RoadmapSearch roadmap_search;
  SpanArray spans;
  PointArray points, best_points;
} PathCache;

// Drops what does not hold for the reader's subdivision as it now is.
void path_cache_open(PathCache *cache, const Reader *reader);
// Leaves it empty, with the same `autoprepare`, `roadmap` and `saved`.
void path_cache_free(const Host *host, PathCache *cache);
size_t path_cache_bytes(const PathCache *cache);

static inline bool path_cache_has_roadmap(const PathCache *cache) {
  return shared_roadmap_summary(cache->roadmap).can_search;
}

#endif
