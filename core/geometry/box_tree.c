// A B-tree of boxes. Recursion follows the height, which grows only when a root of eight splits.
#include "core/geometry/box_tree.h"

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

static uint32_t hilbert_key(uint32_t x, uint32_t y) {
  uint32_t key = 0;
  for (int bit = HILBERT_BITS - 1; bit >= 0; bit--) {
    uint32_t right = x >> bit & 1, up = y >> bit & 1;
    key = key << 2 | (3 * right ^ up);
    uint32_t swap = (x ^ y) & (up - 1), mirror = (0U - right) & (up - 1);
    x ^= swap ^ mirror;
    y ^= swap ^ mirror;
  }
  return key;
}

// Items that share a key are sorted again within their own box, so a far outlier does not blur the rest.
// Each round resolves HILBERT_BITS more bits, so there are at most four.
Status box_tree_sort(const Host *host, const BoxForest *forest, Keyed *items, Index count) {
  if (count <= BOX_FANOUT)
    return STATUS_OK;
  Box all = BOX_EMPTY;
  for (Index i = 0; i < count; i++)
    all = box_union(all, box_at(box_centre(child_box(forest, 0, items[i].item))));
  int shift = 0;
  while (greater(all.max.x - all.min.x, all.max.y - all.min.y) >> shift >> HILBERT_BITS)
    shift++;
  for (Index i = 0; i < count; i++) {
    Point at = point_minus(box_centre(child_box(forest, 0, items[i].item)), all.min);
    items[i].key = hilbert_key((uint32_t)(at.x >> shift), (uint32_t)(at.y >> shift));
  }
  TRY(sort_keyed(host, items, count));
  for (Index first = 0, end = 0; first < count && shift > 0; first = end) {
    while (end < count && items[end].key == items[first].key)
      end++;
    TRY(box_tree_sort(host, forest, items + first, end - first));
  }
  return STATUS_OK;
}

Status box_tree_pack(const Host *host, BoxForest *forest, Keyed *items, Index count, Index *root) {
  *root = NONE;
  if (count == 0)
    return STATUS_OK;
  TRY(POOL_RESERVE(host, &forest->nodes, count / (BOX_FANOUT - 1) + 12));
  for (Index level = 0; level == 0 || count > 1; level++) {
    Index parents = 0;
    for (Index first = 0; first < count; first += BOX_FANOUT) {
      Index node = new_box_node(forest, level, items + first, (Index)lesser(BOX_FANOUT, count - first));
      items[parents++].item = node;
    }
    count = parents;
  }
  *root = items[0].item;
  return STATUS_OK;
}

Status box_tree_build(const Host *host, BoxForest *forest, const Index *items, Index count, Index *root) {
  *root = NONE;
  if (count == 0)
    return STATUS_OK;
  Keyed *keyed = host_allocate(host, count, sizeof *keyed);
  if (!keyed)
    return STATUS_NO_MEMORY;
  for (Index i = 0; i < count; i++)
    keyed[i] = (Keyed){0, items[i]};
  Status status = box_tree_sort(host, forest, keyed, count);
  if (status == STATUS_OK)
    status = box_tree_pack(host, forest, keyed, count, root);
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

typedef struct {
  Box box[BOX_FANOUT];
  Index child[BOX_FANOUT], count;
} NearChildren;

static void children_near(BoxJoin *join, const BoxNode *node, Box other, NearChildren *nearby) {
  other = box_grown(other, join->margin);
  nearby->count = 0;
  join->steps += node->count;
  for (Index i = 0; i < node->count; i++) {
    nearby->box[nearby->count] = child_box(join->forest, node->level, node->child[i]);
    nearby->child[nearby->count] = node->child[i];
    nearby->count += boxes_meet(nearby->box[nearby->count], other);
  }
}

// The two nodes are on one level, and may be the same.
static Status join_nodes(BoxJoin *join, Index first, Index second) {
  const BoxNode *nodes = join->forest->nodes.at;
  Index level = nodes[first].level;
  NearChildren a, others;
  children_near(join, &nodes[first], nodes[second].box, &a);
  if (a.count == 0)
    return STATUS_OK;
  if (first != second)
    children_near(join, &nodes[second], nodes[first].box, &others);
  const NearChildren *b = first == second ? &a : &others;
  for (Index i = 0; i < a.count; i++) {
    Box reach = box_grown(a.box[i], join->margin);
    join->steps += b->count;
    for (Index j = first == second ? i + (level == 0) : 0; j < b->count; j++)
      if (boxes_meet(reach, b->box[j]))
        TRY(level == 0 ? join->visit(join->context, a.child[i], b->child[j])
                       : join_nodes(join, a.child[i], b->child[j]));
  }
  return STATUS_OK;
}

// Joins a node to itself, and to the later nodes of its level that are below `other`.
static Status join_to_later(BoxJoin *join, Index node, Index other) {
  const BoxNode *nodes = join->forest->nodes.at;
  join->steps++;
  if (!boxes_meet(box_grown(nodes[node].box, join->margin), nodes[other].box))
    return STATUS_OK;
  if (nodes[other].level == nodes[node].level)
    return other >= node ? join_nodes(join, node, other) : STATUS_OK;
  for (Index i = 0; i < nodes[other].count; i++)
    TRY(join_to_later(join, node, nodes[other].child[i]));
  return STATUS_OK;
}

Status box_tree_join(BoxJoin *join, Index root, Index slot) {
  const BoxNode *nodes = join->forest->nodes.at;
  bool has_share = nodes[slot].count > 0 && nodes[slot].level == lesser(nodes[root].level, JOINED_LEVEL);
  return has_share ? join_to_later(join, slot, root) : STATUS_OK;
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
