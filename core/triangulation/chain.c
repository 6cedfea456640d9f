// Chain lists and their AVL trees. Recursion follows a tree's height.
#include "core/triangulation/chain.h"

Status chain_reserve(Triangulation *tri) {
  TRY(POOL_RESERVE(tri->host, &tri->sides, 6));
  TRY(POOL_RESERVE(tri->host, &tri->nodes, 2));
  if ((tri->links.live + 6 * SHORT_CHAIN + 6) >> (32 - SIDE_FLAG_BITS))
    return STATUS_TOO_MANY_EDGES;
  return POOL_RESERVE(tri->host, &tri->links, 6 * SHORT_CHAIN + 6);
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

static Link *link_at(const Triangulation *tri, Index link) { return &tri->links.at[link]; }

static Index link_of(const Triangulation *tri, Index side) {
  return side_at(tri, side)->tag >> SIDE_FLAG_BITS;
}

// `near` becomes child[side], and `far` the other.
static Index link_set(Triangulation *tri, Index link, int side, Index near, Index far) {
  Link *l = link_at(tri, link);
  l->child[side] = near;
  l->child[!side] = far;
  l->count = 1 + link_count(tri, near) + link_count(tri, far);
  l->total = l->own + link_total(tri, near) + link_total(tri, far);
  l->height = 1 + (Index)greater(link_height(tri, near), link_height(tri, far));
  for (int i = 0; i < 2; i++)
    if (l->child[i] != NONE)
      link_at(tri, l->child[i])->parent = link;
  return link;
}

// As link_set, where `far` may be two higher than `near`.
static Index link_balance(Triangulation *tri, Index link, int side, Index near, Index far) {
  if (link_height(tri, far) <= link_height(tri, near) + 1)
    return link_set(tri, link, side, near, far);
  Index inner = link_at(tri, far)->child[side], outer = link_at(tri, far)->child[!side];
  if (link_height(tri, inner) <= link_height(tri, outer))
    return link_set(tri, far, side, link_set(tri, link, side, near, inner), outer);
  Index inner_near = link_at(tri, inner)->child[side], inner_far = link_at(tri, inner)->child[!side];
  return link_set(tri, inner, side, link_set(tri, link, side, near, inner_near),
                  link_set(tri, far, side, inner_far, outer));
}

static Index tree_join(Triangulation *tri, Index left, Index middle, Index right) {
  if (link_height(tri, left) > link_height(tri, right) + 1) {
    Index outer = link_at(tri, left)->child[0];
    return link_balance(tri, left, 0, outer, tree_join(tri, link_at(tri, left)->child[1], middle, right));
  }
  if (link_height(tri, right) > link_height(tri, left) + 1) {
    Index outer = link_at(tri, right)->child[1];
    return link_balance(tri, right, 1, outer, tree_join(tri, left, middle, link_at(tri, right)->child[0]));
  }
  return link_set(tri, middle, 0, left, right);
}

static void tree_split(Triangulation *tri, Index link, Index count, Index halves[2]) {
  if (link == NONE) {
    halves[0] = halves[1] = NONE;
    return;
  }
  Index left = link_at(tri, link)->child[0], right = link_at(tri, link)->child[1];
  Index before = link_count(tri, left);
  if (count <= before) {
    tree_split(tri, left, count, halves);
    halves[1] = tree_join(tri, halves[1], link, right);
  } else {
    tree_split(tri, right, count - before - 1, halves);
    halves[0] = tree_join(tri, left, link, halves[0]);
  }
}

static Index tree_end(const Triangulation *tri, Index link, int side) {
  while (link_at(tri, link)->child[side] != NONE)
    link = link_at(tri, link)->child[side];
  return link;
}

static inline Length own_length(const Triangulation *tri, const Chain *chain, Index side) {
  return length_between(side_from(tri, side), side == chain->last ? chain->end : side_to(tri, side));
}

// A perfectly balanced tree over `count` sides from `side` on, which it moves past them.
static Index tree_build(Triangulation *tri, const Chain *chain, Index *side, Index count) {
  if (count == 0)
    return NONE;
  Index left = tree_build(tri, chain, side, count / 2), link = POOL_TAKE(&tri->links, parent);
  Side *s = side_at(tri, *side);
  *link_at(tri, link) = (Link){.own = own_length(tri, chain, *side), .side = *side};
  s->tag = (s->tag & SIDE_BOUNDARY) | SIDE_LONG | link << SIDE_FLAG_BITS;
  *side = s->next;
  return link_set(tri, link, 0, left, tree_build(tri, chain, side, (count - 1) / 2));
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
  if ((tri->links.live + count) >> (32 - SIDE_FLAG_BITS))
    return STATUS_TOO_MANY_EDGES;
  TRY(POOL_RESERVE(tri->host, &tri->links, count));
  chain->root = chain_tree(tri, chain);
  return STATUS_OK;
}

static void drop_tree_if_short(Triangulation *tri, Chain *chain) {
  if (chain->count > SHORT_CHAIN)
    return;
  chain->root = NONE;
  for (Index i = 0, side = chain->first; i < chain->count; i++, side = side_at(tri, side)->next) {
    Index link = link_of(tri, side);
    POOL_RELEASE(&tri->links, parent, link);
    side_at(tri, side)->tag &= SIDE_BOUNDARY;
  }
}

Chain chain_load(const Triangulation *tri, Index first) {
  const Side *sides = tri->sides.at;
  Chain chain = {.first = first, .last = first, .count = 1, .root = NONE};
  if (sides[first].tag & SIDE_LONG) {
    for (chain.root = link_of(tri, first); !(link_at(tri, chain.root)->parent & ROOT);)
      chain.root = link_at(tri, chain.root)->parent;
    chain.count = link_count(tri, chain.root);
    chain.last = link_at(tri, tree_end(tri, chain.root, 1))->side;
  }
  for (; !(sides[sides[chain.last].next].tag & SIDE_APEX); chain.count++)
    chain.last = sides[chain.last].next;
  chain.end = side_to(tri, chain.last);
  return chain;
}

Length chain_length(const Triangulation *tri, const Chain *chain) {
  return chain->root != NONE ? link_total(tri, chain->root) : chain_prefix(tri, chain, chain->count);
}

Index chain_side(const Triangulation *tri, const Chain *chain, Index position) {
  if (chain->root == NONE) {
    Index side = chain->first;
    while (position-- > 0)
      side = side_at(tri, side)->next;
    return side;
  }
  for (const Link *link = link_at(tri, chain->root);;) {
    Index before = link_count(tri, link->child[0]);
    if (position == before)
      return link->side;
    link = link_at(tri, link->child[position > before]);
    position -= position > before ? before + 1 : 0;
  }
}

Length chain_prefix(const Triangulation *tri, const Chain *chain, Index count) {
  Length length = 0;
  if (chain->root == NONE) {
    ShortSum sum = {0, 0};
    if (count == 0)
      return 0;
    const Side *side = side_at(tri, chain->first);
    for (Index i = 1; i < count; i++, side = side_at(tri, side->next))
      short_sum_add(&sum, side->from, side_from(tri, side->next));
    short_sum_add(&sum, side->from, count == chain->count ? chain->end : side_from(tri, side->next));
    return short_sum_length(sum);
  }
  for (Index link = chain->root; count > 0;) {
    const Link *l = link_at(tri, link);
    Index before = link_count(tri, l->child[0]);
    link = l->child[count > before];
    if (count > before) {
      length += link_total(tri, l->child[0]) + l->own;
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
    return count;
  }
  for (Index link = chain->root; link != NONE;) {
    const Link *l = link_at(tri, link);
    Length through = link_total(tri, l->child[0]) + l->own;
    link = l->child[through <= length];
    if (through <= length) {
      length -= through;
      count += link_count(tri, l->child[0]) + 1;
    }
  }
  return count;
}

Index chain_position(const Triangulation *tri, const Chain *chain, Index side) {
  Index position = 0;
  if (chain->root == NONE) {
    for (Index at = chain->first; at != side; at = side_at(tri, at)->next)
      position++;
    return position;
  }
  Index link = link_of(tri, side);
  position = link_count(tri, link_at(tri, link)->child[0]);
  for (; link != chain->root; link = link_at(tri, link)->parent) {
    const Link *above = link_at(tri, link_at(tri, link)->parent);
    if (above->child[1] == link)
      position += link_count(tri, above->child[0]) + 1;
  }
  return position;
}

Chain chain_take(Triangulation *tri, Chain *chain, Index count) {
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

void deltoid_store(Triangulation *tri, Index node, const Deltoid *deltoid, int turn) {
  Node *n = node_at(tri, node);
  Side *sides = tri->sides.at;
  const Chain *chains = deltoid->chain;
  if (deltoid_is_empty(deltoid)) {
    n->chain[0] = n->chain[2] = NONE;
    n->chain[1] = deltoid->meeting;
    return;
  }
  uint32_t tag = node << SIDE_FLAG_BITS | deltoid_flags(deltoid);
  for (int i = 0; i < 3; i++) {
    const Chain *chain = &chains[next_of_three(i, turn)];
    tag |= i == 2 && n->bridges == 0 ? SIDE_POCKET : 0U;
    n->chain[i] = chain->first;
    sides[chains[i].last].next = chains[next_of_three(i, 1)].first;
    if (chain->root != NONE)
      link_at(tri, chain->root)->parent = ROOT | node;
    else
      for (Index left = chain->count, side = chain->first; left > 0; left--, side = sides[side].next)
        sides[side].tag = (sides[side].tag & SIDE_BOUNDARY) | tag;
    sides[chain->first].tag |= SIDE_APEX;
  }
}
