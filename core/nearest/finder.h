// The state of one search for the nearest sites, by either method.
#ifndef GEODESIC_FINDER_H
#define GEODESIC_FINDER_H

#include "core/nearest/snapped_query.h"
#include "core/path/path_cache.h"

typedef struct {
  Reader *reader;
  PathCache *cache;
  Sites *sites; // with the query's ends in `ends`
  const NearestQuery *query;
  SnappedQuery *snapped; // of which `query` is one search; NULL on a map without snap
  double snap;           // in steps
  Place place;
  Index wanted;
  NeighbourArray *found;
  bool is_begun, is_done;
} Finder;

// Ends the search if it has enough, or if nothing within reach can remain at `horizon` steps or more.
static inline bool finder_ends_at(Finder *finder, double horizon) {
  // Bounds and distances are rounded apart, so the search goes a hair past the limit.
  finder->is_done = finder->found->count == finder->wanted || isinf(horizon) ||
                    reader_units(finder->reader, horizon) > finder->query->max_distance * (1 + 1e-12);
  return finder->is_done;
}

static inline Status finder_keep(const Finder *finder, Index slot, double steps) {
  const Site *site = &finder->sites->placed.at[slot].site;
  double distance = reader_units(finder->reader, steps);
  if (finder->snapped)
    TRY(snapped_query_choose(finder->snapped, finder->sites, finder->query->from, slot, &site));
  return site && distance <= finder->query->max_distance
             ? ARRAY_PUSH(&finder->sites->host, finder->found, (Neighbour){*site, distance})
             : STATUS_OK;
}

#endif
