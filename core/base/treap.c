// Treap rotations.
#include "core/base/treap.h"

#include "core/base/index_set.h"

static uint32_t priority(Index node) { return hash_pair(node, 1); }

static Index *holder(const Treap *treap, Index node) {
  Index parent = treap->nodes[node].parent;
  return parent == NONE ? treap->root : &treap->nodes[parent].child[treap->nodes[parent].child[1] == node];
}

static void rotate_up(const Treap *treap, Index node) {
  TreapNode *nodes = treap->nodes;
  Index parent = nodes[node].parent;
  int side = nodes[parent].child[1] == node;
  Index inner = nodes[node].child[!side];
  *holder(treap, parent) = node;
  nodes[node].parent = nodes[parent].parent;
  nodes[node].child[!side] = parent;
  nodes[parent].parent = node;
  nodes[parent].child[side] = inner;
  if (inner != NONE)
    nodes[inner].parent = parent;
  if (treap->refresh)
    treap->refresh(treap->context, parent);
}

static void refresh_upward(const Treap *treap, Index node) {
  for (; treap->refresh && node != NONE; node = treap->nodes[node].parent)
    treap->refresh(treap->context, node);
}

void treap_insert(const Treap *treap, Index node, Index parent, int side) {
  TreapNode *nodes = treap->nodes;
  nodes[node] = (TreapNode){parent, {NONE, NONE}};
  *(parent == NONE ? treap->root : &nodes[parent].child[side]) = node;
  while (nodes[node].parent != NONE && priority(node) > priority(nodes[node].parent))
    rotate_up(treap, node);
  refresh_upward(treap, node);
}

void treap_insert_after(const Treap *treap, Index node, Index before) {
  int side = 1;
  for (; before != NONE && treap->nodes[before].child[side] != NONE; side = 0)
    before = treap->nodes[before].child[side];
  treap_insert(treap, node, before, side);
}

void treap_remove(const Treap *treap, Index node) {
  const Index *child = treap->nodes[node].child;
  while (child[0] != NONE && child[1] != NONE)
    rotate_up(treap, child[priority(child[1]) > priority(child[0])]);
  Index heir = child[child[0] == NONE], parent = treap->nodes[node].parent;
  *holder(treap, node) = heir;
  if (heir != NONE)
    treap->nodes[heir].parent = parent;
  refresh_upward(treap, parent);
}
