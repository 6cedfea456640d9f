// Choosing the lines, and searching between them. Recursion follows the height, and a branch is built with
// at most 15/16 of its node's items.
#include "core/geometry/bsp_tree.h"

#include "core/base/index_set.h"

#define BSP_LEAF_ITEMS 12
#define BSP_SAMPLE 32

static const BspBranch EMPTY_BRANCH = {NONE, NONE, BSP_LEAF_ITEMS, INFINITY, -INFINITY};

void bsp_tree_clear(const Host *host, BspTree *tree) {
  POOL_FREE(host, &tree->nodes);
  POOL_FREE(host, &tree->bags);
  ARRAY_FREE(host, &tree->entries);
  ARRAY_FREE(host, &tree->tasks);
  tree->root = EMPTY_BRANCH;
  tree->leaf_pairs = 0;
}

size_t bsp_tree_bytes(const BspTree *tree) { return ARRAY_BYTES(&tree->nodes) + ARRAY_BYTES(&tree->bags); }

// ---- Sides of a line

// The offset of a point that is `margin` from the line is no larger than this.
static inline int64_t offset_of_margin(const BspLine *line, int64_t margin) {
  return margin * (int64_t)(wide_abs(line->direction.x) + wide_abs(line->direction.y));
}

// Where a segment lies: its branch, by B3, and the offsets of its ends.
typedef struct {
  int side;
  Wide a, b;
} Offsets;

static inline Offsets offsets_from(const BspLine *line, SegmentEnds ends) {
  Wide a = cross(line->direction, point_minus(ends.a, line->anchor)),
       b = cross(line->direction, point_minus(ends.b, line->anchor));
  Wide first = point_equal(ends.a, line->anchor) ? b : a, second = point_equal(ends.b, line->anchor) ? a : b;
  int64_t clear = offset_of_margin(line, BSP_MARGIN);
  return (Offsets){
      BSP_LEFT * (first > clear && second > clear) + BSP_RIGHT * (first < -clear && second < -clear), a, b};
}

static inline bool ends_at(SegmentEnds ends, Point point) {
  return point_equal(ends.a, point) || point_equal(ends.b, point);
}

// Widens the node's bounds for a segment, and gives its branch.
static inline int admit_to_node(BspNode *node, SegmentEnds ends) {
  Offsets offsets = offsets_from(&node->line, ends);
  BspBranch *branch = &node->branch[offsets.side];
  double a = wide_to_double(offsets.a), b = wide_to_double(offsets.b);
  double low = a < b ? a : b, high = a < b ? b : a;
  branch->low = low < branch->low ? low : branch->low;
  branch->high = high > branch->high ? high : branch->high;
  node->box = box_union(node->box, box_of(ends.a, ends.b));
  return offsets.side;
}

// ---- Building

typedef struct {
  SegmentEnds ends[BSP_SAMPLE];
  Index count;
} BspSample;

// In proportion to the items that a search goes on among. It takes one side, and may need the middle as well.
static Index cost_of_line(const BspLine *line, const BspSample *sample) {
  Index counts[BSP_BRANCHES] = {0};
  for (Index i = 0; i < sample->count; i++)
    counts[offsets_from(line, sample->ends[i]).side]++;
  return 2 * (counts[BSP_LEFT] * counts[BSP_LEFT] + counts[BSP_RIGHT] * counts[BSP_RIGHT]) +
         3 * counts[BSP_MIDDLE] * sample->count;
}

// The segment's own line, anchored at the end that more of the sample share.
static BspLine line_along(SegmentEnds ends, const BspSample *sample) {
  int lead = 0;
  for (Index i = 0; i < sample->count; i++)
    lead += ends_at(sample->ends[i], ends.a) - ends_at(sample->ends[i], ends.b);
  return (BspLine){lead >= 0 ? ends.a : ends.b, point_minus(ends.b, ends.a)};
}

// Tries the sample's own lines, and those along the axes through their centres, until one is good.
static BspLine choose_line(const BspEntry *entries, Index count, uint64_t *steps) {
  BspSample sample = {.count = (Index)lesser(count, BSP_SAMPLE)};
  for (Index i = 0; i < sample.count; i++) {
    uint64_t within = count > BSP_SAMPLE ? hash_pair(i, count) % count : 0;
    sample.ends[i] = entries[((uint64_t)i * count + within) / sample.count].ends;
  }
  // An even split that touches only one segment costs a little less than this.
  Index good = sample.count * (sample.count + sample.count / 8 + 3), least = NONE;
  BspLine best = {0};
  for (Index i = 0; i < sample.count && least > good; i++) {
    SegmentEnds ends = sample.ends[(i + sample.count / 2) % sample.count];
    Point centre = box_centre(box_of(ends.a, ends.b));
    const BspLine lines[] = {line_along(ends, &sample), {centre, {1, 0}}, {centre, {0, 1}}};
    for (int k = 0; k < 3 && least > good; k++, ++*steps) {
      Index cost = cost_of_line(&lines[k], &sample);
      best = cost < least ? lines[k] : best;
      least = cost < least ? cost : least;
    }
  }
  return best;
}

static void swap_entries(BspEntry *a, BspEntry *b) {
  BspEntry held = *a;
  *a = *b;
  *b = held;
}

// Orders the entries by branch, and counts those of each.
static void divide_entries(BspNode *node, BspEntry *entries, Index count, Index counts[BSP_BRANCHES]) {
  Index left = 0, right = count; // where those branches start
  for (Index i = 0; i < right;) {
    int side = admit_to_node(node, entries[i].ends);
    if (side == BSP_RIGHT)
      swap_entries(&entries[i], &entries[--right]);
    else if (side == BSP_MIDDLE)
      swap_entries(&entries[i++], &entries[left++]);
    else
      i++;
  }
  counts[BSP_MIDDLE] = left;
  counts[BSP_LEFT] = right - left;
  counts[BSP_RIGHT] = count - right;
}

static BspBranch *branch_of(BspTree *tree, Index parent, Index side) {
  return parent == NONE ? &tree->root : &tree->nodes.at[parent].branch[side];
}

// Makes a node and the tasks for its branches; or a leaf, of few items or of items that no line parts.
static Status build_branch(BspTree *tree, BspTask task, WorkProgress *progress) {
  const Host *host = progress->host;
  BspEntry *entries = tree->entries.at + task.first;
  BspNode node = {.box = BOX_EMPTY, .branch = {EMPTY_BRANCH, EMPTY_BRANCH, EMPTY_BRANCH}};
  Index counts[BSP_BRANCHES] = {task.count};
  if (task.count > BSP_LEAF_ITEMS) {
    node.line = choose_line(entries, task.count, &progress->steps);
    divide_entries(&node, entries, task.count, counts);
  }
  branch_of(tree, task.parent, task.side)->insertions = (Index)greater(task.count, BSP_LEAF_ITEMS);
  if (greater(counts[0], greater(counts[1], counts[2])) >= task.count - task.count / 16) {
    for (Index i = 0; i < task.count; i++)
      TRY(bag_add(host, &tree->bags, &branch_of(tree, task.parent, task.side)->items, entries[i].item));
    tree->leaf_pairs += (uint64_t)task.count * (task.count - 1) / 2;
    return STATUS_OK;
  }
  TRY(POOL_RESERVE(host, &tree->nodes, 1));
  Index index = POOL_TAKE(&tree->nodes, branch[0].node);
  tree->nodes.at[index] = node;
  branch_of(tree, task.parent, task.side)->node = index;
  for (Index side = 0, first = task.first; side < BSP_BRANCHES; first += counts[side++])
    if (counts[side] > 0)
      TRY(ARRAY_PUSH(host, &tree->tasks, (BspTask){index, side, first, counts[side]}));
  return STATUS_OK;
}

// Builds an empty branch from all the entries.
static Status build_from_entries(BspTree *tree, Index parent, Index side, WorkProgress *progress) {
  if (tree->tasks.count == 0 && tree->entries.count > 0)
    TRY(ARRAY_PUSH(progress->host, &tree->tasks, (BspTask){parent, side, 0, tree->entries.count}));
  while (tree->tasks.count > 0) {
    TRY(progress_count(progress, 0));
    BspTask task = tree->tasks.at[--tree->tasks.count];
    TRY(build_branch(tree, task, progress));
    progress->steps += task.count;
  }
  ARRAY_FREE(progress->host, &tree->entries);
  ARRAY_FREE(progress->host, &tree->tasks);
  return STATUS_OK;
}

Status bsp_tree_stage(const Host *host, BspTree *tree, Index item) {
  return ARRAY_PUSH(host, &tree->entries, (BspEntry){tree->item_ends(tree->context, item), item});
}

Status bsp_tree_build(BspTree *tree, WorkProgress *progress) {
  ASSERT(tree->tasks.count > 0 || (tree->root.node == NONE && tree->root.items == NONE));
  TRY(build_from_entries(tree, NONE, 0, progress));
  ARRAY_SHRINK(progress->host, &tree->nodes, 0);
  ARRAY_SHRINK(progress->host, &tree->bags, 0);
  return STATUS_OK;
}

// ---- Edits

static void release_branch_node(BspTree *tree, BspBranch *branch) {
  POOL_RELEASE(&tree->nodes, branch[0].node, branch->node);
  branch->node = NONE;
}

// Moves the branch's items to the entries.
static Status dismantle_branch(const Host *host, BspTree *tree, BspBranch *branch) {
  while (branch->items != NONE)
    TRY(bsp_tree_stage(host, tree, bag_pop(&tree->bags, &branch->items)));
  if (branch->node == NONE)
    return STATUS_OK;
  for (int side = 0; side < BSP_BRANCHES; side++)
    TRY(dismantle_branch(host, tree, &tree->nodes.at[branch->node].branch[side]));
  release_branch_node(tree, branch);
  return STATUS_OK;
}

Status bsp_tree_insert(BspTree *tree, Index item, WorkProgress *progress) {
  SegmentEnds ends = tree->item_ends(tree->context, item);
  Index parent = NONE, side = 0;
  BspBranch *branch = &tree->root;
  for (; branch->insertions > 0; branch = branch_of(tree, parent, side), progress->steps++) {
    branch->insertions--;
    if (branch->node == NONE)
      return bag_add(progress->host, &tree->bags, &branch->items, item);
    parent = branch->node;
    side = (Index)admit_to_node(&tree->nodes.at[parent], ends);
  }
  TRY(dismantle_branch(progress->host, tree, branch));
  TRY(bsp_tree_stage(progress->host, tree, item));
  return build_from_entries(tree, parent, side, progress);
}

static bool branch_is_empty(const BspBranch *branch) { return branch->node == NONE && branch->items == NONE; }

static bool remove_from_branch(BspTree *tree, BspBranch *branch, Index item, SegmentEnds ends,
                               uint64_t *steps) {
  ++*steps;
  if (branch->node == NONE)
    return bag_remove(&tree->bags, &branch->items, item);
  BspNode *node = &tree->nodes.at[branch->node];
  bool found =
      remove_from_branch(tree, &node->branch[offsets_from(&node->line, ends).side], item, ends, steps);
  if (branch_is_empty(&node->branch[0]) && branch_is_empty(&node->branch[1]) &&
      branch_is_empty(&node->branch[2])) {
    release_branch_node(tree, branch);
    branch->insertions = BSP_LEAF_ITEMS;
  }
  return found;
}

bool bsp_tree_remove(BspTree *tree, Index item, uint64_t *steps) {
  return remove_from_branch(tree, &tree->root, item, tree->item_ends(tree->context, item), steps);
}

// ---- Searching

// A stretch of the segment searched for, in shares of its length. It is empty if `start` is past `end`.
typedef struct {
  double start, end;
} Stretch;

// Keeps the part where a quantity that runs from `first` to `last` is within `margin` of a range. This is
// only a filter. Each number, and each operation here, is right to 2^-51 of its size, and the slack covers
// that.
static inline Stretch clip_stretch(Stretch stretch, double first, double last, double low, double high,
                                   double margin) {
  double slack = margin + 0x1p-48 * (fabs(first) + fabs(last) + margin);
  low -= slack;
  high += slack;
  if ((first < low && last < low) || (first > high && last > high))
    return (Stretch){1, 0};
  if (first < low || first > high) {
    double start = ((first < low ? low : high) - first) / (last - first);
    stretch.start = start > stretch.start ? start : stretch.start;
  }
  if (last < low || last > high) {
    double end = ((last < low ? low : high) - first) / (last - first);
    stretch.end = end < stretch.end ? end : stretch.end;
  }
  return stretch;
}

static inline Stretch clip_to_box(Stretch stretch, const NearSearch *search, Box box) {
  Point low = point_minus(box.min, search->from), high = point_minus(box.max, search->from),
        way = point_minus(search->to, search->from);
  stretch = clip_stretch(stretch, 0, (double)way.x, (double)low.x, (double)high.x, (double)search->margin);
  return clip_stretch(stretch, 0, (double)way.y, (double)low.y, (double)high.y, (double)search->margin);
}

typedef struct {
  const BspTree *tree;
  NearSearch *search;
  bool found_end; // of an item, at `search->from`
} BspSearch;

// Whether the search stays on one side of the item's line, and beyond any margin.
static inline bool keeps_clear_of(const NearSearch *search, SegmentEnds ends) {
  BspLine line = {ends.a, point_minus(ends.b, ends.a)};
  Offsets offsets = offsets_from(&line, (SegmentEnds){search->from, search->to});
  return offsets.side != BSP_MIDDLE && offsets.a != 0 && offsets.b != 0;
}

static Status find_in_leaf(BspSearch *state, Bag items) {
  const BspTree *tree = state->tree;
  NearSearch *search = state->search;
  BAG_EACH (rest, &tree->bags, items) {
    Index item = bag_first(&tree->bags, rest);
    SegmentEnds ends = tree->item_ends(tree->context, item);
    search->steps++;
    if (!boxes_meet(search->reach, box_of(ends.a, ends.b)) || keeps_clear_of(search, ends))
      continue;
    state->found_end |= ends_at(ends, search->from);
    TRY(ARRAY_PUSH(search->host, search->found, item));
  }
  return STATUS_OK;
}

// Searches the node's branches from `side` on.
static Status find_in_node(BspSearch *state, const BspNode *node, int side, Stretch stretch) {
  NearSearch *search = state->search;
  search->steps++;
  if (!boxes_meet(node->box, search->reach))
    return STATUS_OK;
  stretch = clip_to_box(stretch, search, node->box);
  Offsets offsets = offsets_from(&node->line, (SegmentEnds){search->from, search->to});
  double first = wide_to_double(offsets.a), last = wide_to_double(offsets.b);
  double margin = (double)offset_of_margin(&node->line, search->margin);
  bool is_anchor = point_equal(search->from, node->line.anchor) && point_equal(search->to, search->from);
  for (; side < BSP_BRANCHES; side++) {
    bool is_opposite = side + offsets.side == BSP_LEFT + BSP_RIGHT;
    if (is_opposite || (side != BSP_MIDDLE && is_anchor && state->found_end))
      continue;
    const BspBranch *below = &node->branch[side];
    Stretch part = clip_stretch(stretch, first, last, below->low, below->high, margin);
    if (part.start <= part.end)
      TRY(below->node == NONE ? find_in_leaf(state, below->items)
                              : find_in_node(state, &state->tree->nodes.at[below->node], BSP_MIDDLE, part));
  }
  return STATUS_OK;
}

Status bsp_tree_find(const BspTree *tree, NearSearch *search) {
  ASSERT(search->margin <= BSP_MARGIN && tree->tasks.count == 0);
  BspSearch state = {tree, search, false};
  return tree->root.node == NONE
             ? find_in_leaf(&state, tree->root.items)
             : find_in_node(&state, &tree->nodes.at[tree->root.node], BSP_MIDDLE, (Stretch){0, 1});
}

// Whether the offsets of the box's points from the line may meet the branch's range.
static bool box_meets_range(Box box, const BspLine *line, const BspBranch *branch) {
  Point most = box_leftmost(box, line->direction), least = box_leftmost(box, point_negated(line->direction));
  Offsets offsets = offsets_from(line, (SegmentEnds){least, most});
  double low = wide_to_double(offsets.a), high = wide_to_double(offsets.b);
  double slack = 1e-12 * fmax(fabs(low), fabs(high)); // far more than the conversions lose
  return low - slack <= branch->high && branch->low <= high + slack;
}

static Status find_in_box(const BspTree *tree, const BspBranch *branch, NearSearch *search) {
  if (branch->node == NONE) {
    BAG_EACH (rest, &tree->bags, branch->items) {
      SegmentEnds ends = tree->item_ends(tree->context, bag_first(&tree->bags, rest));
      search->steps++;
      if (box_meets_segment(search->reach, ends.a, ends.b))
        TRY(ARRAY_PUSH(search->host, search->found, bag_first(&tree->bags, rest)));
    }
    return STATUS_OK;
  }
  const BspNode *node = &tree->nodes.at[branch->node];
  search->steps++;
  for (int side = 0; side < BSP_BRANCHES && boxes_meet(node->box, search->reach); side++)
    if (box_meets_range(search->reach, &node->line, &node->branch[side]))
      TRY(find_in_box(tree, &node->branch[side], search));
  return STATUS_OK;
}

Status bsp_tree_find_in_box(const BspTree *tree, NearSearch *search) {
  ASSERT(tree->tasks.count == 0);
  return find_in_box(tree, &tree->root, search);
}

// Left and right keep apart, so it is enough that the middle looks into both.
Status bsp_tree_find_later(const BspTree *tree, Index item, NearSearch *search) {
  ASSERT(search->margin <= BSP_MARGIN && tree->tasks.count == 0);
  BspSearch state = {tree, search, false};
  const BspBranch *branch = &tree->root;
  for (; branch->node != NONE; search->steps++) {
    const BspNode *node = &tree->nodes.at[branch->node];
    int side = offsets_from(&node->line, (SegmentEnds){search->from, search->to}).side;
    if (side == BSP_MIDDLE)
      TRY(find_in_node(&state, node, BSP_LEFT, (Stretch){0, 1}));
    branch = &node->branch[side];
  }
  BAG_EACH (rest, &tree->bags, branch->items)
    if (bag_first(&tree->bags, rest) == item)
      return find_in_leaf(&state, bag_rest(&tree->bags, rest));
  return STATUS_BROKEN;
}

// ---- Checking

// Whether the item belongs in that leaf, and is within the bounds on the way there.
static bool item_is_placed(const BspTree *tree, Index item, const BspBranch *leaf) {
  SegmentEnds ends = tree->item_ends(tree->context, item);
  const BspBranch *branch = &tree->root;
  while (branch->node != NONE) {
    const BspNode *node = &tree->nodes.at[branch->node];
    BspNode widened = *node;
    int side = admit_to_node(&widened, ends);
    branch = &node->branch[side];
    if (widened.branch[side].low != branch->low || widened.branch[side].high != branch->high ||
        !point_equal(widened.box.min, node->box.min) || !point_equal(widened.box.max, node->box.max))
      return false;
  }
  return branch == leaf;
}

static Index check_branch(const BspTree *tree, const BspBranch *branch) {
  Index items = 0;
  BAG_EACH (rest, &tree->bags, branch->items) {
    if (!item_is_placed(tree, bag_first(&tree->bags, rest), branch))
      return NONE;
    items++;
  }
  for (int side = 0; side < BSP_BRANCHES && branch->node != NONE; side++) {
    Index below = check_branch(tree, &tree->nodes.at[branch->node].branch[side]);
    if (below == NONE)
      return NONE;
    items += below;
  }
  return items;
}

Index bsp_tree_check(const BspTree *tree) { return check_branch(tree, &tree->root); }
