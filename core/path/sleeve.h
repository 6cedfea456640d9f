// Shortest paths in a face without islands, in O(log^2 n) however many turns they have.
//
// The path runs through the nodes between its ends in the dual tree. The geodesic triangle of the start and
// the last diagonal crossed is carried from node to node: each step is a rotation's swap, done on a funnel
// that reads the chains in place. Tails are crossed by their lengths alone. Nothing in the structure changes.
#ifndef GEODESIC_SLEEVE_H
#define GEODESIC_SLEEVE_H

#include "core/location/end.h"
#include "core/triangulation/funnel.h"

typedef ARRAY(Span) SpanArray;

// The ends are in one face, and not on one wall. Gives the length in steps. If `points` is not NULL, appends
// every vertex touched, some twice, between the two ends.
Status sleeve_path(const Triangulation *tri, SpanArray *scratch, const End *from, const End *to,
                   double *length, PointArray *points);

// Unfolds the path into a straight line: gives the vector that starts as the path does, and is as long. The
// first end must be strictly inside a deltoid.
Status sleeve_unfold(const Triangulation *tri, SpanArray *scratch, const End *from, const End *to,
                     Vector *unfolded);

#endif
