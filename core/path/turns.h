// Picks a path's turns from the vertices that it touches.
#ifndef GEODESIC_TURNS_H
#define GEODESIC_TURNS_H

#include "core/reader/reader.h"

// Appends both ends and the turns between to an empty array. The length is in steps. On a sphere no leg is
// half a turn long, so a longer one keeps a point where it goes straight on.
Status list_turns(const Reader *reader, const Place ends[2], const PointArray *touched, double length,
                  WaypointArray *path);

#endif
