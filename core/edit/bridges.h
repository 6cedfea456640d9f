// Keeping the map connected, with no bridge to spare, while walls come and go.
#ifndef GEODESIC_BRIDGES_H
#define GEODESIC_BRIDGES_H

#include "core/location/locator.h"
#include "core/triangulation/update.h"

// Puts a new vertex into the map, on a bridge from a vertex nearby.
Status bridges_plant(UpdateBatch *batch, Locator *locator, Index vertex);
// Takes a vertex that has only bridges out of the map. Gives the one vertex that it hung from, or NONE.
Status bridges_uproot(UpdateBatch *batch, Index vertex, Index *anchor);
// Replaces a bridge by an edge of the shortest paths from its ends to a corner that sees it.
Status bridges_reroute(UpdateBatch *batch, Index bridge, Index corner);
// The edge has just split a cycle in two. If that cycle ran over bridges, removes one of them.
// O(b log n), where b bridges hang directly on the walls of the part that has fewer.
Status bridges_drop_spare(UpdateBatch *batch, Index h);

#endif
