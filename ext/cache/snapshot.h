// Holds one state of the database, so that all the reads of a catch-up or a check see the same commit.
#ifndef GEODESIC_CACHE_SNAPSHOT_H
#define GEODESIC_CACHE_SNAPSHOT_H

#include "ext/cache/cache.h"

// A zeroed snapshot is closed.
typedef struct {
  Store *store;
  Cache *cache;
  StoreQuery head; // stepped and not reset, which is what holds the state
  LogPosition position;
} Snapshot;

// Verifies the store, unless that is done, and tells the cache if changes may have gone unlogged.
// SQLITE_SCHEMA means: look the table up again, and retry. The snapshot needs closing after a failure too.
int snapshot_open(Snapshot *snapshot, Store *store, Cache *cache, char **error);
void snapshot_close(Snapshot *snapshot);

#endif
