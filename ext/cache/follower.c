// Follows the change log, forwards and backwards.
#include "ext/cache/follower.h"

// A follower forgets the way back when it has more batches or ids than this.
#define LONGEST_WAY_BACK (4 * LOG_KEPT)
// How many open changes are read again at every check. Those below them wait until the writer has finished.
#define OPEN_CHANGES_WATCHED 16

void follower_free(const Host *host, Follower *follower) {
  ARRAY_FREE(host, &follower->batches);
  ARRAY_FREE(host, &follower->batch_ids);
  ARRAY_FREE(host, &follower->open_changes);
  ARRAY_FREE(host, &follower->stale);
  *follower = (Follower){0};
}

static const RowPass WHOLE_PASS = {true, INT64_MIN};

void follower_mark_all(Follower *follower) {
  follower->reread = WHOLE_PASS;
  follower->stale.count = 0;
}

static Status mark_stale(const Host *host, Follower *follower, int64_t id) {
  // While a malformed row holds the cache back, the marks pile up.
  if (follower->stale.count > LONGEST_WAY_BACK)
    follower_mark_all(follower);
  if ((follower->reread.is_due && id >= follower->reread.next_id) ||
      (follower->stale.count && follower->stale.at[follower->stale.count - 1] == id))
    return STATUS_OK;
  return ARRAY_PUSH(host, &follower->stale, id);
}

Status follower_record_change(const Host *host, Follower *follower, int64_t id) {
  // Nothing lies behind the first batch.
  return follower->batches.count > 1 ? ARRAY_PUSH(host, &follower->batch_ids, id) : STATUS_OK;
}

// Marks a row as stale, and as changed on the way to the last position.
static Status follower_note(const Host *host, Follower *follower, int64_t id) {
  TRY(follower_record_change(host, follower, id));
  return mark_stale(host, follower, id);
}

// One advance.
typedef struct {
  Store *store;
  const Host *host;
  Follower *follower;
  char **error;
  bool appended; // rows may have appeared at `first_appended` and above
  int64_t first_appended;
} LogAdvance;

static LogPosition last_position(const Follower *follower) {
  return follower->batches.at[follower->batches.count - 1].end;
}

Status follower_copy(const Host *host, Follower *copy, const Follower *follower) {
  copy->batches.count = copy->batch_ids.count = copy->open_changes.count = copy->stale.count = 0;
  copy->first_is_committed = false;
  copy->reread = follower->reread;
  copy->find_lost = follower->find_lost;
  if (!follower->batches.count || follower->open_changes.count)
    return STATUS_OK;
  for (Index i = 0; i < follower->stale.count; i++)
    TRY(ARRAY_PUSH(host, &copy->stale, follower->stale.at[i]));
  return ARRAY_PUSH(host, &copy->batches, (LogBatch){last_position(follower), 0});
}

static Status drop_batch(const Host *host, Follower *follower) {
  Index first = follower->batches.at[--follower->batches.count].first_id;
  while (follower->batch_ids.count > first)
    TRY(mark_stale(host, follower, follower->batch_ids.at[--follower->batch_ids.count]));
  return STATUS_OK;
}

// Drops the batches whose end has left the log. If any remains, opens the reader after its end.
static int back_out(const LogAdvance *advance, LogReader *reader, LogPosition head) {
  Follower *follower = advance->follower;
  while (follower->batches.count) {
    if (last_position(follower).seq <= head.seq)
      TRY_SQL(log_open_after(reader, advance->store, last_position(follower), advance->error));
    if (log_is_open(reader))
      break;
    TRY_SQL(error_from_status(advance->error, drop_batch(advance->host, follower)));
  }
  int64_t last_seq = follower->batches.count ? last_position(follower).seq : INT64_MIN;
  while (follower->open_changes.count &&
         follower->open_changes.at[follower->open_changes.count - 1].seq >= last_seq + 1)
    follower->open_changes.count--;
  return SQLITE_OK;
}

// Marks what an open change may have touched by now.
static Status revisit_change(LogAdvance *advance, const LogEntry *change) {
  if (change->kind == LOG_UNKNOWN) {
    advance->follower->find_lost = WHOLE_PASS;
    return STATUS_OK;
  }
  if (change->kind != LOG_APPEND)
    return mark_stale(advance->host, advance->follower, change->id);
  if (!advance->appended || change->id < advance->first_appended)
    advance->first_appended = change->id;
  advance->appended = true;
  return mark_stale(advance->host, advance->follower, -1);
}

// Closes the innermost open change. One that was ignored or cut short has no LOG_CLOSE, so this may close
// that one instead: it has finished too, and the other is merely watched for longer.
static Status close_change(LogAdvance *advance) {
  Follower *follower = advance->follower;
  while (follower->open_changes.count) {
    LogEntry change = follower->open_changes.at[--follower->open_changes.count];
    TRY(revisit_change(advance, &change));
    if (change.kind == LOG_OPEN || change.kind == LOG_APPEND)
      break;
  }
  return STATUS_OK;
}

static Status follow_entry(LogAdvance *advance, LogEntry entry) {
  Follower *follower = advance->follower;
  if (advance->store->content.loses_rows && entry.kind != LOG_CHANGE && entry.kind != LOG_CLOSE) {
    if (entry.kind == LOG_TOUCH)
      entry.kind = LOG_UNKNOWN;
    follower->find_lost = WHOLE_PASS;
  }
  if (entry.kind == LOG_TOUCH)
    return STATUS_OK;
  if (entry.kind != LOG_UNKNOWN)
    TRY(follower_note(advance->host, follower, entry.kind == LOG_APPEND ? -1 : entry.id));
  if (entry.kind == LOG_CHANGE)
    return STATUS_OK;
  if (entry.kind == LOG_CLOSE)
    return close_change(advance);
  TRY(revisit_change(advance, &entry));
  return ARRAY_PUSH(advance->host, &follower->open_changes, entry);
}

static int move_to_head(LogAdvance *advance, LogPosition head, bool writing) {
  Follower *follower = advance->follower;
  LogReader reader = {0};
  int code = back_out(advance, &reader, head);
  int64_t seq = follower->batches.count ? last_position(follower).seq : 0;
  if (code == SQLITE_OK && !follower->batches.count) {
    follower_mark_all(follower);
    follower->first_is_committed = false;
    if (writing) // we may be in the middle of a change, and only the log can tell
      code = log_open_at_start(&reader, advance->store, advance->error);
  }
  if (code == SQLITE_OK && seq != head.seq) {
    code = error_from_status(advance->error, ARRAY_PUSH(advance->host, &follower->batches,
                                                        (LogBatch){head, follower->batch_ids.count}));
    for (LogEntry entry; log_is_open(&reader) && log_next(&reader, &entry, &code, advance->error);)
      code = error_from_status(advance->error, follow_entry(advance, entry));
  }
  log_close(&reader);
  return code;
}

// Notes the rows that may have got automatic ids. Open changes then watch only the ids above those.
static int note_appended(LogAdvance *advance, Index first_watched) {
  Follower *follower = advance->follower;
  StoreQuery rows;
  int code = query_open_at(&rows, advance->store, QUERY_RANGE, advance->first_appended, advance->error);
  int64_t last = advance->first_appended;
  while (query_next(&rows, &code, advance->error)) {
    last = query_integer(&rows, ROW_ID);
    code = error_from_status(advance->error, follower_note(advance->host, follower, last));
  }
  query_close(&rows);
  for (Index i = first_watched; i < follower->open_changes.count; i++)
    if (follower->open_changes.at[i].kind == LOG_APPEND && follower->open_changes.at[i].id < last)
      follower->open_changes.at[i].id = last;
  return code;
}

// Once no statement is writing, every open change has been made or given up.
static int revisit_open_changes(LogAdvance *advance, bool writing) {
  Follower *follower = advance->follower;
  Index count = follower->open_changes.count;
  Index first = writing && count > OPEN_CHANGES_WATCHED ? count - OPEN_CHANGES_WATCHED : 0;
  for (Index i = first; i < count; i++)
    TRY_SQL(error_from_status(advance->error, revisit_change(advance, &follower->open_changes.at[i])));
  if (count && advance->store->content.loses_rows)
    follower->find_lost = WHOLE_PASS;
  if (!writing)
    follower->open_changes.count = 0;
  return advance->appended ? note_appended(advance, first) : SQLITE_OK;
}

int follower_advance(Follower *follower, Store *store, LogPosition head, char **error) {
  Connection *connection = store->connection;
  bool moved = !follower->batches.count || last_position(follower).seq != head.seq ||
               last_position(follower).stamp != head.stamp;
  if (!moved && !follower->open_changes.count && follower_is_committed(follower))
    return SQLITE_OK;

  bool was_behind = follower_has_marks(follower);
  bool committed = sqlite3_txn_state(connection->db, store->schema) != SQLITE_TXN_WRITE;
  bool writing = !committed && store->options.content && (moved || follower->open_changes.count) &&
                 connection_is_writing(connection);
  LogAdvance advance = {.store = store, .host = &connection->host, .follower = follower, .error = error};
  int code = moved ? move_to_head(&advance, head, writing) : SQLITE_OK;
  if (code == SQLITE_OK)
    code = revisit_open_changes(&advance, writing);
  // A lost row is noticed only if the cache holds it. One that it had yet to read could come back unnoticed.
  bool way_back_is_unsure = was_behind && follower->find_lost.is_due;
  if (code != SQLITE_OK) {
    follower_free(&connection->host, follower);
  } else if (committed || way_back_is_unsure || follower->batches.count > LONGEST_WAY_BACK ||
             follower->batch_ids.count > LONGEST_WAY_BACK) {
    follower->batches.at[0] = (LogBatch){head, 0};
    follower->batches.count = 1;
    follower->batch_ids.count = 0;
    follower->first_is_committed = committed;
  }
  return code;
}
