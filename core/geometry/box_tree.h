// Trees of bounding boxes over items, many trees to one pool. A tree is its root node, or NONE.
//
// B1. A node's box is the union of its children's. Level 0 holds items; a child is one level below.
// B2. No node is empty.
#ifndef GEODESIC_BOX_TREE_H
#define GEODESIC_BOX_TREE_H

#include "core/base/pool.h"
#include "core/geometry/box.h"

#define BOX_FANOUT 8

typedef struct {
  Box box;
  Index count, level;
  Index child[BOX_FANOUT];
} BoxNode;

typedef struct {
  POOL(BoxNode) nodes;
  // An item's box may not change while the item is in a tree.
  Box (*item_box)(const void *context, Index item);
  const void *context;
} BoxForest;

// Packs the items along a Hilbert curve. O(n).
Status box_tree_build(const Host *host, BoxForest *forest, const Index *items, Index count, Index *root);
// On failure the tree is unchanged.
Status box_tree_insert(const Host *host, BoxForest *forest, Index *root, Index item);
// False if the item is not in the tree.
bool box_tree_remove(BoxForest *forest, Index *root, Index item);
// Sets `found` to the items whose boxes, grown by the margin, meet the segment. That may be a single point.
Status box_tree_find(const Host *host, const BoxForest *forest, Index root, Point from, Point to,
                     int64_t margin, IndexArray *found);

typedef Status (*PairVisit)(void *context, Index a, Index b);

// Visits once each pair of items whose boxes come within `margin`. The visit may not change the forest.
Status box_tree_pairs(const BoxForest *forest, Index root, int64_t margin, PairVisit visit, void *context);
// The number of items, or NONE if B1 or B2 fails.
Index box_tree_check(const BoxForest *forest, Index root);

#endif
