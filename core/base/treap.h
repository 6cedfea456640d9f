// Ordered trees over indices, balanced by a hash of each index. The caller searches; this keeps the shape.
#ifndef GEODESIC_TREAP_H
#define GEODESIC_TREAP_H

#include "core/base/array.h"

typedef struct {
  Index parent, child[2];
} TreapNode;

typedef struct {
  TreapNode *nodes;
  Index *root;
  // Called for each node whose subtree changed, children first. May be NULL.
  void (*refresh)(void *context, Index node);
  void *context;
} Treap;

// Hangs the node in an empty child slot of `parent`, which is NONE in an empty tree. Expected O(log n).
void treap_insert(const Treap *treap, Index node, Index parent, int side);
void treap_insert_after(const Treap *treap, Index node, Index before);
void treap_remove(const Treap *treap, Index node);

#endif
