// Chain lists and their AVL trees. Recursion follows a tree's height.
#include "core/triangulation/chain.h"

Status chain_reserve(Triangulation *tri) {
  TRY(POOL_RESERVE(tri->host, &tri->sides, 6));
  TRY(POOL_RESERVE(tri->host, &tri->nodes, 2));
  TRY(ARRAY_RESERVE(tri->host, &tri->node_changes, 3));
  if ((tri->chain_nodes.live + 6 * SHORT_CHAIN + 6) >> (32 - SIDE_FLAG_BITS))
    return STATUS_TOO_MANY_EDGES;
  return POOL_RESERVE(tri->host, &tri->chain_nodes, 6 * SHORT_CHAIN + 6);
}

Index side_pair(Triangulation *tri, Point a, Index a_corner, Point b, Index b_corner) {
  Index side = POOL_TAKE(&tri->sides, next), twin = POOL_TAKE(&tri->sides, next);
  *side_at(tri, side) = (Side){a, NONE, twin, a_corner, 0};
  *side_at(tri, twin) = (Side){b, NONE, side, b_corner, 0};
  return side;
}

void side_release(Triangulation *tri, Index side) {
  side_at(tri, side)->twin = NONE;
  POOL_RELEASE(&tri->sides, next, side);
}

static ChainNode *chain_node_at(const Triangulation *tri, Index chain_node) {
  return &tri->chain_nodes.at[chain_node];
}

static Index chain_node_of(const Triangulation *tri, Index side) {
  return side_at(tri, side)->tag >> SIDE_FLAG_BITS;
}

// `near` becomes child[side], and `far` the other.
static Index chain_node_set(Triangulation *tri, Index chain_node, int side, Index near, Index far) {
  ChainNode *l = chain_node_at(tri, chain_node);
  l->child[side] = near;
  l->child[!side] = far;
  l->count = 1 + chain_node_count(tri, near) + chain_node_count(tri, far);
  l->total = l->own + chain_node_total(tri, near) + chain_node_total(tri, far);
  l->height = 1 + (Index)greater(chain_node_height(tri, near), chain_node_height(tri, far));
  for (int i = 0; i < 2; i++)
    if (l->child[i] != NONE)
      chain_node_at(tri, l->child[i])->parent = chain_node;
  return chain_node;
}

// As chain_node_set, where `far` may be two higher than `near`.
static Index chain_node_balance(Triangulation *tri, Index chain_node, int side, Index near, Index far) {
  if (chain_node_height(tri, far) <= chain_node_height(tri, near) + 1)
    return chain_node_set(tri, chain_node, side, near, far);
  Index inner = chain_node_at(tri, far)->child[side], outer = chain_node_at(tri, far)->child[!side];
  if (chain_node_height(tri, inner) <= chain_node_height(tri, outer))
    return chain_node_set(tri, far, side, chain_node_set(tri, chain_node, side, near, inner), outer);
  Index inner_near = chain_node_at(tri, inner)->child[side],
        inner_far = chain_node_at(tri, inner)->child[!side];
  return chain_node_set(tri, inner, side, chain_node_set(tri, chain_node, side, near, inner_near),
                        chain_node_set(tri, far, side, inner_far, outer));
}

static Index tree_join(Triangulation *tri, Index left, Index middle, Index right) {
  if (chain_node_height(tri, left) > chain_node_height(tri, right) + 1) {
    Index outer = chain_node_at(tri, left)->child[0];
    return chain_node_balance(tri, left, 0, outer,
                              tree_join(tri, chain_node_at(tri, left)->child[1], middle, right));
  }
  if (chain_node_height(tri, right) > chain_node_height(tri, left) + 1) {
    Index outer = chain_node_at(tri, right)->child[1];
    return chain_node_balance(tri, right, 1, outer,
                              tree_join(tri, left, middle, chain_node_at(tri, right)->child[0]));
  }
  return chain_node_set(tri, middle, 0, left, right);
}

static void tree_split(Triangulation *tri, Index chain_node, Index count, Index halves[2]) {
  if (chain_node == NONE) {
    halves[0] = halves[1] = NONE;
    return;
  }
  Index left = chain_node_at(tri, chain_node)->child[0], right = chain_node_at(tri, chain_node)->child[1];
  Index before = chain_node_count(tri, left);
  if (count <= before) {
    tree_split(tri, left, count, halves);
    halves[1] = tree_join(tri, halves[1], chain_node, right);
  } else {
    tree_split(tri, right, count - before - 1, halves);
    halves[0] = tree_join(tri, left, chain_node, halves[0]);
  }
}

static Index tree_end(const Triangulation *tri, Index chain_node, int side) {
  while (chain_node_at(tri, chain_node)->child[side] != NONE)
    chain_node = chain_node_at(tri, chain_node)->child[side];
  return chain_node;
}

static inline Length own_length(const Triangulation *tri, const Chain *chain, Index side) {
  return length_between(side_from(tri, side), side == chain->last ? chain->end : side_to(tri, side));
}

// A perfectly balanced tree over `count` sides from `side` on, which it moves past them.
static Index tree_build(Triangulation *tri, const Chain *chain, Index *side, Index count) {
  if (count == 0)
    return NONE;
  Index left = tree_build(tri, chain, side, count / 2), chain_node = POOL_TAKE(&tri->chain_nodes, parent);
  Side *s = side_at(tri, *side);
  *chain_node_at(tri, chain_node) = (ChainNode){.own = own_length(tri, chain, *side), .side = *side};
  s->tag = (s->tag & SIDE_BOUNDARY) | SIDE_LONG | chain_node << SIDE_FLAG_BITS;
  *side = s->next;
  return chain_node_set(tri, chain_node, 0, left, tree_build(tri, chain, side, (count - 1) / 2));
}

// Returns the root of the chain's tree, giving it one if it is short.
static Index chain_tree(Triangulation *tri, const Chain *chain) {
  Index side = chain->first;
  return chain->root != NONE ? chain->root : tree_build(tri, chain, &side, chain->count);
}

Status chain_of_run(Triangulation *tri, Index first, Index count, Point end, Chain *chain) {
  *chain = (Chain){end, first, first + count - 1, count, NONE};
  if (count <= SHORT_CHAIN)
    return STATUS_OK;
  if ((tri->chain_nodes.live + count) >> (32 - SIDE_FLAG_BITS))
    return STATUS_TOO_MANY_EDGES;
  TRY(POOL_RESERVE(tri->host, &tri->chain_nodes, count));
  chain->root = chain_tree(tri, chain);
  return STATUS_OK;
}

static void drop_tree_if_short(Triangulation *tri, Chain *chain) {
  if (chain->count > SHORT_CHAIN)
    return;
  chain->root = NONE;
  for (Index i = 0, side = chain->first; i < chain->count; i++, side = side_at(tri, side)->next) {
    Index chain_node = chain_node_of(tri, side);
    POOL_RELEASE(&tri->chain_nodes, parent, chain_node);
    side_at(tri, side)->tag &= SIDE_BOUNDARY;
  }
}

Chain chain_load(const Triangulation *tri, Index first) {
  const Side *sides = tri->sides.at;
  Chain chain = {.first = first, .last = first, .count = 1, .root = NONE};
  if (sides[first].tag & SIDE_LONG) {
    for (chain.root = chain_node_of(tri, first); !(chain_node_at(tri, chain.root)->parent & ROOT);)
      chain.root = chain_node_at(tri, chain.root)->parent;
    chain.count = chain_node_count(tri, chain.root);
    chain.last = chain_node_at(tri, tree_end(tri, chain.root, 1))->side;
  }
  for (; !(sides[sides[chain.last].next].tag & SIDE_APEX); chain.count++)
    chain.last = sides[chain.last].next;
  chain.end = side_to(tri, chain.last);
  tri->counters->scanned += chain.root == NONE ? chain.count : chain_node_height(tri, chain.root);
  return chain;
}

Length chain_length(const Triangulation *tri, const Chain *chain) {
  return chain->root != NONE ? chain_node_total(tri, chain->root) : chain_prefix(tri, chain, chain->count);
}

Index chain_side(const Triangulation *tri, const Chain *chain, Index position) {
  if (chain->root == NONE) {
    Index side = chain->first;
    tri->counters->scanned += position;
    while (position-- > 0)
      side = side_at(tri, side)->next;
    return side;
  }
  for (const ChainNode *chain_node = chain_node_at(tri, chain->root);; tri->counters->scanned++) {
    Index before = chain_node_count(tri, chain_node->child[0]);
    if (position == before)
      return chain_node->side;
    chain_node = chain_node_at(tri, chain_node->child[position > before]);
    position -= position > before ? before + 1 : 0;
  }
}

Length chain_prefix(const Triangulation *tri, const Chain *chain, Index count) {
  ASSERT(count <= (chain->root == NONE ? chain->count : chain_node_count(tri, chain->root)));
  Length length = 0;
  if (chain->root == NONE) {
    ShortSum sum = {0, 0};
    if (count == 0)
      return 0;
    const Side *side = side_at(tri, chain->first);
    tri->counters->scanned += count;
    for (Index i = 1; i < count; i++, side = side_at(tri, side->next))
      short_sum_add(&sum, side->from, side_from(tri, side->next));
    short_sum_add(&sum, side->from, count == chain->count ? chain->end : side_from(tri, side->next));
    return short_sum_length(sum);
  }
  for (Index chain_node = chain->root; count > 0; tri->counters->scanned++) {
    const ChainNode *l = chain_node_at(tri, chain_node);
    Index before = chain_node_count(tri, l->child[0]);
    chain_node = l->child[count > before];
    if (count > before) {
      length += chain_node_total(tri, l->child[0]) + l->own;
      count -= before + 1;
    }
  }
  return length;
}

Index chain_count_within(const Triangulation *tri, const Chain *chain, Length length) {
  Index count = 0;
  if (chain->root == NONE) {
    for (Index side = chain->first; length > 0 && count < chain->count; side = side_at(tri, side)->next) {
      length -= own_length(tri, chain, side);
      count += length >= 0;
    }
    tri->counters->scanned += count;
    return count;
  }
  for (Index chain_node = chain->root; chain_node != NONE; tri->counters->scanned++) {
    const ChainNode *l = chain_node_at(tri, chain_node);
    Length through = chain_node_total(tri, l->child[0]) + l->own;
    chain_node = l->child[through <= length];
    if (through <= length) {
      length -= through;
      count += chain_node_count(tri, l->child[0]) + 1;
    }
  }
  return count;
}

Index chain_position(const Triangulation *tri, const Chain *chain, Index side) {
  Index position = 0;
  if (chain->root == NONE) {
    for (Index at = chain->first; at != side; at = side_at(tri, at)->next)
      position++;
    ASSERT(position < chain->count);
    tri->counters->scanned += position;
    return position;
  }
  Index chain_node = chain_node_of(tri, side);
  position = chain_node_count(tri, chain_node_at(tri, chain_node)->child[0]);
  for (; chain_node != chain->root; chain_node = chain_node_at(tri, chain_node)->parent) {
    const ChainNode *above = chain_node_at(tri, chain_node_at(tri, chain_node)->parent);
    if (above->child[1] == chain_node)
      position += chain_node_count(tri, above->child[0]) + 1;
  }
  return position;
}

Chain chain_take(Triangulation *tri, Chain *chain, Index count) {
  ASSERT(count <= chain->count);
  if (count == 0)
    return CHAIN_EMPTY;
  Chain head = *chain;
  if (count == chain->count) {
    *chain = CHAIN_EMPTY;
    return head;
  }
  head.last = chain_side(tri, chain, count - 1);
  head.count = count;
  chain->first = side_at(tri, head.last)->next;
  chain->count -= count;
  head.end = side_from(tri, chain->first);
  if (chain->root != NONE) {
    Index halves[2];
    tree_split(tri, chain->root, count, halves);
    head.root = halves[0];
    chain->root = halves[1];
    drop_tree_if_short(tri, &head);
    drop_tree_if_short(tri, chain);
  }
  return head;
}

Chain chain_take_last(Triangulation *tri, Chain *chain, Index count) {
  Chain head = chain_take(tri, chain, chain->count - count), tail = *chain;
  *chain = head;
  return tail;
}

Chain chain_join(Triangulation *tri, Chain a, Chain b) {
  if (a.count == 0 || b.count == 0)
    return a.count ? a : b;
  Chain joined = {b.end, a.first, b.last, a.count + b.count, NONE};
  if (joined.count > SHORT_CHAIN) {
    Index left = chain_tree(tri, &a), halves[2];
    tree_split(tri, chain_tree(tri, &b), 1, halves);
    joined.root = tree_join(tri, left, halves[0], halves[1]);
    side_at(tri, b.first)->tag &= ~(uint32_t)SIDE_APEX;
  }
  side_at(tri, a.last)->next = b.first;
  return joined;
}

Deltoid deltoid_load(const Triangulation *tri, Index node, int turn) {
  const Index *first = node_at(tri, node)->chain;
  if (first[0] == NONE)
    return (Deltoid){{CHAIN_EMPTY, CHAIN_EMPTY, CHAIN_EMPTY}, first[1]};
  return (Deltoid){{chain_load(tri, first[turn]), chain_load(tri, first[next_of_three(turn, 1)]),
                    chain_load(tri, first[next_of_three(turn, 2)])},
                   NONE};
}

// As chain_load and chain_length, in one pass over a short chain.
static inline Chain chain_load_measured(const Triangulation *tri, Index first, Length *length) {
  const Side *sides = tri->sides.at, *last = &sides[first], *next = &sides[last->next];
  if (last->tag & SIDE_LONG) {
    Chain chain = chain_load(tri, first);
    *length = chain_length(tri, &chain);
    return chain;
  }
  ShortSum sum = {0, 0};
  Index count = 1;
  for (;; last = next, next = &sides[next->next], count++) {
    short_sum_add(&sum, last->from, next->from);
    if (next->tag & SIDE_APEX)
      break;
  }
  *length = short_sum_length(sum);
  return (Chain){next->from, first, (Index)(last - sides), count, NONE};
}

void deltoid_load_measured(const Triangulation *tri, Index node, int turn, Deltoid *deltoid,
                           Length lengths[3]) {
  const Index *first = node_at(tri, node)->chain;
  if (first[0] == NONE) {
    *deltoid = deltoid_load(tri, node, turn);
    lengths[0] = lengths[1] = lengths[2] = 0;
    return;
  }
  deltoid->meeting = NONE;
  for (int i = 0; i < 3; i++)
    deltoid->chain[i] = chain_load_measured(tri, first[next_of_three(turn, i)], &lengths[i]);
}

void deltoid_store(Triangulation *tri, Index node, const Deltoid *deltoid, int turn) {
  Node *n = node_at(tri, node);
  Side *sides = tri->sides.at;
  const Chain *chains = deltoid->chain;
  if (deltoid_is_empty(deltoid)) {
    n->chain[0] = n->chain[2] = NONE;
    n->chain[1] = deltoid->meeting;
    return;
  }
  ASSERT(chains[1].count > 0 && chains[2].count > 0);
  uint32_t tag = node << SIDE_FLAG_BITS | deltoid_flags(deltoid);
  for (int i = 0; i < 3; i++) {
    const Chain *chain = &chains[next_of_three(i, turn)];
    tag |= i == 2 && n->bridges == 0 ? SIDE_POCKET : 0U;
    n->chain[i] = chain->first;
    sides[chains[i].last].next = chains[next_of_three(i, 1)].first;
    if (chain->root != NONE)
      chain_node_at(tri, chain->root)->parent = ROOT | node;
    else
      for (Index left = chain->count, side = chain->first; left > 0; left--, side = sides[side].next)
        sides[side].tag = (sides[side].tag & SIDE_BOUNDARY) | tag;
    sides[chain->first].tag |= SIDE_APEX;
  }
}
