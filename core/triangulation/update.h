// The paper's six updates. Each keeps the map and its triangulation together, in O(log n) rotations.
// The trees are balanced once for a whole batch of them:
//
//   UpdateBatch batch = {.tri = tri};
//   Status status = update_attach(&batch, corner, vertex, &h);
//   status = update_batch_end(&batch, status);
//
// New edges are bridges until update_set_wall. After a failure the structure can only be freed.
#ifndef GEODESIC_UPDATE_H
#define GEODESIC_UPDATE_H

#include "core/triangulation/walk.h"

typedef struct {
  Triangulation *tri;
  bool moves_cover; // if not, a face that keeps its number keeps its cover, and is not marked as changed
  IndexArray faces; // that may be unbalanced
} UpdateBatch;

// Frees the batch. If the updates gave STATUS_OK, first balances the trees. Returns the first failure.
Status update_batch_end(UpdateBatch *batch, Status status);

// Joins two corners of a face that see each other, splitting the face. Gives the half-edge from the first.
Status update_insert_edge(UpdateBatch *batch, Index from, Index to, Index *h);
// Removes a bridge that has different faces on its two sides, merging them.
Status update_remove_edge(UpdateBatch *batch, Index h);
// Splits a bridge at a new vertex that lies on it. Gives the half-edge from the vertex onward.
Status update_insert_vertex(UpdateBatch *batch, Index h, Index vertex, Index *onward);
// Removes the origin of h, where just two bridges meet in a straight line. Gives the half-edge that replaces
// h.
Status update_remove_vertex(UpdateBatch *batch, Index h, Index *merged);
// Hangs a new vertex from a corner that sees it. Gives the half-edge to the vertex.
Status update_attach(UpdateBatch *batch, Index corner, Index vertex, Index *h);
// Removes a bridge and the vertex that it leads to, which has no other edge.
Status update_detach(UpdateBatch *batch, Index h);
// Follows a line from a corner through `tip`, to the first vertex, wall or bridge, or side that is past the
// tip.
Touch update_touch_beyond(const Triangulation *tri, Index corner, Point direction, Point tip);
// Makes the edge's sides those of a wall or of a bridge.
void update_set_wall(Triangulation *tri, Index h, bool is_wall);

#endif
