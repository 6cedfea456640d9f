// Decides when a path looks for a saved roadmap. One thread loads it for all, and the others meanwhile do
// without.
#ifndef GEODESIC_LOADING_H
#define GEODESIC_LOADING_H

#include "core/path/path_cache.h"

// Loads it, unless the roadmap has been whole, or memory is lacking. An interrupt loses nothing.
Status load_saved_roadmap(Reader *reader, PathCache *cache);

// Comes before a path among islands. The first looks, and then ever fewer do: one may be saved later, or an
// edit be undone.
static inline Status load_if_due(Reader *reader, PathCache *cache) {
  return reader->counters->steps >= cache->load_after ? load_saved_roadmap(reader, cache) : STATUS_OK;
}

#endif
