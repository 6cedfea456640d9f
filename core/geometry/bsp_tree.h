// A binary space partition of segments, for those that boxes cannot tell apart: long ones side by side, or
// many that meet at a point. Most nodes divide their segments along the line of one of them. No segment is
// cut in two: those that cross or touch the line form a third branch.
//
//         l---l      m
//        l           |           l: left      m: middle      r: right
//       /            |
//   ===A======m======|======     The line passes through its *anchor*, A. A segment that ends
//     /|             m           exactly there goes with its other end, and that is what divides
//    r r    r---r                a fan.
//
// B3. An item of a left or right branch has each end more than BSP_MARGIN to that side, or at the anchor.
// B4. A node's box holds the ends of all items below it, and a branch's range holds their offsets from the
//     line. Neither shrinks when an item is removed.
//
// A branch is built again when as many items have been inserted as it was built with. The lines are chosen
// from samples, so the costs are usual ones and no worst case: O(log² n) for a search or, amortised, for an
// insertion.
#ifndef GEODESIC_BSP_TREE_H
#define GEODESIC_BSP_TREE_H

#include "core/base/bag.h"
#include "core/base/progress.h"
#include "core/geometry/near_search.h"

#define BSP_MARGIN (REACH + 1)

enum { BSP_MIDDLE, BSP_LEFT, BSP_RIGHT, BSP_BRANCHES };

typedef struct {
  Point a, b;
} SegmentEnds;

static inline bool ends_equal(SegmentEnds s, SegmentEnds t) {
  return point_equal(s.a, t.a) && point_equal(s.b, t.b);
}

// With the lesser first.
static inline SegmentEnds ends_in_order(SegmentEnds ends) {
  return point_less(ends.a, ends.b) ? ends : (SegmentEnds){ends.b, ends.a};
}

typedef struct {
  Point anchor, direction;
} BspLine;

typedef struct {
  Index node;       // NONE in a leaf,
  Bag items;        // which has these instead
  Index insertions; // that are left before it is built again
  double low, high; // an offset is the cross product of the line's direction with the way from its anchor
} BspBranch;

typedef struct {
  Box box;
  BspLine line;
  BspBranch branch[BSP_BRANCHES];
} BspNode;

typedef struct {
  SegmentEnds ends;
  Index item;
} BspEntry;

// A branch that is still to be built, from a run of entries.
typedef struct {
  Index parent, side; // the parent is NONE for the root
  Index first, count;
} BspTask;

typedef struct {
  BspBranch root;
  POOL(BspNode) nodes;
  BagPool bags;
  // An item's ends may not change while the item is in the tree.
  SegmentEnds (*item_ends)(const void *context, Index item);
  const void *context;

  // The build in progress.
  ARRAY(BspEntry) entries;
  ARRAY(BspTask) tasks;
  uint64_t leaf_pairs; // pairs of items that it could not part
} BspTree;

// Leaves the tree empty, and ready for use. A new tree needs this too, once its two callback fields are set.
void bsp_tree_clear(const Host *host, BspTree *tree);
size_t bsp_tree_bytes(const BspTree *tree);

// To fill an empty tree, stage each item and then build. If interrupted, the build goes on when called again.
Status bsp_tree_stage(const Host *host, BspTree *tree, Index item);
Status bsp_tree_build(BspTree *tree, WorkProgress *progress);

// After a failure the tree may only be cleared.
Status bsp_tree_insert(BspTree *tree, Index item, WorkProgress *progress);
// False if the item is not in the tree.
bool bsp_tree_remove(BspTree *tree, Index item, uint64_t *steps);

// Adds the items within the search's margin, which is at most BSP_MARGIN, and some others near by. It may
// leave out an item that shares an end with the search, if a line through that end has their other ends more
// than BSP_MARGIN to either side. Of the items that end at a point searched for, it adds at least one.
Status bsp_tree_find(const BspTree *tree, NearSearch *search);
// The same for a search along an item of the tree, but of each two items only one finds the other.
Status bsp_tree_find_later(const BspTree *tree, Index item, NearSearch *search);
// For a box_search: adds every item that meets the box, and no other.
Status bsp_tree_find_in_box(const BspTree *tree, NearSearch *search);
// The number of items, or NONE if B3 or B4 fails.
Index bsp_tree_check(const BspTree *tree);

#endif
