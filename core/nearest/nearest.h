// nearest/ finds the sites nearest to a point by travel: by spreading cones of sight (spread.h), and in a
// plane face without islands also by descending a metric tree (descent.h). A set of sites serves one reader
// at a time, and shares its allocator. On a sphere the sites are in degrees, and the query is in the atlas.
//
//   TRY(sites_put(sites, &(Site){1, port, NAN}));
//   TRY(nearest_sites(reader, cache, sites, 0, &(NearestQuery){from, 3, INFINITY}, &neighbours));
#ifndef GEODESIC_NEAREST_H
#define GEODESIC_NEAREST_H

#include "core/nearest/site_index.h"
#include "core/path/path_cache.h"

// Nearest first. Sites that cannot be reached are left out. `snap` is in steps, as for sites_catch_up.
Status nearest_sites(Reader *reader, PathCache *cache, Sites *sites, double snap, const NearestQuery *query,
                     NeighbourArray *nearest);

#endif
