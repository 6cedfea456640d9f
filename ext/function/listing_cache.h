// The listings that the open cursors of one function have made, and indexes on their columns.
//
// A join scans its inner table once for each outer row, and a correlated subquery opens a new cursor each
// time, just before it closes the last. So a listing is kept until its map changes or no cursor is open.
#ifndef GEODESIC_FUNCTION_LISTING_CACHE_H
#define GEODESIC_FUNCTION_LISTING_CACHE_H

#include "core/base/sort.h"
#include "ext/function/function.h"

// The rows in order of a hash of some columns, and in their own order where that is the same.
typedef struct {
  unsigned columns; // bit i for column i
  Keyed *rows;
} ListingIndex;

typedef struct Listing {
  struct Listing *next;
  int readers;
  const Map *map; // only to compare: it may be gone
  uint64_t version;
  uint64_t revision; // of the sites, if it is of those
  int64_t seed;
  double limit;
  Output output;
  Answer answer;
  ARRAY(ListingIndex) indexes;
} Listing;

typedef struct {
  const Function *function;
  const Host *host;
  Listing *first;
} ListingCache;

// Finds or makes the listing for a call. It stays as it is until it is released.
Status listing_acquire(ListingCache *cache, const Call *call, Listing **listing);
// Accepts NULL.
void listing_release(Listing *listing);
// Every listing must have been released.
void listing_cache_clear(ListingCache *cache);

// Gives the rows in which the columns may equal the values, one for each bit of `columns`: all that do, and
// by chance a few more. They last as long as the listing. O(rows) the first time for these columns, and then
// O(log rows).
Status listing_look_up(const ListingCache *cache, Listing *listing, unsigned columns, sqlite3_value **values,
                       const Keyed **rows, Index *count);

#endif
