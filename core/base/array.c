// Resizing arrays through the host.
#include "core/base/array.h"

#include <string.h>

static Status resize_items(const Host *host, void *items, Index *capacity, size_t count, size_t item_size) {
  void *block;
  memcpy(&block, items, sizeof block);
  block = host->resize(host->context, block, count * item_size);
  if (!block)
    return STATUS_NO_MEMORY;
  memcpy(items, &block, sizeof block);
  *capacity = (Index)count;
  return STATUS_OK;
}

Status array_grow(const Host *host, void *items, Index *capacity, size_t needed, size_t item_size) {
  // Large arrays grow gently, because they are most of a map's memory.
  size_t count = *capacity + (*capacity < 65536 ? (size_t)*capacity + 8 : *capacity / 8);
  if (count < needed)
    count = needed;
  if (count >= (size_t)1 << 30 || count > SIZE_MAX / item_size) // indices keep two bits spare for tags
    return STATUS_NO_MEMORY;
  return resize_items(host, items, capacity, count, item_size);
}

Status array_extend(const Host *host, void *items, Index *count, Index *capacity, Index wanted,
                    size_t item_size) {
  if (wanted > *capacity)
    TRY(array_grow(host, items, capacity, wanted, item_size));
  char *block;
  memcpy(&block, items, sizeof block);
  memset(block + *count * item_size, 0, (wanted - *count) * item_size);
  *count = wanted;
  return STATUS_OK;
}

void array_shrink(const Host *host, void *items, Index *capacity, size_t needed, size_t item_size) {
  if (needed > 0 && needed < *capacity)
    (void)resize_items(host, items, capacity, needed, item_size);
}
