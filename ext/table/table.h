// What the files of ext/table/ share. A map and a sites table differ only in what a row holds, and a table
// that owns its rows from one with content= only in which table is read and who writes the log.
//
// T1. A Table is one xConnect. A Cache is what has been built from the rows; it outlives xDisconnect, so that
//     a change of schema costs no build. Both are counted references.
// T2. A cache is true for the last position of its follower, except for what the follower marks as stale.
// T3. A statement is out of its slot while in use, since a step can disconnect the table. A table that is not
//     connected keeps none, or sqlite3_close would fail.
// T4. SQLite puts xDisconnect off while the application keeps a statement on the table, so a connected table
//     may be out of date. One that is `followed` finds out, when its head statement is prepared again; any
//     other must be looked up anew before it answers.
//
// Messages do not name the table: the methods and leases that SQLite calls add that.
#ifndef GEODESIC_TABLE_H
#define GEODESIC_TABLE_H

#include "ext/format/read.h"
#include "ext/statement.h"
#include "ext/table/log.h"
#include "ext/table/options.h"

#define MAP_MODULE "geodesic"
#define SITES_MODULE "geodesic_sites"

// The columns that users see. The last takes commands.
enum { MAP_ID, MAP_GEOM, MAP_X1, MAP_Y1, MAP_X2, MAP_Y2, MAP_DX, MAP_DY, MAP_MAX_DISTANCE, MAP_COMMAND };

enum { SITE_ID, SITE_X, SITE_Y, SITE_VALUE, SITE_GEOM, SITE_COMMAND };

// The columns of a row as read, from whichever table holds it. The numbers are x1, y1, x2, y2 or x, y, value.
enum { ROW_ID, ROW_GEOM, ROW_NUMBERS };

typedef struct Cache {
  struct Cache *next;
  int references;
  char *schema, *name;
  char *definition; // the module and its arguments
  Map map;          // of a sites table, only `output` is used: that of the map that the sites were read for
  Sites *sites;
  Follower follower;
  int64_t data_version; // of another schema that holds the content
  int32_t first_srid;   // what row `first_srid_id` declares, or 0 if no row has declared any
  int64_t first_srid_id;
} Cache;

// The content table as it is now. A role that no column plays is NULL.
typedef struct {
  char *schema, *guard; // from NAME_config; `guard` may be NULL
  char *table, *key, *columns[ROLE_COUNT];
  int32_t srid;    // as registered, or 0
  bool loses_rows; // it has a unique index through which REPLACE can delete a row unlogged
} Content;

typedef enum {
  SLOT_ROW,      // ?1
  SLOT_RANGE,    // ?1 to ?2
  SLOT_REVERSED, // the same, descending
  SLOT_DATA_VERSION,
  SLOT_HEAD,
  SLOT_TAIL, // entries from ?1 on
  SLOT_LOG,
  SLOT_LAST_ID,
  SLOT_INSERT, // the parameters of these two are the columns of a row, and then the old id
  SLOT_UPDATE,
  SLOT_DELETE,
  SLOT_SRID,
  SLOT_COUNT
} Slot;

typedef struct Table {
  sqlite3_vtab base;
  struct Table *next;
  int references;
  bool connected;
  Connection *connection;
  TableKind kind;
  char *schema, *name;
  Options options;
  Cache *cache;

  // What is known of the schema. table_forget clears it.
  bool described;           // the format is ours, and `content` and the srid are filled in
  bool followed;            // the same, found within a snapshot, and the triggers are there
  const sqlite3_file *file; // that held the rows when it was followed
  Content content;
  sqlite3_stmt *slots[SLOT_COUNT];
  unsigned generation; // of the slots

  // Lookups by name, each good while connection->naming stays as recorded.
  char *alias; // the last name that led here
  uint64_t alias_naming;
  struct Table *map; // the one that a sites table names
  uint64_t map_naming;
} Table;

// ---- module.c: the methods that create, connect, rename and drop

int modules_register(Connection *connection);

// ---- table.c: a table's memory and statements

// The arguments are those of xConnect. `*table` needs releasing after a failure too.
int table_create(Connection *connection, TableKind kind, int count, const char *const *arguments, bool is_new,
                 Table **table, char **error);
Table *table_retain(Table *table);
// Accepts NULL.
void table_release(Table *table);
void table_forget(Table *table);
// Does nothing if the table is described already.
int table_describe(Table *table, char **error);
// The name of the hidden column that takes commands.
const char *table_command_column(const Table *table);
// Adds the rebuild command to the message of a failure, as its cure.
int table_advise_rebuild(const Table *table, int code, char **error);
// Ends a method: names the table in the message, and hands that to SQLite.
int table_finish(Table *table, int code, char *error);
// Every SQLITE_CORRUPT_VTAB comes from here: a plain SQLITE_ERROR met in our own tables is damage.
int table_damage(int code, char **error);
// table_damage if the table owns its rows.
int table_row_damage(const Table *table, int code, char **error);

// A zeroed query is closed.
typedef struct {
  sqlite3_stmt *statement;
  Table *table;
  Slot slot;
  unsigned generation;
} Query;

// The table must be described, unless the slot is the head's.
int query_open(Query *query, Table *table, Slot slot, char **error);
// The same, with ?1 bound. A range runs from there to the end.
int query_open_at(Query *query, Table *table, Slot slot, int64_t first, char **error);
// As statement_next. Does not step if `*code` is already a failure.
bool query_next(Query *query, int *code, char **error);
void query_close(Query *query);

// ---- storage.c: the shadow tables and their version

int storage_create(Table *table, char **error);
int storage_drop(Table *table, char **error);
int storage_rename(Table *table, const char *name, char **error);
// The rebuild command.
int storage_rebuild(Table *table, char **error);
// Refuses another version of the format, and fills in the content's schema and guard.
int storage_read_config(Table *table, char **error);
int storage_set_config(Table *table, const char *key, const char *value, char **error);

// ---- columns.c: the columns of a table in the content's schema

// Columns of the rows of PRAGMA index_list.
enum { INDEX_NAME = 1, INDEX_UNIQUE, INDEX_ORIGIN, INDEX_PARTIAL };

int pragma_open(const Table *table, const char *pragma, const char *argument, sqlite3_stmt **rows,
                char **error);

typedef struct {
  char *name;       // as stored, for the caller to free; NULL if there is no such column
  bool has_default; // that REPLACE puts in the place of a NULL
  bool is_generated;
} Column;

// Without a name, finds a column of the primary key.
int column_find(const Table *table, const char *of, const char *name, Column *column, char **error);
// Replaces `*spelling` with the stored spelling of the name, or with NULL if it is NULL or there is no such
// column.
int column_spell(const Table *table, const char *of, const char *name, char **spelling, char **error);

// ---- content.c: finding the content table and its columns

// Decides which schema the content is in, once, when the table is created.
int content_find_schema(Table *table, char **error);
// Fills in the table, key, columns and srid.
int content_describe(Table *table, char **error);
// Whether the content is in another schema, whose other connections do not fire our triggers.
bool content_is_foreign(const Table *table);
void content_free(Content *content);

// ---- triggers.c: the triggers and the guard index on a content table

// Creates the triggers as for a table called `name`. The content must be described.
int triggers_create(Table *table, const char *name, char **error);
int triggers_drop(Table *table, char **error);
// Creates the guard index, unless it is there or the content is foreign.
int triggers_guard(Table *table, char **error);
int triggers_drop_guard(Table *table, char **error);
// Fills in the names that the triggers use, which follow renames. Leaves them NULL if the triggers are gone.
int triggers_read_names(const Table *table, Content *names, char **error);
// Fails unless they are all there and watch the right columns. Sets `loses_rows`.
int triggers_verify(Table *table, char **error);

// ---- row.c: what a row holds

// A zeroed row is empty. It may be reused.
typedef struct {
  int64_t id;
  Shape shape;
  bool has_site;
  Site site;
  int32_t srid; // as declared, or 0
} Row;

// Reads the row that a query is at. `output` is that of the map. The message names the row.
int row_read(const Query *query, const Output *output, Row *row, char **error);
// These read one value, and refuse a declared srid that is not the map's.
int row_read_walls(const Table *table, const Output *output, sqlite3_value *geom, Row *row, char **error);
int row_read_point(const Table *table, const Output *output, sqlite3_value *geom, Row *row, char **error);
// These two put the column's name in the message.
int row_read_number(sqlite3_value *value, const char *name, double *number, char **error);
int row_read_coordinate(const Grid *grid, sqlite3_value *value, const char *name, double *number,
                        int64_t *steps, char **error);

extern const char *const END_NAMES[4];

typedef struct {
  bool exists;
  double ends[4]; // as given, if they were given as numbers
  Point points[2];
} Edge;

// These two are for a query that is at a row of a map. The edge exists if the row is one edge.
int row_read_ends(const Query *query, Edge *edge, char **error);
bool row_has_numbers(const Query *query);
bool row_is_edge(const Row *row);
// Adds the row's id to the message of a failure.
int row_blame(int64_t id, int code, char **error);
// The failure for a row whose srid is not that of another row.
int row_mixed_srids(int32_t srid, int32_t other_srid, int64_t other_id, char **error);

// ---- cache.c: keeping what is built true to the rows

// Gives the table the cache that is kept under its name, or a new one.
int cache_attach(Table *table, const char *definition, bool reuse);
void cache_release(Connection *connection, Cache *cache);
// Stops keeping the cache for later connects.
void cache_retire(Connection *connection, Cache *cache);
// Retires the caches of tables that are gone without our having dropped them.
void cache_retire_orphans(Connection *connection);
// Frees what is built.
void cache_clear(Connection *connection, Cache *cache);

// Holds one state of the database for as long as it is open. A zeroed snapshot is closed.
typedef struct {
  Query head;
  Position position;
} Snapshot;

// SQLITE_SCHEMA means: look the table up again, and retry. The snapshot needs closing after a failure too.
int snapshot_open(Snapshot *snapshot, Table *table, char **error);
void snapshot_close(Snapshot *snapshot);
// `output` is that of the map.
int cache_catch_up(const Snapshot *snapshot, const Output *output, char **error);
// The rows that the cache holds.
Status cache_ids(const Cache *cache, IdArray *ids);
// The ids are ascending.
bool ids_contain(const IdArray *ids, int64_t id);

// ---- lookup.c: from a name to a table

// The table is good until the next SQL runs, unless retained. It is of either kind; `wanted` is for messages.
int table_find(Connection *connection, const char *name, const char *wanted, Table **table, char **error);
// The map that a sites table names, or a map itself. It is good while the table is.
int table_find_map(Table *table, Table **map, char **error);
// The grid, format and srid of that map, without building it.
int table_output(Table *table, Output *output, char **error);
// Whether to try again, after work on a table has ended with `code`. If so, it clears the message.
bool table_should_retry(Table *table, int *code, int *attempts, char **error);

// ---- lease.c

// Brings the table's cache up to date, and that of a sites table's map. The connection must have been
// entered.
int table_refresh(Table *table, char **error);

// ---- scan.c: the methods that read

int scan_best_index(sqlite3_vtab *vtab, sqlite3_index_info *info);
int scan_open(sqlite3_vtab *vtab, sqlite3_vtab_cursor **cursor);
int scan_close(sqlite3_vtab_cursor *cursor);
int scan_filter(sqlite3_vtab_cursor *cursor, int plan, const char *unused, int count, sqlite3_value **values);
int scan_next(sqlite3_vtab_cursor *cursor);
int scan_eof(sqlite3_vtab_cursor *cursor);
int scan_column(sqlite3_vtab_cursor *cursor, sqlite3_context *context, int column);
int scan_rowid(sqlite3_vtab_cursor *cursor, sqlite3_int64 *rowid);

// ---- write.c: xUpdate, and write_map.c and write_sites.c: the columns of each kind

int write_update(sqlite3_vtab *vtab, int count, sqlite3_value **values, sqlite3_int64 *rowid);

// One row on its way in.
typedef struct {
  Table *table;
  int64_t id;
  sqlite3_value **columns; // as users see them
  const Query *old;        // at the row being updated; NULL for an insert
  sqlite3_stmt *store;     // its parameter i + 1 is column i of the row
} Write;

// Whether the statement gives the column a value. In SQLite 3.40, an UPDATE with FROM gives every column one.
bool write_gives(const Write *write, int column);
// Whether it gives the column something other than the number, or the NULL, that it read as.
bool write_changes_number(const Write *write, int column, bool had_number, double old);
// Binds columns of the row to what they hold now.
int write_keep(const Write *write, int first, int count);
void write_numbers(const Write *write, const double *numbers, int count);

// Each validates the columns and binds them to `store`. It changes no row.
int write_bind_map(const Write *write, char **error);
int write_bind_site(const Write *write, char **error);

// ---- check.c

int check_integrity(sqlite3_vtab *vtab, const char *schema, const char *name, int flags, char **report);

#endif
