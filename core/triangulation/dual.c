// Rotate, split, span, evert and balance.
#include "core/triangulation/dual.h"

#include "core/triangulation/swap.h"

void dual_attach(Triangulation *tri, Index parent, int side, Index child) {
  *parent_of(tri, child) = parent;
  if (parent & ROOT)
    tri->faces.at[parent ^ ROOT].root = child;
  else
    node_at(tri, parent)->child[side] = child;
}

int dual_place(const Triangulation *tri, Index child) {
  Index parent = *parent_of(tri, child);
  return !(parent & ROOT) && node_at(tri, parent)->child[1] == child;
}

uint64_t dual_order(const Triangulation *tri, Index corner) {
  ASSERT(dual_height(tri, tri->faces.at[face_of(tri, corner)].root) < MOST_DEPTH);
  uint64_t order = tri->leaves.at[corner].parent & ROOT ? UINT64_MAX : 0;
  for (Index child = LEAF | corner, parent; !((parent = *parent_of(tri, child)) & ROOT); child = parent)
    order = order >> 1 | (uint64_t)(node_at(tri, parent)->child[1] == child) << 63;
  return order;
}

Index dual_end(const Triangulation *tri, Index child, int end) {
  while (!(child & LEAF))
    child = node_at(tri, child)->child[end];
  return child ^ LEAF;
}

static void count_bridges(Triangulation *tri, Node *node) {
  node->bridges = child_bridges(tri, node->child[0]) + child_bridges(tri, node->child[1]);
}

// Renames the node's corners: its chain i + turn becomes its chain i. It also counts its bridges anew.
static void turn_node(Triangulation *tri, Index node, int turn) {
  Deltoid deltoid = deltoid_load(tri, node, turn);
  count_bridges(tri, node_at(tri, node));
  deltoid_store(tri, node, &deltoid, 0);
}

void dual_recount(Triangulation *tri, Index node) {
  for (; !(node & ROOT); node = node_at(tri, node)->parent) {
    bool was_pocket = node_at(tri, node)->bridges == 0;
    count_bridges(tri, node_at(tri, node));
    if (was_pocket != (node_at(tri, node)->bridges == 0))
      turn_node(tri, node, 0);
  }
}

void dual_rotate(Triangulation *tri, Index node) {
  if (tri->failure == STATUS_OK)
    tri->failure = chain_reserve(tri);
  Index parent = node_at(tri, node)->parent;
  Node *lower = node_at(tri, node), *upper = node_at(tri, parent);
  ASSERT(!(parent & ROOT));
  int side = dual_place(tri, node);
  Quadrilateral quad; // large, so not zeroed
  quad.diagonal = lower->length;
  if (tri->failure == STATUS_OK) {
    Length sibling = child_length(tri, upper->child[!side]);
    quad.ab = child_length(tri, lower->child[0]);
    quad.bc = child_length(tri, lower->child[1]);
    quad.cd = side ? upper->length : sibling;
    quad.da = side ? sibling : upper->length;
    deltoid_load_measured(tri, node, 0, &quad.deltoid[0], quad.chains[0]);
    deltoid_load_measured(tri, parent, side, &quad.deltoid[1], quad.chains[1]);
    SwapOutcome outcome = swap_diagonal(tri, &quad);
    if (outcome == DELTOIDS_RESHAPED) {
      note_node_change(tri, node, NONE);
      note_node_change(tri, parent, NONE);
    } else if ((outcome == DELTOIDS_EXCHANGED) != side) { // the node takes the second on the right side
      note_node_change(tri, node, parent);
    }
  }
  dual_attach(tri, upper->parent, dual_place(tri, parent), node);
  dual_attach(tri, parent, side, lower->child[!side]);
  dual_attach(tri, node, !side, parent);
  lower->length = upper->length;
  lower->bridges = upper->bridges;
  upper->length = quad.diagonal;
  if (upper->bridges > 0)
    count_bridges(tri, upper);
  tri->counters->rotations++;
  if (tri->failure == STATUS_OK) {
    deltoid_store(tri, node, &quad.deltoid[side], 2 * side);
    deltoid_store(tri, parent, &quad.deltoid[!side], 2 * side);
  }
}

// ---- Unbalanced nodes

// An unbalanced node packs these into its rank field. A balanced node has only the first.
typedef struct {
  uint32_t rank;    // as it was when last balanced
  uint32_t highest; // of the ranks in its subtree
  uint32_t height;  // of its subtree, at most
} RankSummary;

static bool is_unbalanced(const Triangulation *tri, Index child) {
  return child_rank(tri, child) > UINT8_MAX;
}

static inline RankSummary rank_summary(const Triangulation *tri, Index child) {
  uint32_t field = child_rank(tri, child), rank = field & UINT8_MAX;
  return field > UINT8_MAX ? (RankSummary){rank, field >> 8 & UINT8_MAX, field >> 16}
                           : (RankSummary){rank, rank, 2 * rank};
}

void dual_unbalance(Triangulation *tri, Index node) {
  Node *n = node_at(tri, node);
  RankSummary left = rank_summary(tri, n->child[0]), right = rank_summary(tri, n->child[1]);
  uint32_t rank = n->rank & UINT8_MAX,
           highest = (uint32_t)greater(rank, greater(left.highest, right.highest));
  n->rank = rank | highest << 8 | (1 + (uint32_t)greater(left.height, right.height)) << 16;
}

uint32_t dual_highest_rank(const Triangulation *tri, Index child) { return rank_summary(tri, child).highest; }

uint32_t dual_height(const Triangulation *tri, Index child) { return rank_summary(tri, child).height; }

// Stops at an ancestor that it does not change.
static void unbalance_upward(Triangulation *tri, Index node) {
  dual_unbalance(tri, node);
  while (!((node = node_at(tri, node)->parent) & ROOT)) {
    uint32_t before = node_at(tri, node)->rank;
    dual_unbalance(tri, node);
    if (node_at(tri, node)->rank == before)
      return;
  }
}

void dual_mend(Triangulation *tri, Index node) {
  dual_recount(tri, node);
  unbalance_upward(tri, node);
}

static void lift_node(Triangulation *tri, Index node) {
  Index parent = node_at(tri, node)->parent;
  dual_rotate(tri, node);
  dual_unbalance(tri, parent);
}

// ---- Reshaping

// The path is mostly not in the processor's cache. Asking for what its rotations will read overlaps the
// waits.
static void prefetch_path(const Triangulation *tri, Index node, Index above) {
  for (; node != above; node = node_at(tri, node)->parent) {
    const Node *n = node_at(tri, node);
    for (int i = 0; i < 3 && !node_is_empty(n); i++)
      prefetch(side_at(tri, n->chain[i]));
    for (int i = 0; i < 2; i++)
      prefetch(parent_of(tri, n->child[i]));
  }
}

Index dual_split(Triangulation *tri, Index top, Index corner) {
  Index above = node_at(tri, top)->parent, node = LEAF | corner;
  while (dual_place(tri, node) == 0)
    node = *parent_of(tri, node);
  node = *parent_of(tri, node);
  prefetch_path(tri, node, above);
  while (node_at(tri, node)->parent != above)
    lift_node(tri, node);
  unbalance_upward(tri, node);
  return node;
}

static Index common_ancestor(const Triangulation *tri, Index a, Index b) {
  Index child = tri->faces.at[face_of(tri, a)].root;
  for (uint64_t to_a = dual_order(tri, a), to_b = dual_order(tri, b);
       !(child & LEAF) && !((to_a ^ to_b) >> 63); to_a <<= 1, to_b <<= 1)
    child = node_at(tri, child)->child[to_a >> 63];
  return child;
}

Index dual_span(Triangulation *tri, Index from, Index to) {
  ASSERT(dual_order(tri, from) < dual_order(tri, to));
  Index last = map_prev(tri->map, to), top = common_ancestor(tri, from, last);
  if (dual_end(tri, top, 0) != from) {
    (void)dual_split(tri, top, from);
    top = common_ancestor(tri, from, last);
  }
  if (dual_end(tri, top, 1) == last)
    return top;
  top = dual_split(tri, top, to);
  return node_at(tri, top)->child[0];
}

// Moves the root edge to the root's child on that side. A child node becomes the root.
static void step_root(Triangulation *tri, Index face, int side, Index old_top, Length new_length) {
  Index node = tri->faces.at[face].root;
  Index new_top = node_at(tri, node)->child[side], other = node_at(tri, node)->child[!side];
  dual_attach(tri, node, side, other);
  dual_attach(tri, node, !side, old_top);
  node_at(tri, node)->length = new_length;
  turn_node(tri, node, side + 1);
  dual_unbalance(tri, node);
  if (new_top & LEAF) {
    tri->faces.at[face].edge = new_top ^ LEAF;
    *parent_of(tri, new_top) = ROOT | face;
  } else {
    dual_attach(tri, ROOT | face, 0, new_top);
  }
}

Index dual_evert(Triangulation *tri, Index h) {
  Index face = face_of(tri, h), old_edge = tri->faces.at[face].edge, root = tri->faces.at[face].root;
  Index after = map_next(tri->map, h);
  Length length = child_length(tri, LEAF | h);
  if (h == old_edge)
    return root;
  bool is_first = map_prev(tri->map, h) == old_edge;
  root = dual_split(tri, root, is_first ? after : h);
  if (is_first || after == old_edge) {
    step_root(tri, face, !is_first, LEAF | old_edge, length);
    return root;
  }
  Index holder = dual_split(tri, node_at(tri, root)->child[1], after);
  step_root(tri, face, 1, LEAF | old_edge, node_at(tri, holder)->length);
  step_root(tri, face, 0, root, length);
  return holder;
}

// ---- Balancing

// Whether T2 would hold at the node with this rank.
static bool can_have_rank(const Triangulation *tri, const Node *node, uint32_t rank) {
  ASSERT(rank > 0);
  for (int i = 0; i < 2; i++) {
    uint32_t below = child_rank(tri, node->child[i]);
    const Index *lower = below == rank ? node_at(tri, node->child[i])->child : NULL;
    if (lower ? child_rank(tri, lower[0]) == rank || child_rank(tri, lower[1]) == rank : below + 1 != rank)
      return false;
  }
  return true;
}

// Balances a node whose two subtrees are balanced, in as many rotations as their ranks differ.
static void splice_subtrees(Triangulation *tri, Index node) {
  Index above = node_at(tri, node)->parent, top = node;
  int tall = child_rank(tri, node_at(tri, node)->child[1]) > child_rank(tri, node_at(tri, node)->child[0]);
  uint32_t rank = child_rank(tri, node_at(tri, node)->child[!tall]);
  for (Index child; child_rank(tri, child = node_at(tri, node)->child[tall]) > rank;) {
    dual_rotate(tri, child);
    top = top == node ? child : top;
  }
  node_at(tri, node)->rank = rank + 1;
  // The node now lies on one spine with its ancestors, so a single rotation ends the repair.
  for (Index parent; (parent = node_at(tri, node)->parent) != above && parent != top;) {
    Index grandparent = node_at(tri, parent)->parent;
    Node *g = node_at(tri, grandparent);
    if (g->rank != node_at(tri, node)->rank)
      return;
    if (child_rank(tri, g->child[tall]) < g->rank) {
      dual_rotate(tri, parent);
      return;
    }
    g->rank++;
    node = grandparent;
  }
}

// Brings a node of the subtree's highest rank to its top, and returns it. One rank less will do, and saves
// more rotations than it costs. It goes up as in a splay tree, so that a row of new nodes is not passed again
// and again.
static Index lift_highest_rank(Triangulation *tri, Index top) {
  const Index above = node_at(tri, top)->parent;
  const uint32_t highest = dual_highest_rank(tri, top);
  Index node = top;
  while (rank_summary(tri, node).rank + 1 < highest)
    node = node_at(tri, node)->child[dual_highest_rank(tri, node_at(tri, node)->child[0]) < highest];
  for (Index parent; (parent = node_at(tri, node)->parent) != above;) {
    if (node_at(tri, parent)->parent != above && dual_place(tri, parent) == dual_place(tri, node))
      lift_node(tri, parent);
    lift_node(tri, node);
  }
  return node;
}

// On the way down the nodes return to the order of their old ranks, which undoes the lifting and takes new
// nodes to the bottom together. On the way up the ranks are put right.
static void balance_subtree(Triangulation *tri, Index child) {
  if (!is_unbalanced(tri, child))
    return;
  Index node = lift_highest_rank(tri, child);
  for (int i = 0; i < 2; i++)
    balance_subtree(tri, node_at(tri, node)->child[i]);
  Node *n = node_at(tri, node);
  n->rank = rank_summary(tri, node).rank;
  if (can_have_rank(tri, n, n->rank))
    return;
  n->rank = 1 + (uint32_t)lesser(child_rank(tri, n->child[0]), child_rank(tri, n->child[1]));
  if (!can_have_rank(tri, n, n->rank))
    splice_subtrees(tri, node);
}

void dual_balance(Triangulation *tri, Index face) { balance_subtree(tri, tri->faces.at[face].root); }
