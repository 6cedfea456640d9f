// Deep copies. A structure is copied by assignment, and then each block that it owns is replaced by a copy:
//
//   *copy = *original;
//   COPY_ARRAY(copier, &copy->points);
//   COPY_ARRAY(copier, &copy->flags);
//
// The first failure is latched, and from then on each block is replaced by none. So whatever happens, the
// copy can be freed as usual, and shares nothing with the original.
#ifndef GEODESIC_COPIER_H
#define GEODESIC_COPIER_H

#include "core/base/index_set.h"

// Set only `host` to begin.
typedef struct {
  const Host *host;
  Status status;
  size_t unpolled; // bytes
} Copier;

// NULL for NULL, or after a failure.
void *copy_block(Copier *copier, const void *block, size_t size);
// `items` is the address of the array's pointer. All its capacity is copied, since some arrays keep no count.
void copy_items(Copier *copier, void *items, Index *count, Index *capacity, size_t item_size);
void copy_index_set(Copier *copier, IndexSet *set);

// For a pool too.
#define COPY_ARRAY(copier, array)                                                                            \
  copy_items(copier, &(array)->at, &(array)->count, &(array)->capacity, sizeof *(array)->at)

#endif
