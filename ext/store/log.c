// Writes and reads the change log.
#include "ext/store/log.h"
#include "ext/base/statement.h"

// How often a table that owns its rows trims its log.
#define LOG_TRIM_EVERY 512
// Far from the end of the integers, where SQLite would pick the next seq at random.
#define LOG_LAST_SEQ ((int64_t)1 << 62)

enum { ENTRY_SEQ, ENTRY_STAMP, ENTRY_KIND, ENTRY_ID, ENTRY_COLUMNS };

int log_restart(Store *store, bool is_new, char **error) {
  const char *schema = store->schema, *name = store->name;
  return statement_run(store->connection->db, error,
                       "CREATE TABLE %s \"%w\".\"%w_log\"(seq INTEGER PRIMARY KEY, stamp, kind, id);"
                       "DELETE FROM \"%w\".\"%w_log\" WHERE seq IS NOT NULL;"
                       "INSERT INTO \"%w\".\"%w_log\"(stamp, kind, id) VALUES (random(), %d, 0)",
                       is_new ? "" : "IF NOT EXISTS", schema, name, schema, name, schema, name, LOG_TOUCH);
}

int log_append(Store *store, int64_t id, char **error) {
  sqlite3 *db = store->connection->db;
  ASSERT(!store->options.content);
  StoreQuery append;
  int code = query_open_at(&append, store, QUERY_APPEND_TO_LOG, id, error);
  query_next(&append, &code, error);
  query_close(&append);
  sqlite3_int64 seq = sqlite3_last_insert_rowid(db);
  if (code != SQLITE_OK || seq <= LOG_KEPT || seq % LOG_TRIM_EVERY != 0)
    return code;
  return statement_run(db, error, "DELETE FROM \"%w\".\"%w_log\" WHERE seq <= %lld", store->schema,
                       store->name, seq - LOG_KEPT);
}

static int log_damage(const Store *store, const char *how, char **error) {
  int code = store_damage(error_set(error, SQLITE_ERROR, "%s_log %s", store->name, how), error);
  return store_advise_rebuild(store, code, error);
}

static int check_log_entry(const StoreQuery *tail, char **error) {
  bool sound = true;
  for (int column = 0; column < ENTRY_COLUMNS; column++)
    sound = sound && sqlite3_column_type(tail->statement, column) == SQLITE_INTEGER;
  if (sound && query_integer(tail, ENTRY_KIND) >= 0 && query_integer(tail, ENTRY_KIND) < LOG_KINDS)
    return SQLITE_OK;
  return log_damage(tail->store, "has a malformed entry", error);
}

int log_check(Store *store, char **error) {
  StoreQuery tail;
  int code = query_open_at(&tail, store, QUERY_LOG_TAIL, INT64_MIN, error);
  for (int64_t last = 0, count = 0; query_next(&tail, &code, error); count++) {
    int64_t seq = query_integer(&tail, ENTRY_SEQ);
    code =
        count > 0 && seq - 1 != last ? log_damage(store, "has a gap", error) : check_log_entry(&tail, error);
    last = seq;
  }
  query_close(&tail);
  return code;
}

int log_read_head(StoreQuery *head, LogPosition *position, char **error) {
  ASSERT(head->kind == QUERY_LOG_HEAD);
  int code = SQLITE_OK;
  bool found = query_next(head, &code, error);
  TRY_SQL(code);
  // SQLite prepares a statement again after any change of schema, and those bypass the log.
  if (sqlite3_stmt_status(head->statement, SQLITE_STMTSTATUS_REPREPARE, 0))
    return SQLITE_SCHEMA;
  if (!found)
    return log_damage(head->store, "is empty", error);
  bool stamped = sqlite3_column_type(head->statement, ENTRY_STAMP) == SQLITE_INTEGER;
  *position = (LogPosition){query_integer(head, ENTRY_SEQ), query_integer(head, ENTRY_STAMP)};
  if (!stamped || position->seq < 1 || position->seq > LOG_LAST_SEQ)
    return log_damage(head->store, "has a malformed entry", error);
  return SQLITE_OK;
}

int log_open_at_start(LogReader *reader, Store *store, char **error) {
  reader->seq = 0;
  return query_open_at(&reader->tail, store, QUERY_LOG_TAIL, 1, error);
}

int log_open_after(LogReader *reader, Store *store, LogPosition position, char **error) {
  StoreQuery *tail = &reader->tail;
  reader->seq = position.seq;
  int code = query_open_at(tail, store, QUERY_LOG_TAIL, position.seq, error);
  if (!query_next(tail, &code, error) || query_integer(tail, ENTRY_SEQ) != position.seq ||
      query_integer(tail, ENTRY_STAMP) != position.stamp)
    query_close(tail);
  return code;
}

bool log_next(LogReader *reader, LogEntry *entry, int *code, char **error) {
  StoreQuery *tail = &reader->tail;
  if (!query_next(tail, code, error))
    return false;
  *code = check_log_entry(tail, error);
  if (*code != SQLITE_OK)
    return false;
  *entry = (LogEntry){query_integer(tail, ENTRY_SEQ), query_integer(tail, ENTRY_ID),
                      (LogKind)query_integer(tail, ENTRY_KIND)};
  if (reader->seq > 0 && entry->seq - 1 != reader->seq)
    *code = log_damage(tail->store, "has a gap", error);
  reader->seq = entry->seq;
  return *code == SQLITE_OK;
}

void log_close(LogReader *reader) { query_close(&reader->tail); }
