// The facade for sites. The rules of scene.h on arrays apply.
#ifndef GEODESIC_SITES_H
#define GEODESIC_SITES_H

#include "core/nearest/sites.h"
#include "core/scene.h"

// Nearest first. Sites that cannot be reached are left out.
Status sites_nearest(Sites *sites, Scene *scene, const NearestQuery *query, NeighbourArray *nearest);

#endif
