// Writes the change log, and follows it forwards and backwards.
#include "ext/table/table.h"

// How often a table that owns its rows trims its log.
#define TRIM_EVERY 512
// A follower forgets the way back when it has more batches or ids than this.
#define WAY_BACK (4 * LOG_KEPT)
// How many open changes are read again at every check. Those below them wait until the writer has finished.
#define OPENINGS_WATCHED 16

enum { ENTRY_SEQ, ENTRY_STAMP, ENTRY_KIND, ENTRY_ID, ENTRY_COLUMNS };

int log_restart(Table *table, bool is_new, char **error) {
  const char *schema = table->schema, *name = table->name;
  return statement_run(table->connection->db, error,
                       "CREATE TABLE %s \"%w\".\"%w_log\"(seq INTEGER PRIMARY KEY, stamp, kind, id);"
                       "DELETE FROM \"%w\".\"%w_log\" WHERE seq IS NOT NULL;"
                       "INSERT INTO \"%w\".\"%w_log\"(stamp, kind, id) VALUES (random(), %d, 0)",
                       is_new ? "" : "IF NOT EXISTS", schema, name, schema, name, schema, name, LOG_TOUCH);
}

int log_append(Table *table, int64_t id, char **error) {
  sqlite3 *db = table->connection->db;
  Query append;
  int code = query_open_at(&append, table, SLOT_LOG, id, error);
  query_next(&append, &code, error);
  query_close(&append);
  sqlite3_int64 seq = sqlite3_last_insert_rowid(db);
  if (code != SQLITE_OK || seq <= LOG_KEPT || seq % TRIM_EVERY != 0)
    return code;
  return statement_run(db, error, "DELETE FROM \"%w\".\"%w_log\" WHERE seq <= %lld", table->schema,
                       table->name, seq - LOG_KEPT);
}

static int64_t entry_field(const Query *tail, int column) {
  return sqlite3_column_int64(tail->statement, column);
}

int log_damage(const Table *table, const char *how, char **error) {
  int code = table_damage(error_set(error, SQLITE_ERROR, "%s_log %s", table->name, how), error);
  return table_advise_rebuild(table, code, error);
}

static int check_entry(const Query *tail, char **error) {
  bool sound = true;
  for (int column = 0; column < ENTRY_COLUMNS; column++)
    sound = sound && sqlite3_column_type(tail->statement, column) == SQLITE_INTEGER;
  if (sound && entry_field(tail, ENTRY_KIND) >= 0 && entry_field(tail, ENTRY_KIND) < LOG_KINDS)
    return SQLITE_OK;
  return log_damage(tail->table, "has a malformed entry", error);
}

int log_check(Table *table, char **error) {
  Query tail;
  int code = query_open_at(&tail, table, SLOT_TAIL, INT64_MIN, error);
  for (int64_t last = 0, count = 0; query_next(&tail, &code, error); count++) {
    int64_t seq = entry_field(&tail, ENTRY_SEQ);
    code = count > 0 && seq - 1 != last ? log_damage(table, "has a gap", error) : check_entry(&tail, error);
    last = seq;
  }
  query_close(&tail);
  return code;
}

// ---- Following

void follower_free(const Host *host, Follower *follower) {
  ARRAY_FREE(host, &follower->batches);
  ARRAY_FREE(host, &follower->batch_ids);
  ARRAY_FREE(host, &follower->openings);
  ARRAY_FREE(host, &follower->stale);
  *follower = (Follower){0};
}

static Status mark_stale(const Host *host, Follower *follower, int64_t id) {
  // While a malformed row holds the cache back, the marks pile up.
  if (follower->stale.count > WAY_BACK)
    follower->all_stale = true;
  if (follower->all_stale || (follower->stale.count && follower->stale.at[follower->stale.count - 1] == id))
    return STATUS_OK;
  return ARRAY_PUSH(host, &follower->stale, id);
}

Status follower_note(const Host *host, Follower *follower, int64_t id) {
  if (follower->batches.count > 1) // nothing lies behind the first
    TRY(ARRAY_PUSH(host, &follower->batch_ids, id));
  return mark_stale(host, follower, id);
}

// One advance.
typedef struct {
  Table *table;
  const Host *host;
  Follower *follower;
  char **error;
  bool appended; // rows may have appeared at `first_appended` and above
  int64_t first_appended;
} Advance;

static Position last_position(const Follower *follower) {
  return follower->batches.at[follower->batches.count - 1].end;
}

static Status drop_batch(const Host *host, Follower *follower) {
  Index first = follower->batches.at[--follower->batches.count].first_id;
  while (follower->batch_ids.count > first)
    TRY(mark_stale(host, follower, follower->batch_ids.at[--follower->batch_ids.count]));
  return STATUS_OK;
}

// Drops the batches whose end has left the log. If any remains, leaves the tail at the entry of its end.
static int back_out(const Advance *advance, Query *tail, Position head) {
  Follower *follower = advance->follower;
  int code = SQLITE_OK;
  while (code == SQLITE_OK && follower->batches.count) {
    Position end = last_position(follower);
    if (end.seq <= head.seq) {
      code = query_open_at(tail, advance->table, SLOT_TAIL, end.seq, advance->error);
      if (query_next(tail, &code, advance->error) && entry_field(tail, ENTRY_SEQ) == end.seq &&
          entry_field(tail, ENTRY_STAMP) == end.stamp)
        break;
      query_close(tail);
    }
    if (code == SQLITE_OK)
      code = error_from_status(advance->error, drop_batch(advance->host, follower));
  }
  int64_t last_seq = follower->batches.count ? last_position(follower).seq : INT64_MIN;
  while (follower->openings.count && follower->openings.at[follower->openings.count - 1].seq >= last_seq + 1)
    follower->openings.count--;
  return code;
}

// Marks what an open change may have touched by now.
static Status revisit(Advance *advance, const Opening *opening) {
  if (opening->kind == LOG_UNKNOWN) {
    advance->follower->look_for_lost = true;
    return STATUS_OK;
  }
  if (opening->kind != LOG_APPEND)
    return mark_stale(advance->host, advance->follower, opening->id);
  if (!advance->appended || opening->id < advance->first_appended)
    advance->first_appended = opening->id;
  advance->appended = true;
  return mark_stale(advance->host, advance->follower, -1);
}

// Closes the innermost open change. One that was ignored or cut short has no LOG_CLOSE, so this may close
// that one instead: it has finished too, and the other is merely watched for longer.
static Status close_change(Advance *advance) {
  Follower *follower = advance->follower;
  while (follower->openings.count) {
    Opening opening = follower->openings.at[--follower->openings.count];
    TRY(revisit(advance, &opening));
    if (opening.kind == LOG_OPEN || opening.kind == LOG_APPEND)
      break;
  }
  return STATUS_OK;
}

static Status follow_entry(Advance *advance, Opening entry) {
  Follower *follower = advance->follower;
  if (advance->table->content.loses_rows && entry.kind != LOG_CHANGE && entry.kind != LOG_CLOSE) {
    if (entry.kind == LOG_TOUCH)
      entry.kind = LOG_UNKNOWN;
    follower->look_for_lost = true;
  }
  if (entry.kind == LOG_TOUCH)
    return STATUS_OK;
  if (entry.kind != LOG_UNKNOWN)
    TRY(follower_note(advance->host, follower, entry.kind == LOG_APPEND ? -1 : entry.id));
  if (entry.kind == LOG_CHANGE)
    return STATUS_OK;
  if (entry.kind == LOG_CLOSE)
    return close_change(advance);
  TRY(revisit(advance, &entry));
  return ARRAY_PUSH(advance->host, &follower->openings, entry);
}

// `seq` is that of the entry before the next, or 0 if that is not known.
static int follow_entries(Advance *advance, Query *tail, int64_t seq) {
  int code = SQLITE_OK;
  while (query_next(tail, &code, advance->error)) {
    TRY_SQL(check_entry(tail, advance->error));
    Opening entry = {entry_field(tail, ENTRY_SEQ), entry_field(tail, ENTRY_ID),
                     (LogKind)entry_field(tail, ENTRY_KIND)};
    if (seq > 0 && entry.seq - 1 != seq)
      return log_damage(advance->table, "has a gap", advance->error);
    seq = entry.seq;
    code = error_from_status(advance->error, follow_entry(advance, entry));
  }
  return code;
}

static int move_to(Advance *advance, Position head, bool writing) {
  Follower *follower = advance->follower;
  Query tail = {0};
  int code = back_out(advance, &tail, head);
  int64_t seq = follower->batches.count ? last_position(follower).seq : 0;
  if (code == SQLITE_OK && !follower->batches.count) {
    follower->all_stale = true;
    follower->first_is_committed = false;
    if (writing) // we may be in the middle of a change, and only the log can tell
      code = query_open_at(&tail, advance->table, SLOT_TAIL, 1, advance->error);
  }
  if (code == SQLITE_OK && seq != head.seq) {
    code = error_from_status(advance->error, ARRAY_PUSH(advance->host, &follower->batches,
                                                        (Batch){head, follower->batch_ids.count}));
    if (code == SQLITE_OK && tail.statement)
      code = follow_entries(advance, &tail, seq);
  }
  query_close(&tail);
  return code;
}

// Notes the rows that may have got automatic ids. Open changes then watch only the ids above those.
static int note_appended(Advance *advance, Index first_watched) {
  Follower *follower = advance->follower;
  Query rows;
  int code = query_open_at(&rows, advance->table, SLOT_RANGE, advance->first_appended, advance->error);
  int64_t last = advance->first_appended;
  while (query_next(&rows, &code, advance->error)) {
    last = entry_field(&rows, ROW_ID);
    code = error_from_status(advance->error, follower_note(advance->host, follower, last));
  }
  query_close(&rows);
  for (Index i = first_watched; i < follower->openings.count; i++)
    if (follower->openings.at[i].kind == LOG_APPEND && follower->openings.at[i].id < last)
      follower->openings.at[i].id = last;
  return code;
}

// Once no statement is writing, every open change has been made or given up.
static int revisit_openings(Advance *advance, bool writing) {
  Follower *follower = advance->follower;
  Index count = follower->openings.count;
  Index first = writing && count > OPENINGS_WATCHED ? count - OPENINGS_WATCHED : 0;
  for (Index i = first; i < count; i++)
    TRY_SQL(error_from_status(advance->error, revisit(advance, &follower->openings.at[i])));
  if (count && advance->table->content.loses_rows)
    follower->look_for_lost = true;
  if (!writing)
    follower->openings.count = 0;
  return advance->appended ? note_appended(advance, first) : SQLITE_OK;
}

int follower_advance(Table *table, Position head, char **error) {
  Connection *connection = table->connection;
  Follower *follower = &table->cache->follower;
  bool moved = !follower->batches.count || last_position(follower).seq != head.seq ||
               last_position(follower).stamp != head.stamp;
  if (!moved && !follower->openings.count && follower_is_committed(follower))
    return SQLITE_OK;

  bool committed = sqlite3_txn_state(connection->db, table->schema) != SQLITE_TXN_WRITE;
  bool writing = !committed && table->options.content && (moved || follower->openings.count) &&
                 connection_is_writing(connection);
  Advance advance = {.table = table, .host = &connection->host, .follower = follower, .error = error};
  int code = moved ? move_to(&advance, head, writing) : SQLITE_OK;
  if (code == SQLITE_OK)
    code = revisit_openings(&advance, writing);
  if (code != SQLITE_OK) {
    follower_free(&connection->host, follower);
  } else if (committed || follower->batches.count > WAY_BACK || follower->batch_ids.count > WAY_BACK) {
    follower->batches.at[0] = (Batch){head, 0};
    follower->batches.count = 1;
    follower->batch_ids.count = 0;
    follower->first_is_committed = committed;
  }
  return code;
}
