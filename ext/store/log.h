// The change log, NAME_log. It says which rows to read again, never what they hold, so an entry too many does
// no harm.
//
// L1. Every change to a row is logged before it is made, by the same statement, so one rollback undoes both.
// L2. `seq` has no gaps, and the log is never empty. A rollback frees numbers for reuse, so a position is a
//     seq together with its random stamp.
// L3. Only about the last LOG_KEPT entries are kept. A reader whose position is gone reads every row again;
//     starting the log afresh therefore makes all readers do so.
#ifndef GEODESIC_STORE_LOG_H
#define GEODESIC_STORE_LOG_H

#include "ext/store/query.h"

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
} LogPosition;

typedef struct {
  int64_t seq, id;
  LogKind kind;
} LogEntry;

// Creates the log, or if the store is not new and has one, starts it afresh.
int log_restart(Store *store, bool is_new, char **error);
// Logs a change to a row of a store that owns its rows.
int log_append(Store *store, int64_t id, char **error);
// Verifies L2, and every entry.
int log_check(Store *store, char **error);

// Steps an open QUERY_LOG_HEAD, which from then on holds one state of the database until it is closed.
// SQLITE_SCHEMA means that the schema has changed since the statement was prepared.
int log_read_head(StoreQuery *head, LogPosition *position, char **error);

// Reads entries in order. A zeroed reader is closed.
typedef struct {
  StoreQuery tail;
  int64_t seq; // of the entry before the next, or 0 if that is not known
} LogReader;

int log_open_at_start(LogReader *reader, Store *store, char **error);
// Opens it after the position, or leaves it closed if the log no longer has that.
int log_open_after(LogReader *reader, Store *store, LogPosition position, char **error);

static inline bool log_is_open(const LogReader *reader) { return reader->tail.statement; }

// As query_next. A gap or a malformed entry is a failure.
bool log_next(LogReader *reader, LogEntry *entry, int *code, char **error);
void log_close(LogReader *reader);

#endif
