// Carries the sites' index over edits of the walls.
#ifndef GEODESIC_DISTURBED_H
#define GEODESIC_DISTURBED_H

#include "core/nearest/site_index.h"

// Places the sites that are waiting, and displaces those that the last commit has disturbed: any in a deltoid
// that changed shape, near a wall that came or went, or with moved copies. If the index is not of the version
// before that, or it is interrupted, it displaces them all. `snap` is in steps, and is always the same for
// one subdivision.
Status sites_catch_up(Sites *sites, Reader *reader, double snap);

#endif
