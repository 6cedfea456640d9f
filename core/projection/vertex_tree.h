// The distinct vertices of all drawn rows, in a tree of their own. It holds until a row is next set.
#ifndef GEODESIC_VERTEX_TREE_H
#define GEODESIC_VERTEX_TREE_H

#include "core/projection/drawn_rows.h"

// A zeroed one is not built. It holds its own address, so it may not move.
typedef struct {
  PointArray vertices; // with longitudes from 0 up to 360
  BoxForest forest;
  Index root;
  bool is_built;
} VertexTree;

// Requires that there is a vertex. O(n). Free the tree also after a failure.
Status vertex_tree_build(VertexTree *tree, const DrawnRows *drawn);
void vertex_tree_free(const Host *host, VertexTree *tree);

#endif
