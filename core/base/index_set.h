// A hash set of indices whose keys live elsewhere. A zeroed set is empty.
//
// To look a key up, start a probe, and compare the keys of the items that it offers.
#ifndef GEODESIC_INDEX_SET_H
#define GEODESIC_INDEX_SET_H

#include "core/base/array.h"

typedef struct {
  Index *slots;
  Index count, capacity;
  uint32_t tag_mask; // high bits that no item uses, if its owner says so; they hold some of each item's hash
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

static inline uint32_t index_set_tag(const IndexSet *set, uint32_t hash) {
  return hash << 24 & set->tag_mask;
}

static ALWAYS_INLINE void index_set_prefetch(const IndexSet *set, uint32_t hash) {
  if (set->capacity > 0)
    prefetch(&set->slots[index_set_first(set, hash)]);
}

typedef struct {
  const IndexSet *set;
  Index slot;
  uint32_t tag;
} SetProbe;

static inline SetProbe index_set_probe(const IndexSet *set, uint32_t hash) {
  return (SetProbe){set, index_set_first(set, hash), index_set_tag(set, hash)};
}

// The next item that may have the key, or NONE.
static inline Index probe_next(SetProbe *probe) {
  const IndexSet *set = probe->set;
  for (Index held; set->capacity > 0 && (held = set->slots[probe->slot]) != NONE;) {
    probe->slot = index_set_next(set, probe->slot);
    if ((held & set->tag_mask) == probe->tag)
      return held ^ probe->tag;
  }
  return NONE;
}

static inline bool index_set_has_room(const IndexSet *set, size_t extra) {
  return 4 * (set->count + extra) < 3 * (size_t)set->capacity;
}

// Makes room for `extra` more items. Slots move.
Status index_set_reserve(const Host *host, IndexSet *set, size_t extra, IndexHash hash, const void *context);
// Requires room, and that the item is not in the set.
void index_set_add(IndexSet *set, Index item, uint32_t hash);
// Requires that the item is in the set, with its key unchanged.
void index_set_remove(IndexSet *set, Index item, IndexHash hash, const void *context);
void index_set_free(const Host *host, IndexSet *set);

#endif
