// ext/store owns what a map or a sites table keeps in the database, and every SQL statement on it. It builds
// nothing in memory.
//
// Beside a virtual table NAME, whose CREATE statement holds the options, this is stored:
//
//   NAME_config(key TEXT PRIMARY KEY, value) WITHOUT ROWID
//       version  the format
//       srid     in a map without the srid option, a code common to all the rows that declare any
//       schema   where the content table is, for a table in temp
//       guard    the name of the guard index on the content table
//       saved N  chunk N of what 'save' has stored, with N in ten digits from 0; see saved.h
//   NAME_rows(id INTEGER PRIMARY KEY, geom, x1 REAL, y1 REAL, x2 REAL, y2 REAL)
//       of a map that owns its rows: `geom` as given, or else all four numbers. With the option role, a last
//       column `role` holds that as given.
//   NAME_rows(id INTEGER PRIMARY KEY, x REAL, y REAL, value)
//       of a sites table that owns its rows
//   NAME_log(seq INTEGER PRIMARY KEY, stamp, kind, id)
//       which rows have changed; see log.h
//   NAME_before_insert to NAME_after_delete, and NAME_guard
//       with content=, and then no NAME_rows: six triggers that write the log, and an index; see triggers.h
//
// The version is the oldest format that has all that the table uses, so that as many releases as can open it
// do. Format 2 adds the options dissolve, role, snap and clearance, the column `role`, and saved chunks. The
// version only keeps older releases out: the options and the keys, and never the version, tell which columns
// and tables there are.
//
// A map and a sites table differ only in what a row holds, and a table that owns its rows from one with
// content= only in which table is read and who writes the log. To read every row of either:
//
//     TRY_SQL(schema_describe(store, error));
//     StoreQuery rows;
//     int code = query_open_at(&rows, store, QUERY_RANGE, INT64_MIN, error);
//     while (query_next(&rows, &code, error))
//       code = row_read(&rows, &store->output, &row, error);
//     query_close(&rows);
//
// D1. A statement is out of `kept` while in use, since a step can disconnect the table. A store that is not
//     connected keeps none, or sqlite3_close would fail.
// D2. SQLite puts xDisconnect off while the application keeps a statement on the table, so a connected store
//     may be out of date. One that is `verified` finds out, when the statement that reads its log's head is
//     prepared again; any other must be looked up anew before it answers.
//
// Messages do not name the table: the methods and leases that SQLite calls add that.
#ifndef GEODESIC_STORE_STORE_H
#define GEODESIC_STORE_STORE_H

#include "ext/base/connection.h"
#include "ext/base/error.h"
#include "ext/store/options.h"

// The content table as it is now. A column that is not in use is NULL.
typedef struct {
  char *schema, *guard; // from NAME_config; `guard` may be NULL
  char *table, *key, *columns[CONTENT_COLUMNS];
  int32_t srid;    // as registered, or 0
  bool loses_rows; // it has a unique index through which REPLACE can delete a row unlogged
} Content;

void content_free(Content *content);

// The statements that are kept prepared. query.c has their text.
typedef enum {
  QUERY_ROW,      // the row with id ?1
  QUERY_RANGE,    // those from ?1 to ?2
  QUERY_REVERSED, // the same, descending
  QUERY_DATA_VERSION,
  QUERY_LOG_HEAD,
  QUERY_LOG_TAIL, // entries from ?1 on
  QUERY_APPEND_TO_LOG,
  QUERY_LAST_ID,
  QUERY_INSERT, // the parameters of these two are the columns of a row, and then the old id
  QUERY_UPDATE,
  QUERY_DELETE,
  QUERY_SRID,
  QUERY_KINDS
} QueryKind;

typedef struct {
  Connection *connection;
  TableKind kind;
  char *schema, *name;
  Options options;
  bool connected; // from xConnect to xDisconnect

  // What is known of the schema. store_forget clears it.
  bool described;           // the format is ours, and `content` and `output` are filled in
  bool verified;            // the same, found within a snapshot, and the triggers are there
  const sqlite3_file *file; // that held the rows when it was verified
  Content content;
  Output output; // of a map
  sqlite3_stmt *kept[QUERY_KINDS];
  unsigned generation; // of `kept`
} Store;

// Reads nothing. The options are the arguments of CREATE VIRTUAL TABLE. It needs freeing after a failure too.
int store_init(Store *store, Connection *connection, TableKind kind, const char *schema, const char *name,
               int option_count, const char *const *options, char **error);
// It must not be connected.
void store_free(Store *store);
void store_connect(Store *store);
void store_disconnect(Store *store);
void store_forget(Store *store);

// Whether the content is in another schema, whose other connections do not fire our triggers.
bool store_content_is_foreign(const Store *store);
// The file that holds the rows now. The configuration must have been read.
const sqlite3_file *store_file(const Store *store);

// The name of the hidden column that takes commands.
const char *store_command_column(const Store *store);
// Adds the rebuild command to the message of a failure, as its cure.
int store_advise_rebuild(const Store *store, int code, char **error);
// Every SQLITE_CORRUPT_VTAB comes from here: a plain SQLITE_ERROR met in our own tables is damage.
int store_damage(int code, char **error);
// store_damage if the table owns its rows.
int store_row_damage(const Store *store, int code, char **error);

#endif
