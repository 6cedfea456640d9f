// A priority queue: the least key first. A zeroed heap is empty.
#ifndef GEODESIC_HEAP_H
#define GEODESIC_HEAP_H

#include "core/base/array.h"

#include <math.h>

typedef struct {
  double key;
  Index item, tag;
} HeapEntry;

typedef ARRAY(HeapEntry) Heap;

// INFINITY if it is empty.
static inline double heap_least(const Heap *heap) { return heap->count ? heap->at[0].key : INFINITY; }

static inline void heap_sift_up(HeapEntry *at, Index hole, HeapEntry entry) {
  for (; hole > 0 && entry.key < at[(hole - 1) / 2].key; hole = (hole - 1) / 2)
    at[hole] = at[(hole - 1) / 2];
  at[hole] = entry;
}

static inline Status heap_push(const Host *host, Heap *heap, double key, Index item, Index tag) {
  TRY(ARRAY_RESERVE(host, heap, 1));
  heap_sift_up(heap->at, heap->count++, (HeapEntry){key, item, tag});
  return STATUS_OK;
}

// The hole sinks to the bottom without a branch that depends on the keys.
static inline HeapEntry heap_pop(Heap *heap) {
  ASSERT(heap->count > 0);
  HeapEntry *at = heap->at, least = at[0];
  Index count = --heap->count, hole = 0;
  for (Index child = 1; child < count; child = 2 * hole + 1) {
    child += (Index)(child + 1 < count) & (Index)(at[child + 1].key < at[child].key);
    at[hole] = at[child];
    hole = child;
  }
  heap_sift_up(at, hole, at[count]);
  return least;
}

#endif
