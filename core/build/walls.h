// Makes the planar map of noded segments.
#ifndef GEODESIC_WALLS_H
#define GEODESIC_WALLS_H

#include "core/base/progress.h"
#include "core/map/planar.h"

// Fills an empty map with the frame and all walls, without bridges, so M5 does not hold yet. O(n log n).
Status map_build(PlanarMap *map, WorkProgress *progress);

#endif
