// The roadmap's graph as a matrix needs it: with exact lengths and no dead ends. It is a copy, so the roadmap
// may be mended, packed or freed while the matrix is read.
#ifndef GEODESIC_NETWORK_H
#define GEODESIC_NETWORK_H

#include "core/path/roadmap/graph.h"

typedef struct {
  double length; // in steps
  Index to;      // four times a node, plus the Turn there
  Index onward;  // how many of that node's links, by that Turn, may keep the path taut; NONE for all
} Link;

typedef ARRAY(Link) LinkArray;

// Its nodes are the graph's vertices, and then any other corners that are hinges. A zeroed one is empty.
typedef struct {
  IndexArray first_links; // by twice the node plus the Turn, and then the end
  LinkArray links;        // the sharpest turn first
  IndexArray node_at;     // by half-edge, as the graph's `vertex_at`
  ARRAY(bool) is_hinge;   // by node: a path into some flap may turn there, whatever the corner's shape
} Network;

// Into a zeroed one, which must be freed after a failure.
Status network_copy(Network *network, const Graph *graph, const Triangulation *tri);
// The corner is a wall's, and is known.
Status network_add_hinge(const Host *host, Network *network, Index corner);
void network_free(const Host *host, Network *network);

static inline Index network_nodes(const Network *network) { return network->is_hinge.count; }

#endif
