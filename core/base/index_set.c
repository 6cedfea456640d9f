// Open addressing with linear probing, at most three quarters full.
#include "core/base/index_set.h"

#include <string.h>

Status index_set_reserve(const Host *host, IndexSet *set, size_t extra, IndexHash hash, const void *context) {
  size_t needed = set->count + extra;
  if (4 * needed < 3 * (size_t)set->capacity)
    return STATUS_OK;
  size_t capacity = 2 * (size_t)set->capacity + 8;
  if (capacity < 2 * needed)
    capacity = 2 * needed;
  IndexSet grown = {capacity < NONE ? host_allocate(host, capacity, sizeof(Index)) : NULL, 0,
                    (Index)capacity};
  if (!grown.slots)
    return STATUS_NO_MEMORY;
  memset(grown.slots, 0xFF, capacity * sizeof(Index));
  Status status = STATUS_OK;
  for (Index slot = 0; slot < set->capacity && status == STATUS_OK; slot++) {
    if (set->slots[slot] != NONE)
      index_set_add(&grown, set->slots[slot], hash(context, set->slots[slot]));
    status = host_poll_at(host, slot);
  }
  index_set_free(host, status == STATUS_OK ? set : &grown);
  if (status == STATUS_OK)
    *set = grown;
  return status;
}

void index_set_add(IndexSet *set, Index item, uint32_t hash) {
  Index slot = index_set_first(set, hash);
  while (set->slots[slot] != NONE)
    slot = index_set_next(set, slot);
  set->slots[slot] = item;
  set->count++;
}

void index_set_remove(IndexSet *set, Index item, IndexHash hash, const void *context) {
  Index gap = index_set_first(set, hash(context, item));
  while (set->slots[gap] != item)
    gap = index_set_next(set, gap);
  // Later items of the run move back, unless the gap lies before their home.
  for (Index slot = index_set_next(set, gap); set->slots[slot] != NONE; slot = index_set_next(set, slot)) {
    Index home = index_set_first(set, hash(context, set->slots[slot]));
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
