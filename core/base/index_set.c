// Open addressing with linear probing, at most three quarters full.
#include "core/base/index_set.h"

#include <string.h>

// Keys that are read in a run wait for memory together.
#define REHASH_BATCH 64

Status index_set_reserve(const Host *host, IndexSet *set, size_t extra, IndexHash hash, const void *context) {
  if (index_set_has_room(set, extra))
    return STATUS_OK;
  size_t needed = set->count + extra, capacity = set->capacity;
  while (4 * needed >= 3 * capacity)
    capacity = 2 * capacity + 8;
  IndexSet grown = {capacity < NONE ? host_allocate(host, capacity, sizeof(Index)) : NULL, 0, (Index)capacity,
                    set->tag_mask};
  if (!grown.slots)
    return STATUS_NO_MEMORY;
  memset(grown.slots, 0xFF, capacity * sizeof(Index));
  for (Index slot = 0; slot < set->capacity;) {
    Index items[REHASH_BATCH], count = 0;
    uint32_t hashes[REHASH_BATCH];
    for (; slot < set->capacity && count < REHASH_BATCH; slot++) {
      items[count] = set->slots[slot] & ~set->tag_mask;
      count += set->slots[slot] != NONE;
    }
    for (Index i = 0; i < count; i++)
      hashes[i] = hash(context, items[i]);
    for (Index i = 0; i < count; i++)
      index_set_add(&grown, items[i], hashes[i]);
  }
  index_set_free(host, set);
  *set = grown;
  return STATUS_OK;
}

void index_set_add(IndexSet *set, Index item, uint32_t hash) {
  ASSERT(set->count + 1 < set->capacity && !(item & set->tag_mask));
  Index slot = index_set_first(set, hash);
  for (; set->slots[slot] != NONE; slot = index_set_next(set, slot))
    ASSERT((set->slots[slot] & ~set->tag_mask) != item);
  set->slots[slot] = item | index_set_tag(set, hash);
  set->count++;
}

void index_set_remove(IndexSet *set, Index item, IndexHash hash, const void *context) {
  Index gap = index_set_first(set, hash(context, item));
  for (; (set->slots[gap] & ~set->tag_mask) != item; gap = index_set_next(set, gap))
    ASSERT(set->slots[gap] != NONE);
  // Later items of the run move back, unless the gap lies before their home.
  for (Index slot = index_set_next(set, gap); set->slots[slot] != NONE; slot = index_set_next(set, slot)) {
    Index home = index_set_first(set, hash(context, set->slots[slot] & ~set->tag_mask));
    if (gap < slot ? home <= gap || home > slot : home <= gap && home > slot) {
      set->slots[gap] = set->slots[slot];
      gap = slot;
    }
  }
  set->slots[gap] = NONE;
  set->count--;
}

void index_set_free(const Host *host, IndexSet *set) {
  host_release(host, set->slots);
  *set = (IndexSet){0};
}
