// A cache's place in the log, and the rows that it must read again to be true there.
#ifndef GEODESIC_CACHE_FOLLOWER_H
#define GEODESIC_CACHE_FOLLOWER_H

#include "ext/store/log.h"

typedef struct {
  LogPosition end;
  Index first_id;
} LogBatch;

// Work on every row, in order of id, that can stop and go on.
typedef struct {
  bool is_due;
  int64_t next_id; // those below it are done
} RowPass;

// A zeroed follower knows no position.
typedef struct {
  // The positions visited since the last one known to be committed, each with the ids that changed on the way
  // to it. If a position has left the log, those are the rows that a rollback has changed back.
  ARRAY(LogBatch) batches;
  IdArray batch_ids;
  bool first_is_committed;
  ARRAY(LogEntry) open_changes; // the entries that have no LOG_CLOSE yet, innermost last

  // The marks: what the cache must do to be true at the last position. It clears them as it goes.
  IdArray stale;     // rows to read again, with repeats
  RowPass reread;    // any row may have changed
  RowPass find_lost; // rows may have gone unlogged
} Follower;

// Moves to the log's head, backing out first if need be. After a failure it knows no position.
int follower_advance(Follower *follower, Store *store, LogPosition head, char **error);
// Marks every row as stale.
void follower_mark_all(Follower *follower);
// Records that a row has changed on the way to the last position, so that a rollback will mark it.
Status follower_record_change(const Host *host, Follower *follower, int64_t id);
void follower_free(const Host *host, Follower *follower);
// Gives `copy` the last position and the marks. It knows no position if changes are open, or after a failure.
Status follower_copy(const Host *host, Follower *copy, const Follower *follower);

static inline bool follower_has_marks(const Follower *follower) {
  return follower->stale.count || follower->reread.is_due || follower->find_lost.is_due;
}

// Whether it is at that position, with nothing to read again.
static inline bool follower_rests_at(const Follower *follower, LogPosition position) {
  Index count = follower->batches.count;
  return count && follower->batches.at[count - 1].end.seq == position.seq &&
         follower->batches.at[count - 1].end.stamp == position.stamp && !follower->open_changes.count &&
         !follower_has_marks(follower);
}

static inline bool follower_is_committed(const Follower *follower) {
  return follower->first_is_committed && follower->batches.count == 1;
}

#endif
