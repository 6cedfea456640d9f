// ext/cache keeps what is built in memory from a store's rows, a scene or a set of sites, true to those rows.
// The tables are the truth: a cache may be cleared at any time, and the next catch-up builds it again.
//
//     Snapshot snapshot;
//     int code = snapshot_open(&snapshot, store, cache, error);
//     if (code == SQLITE_OK)
//       code = cache_catch_up(&snapshot, &store->output, error);
//     snapshot_close(&snapshot);
//     ...                   // cache->map.scene now answers for the rows
//     cache_unpin(cache);
//
// U1. A cache is true for the last position of its follower, except for what the follower marks as stale.
// U2. A cache refers to no store. It outlives xDisconnect, so that a change of schema costs no build.
// U3. A map's scene may be used only while its cache is pinned, because its index is shared: see share.h.
// U4. What a cursor has pinned does not change: see pin.h.
#ifndef GEODESIC_CACHE_CACHE_H
#define GEODESIC_CACHE_CACHE_H

#include "ext/cache/share.h"
#include "ext/store/row.h"
#include "ext/store/saved.h"

typedef struct Cache Cache;

// What a function sees of a map.
typedef struct {
  Scene *scene;
  Output output;
  Counters counters;
  uint64_t version; // new after each commit, and never that of another map; 0 until built
  Cache *cache;     // that it is a part of
} Map;

// Its references are counted.
struct Cache {
  Connection *connection;
  int references;
  char *definition; // which stands for the table's module and arguments
  Map map;          // of a sites table, only `output` is used: that of the map that the sites were read for
  Sites *sites;
  Bookmark bookmark;
  int64_t data_version; // of another schema that holds the content

  // Of a map.
  Share *share;
  int pins;
  MapKey key;
  SavedReader saved;
  int64_t schema, own_schema; // as in MapState
  uint64_t index_version;     // that `map.version` stands for
  bool has_new_key;
  int renewals;    // of the snapshot, in a row
  bool must_build; // and not take another's index and edit it
  bool has_logged_degrees;
};

// It starts with one reference, and nothing built. Returns NULL if memory runs out.
Cache *cache_create(Connection *connection, const char *definition);
Cache *cache_retain(Cache *cache);
// Accepts NULL.
void cache_release(Cache *cache);
// Lets go of what is built.
void cache_clear(Cache *cache);
// Finds out which map of the process this is. It comes whenever the store is verified, within that snapshot.
int cache_identify(Cache *cache, const Store *store, char **error);

// Gives up a pin on a map's cache. Each catch-up that succeeds takes one.
static inline void cache_unpin(Cache *cache) {
  ASSERT(cache->pins > 0);
  if (--cache->pins == 0 && cache->share)
    member_unpin(&cache->share->member);
}

// The map's SRID, or if that is undefined, the one that its rows declare; else 0.
static inline int32_t cache_srid(const Cache *cache) {
  return srid_is_defined(cache->map.output.srid) ? cache->map.output.srid
                                                 : cache->bookmark.declared.common.srid;
}

// These two need what is built. The ids are those of the rows that it holds, in no order.
Status cache_ids(const Cache *cache, IdArray *ids);
bool cache_holds(const Cache *cache, const StoredRow *row);

#endif
