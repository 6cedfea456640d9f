// Copies blocks, and polls as it goes.
#include "core/base/copier.h"

#include <string.h>

#define BYTES_PER_POLL ((size_t)1 << 20)

void *copy_block(Copier *copier, const void *block, size_t size) {
  if (!block || copier->status != STATUS_OK)
    return NULL;
  char *copy = host_allocate(copier->host, size, 1);
  copier->status = copy ? STATUS_OK : STATUS_NO_MEMORY;
  for (size_t done = 0, more; done < size && copier->status == STATUS_OK; done += more) {
    more = size - done < BYTES_PER_POLL ? size - done : BYTES_PER_POLL;
    memcpy(copy + done, (const char *)block + done, more);
    copier->unpolled += more;
    if (copier->unpolled >= BYTES_PER_POLL) {
      copier->unpolled = 0;
      copier->status = host_poll(copier->host);
    }
  }
  if (copier->status == STATUS_OK)
    return copy;
  host_release(copier->host, copy);
  return NULL;
}

void copy_items(Copier *copier, void *items, Index *count, Index *capacity, size_t item_size) {
  void *block;
  memcpy(&block, items, sizeof block);
  block = copy_block(copier, block, *capacity * item_size);
  memcpy(items, &block, sizeof block);
  if (!block)
    *count = *capacity = 0;
}

void copy_index_set(Copier *copier, IndexSet *set) {
  set->slots = copy_block(copier, set->slots, set->capacity * sizeof(Index));
}
