// Moves the stops of a route into one free face, as snap_pair.h does the ends of a path: of the faces that
// all stand for, the one with the least total move.
#ifndef GEODESIC_SNAP_STOPS_H
#define GEODESIC_SNAP_STOPS_H

#include "core/reader/reader.h"

// There is a stop, and the limit is in steps. `moved` is left empty if they have no face in common.
Status snap_stops(Reader *reader, const PointArray *stops, double limit, PointArray *moved);

#endif
