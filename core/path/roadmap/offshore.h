// A landmark out at sea is no vertex, so no arc tells a new vertex that it sees one. Its distance would be
// that of a way round by some island, and would loosen the bounds of every path that ends in sight of it.
#ifndef GEODESIC_OFFSHORE_H
#define GEODESIC_OFFSHORE_H

#include "core/path/roadmap/landmarks.h"

// Lowers a vertex's distances to those of the straight lines to the ones that it sees. P3 then needs all its
// arcs to be noted as new.
void lower_to_offshore(Landmarks *landmarks, const Graph *graph, const Triangulation *tri, Index vertex);

#endif
