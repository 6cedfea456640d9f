// The paper's six updates. Each keeps the map and its triangulation together, in O(log n) rotations.
//
// New edges are bridges until update_set_wall. After a failure the structure can only be freed.
#ifndef GEODESIC_UPDATE_H
#define GEODESIC_UPDATE_H

#include "core/triangulation/triangulation.h"

// Joins two corners of a face that see each other, splitting the face. Gives the half-edge from the first.
Status update_insert_edge(Triangulation *tri, Index from, Index to, Index *h);
// Removes a bridge that has different faces on its two sides, merging them.
Status update_remove_edge(Triangulation *tri, Index h);
// Splits a bridge at a new vertex that lies on it. Gives the half-edge from the vertex onward.
Status update_insert_vertex(Triangulation *tri, Index h, Index vertex, Index *onward);
// Removes the origin of h, where just two bridges meet in a straight line. Gives the half-edge that replaces
// h.
Status update_remove_vertex(Triangulation *tri, Index h, Index *merged);
// Hangs a new vertex from a corner that sees it. Gives the half-edge to the vertex.
Status update_attach(Triangulation *tri, Index corner, Index vertex, Index *h);
// Removes a bridge and the vertex that it leads to, which has no other edge.
Status update_detach(Triangulation *tri, Index h);
// Makes the edge's sides those of a wall or of a bridge.
void update_set_wall(Triangulation *tri, Index h, bool is_wall);

#endif
