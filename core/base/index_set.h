// A hash set of indices whose keys live elsewhere. A zeroed set is empty.
//
// To look a key up: for (slot = index_set_first(set, hash); (item = index_set_at(set, slot)) != NONE;
// slot = index_set_next(set, slot)), comparing keys.
#ifndef GEODESIC_INDEX_SET_H
#define GEODESIC_INDEX_SET_H

#include "core/base/array.h"

typedef struct {
  Index *slots;
  Index count, capacity;
} IndexSet;

typedef uint32_t (*IndexHash)(const void *context, Index item);

static inline uint32_t hash_pair(uint64_t a, uint64_t b) {
  uint64_t mixed = (a ^ a >> 29) * 0x9E3779B97F4A7C15U + (b ^ b >> 31) * 0xD6E8FEB86659FD93U;
  return (uint32_t)((mixed ^ mixed >> 32) * 0xCA5A826395121157U >> 32);
}

static inline Index index_set_first(const IndexSet *set, uint32_t hash) {
  return (Index)((uint64_t)hash * set->capacity >> 32);
}

static inline Index index_set_next(const IndexSet *set, Index slot) {
  return slot + 1 == set->capacity ? 0 : slot + 1;
}

static inline Index index_set_at(const IndexSet *set, Index slot) {
  return set->capacity ? set->slots[slot] : NONE;
}

// Makes room for `extra` more items. Slots move.
Status index_set_reserve(const Host *host, IndexSet *set, size_t extra, IndexHash hash, const void *context);
// Requires room, and that the item is not in the set.
void index_set_add(IndexSet *set, Index item, uint32_t hash);
// Requires that the item is in the set, with its key unchanged.
void index_set_remove(IndexSet *set, Index item, IndexHash hash, const void *context);
void index_set_free(const Host *host, IndexSet *set);

#endif
