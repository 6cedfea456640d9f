// Growable arrays. A zeroed array is empty. Growth moves the items, so keep indices and not addresses.
#ifndef GEODESIC_ARRAY_H
#define GEODESIC_ARRAY_H

#include "core/base/host.h"

typedef uint32_t Index;
#define NONE UINT32_MAX

#define ARRAY(Type)                                                                                          \
  struct {                                                                                                   \
    Type *at; /* NOLINT(bugprone-macro-parentheses): a type */                                               \
    Index count, capacity;                                                                                   \
  }

typedef ARRAY(Index) IndexArray;

// `items` is the address of the array's pointer. On failure the array is unchanged.
Status array_grow(const Host *host, void *items, Index *capacity, size_t needed, size_t item_size);
Status array_extend(const Host *host, void *items, Index *count, Index *capacity, Index wanted,
                    size_t item_size);
// Gives back spare capacity, if the host allows.
void array_shrink(const Host *host, void *items, Index *capacity, size_t needed, size_t item_size);

// Makes room for `extra` more items.
#define ARRAY_RESERVE(host, array, extra)                                                                    \
  ((size_t)(array)->count + (extra) <= (array)->capacity                                                     \
       ? STATUS_OK                                                                                           \
       : array_grow(host, &(array)->at, &(array)->capacity, (size_t)(array)->count + (extra),                \
                    sizeof *(array)->at))

// The item must not read the array's own count.
#define ARRAY_PUSH(host, array, ...)                                                                         \
  ((Status)(ARRAY_RESERVE(host, array, 1) != STATUS_OK                                                       \
                ? STATUS_NO_MEMORY                                                                           \
                : ((array)->at[(array)->count] = (__VA_ARGS__), (array)->count++, STATUS_OK)))

// Adds zeroed items until there are `wanted`.
#define ARRAY_ZERO_UP_TO(host, array, wanted)                                                                \
  ((array)->count >= (wanted)                                                                                \
       ? STATUS_OK                                                                                           \
       : array_extend(host, &(array)->at, &(array)->count, &(array)->capacity, wanted, sizeof *(array)->at))

#define ARRAY_SHRINK(host, array, spare)                                                                     \
  array_shrink(host, &(array)->at, &(array)->capacity, (size_t)(array)->count + (spare), sizeof *(array)->at)

#define ARRAY_FREE(host, array)                                                                              \
  (host_release(host, (array)->at), (array)->at = NULL, (array)->count = (array)->capacity = 0)

#define ARRAY_BYTES(array) ((size_t)(array)->capacity * sizeof *(array)->at)

#endif
