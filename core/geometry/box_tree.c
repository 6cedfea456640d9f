// A B-tree of boxes. Recursion follows the height, which grows only when a root of eight splits.
#include "core/geometry/box_tree.h"

#include <string.h>

#define HILBERT_BITS 16
#define JOINED_LEVEL 2 // each node on it has a share of the pairs

static Box child_box(const BoxForest *forest, Index level, Index child) {
  return level == 0 ? forest->item_box(forest->context, child) : forest->nodes.at[child].box;
}

static Box children_box(const BoxForest *forest, const BoxNode *node) {
  Box box = BOX_EMPTY;
  for (Index i = 0; i < node->count; i++)
    box = box_union(box, child_box(forest, node->level, node->child[i]));
  return box;
}

static void fill_node(BoxForest *forest, Index index, Index level, const Keyed *children, Index count) {
  BoxNode *node = &forest->nodes.at[index];
  *node = (BoxNode){.count = count, .level = level};
  for (Index i = 0; i < count; i++)
    node->child[i] = children[i].item;
  node->box = children_box(forest, node);
}

static Index new_box_node(BoxForest *forest, Index level, const Keyed *children, Index count) {
  Index index = POOL_TAKE(&forest->nodes, level);
  fill_node(forest, index, level, children, count);
  return index;
}

// Replaces keys that hold x and y, in their two halves, by their places along the curve. It takes a lane
// each.
static inline void set_hilbert_keys(Keyed *items, size_t count) {
  LaneMask x = {0}, y = {0}, high = {0}, low = {0};
  for (size_t i = 0; i < count; i++) {
    x[i] = (int32_t)(items[i].key >> HILBERT_BITS);
    y[i] = (int32_t)(items[i].key & ((1U << HILBERT_BITS) - 1));
  }
  for (int bit = HILBERT_BITS - 1; bit >= 0; bit--) {
    LaneMask right = x >> bit & 1, up = y >> bit & 1;
    high = bit == HILBERT_BITS / 2 - 1 ? low : high;
    low = (low << 2 | right << 1 | (right ^ up)) & ((1 << HILBERT_BITS) - 1);
    LaneMask turn = ((x ^ y) ^ -right) & (up - 1);
    x ^= turn;
    y ^= turn;
  }
  for (size_t i = 0; i < count; i++)
    items[i].key = (uint32_t)high[i] << HILBERT_BITS | (uint32_t)low[i];
}

static Box centres_box(const BoxForest *forest, const Keyed *items, Index count) {
  Box all = BOX_EMPTY;
  for (Index i = 0; i < count; i++)
    all = box_union(all, box_at(box_centre(child_box(forest, 0, items[i].item))));
  return all;
}

// Items that share a key are sorted again within their own box, so a far outlier does not blur the rest.
// Each round resolves HILBERT_BITS more bits, so there are at most four.
Status box_tree_sort(const Host *host, const BoxForest *forest, Keyed *items, Index count, Box bounds) {
  if (count <= BOX_FANOUT)
    return STATUS_OK;
  int shift = 0;
  while (box_extent(bounds) >> shift >> HILBERT_BITS)
    shift++;
  for (Index i = 0; i < count; i++) {
    Point centre = box_centre(child_box(forest, 0, items[i].item)), at = point_minus(centre, bounds.min);
    ASSERT(boxes_meet(bounds, box_at(centre)));
    items[i].key = (uint32_t)(at.x >> shift << HILBERT_BITS | at.y >> shift);
  }
  Index keyed = 0;
  for (; keyed + LANES <= count; keyed += LANES)
    set_hilbert_keys(items + keyed, LANES);
  set_hilbert_keys(items + keyed, count - keyed);
  TRY(sort_keyed(host, items, count));
  for (Index first = 0, end = 0; first < count && shift > 0; first = end) {
    while (end < count && items[end].key == items[first].key)
      end++;
    if (end - first > BOX_FANOUT)
      TRY(box_tree_sort(host, forest, items + first, end - first,
                        centres_box(forest, items + first, end - first)));
  }
  return STATUS_OK;
}

// Replaces the items by the leaves that hold them, and sets `count` to the number of those.
static Status pack_leaves(const Host *host, BoxForest *forest, Keyed *items, Index *count,
                          IndexArray *crowded) {
  Index leaves = 0;
  BoxNode *leaf = NULL;
  for (Index first = 0; first < *count; first += BOX_CROWD) {
    Index run = (Index)lesser(BOX_CROWD, *count - first), held[BOX_CROWD];
    Box boxes[BOX_CROWD], centres = BOX_EMPTY;
    for (Index i = 0; i < run; i++) {
      boxes[i] = child_box(forest, 0, held[i] = items[first + i].item);
      centres = box_union(centres, box_at(box_centre(boxes[i])));
    }
    int64_t longest = crowded && run == BOX_CROWD ? box_extent(centres) : INT64_MAX;
    for (Index i = 0; i < run; i++) {
      if (crowded && box_extent(boxes[i]) > longest) {
        TRY(ARRAY_PUSH(host, crowded, held[i]));
        continue;
      }
      if (!leaf || leaf->count == BOX_FANOUT)
        leaf = &forest->nodes.at[items[leaves++].item = new_box_node(forest, 0, NULL, 0)];
      leaf->child[leaf->count++] = held[i];
      leaf->box = box_union(leaf->box, boxes[i]);
    }
  }
  *count = leaves;
  return STATUS_OK;
}

Status box_tree_pack(const Host *host, BoxForest *forest, Keyed *items, Index count, IndexArray *crowded,
                     Index *root) {
  TRY(POOL_RESERVE(host, &forest->nodes, count / (BOX_FANOUT - 1) + 12));
  TRY(pack_leaves(host, forest, items, &count, crowded));
  for (Index level = 1; count > 1; level++) {
    Index parents = 0;
    for (Index first = 0; first < count; first += BOX_FANOUT) {
      Index node = new_box_node(forest, level, items + first, (Index)lesser(BOX_FANOUT, count - first));
      items[parents++].item = node;
    }
    count = parents;
  }
  *root = count ? items[0].item : NONE;
  return STATUS_OK;
}

Status box_tree_build(const Host *host, BoxForest *forest, const Index *items, Index count, Index *root) {
  *root = NONE;
  Keyed *keyed = host_allocate(host, count, sizeof *keyed);
  if (!keyed)
    return STATUS_NO_MEMORY;
  for (Index i = 0; i < count; i++)
    keyed[i] = (Keyed){0, items[i]};
  Status status = box_tree_sort(host, forest, keyed, count, centres_box(forest, keyed, count));
  if (status == STATUS_OK)
    status = box_tree_pack(host, forest, keyed, count, NULL, root);
  host_release(host, keyed);
  return status;
}

static int64_t half_perimeter(Box box) { return box.max.x - box.min.x + box.max.y - box.min.y; }

static Index best_child(const BoxForest *forest, const BoxNode *node, Box box) {
  Index best = node->child[0];
  int64_t least_growth = INT64_MAX, least_size = INT64_MAX;
  for (Index i = 0; i < node->count; i++) {
    Box held = forest->nodes.at[node->child[i]].box;
    int64_t size = half_perimeter(held), growth = half_perimeter(box_union(held, box)) - size;
    if (growth < least_growth || (growth == least_growth && size < least_size)) {
      best = node->child[i];
      least_growth = growth;
      least_size = size;
    }
  }
  return best;
}

// Shares a full node's children and one more between it and a new node, by halves of the longer spread.
static Index split_node(BoxForest *forest, Index index, Index extra) {
  BoxNode node = forest->nodes.at[index];
  Point centres[BOX_FANOUT + 1];
  Keyed sorted[BOX_FANOUT + 1] = {{0}};
  Box spread = BOX_EMPTY;
  for (Index i = 0; i <= BOX_FANOUT; i++) {
    centres[i] = box_centre(child_box(forest, node.level, i < BOX_FANOUT ? node.child[i] : extra));
    spread = box_union(spread, box_at(centres[i]));
  }
  bool by_x = spread.max.x - spread.min.x > spread.max.y - spread.min.y;
  for (Index i = 0; i <= BOX_FANOUT; i++) {
    Index rank = 0;
    for (Index j = 0; j <= BOX_FANOUT; j++) {
      int64_t ahead = by_x ? centres[i].x - centres[j].x : centres[i].y - centres[j].y;
      rank += ahead > 0 || (ahead == 0 && j < i);
    }
    sorted[rank].item = i < BOX_FANOUT ? node.child[i] : extra;
  }
  fill_node(forest, index, node.level, sorted, BOX_FANOUT / 2);
  return new_box_node(forest, node.level, sorted + BOX_FANOUT / 2, BOX_FANOUT / 2 + 1);
}

// Returns the node's new sibling if it split, else NONE.
static Index insert_below(BoxForest *forest, Index index, Index item, Box box) {
  BoxNode *node = &forest->nodes.at[index];
  node->box = box_union(node->box, box);
  Index added = node->level == 0 ? item : insert_below(forest, best_child(forest, node, box), item, box);
  if (added == NONE)
    return NONE;
  if (node->count == BOX_FANOUT)
    return split_node(forest, index, added);
  node->child[node->count++] = added;
  return NONE;
}

Status box_tree_insert(const Host *host, BoxForest *forest, Index *root, Index item) {
  Index level = *root == NONE ? 0 : forest->nodes.at[*root].level;
  TRY(POOL_RESERVE(host, &forest->nodes, level + 2));
  if (*root == NONE) {
    *root = new_box_node(forest, 0, &(Keyed){0, item}, 1);
    return STATUS_OK;
  }
  Index sibling = insert_below(forest, *root, item, child_box(forest, 0, item));
  if (sibling != NONE)
    *root = new_box_node(forest, level + 1, (Keyed[]){{0, *root}, {0, sibling}}, 2);
  return STATUS_OK;
}

static bool box_holds(Box outer, Box inner) {
  return boxes_meet(outer, box_at(inner.min)) && boxes_meet(outer, box_at(inner.max));
}

static bool remove_below(BoxForest *forest, Index index, Index item, Box box) {
  BoxNode *node = &forest->nodes.at[index];
  if (!box_holds(node->box, box))
    return false;
  for (Index i = 0; i < node->count; i++) {
    Index child = node->child[i];
    if (node->level == 0 ? child != item : !remove_below(forest, child, item, box))
      continue;
    if (node->level == 0 || forest->nodes.at[child].count == 0) {
      node->child[i] = node->child[--node->count];
      if (node->level > 0)
        POOL_RELEASE(&forest->nodes, level, child);
    }
    node->box = children_box(forest, node);
    return true;
  }
  return false;
}

bool box_tree_remove(BoxForest *forest, Index *root, Index item) {
  if (*root == NONE || !remove_below(forest, *root, item, child_box(forest, 0, item)))
    return false;
  while (*root != NONE && forest->nodes.at[*root].count <= (forest->nodes.at[*root].level > 0)) {
    Index old = *root;
    *root = forest->nodes.at[old].count ? forest->nodes.at[old].child[0] : NONE;
    forest->nodes.at[old].count = 0;
    POOL_RELEASE(&forest->nodes, level, old);
  }
  return true;
}

Status box_tree_release(const Host *host, BoxForest *forest, Index root, IndexArray *items) {
  if (root == NONE)
    return STATUS_OK;
  BoxNode *node = &forest->nodes.at[root];
  for (Index i = 0; i < node->count; i++)
    TRY(node->level > 0 ? box_tree_release(host, forest, node->child[i], items)
                        : ARRAY_PUSH(host, items, node->child[i]));
  node->count = 0;
  POOL_RELEASE(&forest->nodes, level, root);
  return STATUS_OK;
}

Index box_tree_any_item(const BoxForest *forest, Index root) {
  while (forest->nodes.at[root].level > 0)
    root = forest->nodes.at[root].child[0];
  return forest->nodes.at[root].child[0];
}

Status box_tree_find(const BoxForest *forest, Index root, NearSearch *search) {
  if (root == NONE)
    return STATUS_OK;
  const BoxNode *node = &forest->nodes.at[root];
  search->steps += node->count;
  for (Index i = 0; i < node->count; i++)
    if (near_search_meets(search, child_box(forest, node->level, node->child[i])))
      TRY(node->level == 0 ? ARRAY_PUSH(search->host, search->found, node->child[i])
                           : box_tree_find(forest, node->child[i], search));
  return STATUS_OK;
}

Index box_tree_count(const BoxForest *forest, Index root, Box box, Index most, uint64_t *steps) {
  if (root == NONE)
    return 0;
  const BoxNode *node = &forest->nodes.at[root];
  Index count = 0;
  for (Index i = 0; i < node->count && count < most; i++, ++*steps)
    if (boxes_meet(box, child_box(forest, node->level, node->child[i])))
      count += node->level == 0 ? 1 : box_tree_count(forest, node->child[i], box, most - count, steps);
  return count;
}

// ---- Pairs

#define CACHED_NODES 128
_Static_assert(BOX_FANOUT == 2 * LANES, "a node's children fill two vectors");

// A box as floats, from a nearby origin, with the join's margin added to its upper sides. Rounding keeps the
// order of numbers or makes them equal, so boxes that come within the margin still meet.
typedef struct {
  float min_x, min_y, max_x, max_y;
} FloatBox;

// Those of a node's children, side by side.
typedef struct {
  AliasedFloat min_x[BOX_FANOUT], min_y[BOX_FANOUT], max_x[BOX_FANOUT], max_y[BOX_FANOUT];
} ChildBoxes;

typedef struct {
  BoxJoin *join;
  Point origin;
  Index cached[CACHED_NODES]; // each leaf is joined to several others, and its items are costly to fetch
  ChildBoxes boxes[CACHED_NODES];
} JoinShare;

static inline FloatBox float_box(const JoinShare *share, Box box) {
  Point min = point_minus(box.min, share->origin), max = point_minus(box.max, share->origin);
  int64_t margin = share->join->margin;
  return (FloatBox){(float)min.x, (float)min.y, (float)(max.x + margin), (float)(max.y + margin)};
}

// Valid until the next call.
static const ChildBoxes *child_boxes(JoinShare *share, Index index) {
  ChildBoxes *boxes = &share->boxes[index % CACHED_NODES];
  if (share->cached[index % CACHED_NODES] == index)
    return boxes;
  share->cached[index % CACHED_NODES] = index;
  const BoxForest *forest = share->join->forest;
  const BoxNode *node = &forest->nodes.at[index];
  for (Index i = 0; i < BOX_FANOUT; i++) {
    FloatBox box = i < node->count ? float_box(share, child_box(forest, node->level, node->child[i]))
                                   : (FloatBox){INFINITY, INFINITY, -INFINITY, -INFINITY};
    boxes->min_x[i] = box.min_x;
    boxes->min_y[i] = box.min_y;
    boxes->max_x[i] = box.max_x;
    boxes->max_y[i] = box.max_y;
  }
  return boxes;
}

// Bit i is set if child i meets the box.
static inline uint64_t children_meeting(JoinShare *share, const ChildBoxes *boxes, FloatBox box) {
  uint64_t bits = 0;
  for (size_t i = 0; i < BOX_FANOUT; i += LANES)
    bits |= sign_bits((*(const Lanes *)&boxes->min_x[i] <= box.max_x) &
                      (*(const Lanes *)&boxes->max_x[i] >= box.min_x) &
                      (*(const Lanes *)&boxes->min_y[i] <= box.max_y) &
                      (*(const Lanes *)&boxes->max_y[i] >= box.min_y))
            << i;
  share->join->steps += BOX_FANOUT;
  return bits;
}

// The two nodes are on one level, and may be the same.
static Status join_nodes(JoinShare *share, Index first, Index second) {
  const BoxJoin *join = share->join;
  const BoxNode *a = &join->forest->nodes.at[first], *b = &join->forest->nodes.at[second];
  const ChildBoxes own = *child_boxes(share, first);
  uint64_t near = children_meeting(share, &own, float_box(share, b->box)),
           pairs = 0; // a byte for each of a's
  if (!near)
    return STATUS_OK;
  const ChildBoxes *others = child_boxes(share, second);
  for (; near; near &= near - 1) {
    uint32_t i = lowest_bit(near), earlier = first == second ? i + (a->level == 0) : 0;
    FloatBox box = {own.min_x[i], own.min_y[i], own.max_x[i], own.max_y[i]};
    pairs |= children_meeting(share, others, box) >> earlier << earlier << BOX_FANOUT * i;
  }
  for (; pairs; pairs &= pairs - 1) {
    Index one = a->child[lowest_bit(pairs) / BOX_FANOUT], other = b->child[lowest_bit(pairs) % BOX_FANOUT];
    TRY(a->level == 0 ? join->visit(join->context, one, other) : join_nodes(share, one, other));
  }
  return STATUS_OK;
}

// Joins a node to itself, and to the later nodes of its level that are below `other`.
static Status join_to_later(JoinShare *share, Index node, Index other) {
  const BoxNode *nodes = share->join->forest->nodes.at;
  share->join->steps++;
  if (!boxes_meet(box_grown(nodes[node].box, share->join->margin), nodes[other].box))
    return STATUS_OK;
  if (nodes[other].level == nodes[node].level)
    return other >= node ? join_nodes(share, node, other) : STATUS_OK;
  for (Index i = 0; i < nodes[other].count; i++)
    TRY(join_to_later(share, node, nodes[other].child[i]));
  return STATUS_OK;
}

Status box_tree_join(BoxJoin *join, Index root, Index slot) {
  const BoxNode *nodes = join->forest->nodes.at;
  if (nodes[slot].count == 0 || nodes[slot].level != lesser(nodes[root].level, JOINED_LEVEL))
    return STATUS_OK;
  JoinShare share;
  share.join = join;
  share.origin = box_centre(nodes[slot].box);
  memset(share.cached, 0xFF, sizeof share.cached);
  return join_to_later(&share, slot, root);
}

Index box_tree_check(const BoxForest *forest, Index root) {
  if (root == NONE)
    return 0;
  const BoxNode *node = &forest->nodes.at[root];
  Box box = children_box(forest, node);
  if (node->count == 0 || !point_equal(box.min, node->box.min) || !point_equal(box.max, node->box.max))
    return NONE;
  Index items = node->level == 0 ? node->count : 0;
  for (Index i = 0; i < node->count && node->level > 0; i++) {
    Index child = node->child[i];
    Index below = forest->nodes.at[child].level + 1 == node->level ? box_tree_check(forest, child) : NONE;
    if (below == NONE)
      return NONE;
    items += below;
  }
  return items;
}
