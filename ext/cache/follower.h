// A cache's place in the log, and the rows that it must read again to be true there.
#ifndef GEODESIC_CACHE_FOLLOWER_H
#define GEODESIC_CACHE_FOLLOWER_H

#include "ext/store/log.h"

typedef struct {
  LogPosition end;
  Index first_id;
} LogBatch;

// A zeroed follower knows no position.
typedef struct {
  // The positions visited since the last one known to be committed, each with the ids that changed on the way
  // to it. If a position has left the log, those are the rows that a rollback has changed back.
  ARRAY(LogBatch) batches;
  IdArray batch_ids;
  bool first_is_committed;
  ARRAY(LogEntry) open_changes; // the entries that have no LOG_CLOSE yet, innermost last

  // What the cache must do to be true at the last position. The cache clears these once it has.
  IdArray stale; // rows to read again, with repeats
  bool all_stale;
  bool look_for_lost; // rows may have gone unlogged
} Follower;

// Moves to the log's head, backing out first if need be. After a failure it knows no position.
int follower_advance(Follower *follower, Store *store, LogPosition head, char **error);
// Marks a row as stale, and as changed on the way to the last position.
Status follower_note(const Host *host, Follower *follower, int64_t id);
void follower_free(const Host *host, Follower *follower);

static inline bool follower_is_committed(const Follower *follower) {
  return follower->first_is_committed && follower->batches.count == 1;
}

#endif
