// What one reader keeps between paths: scratch, searches from ends that repeat, and the roadmap. They can
// change which of two equally short paths is found, and so the last bits of a length, but nothing else.
#ifndef GEODESIC_PATH_CACHE_H
#define GEODESIC_PATH_CACHE_H

#include "core/path/kept_searches.h"
#include "core/path/roadmap/astar.h"
#include "core/path/sleeve.h"

// A zeroed one is empty, and never prepares by itself.
typedef struct {
  bool autoprepare;
  uint64_t version, layout; // of the subdivision that it holds for

  Roadmap roadmap;
  uint64_t search_steps; // that the roadmap would have saved
  uint64_t loose_steps;  // that fresh landmarks would have

  KeptSearches *kept; // NULL until a path needs a search

  // Scratch.
  Search near, far; // from the two ends
  RoadmapSearch roadmap_search;
  SpanArray spans;
  PointArray points, best_points;
} PathCache;

// Drops what does not hold for the reader's subdivision as it now is. The roadmap survives a commit if this
// comes before the next.
void path_cache_open(PathCache *cache, Reader *reader);
// Leaves it empty, and still `autoprepare`.
void path_cache_free(const Host *host, PathCache *cache);
size_t path_cache_bytes(const PathCache *cache);

static inline bool path_cache_has_roadmap(const PathCache *cache) {
  return roadmap_has_reached(&cache->roadmap, ROADMAP_GRAPH);
}

#endif
