// Arrays whose slots are reused. A zeroed pool is empty. The owner marks a released item as dead.
#ifndef GEODESIC_POOL_H
#define GEODESIC_POOL_H

#include "core/base/array.h"

// `spare` is one more than the first released slot, or 0. A released item holds the next in a field that its
// owner names.
#define POOL(Type)                                                                                           \
  struct {                                                                                                   \
    Type *at; /* NOLINT(bugprone-macro-parentheses): a type */                                               \
    Index count, capacity, spare, live;                                                                      \
  }

// After this, `extra` takes cannot fail.
#define POOL_RESERVE(host, pool, extra)                                                                      \
  ((size_t)(pool)->live + (extra) <= (pool)->capacity                                                        \
       ? STATUS_OK                                                                                           \
       : array_grow(host, &(pool)->at, &(pool)->capacity, (size_t)(pool)->live + (extra),                    \
                    sizeof *(pool)->at))

static inline Index pool_pop(Index *spare, Index next) {
  Index slot = *spare - 1;
  *spare = next;
  return slot;
}

#define POOL_TAKE(pool, link)                                                                                \
  (ASSERT((pool)->live < (pool)->capacity), (pool)->live++,                                                  \
   (pool)->spare ? pool_pop(&(pool)->spare, (pool)->at[(pool)->spare - 1].link) : (pool)->count++)

#define POOL_RELEASE(pool, link, slot)                                                                       \
  ((pool)->at[slot].link = (pool)->spare, (pool)->spare = (slot) + 1, (pool)->live--)

#define POOL_FREE(host, pool) (ARRAY_FREE(host, pool), (pool)->spare = (pool)->live = 0)

#endif
