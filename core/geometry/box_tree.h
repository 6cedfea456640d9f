// Trees of bounding boxes over items, many trees to one pool. A tree is its root node, or NONE.
//
// B1. A node's box is the union of its children's. Level 0 holds items; a child is one level below.
// B2. No node is empty. A released slot is.
#ifndef GEODESIC_BOX_TREE_H
#define GEODESIC_BOX_TREE_H

#include "core/base/pool.h"
#include "core/base/sort.h"
#include "core/geometry/near_search.h"

#define BOX_FANOUT 8
#define BOX_CROWD 32

typedef struct {
  Box box;
  Index count, level;
  Index child[BOX_FANOUT];
} BoxNode;

static inline int64_t box_extent(Box box) { return greater(box.max.x - box.min.x, box.max.y - box.min.y); }

typedef struct {
  POOL(BoxNode) nodes;
  // An item's box may not change while the item is in a tree.
  Box (*item_box)(const void *context, Index item);
  const void *context;
} BoxForest;

// Packs the items along a Hilbert curve. O(n).
Status box_tree_build(const Host *host, BoxForest *forest, const Index *items, Index count, Index *root);
// The first half of that, which overwrites the keys. `bounds` holds the centres of the items' boxes.
Status box_tree_sort(const Host *host, const BoxForest *forest, Keyed *items, Index count, Box bounds);
// The second, which overwrites the items. Unless `crowded` is NULL, an item goes there instead if it is
// longer than the centres of its run of BOX_CROWD along the curve are spread. So few items of a size can
// overlap.
Status box_tree_pack(const Host *host, BoxForest *forest, Keyed *items, Index count, IndexArray *crowded,
                     Index *root);
// On failure the tree is unchanged.
Status box_tree_insert(const Host *host, BoxForest *forest, Index *root, Index item);
// False if the item is not in the tree.
bool box_tree_remove(BoxForest *forest, Index *root, Index item);
// Releases a whole tree, and appends its items. After a failure the forest can only be freed.
Status box_tree_release(const Host *host, BoxForest *forest, Index root, IndexArray *items);
// Requires a tree.
Index box_tree_any_item(const BoxForest *forest, Index root);
// Adds the items whose boxes, grown by the search's margin, meet its segment.
Status box_tree_find(const BoxForest *forest, Index root, NearSearch *search);
// How many items meet the box. It may stop counting at `most`.
Index box_tree_count(const BoxForest *forest, Index root, Box box, Index most, uint64_t *steps);

typedef Status (*PairVisit)(void *context, Index a, Index b);

typedef struct {
  const BoxForest *forest;
  int64_t margin;
  PairVisit visit; // may not change the forest
  void *context;
  uint64_t steps;
} BoxJoin;

// Visits one slot's share of the pairs of items whose boxes come within the margin, or very nearly. Over all
// the slots of a pool that holds only this tree, each pair comes once. A share is empty, or that of up to 512
// items.
Status box_tree_join(BoxJoin *join, Index root, Index slot);
// The number of items, or NONE if B1 or B2 fails.
Index box_tree_check(const BoxForest *forest, Index root);

#endif
