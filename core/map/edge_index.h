// Finds the edge straight above a point, however long and thin the faces are. Rotations never touch it.
//
// An interval tree over x, after Cheng and Janardan's dynamic point location:
// X1. An edge that is not upright belongs to the column, among those it spans, with the most trailing zeros.
// X2. A column's edges form a treap, from the lowest up.
// X3. A node knows the edges of its subtree that reach farthest left and right.
#ifndef GEODESIC_EDGE_INDEX_H
#define GEODESIC_EDGE_INDEX_H

#include "core/map/half_edges.h"

// Takes up to `most` more edges into the index, which it begins if there is none. O(log n) each. A failure
// loses nothing, and edits may come between calls.
Status edge_index_extend(PlanarMap *map, Index most);
// Whether it has every edge, so that it can be asked.
bool edge_index_is_complete(const PlanarMap *map);
void edge_index_free(PlanarMap *map);
// Accepts NULL.
EdgeIndex *edge_index_copy(const EdgeIndex *index, Copier *copier);
size_t edge_index_bytes(const PlanarMap *map);
// Expected O(log n).
Status edge_index_insert(PlanarMap *map, Index edge);
void edge_index_remove(PlanarMap *map, Index edge);
// The leftward half-edge of the lowest edge through or above the point, just right of its x.
// One search for each size of column in use.
Index edge_index_above(const PlanarMap *map, Point point, uint64_t *steps);
void edge_index_check(const PlanarMap *map, Faults *faults);

#endif
