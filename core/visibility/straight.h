// Whether a straight line is a legal path. It may graze corners and run along walls, but it keeps to its
// side: at each vertex it must leave by the corner that it came in by.
#ifndef GEODESIC_STRAIGHT_H
#define GEODESIC_STRAIGHT_H

#include "core/reader/reader.h"

// Both places must have a free side. The answer does not depend on their order.
Status straight_is_legal(Reader *reader, const Place *from, const Place *to, bool *legal);
// Where a wall crosses a seam, rounding may have bent it by up to this many times REACH.
#define SEAM_BEND 3
// Whether the line joins antipodes, or from one chart to another passes within a few steps of a vertex on a
// seam, or of an end of a wall that either point is on. Then it may be no legal line, and yet the shortest
// path may go straight, as far as a user can tell.
bool straight_is_in_doubt(const Triangulation *tri, const Place ends[2]);

#endif
