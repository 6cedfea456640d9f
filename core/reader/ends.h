// The ways in which a path can leave, or reach, a placed point.
#ifndef GEODESIC_ENDS_H
#define GEODESIC_ENDS_H

#include "core/reader/reader.h"

// One for each free side of the place.
Status ends_of_place(Reader *reader, const Place *place, EndArray *ends);
#endif
