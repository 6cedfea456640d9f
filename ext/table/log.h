// The change log, and a reader's place in it.
//
// The log is NAME_log(seq INTEGER PRIMARY KEY, stamp, kind, id). It says which rows to read again, never what
// they hold, so an entry too many does no harm.
//
// C1. Every change to a row is logged before it is made, by the same statement, so one rollback undoes both.
// C2. `seq` has no gaps, and the log is never empty. A rollback frees numbers for reuse, so a position is a
//     seq together with its random stamp.
// C3. Only about the last LOG_KEPT entries are kept. A reader whose position is gone reads every row again;
//     starting the log afresh therefore makes all readers do so.
#ifndef GEODESIC_LOG_H
#define GEODESIC_LOG_H

#include "core/scene.h"

#define LOG_KEPT 4096

// A content table's change is logged by a BEFORE and an AFTER trigger. The application's own triggers can
// query between the two, or stop the second from running, so a change is open until its LOG_CLOSE is seen.
typedef enum {
  LOG_CHANGE = 0,  // row `id` has changed, or will have before any query
  LOG_OPEN = 1,    // row `id` is about to change
  LOG_APPEND = 2,  // a row is about to get an automatic id, which is `id` or more
  LOG_ALSO = 3,    // row `id` may be replaced by the change just opened
  LOG_UNKNOWN = 4, // rows that cannot be named may be replaced by it
  LOG_CLOSE = 5,   // the last change still open is made, to row `id`
  LOG_TOUCH = 6,   // other columns of row `id` are about to change
  LOG_KINDS
} LogKind;

typedef struct {
  int64_t seq, stamp;
} Position;

typedef struct {
  Position end;
  Index first_id;
} Batch;

typedef struct {
  int64_t seq, id;
  LogKind kind;
} Opening;

// A zeroed follower knows no position.
typedef struct {
  // The positions visited since the last one known to be committed, each with the ids that changed on the way
  // to it. If a position has left the log, those are the rows that a rollback has changed back.
  ARRAY(Batch) batches;
  IdArray batch_ids;
  bool first_is_committed;
  ARRAY(Opening) openings; // innermost last

  // What the cache must do to be true at the last position. The cache clears these once it has.
  IdArray stale; // rows to read again, with repeats
  bool all_stale;
  bool look_for_lost; // rows may have gone unlogged
} Follower;

struct Table;

// Creates the log, or if the table is not new and has one, starts it afresh.
int log_restart(struct Table *table, bool is_new, char **error);
// Logs a change to a row of a table that owns its rows.
int log_append(struct Table *table, int64_t id, char **error);
// The failure for a log that is damaged in this way.
int log_damage(const struct Table *table, const char *how, char **error);
// Verifies C2, and every entry.
int log_check(struct Table *table, char **error);

// Moves the follower of the table's cache to the log's head, backing out first if need be.
int follower_advance(struct Table *table, Position head, char **error);
// Marks a row as stale, and as changed on the way to the last position.
Status follower_note(const Host *host, Follower *follower, int64_t id);
void follower_free(const Host *host, Follower *follower);

static inline bool follower_is_committed(const Follower *follower) {
  return follower->first_is_committed && follower->batches.count == 1;
}

#endif
