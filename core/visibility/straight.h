// Whether a straight line is a legal path. It may graze corners and run along walls, but it keeps to its
// side: at each vertex it must leave by the corner that it came in by.
#ifndef GEODESIC_STRAIGHT_H
#define GEODESIC_STRAIGHT_H

#include "core/reader/reader.h"

// Both places must have a free side. The answer does not depend on their order.
Status straight_is_legal(Reader *reader, const Place *from, const Place *to, bool *legal);

#endif
