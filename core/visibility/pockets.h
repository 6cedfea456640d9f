// A pocket is a subtree of the dual with no bridge in it. A shortest path enters one only to reach an end.
#ifndef GEODESIC_POCKETS_H
#define GEODESIC_POCKETS_H

#include "core/location/end.h"
#include "core/triangulation/triangulation.h"

#define POCKET_WORDS 64

// A Bloom filter of the nodes that are not to be skipped. Zeroed, it has none.
typedef struct {
  uint64_t open[POCKET_WORDS];
} Pockets;

static inline void pockets_open_above(Pockets *pockets, const Triangulation *tri, Index node) {
  for (; !(node & ROOT); node = node_at(tri, node)->parent)
    pockets->open[node / 64 % POCKET_WORDS] |= (uint64_t)1 << node % 64;
}

// Opens those that hold the ends.
static inline void pockets_open(Pockets *pockets, const Triangulation *tri, const EndArray *ends) {
  for (Index i = 0; i < ends->count; i++) {
    const End *end = &ends->at[i];
    pockets_open_above(pockets, tri,
                       end_is_on_leaf(end) ? tri->leaves.at[end->at].parent : side_node(tri, end->at));
    if (end->kind == END_ON_SIDE)
      pockets_open_above(pockets, tri, side_node(tri, side_at(tri, end->at)->twin));
  }
}

static inline bool pockets_are_open_at(const Pockets *pockets, Index node) {
  return pockets->open[node / 64 % POCKET_WORDS] >> node % 64 & 1;
}

// Whether the side leads into a pocket that is not open.
static inline bool pockets_bar(const Pockets *pockets, const Side *entry) {
  return (entry->tag & SIDE_POCKET) && !pockets_are_open_at(pockets, entry->tag >> SIDE_FLAG_BITS);
}

// Whether the side is within such a pocket, and not on its mouth, along which a path may run.
static inline bool pockets_hide(const Pockets *pockets, const Triangulation *tri, const Side *side) {
  Index node = side->tag >> SIDE_FLAG_BITS;
  return !(side->tag & (SIDE_POCKET | SIDE_LONG)) && node_at(tri, node)->bridges == 0 &&
         !pockets_are_open_at(pockets, node);
}

#endif
