// Sorting that takes its memory from the host, or none. Only sort_items_polling polls the host.
#ifndef GEODESIC_SORT_H
#define GEODESIC_SORT_H

#include "core/base/array.h"

typedef bool (*Precedes)(const void *a, const void *b, const void *context);

// In place, not stable, O(n log n).
void sort_items(void *items, size_t count, size_t size, Precedes precedes, const void *context);
// The same for so many that it must be possible to stop. It takes half as much memory again. After a failure
// the items are lost.
Status sort_items_polling(const Host *host, void *items, size_t count, size_t size, Precedes precedes,
                          const void *context);

// Ascending, and without repeats. Returns how many are left.
Index sort_distinct_ids(int64_t *ids, Index count);

typedef struct {
  uint32_t key;
  Index item;
} Keyed;

// By key, stable, O(n).
Status sort_keyed(const Host *host, Keyed *items, size_t count);

#endif
