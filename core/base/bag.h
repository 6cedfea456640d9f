// Small multisets of indices. A bag of one, by far the commonest, takes no memory beyond its handle.
#ifndef GEODESIC_BAG_H
#define GEODESIC_BAG_H

#include "core/base/pool.h"

// NONE is empty; with BAG_CELL set it names a cell; otherwise it is the one item.
typedef Index Bag;
#define BAG_CELL 0x80000000U

typedef struct {
  Index item;
  Bag rest;
} BagCell;

typedef POOL(BagCell) BagPool;

static inline Index bag_first(const BagPool *pool, Bag bag) {
  ASSERT(bag != NONE);
  return bag & BAG_CELL ? pool->at[bag & ~BAG_CELL].item : bag;
}

static inline Bag bag_rest(const BagPool *pool, Bag bag) {
  ASSERT(bag != NONE);
  return bag & BAG_CELL ? pool->at[bag & ~BAG_CELL].rest : NONE;
}

#define BAG_EACH(rest, pool, bag) for (Bag rest = (bag); (rest) != NONE; (rest) = bag_rest(pool, rest))

static inline Status bag_add(const Host *host, BagPool *pool, Bag *bag, Index item) {
  if (*bag == NONE) {
    *bag = item;
    return STATUS_OK;
  }
  TRY(POOL_RESERVE(host, pool, 1));
  Index cell = POOL_TAKE(pool, rest);
  pool->at[cell] = (BagCell){item, *bag};
  *bag = cell | BAG_CELL;
  return STATUS_OK;
}

// Takes out the first item.
static inline Index bag_pop(BagPool *pool, Bag *bag) {
  Index item = bag_first(pool, *bag), cell = *bag ^ BAG_CELL;
  *bag = bag_rest(pool, *bag);
  if (*bag != NONE)
    POOL_RELEASE(pool, rest, cell);
  return item;
}

// Takes out one copy of the item. False if there is none.
static inline bool bag_remove(BagPool *pool, Bag *bag, Index item) {
  if (*bag == NONE)
    return false;
  Bag *holder = bag;
  while (*holder != item && (*holder & BAG_CELL) && bag_first(pool, *holder) != item)
    holder = &pool->at[*holder & ~BAG_CELL].rest;
  if (bag_first(pool, *holder) != item)
    return false;
  Index first = bag_first(pool, *bag);
  *(*holder & BAG_CELL ? &pool->at[*holder & ~BAG_CELL].item : holder) = first;
  (void)bag_pop(pool, bag);
  return true;
}

#endif
