// Chooses a region's landmarks, and takes the bearings of its stops.
#ifndef GEODESIC_LANDMARKS_H
#define GEODESIC_LANDMARKS_H

#include "core/path/roadmap.h"

// How many groups of landmarks a region of that many stops has.
Index landmarks_groups(Index stops);
// `corners` has those of the region's stops, whose arcs must include the ones that reach a stop where they
// cannot turn. Sets the groups, the unit and the bearings.
Status landmarks_add(Roadmap *roadmap, Region *region, Scene *scene, const Index *corners, Sight *scratch);

#endif
