// Finds sites by spreading cones of sight from the query. It serves any face, and is linear in the walls that
// are nearer than the last site.
#ifndef GEODESIC_SPREAD_H
#define GEODESIC_SPREAD_H

#include "core/nearest/finder.h"

// Takes one step. The finder must not move.
Status spread_advance(Finder *finder);

#endif
