// Chains of sides as values that can be cut and joined, and deltoids as three of them.
//
// A short chain is only a list, and is scanned. A long one also has a tree, so every operation is O(log n).
// Cutting and joining use up their arguments and take chain nodes that chain_reserve has set aside.
#ifndef GEODESIC_CHAIN_H
#define GEODESIC_CHAIN_H

#include "core/triangulation/triangulation.h"

typedef struct {
  Point end;
  Index first, last, count;
  Index root; // NONE if short
} Chain;

#define CHAIN_EMPTY ((Chain){{0, 0}, NONE, NONE, 0, NONE})

typedef struct {
  Chain chain[3]; // all empty if there is no deltoid
  Index meeting;  // in that case, the vertex where the paths meet
} Deltoid;

// Sets aside what one rotation or update can take: sides, chain nodes, nodes and their changes.
Status chain_reserve(Triangulation *tri);

static inline void note_node_change(Triangulation *tri, Index node, Index exchanged_with) {
  ASSERT(tri->node_changes.count < tri->node_changes.capacity);
  if (tri->node_changes.count < MOST_NODE_CHANGES)
    tri->node_changes.at[tri->node_changes.count++] = (NodeChange){node, exchanged_with};
}

// Makes two sides that are each other's twin, and returns the one from a to b.
Index side_pair(Triangulation *tri, Point a, Index a_corner, Point b, Index b_corner);
void side_release(Triangulation *tri, Index side);

static inline Chain chain_single(Index side, Point end) { return (Chain){end, side, side, 1, NONE}; }

// The chain of sides that are in consecutive slots, and linked.
Status chain_of_run(Triangulation *tri, Index first, Index count, Point end, Chain *chain);
Chain chain_load(const Triangulation *tri, Index first);
Length chain_length(const Triangulation *tri, const Chain *chain);
// The side at a position from 0.
Index chain_side(const Triangulation *tri, const Chain *chain, Index position);
// The length of the first `count` sides.
Length chain_prefix(const Triangulation *tri, const Chain *chain, Index count);
// How many sides lie within `length` of the start.
Index chain_count_within(const Triangulation *tri, const Chain *chain, Length length);
// The position of one of its sides.
Index chain_position(const Triangulation *tri, const Chain *chain, Index side);
// Takes the first `count` sides off the chain, and returns them.
Chain chain_take(Triangulation *tri, Chain *chain, Index count);
// Takes the last `count`.
Chain chain_take_last(Triangulation *tri, Chain *chain, Index count);
Chain chain_join(Triangulation *tri, Chain a, Chain b);

// The vertex after `count` sides.
static inline Point chain_point(const Triangulation *tri, const Chain *chain, Index count) {
  return count == chain->count ? chain->end : side_from(tri, chain_side(tri, chain, count));
}

static inline Index chain_node_count(const Triangulation *tri, Index chain_node) {
  return chain_node == NONE ? 0 : tri->chain_nodes.at[chain_node].count;
}

static inline Length chain_node_total(const Triangulation *tri, Index chain_node) {
  return chain_node == NONE ? 0 : tri->chain_nodes.at[chain_node].total;
}

static inline Index chain_node_height(const Triangulation *tri, Index chain_node) {
  return chain_node == NONE ? 0 : tri->chain_nodes.at[chain_node].height;
}

// The result's chain i is the node's chain i + turn.
Deltoid deltoid_load(const Triangulation *tri, Index node, int turn);
// The same, with the lengths of the chains.
void deltoid_load_measured(const Triangulation *tri, Index node, int turn, Deltoid *deltoid,
                           Length lengths[3]);
// Makes the deltoid's chain i + turn the node's chain i. The node's count of bridges must be right.
void deltoid_store(Triangulation *tri, Index node, const Deltoid *deltoid, int turn);

static inline bool deltoid_is_empty(const Deltoid *deltoid) { return deltoid->chain[0].count == 0; }

// What the sides of its short chains say of the deltoid as a whole.
static inline uint32_t deltoid_flags(const Deltoid *deltoid) {
  const Chain *chains = deltoid->chain;
  return (chains[0].count + chains[1].count + chains[2].count == 3 ? SIDE_TRIANGLE : 0U) |
         ((chains[0].root & chains[1].root & chains[2].root) == NONE ? SIDE_SMALL : 0U);
}

// (i + step) % 3, for numbers below 3.
static inline int next_of_three(int i, int step) { return i + step >= 3 ? i + step - 3 : i + step; }

// The tail before chain 0, given the lengths of the three paths and of the chains on them.
static inline Length tail_length(const Length paths[3], const Length chains[3]) {
  return ((paths[0] - chains[0]) - (paths[1] - chains[1]) + (paths[2] - chains[2])) >> 1;
}

#endif
