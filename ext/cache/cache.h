// ext/cache keeps what is built in memory from a store's rows, a scene or a set of sites, true to those rows.
// The tables are the truth: a cache may be cleared at any time, and the next catch-up builds it again.
//
//     Snapshot snapshot;
//     int code = snapshot_open(&snapshot, store, cache, error);
//     if (code == SQLITE_OK)
//       code = cache_catch_up(&snapshot, &store->output, error);
//     snapshot_close(&snapshot);
//     // cache->map.scene now answers for the rows
//
// U1. A cache is true for the last position of its follower, except for what the follower marks as stale.
// U2. A cache refers to no store. It outlives xDisconnect, so that a change of schema costs no build.
// U3. Open streams are finished before what is built changes.
#ifndef GEODESIC_CACHE_CACHE_H
#define GEODESIC_CACHE_CACHE_H

#include "ext/cache/declared_crs.h"
#include "ext/cache/follower.h"
#include "ext/cache/nearest_stream.h"
#include "ext/store/row.h"

// What a function sees of a map.
typedef struct {
  Scene *scene;
  Output output;
  Counters counters;
  uint64_t version;           // new after each commit, and never that of another map; 0 until built
  NearestStreamList *streams; // the connection's
} Map;

// How far the last catch-up got. Only a cache that is ready may be asked anything.
typedef enum {
  CACHE_READY,
  CACHE_STAGING, // some marked rows are staged, perhaps one of them in part
  CACHE_BUILDING // all were, and the build was interrupted: it can go on, but takes no more rows
} CacheState;

// Its references are counted.
typedef struct {
  Connection *connection;
  int references;
  Map map; // of a sites table, only `output` is used: that of the map that the sites were read for
  Sites *sites;
  Follower follower;
  int64_t data_version; // of another schema that holds the content
  CacheState state;
  DeclaredCrs declared;
  bool declared_is_fresh; // only one pass over the rows has gone into it, so a disagreement is real
  bool has_logged_degrees;
} Cache;

// It starts with one reference, and nothing built. Returns NULL if memory runs out.
Cache *cache_create(Connection *connection, NearestStreamList *streams);
Cache *cache_retain(Cache *cache);
// Accepts NULL.
void cache_release(Cache *cache);
// Frees what is built.
void cache_clear(Cache *cache);

static inline bool cache_is_empty(const Cache *cache) { return !cache->map.scene && !cache->sites; }

// The map's SRID, or if that is undefined, the one that its rows declare; else 0.
static inline int32_t cache_srid(const Cache *cache) {
  return srid_is_defined(cache->map.output.srid) ? cache->map.output.srid : cache->declared.common.srid;
}

// These two need a cache that is not empty. The ids are those of the rows that it holds, in no order.
Status cache_ids(const Cache *cache, IdArray *ids);
bool cache_holds(const Cache *cache, const StoredRow *row);

#endif
