// The two modules, and the methods that create, connect, rename and drop their tables.
#include "ext/table/table.h"

#include <string.h>

static int declare(Table *table, char **error) {
  sqlite3 *db = table->connection->db;
  char *sql = sqlite3_mprintf("CREATE TABLE x(id INTEGER, %s, \"%w\" HIDDEN)",
                              table->kind == TABLE_MAP
                                  ? "geom, x1 REAL HIDDEN, y1 REAL HIDDEN, x2 REAL HIDDEN, y2 REAL HIDDEN, "
                                    "dx REAL HIDDEN, dy REAL HIDDEN, max_distance REAL HIDDEN"
                                  : "x REAL, y REAL, value NUMERIC, geom HIDDEN",
                              table_command_column(table));
  if (!sql)
    return SQLITE_NOMEM;
  int code = error_from_database(error, db, sqlite3_declare_vtab(db, sql));
  sqlite3_free(sql);
  TRY_SQL(code);
  TRY_SQL(sqlite3_vtab_config(db, SQLITE_VTAB_CONSTRAINT_SUPPORT, 1));
  return sqlite3_vtab_config(db, SQLITE_VTAB_INNOCUOUS);
}

// A table in temp reads other schemas, which its CREATE statement has not verified. If one has changed,
// SQLite reloads temp as well, and 3.40 then frees the table under construction. Only a failure is safe after
// that, and SQLITE_SCHEMA makes SQLite run the statement again. The open query keeps the schemas as they are.
static int hold_schemas(const Table *table, sqlite3_stmt **query, char **error) {
  sqlite3 *db = table->connection->db;
  if (strcmp(table->schema, "temp") != 0 || (table->kind == TABLE_MAP && !table->options.content))
    return SQLITE_OK;
  sqlite3_str *builder = sqlite3_str_new(NULL);
  for (int i = 0; sqlite3_db_name(db, i); i++)
    sqlite3_str_appendf(builder, " UNION ALL SELECT 1 FROM \"%w\".sqlite_master", sqlite3_db_name(db, i));
  char *others;
  int code = text_finish(builder, &others);
  if (code == SQLITE_OK)
    code = statement_prepare(db, query, error, "SELECT 1%s", others);
  sqlite3_free(others);
  if (code == SQLITE_OK && statement_next(*query, &code, error) &&
      sqlite3_stmt_status(*query, SQLITE_STMTSTATUS_REPREPARE, 0))
    return SQLITE_SCHEMA;
  return code;
}

static int create_stored(Table *table, char **error) {
  sqlite3 *db = table->connection->db;
  sqlite3_int64 last_rowid = sqlite3_last_insert_rowid(db);
  Table *map;
  sqlite3_stmt *held = NULL;
  int code = hold_schemas(table, &held, error);
  if (code == SQLITE_OK)
    code = table_find_map(table, &map, error);
  if (code == SQLITE_OK)
    code = storage_create(table, error);
  sqlite3_finalize(held);
  sqlite3_set_last_insert_rowid(db, last_rowid);
  table_forget(table);
  return code;
}

// Connecting reads nothing, so that a damaged table can still be rebuilt or dropped.
static int open_table(Connection *connection, int count, const char *const *arguments, bool is_new,
                      sqlite3_vtab **vtab, char **error) {
  TableKind kind = sqlite3_stricmp(arguments[0], MAP_MODULE) == 0 ? TABLE_MAP : TABLE_SITES;
  Table *table;
  char *message = NULL;
  int code = table_create(connection, kind, count, arguments, is_new, &table, &message);
  if (code == SQLITE_OK)
    code = declare(table, &message);
  if (code == SQLITE_OK && is_new)
    code = create_stored(table, &message);
  if (code != SQLITE_OK) {
    if (table && table->cache && is_new)
      cache_retire(connection, table->cache);
    if (table) // not `arguments`, which a failed change of schema frees
      code = error_prefix(&message, code, table->name);
    table_release(table);
    *error = message;
    return code;
  }
  table->connected = true;
  table->next = connection->tables;
  connection->tables = table;
  connection->naming++;
  *vtab = &table->base;
  return SQLITE_OK;
}

static int create(sqlite3 *db, void *connection, int count, const char *const *arguments, sqlite3_vtab **vtab,
                  char **error) {
  (void)db;
  return open_table(connection, count, arguments, true, vtab, error);
}

static int connect(sqlite3 *db, void *connection, int count, const char *const *arguments,
                   sqlite3_vtab **vtab, char **error) {
  (void)db;
  return open_table(connection, count, arguments, false, vtab, error);
}

static int disconnect(sqlite3_vtab *vtab) {
  Table *table = (Table *)vtab;
  Connection *connection = table->connection;
  Table **link = &connection->tables;
  while (*link != table)
    link = &(*link)->next;
  *link = table->next;
  table->connected = false;
  table_forget(table);
  connection->naming++;
  connection->epoch++;
  if (connection->planned == table)
    connection->planned = NULL;
  if (!connection->tables) {
    sqlite3_finalize(connection->poll);
    connection->poll = NULL;
  }
  table_release(table);
  return SQLITE_OK;
}

// Runs work that changes the schema, so that no callback can use the table while it is half done.
static int change_stored(Table *table, const char *new_name) {
  Connection *connection = table->connection;
  char *error = NULL;
  int code = connection_enter(connection, &error);
  if (code == SQLITE_OK) {
    sqlite3_int64 last_rowid = sqlite3_last_insert_rowid(connection->db);
    code = new_name ? storage_rename(table, new_name, &error) : storage_drop(table, &error);
    sqlite3_set_last_insert_rowid(connection->db, last_rowid);
    table_forget(table);
    connection_leave(connection);
  }
  return table_finish(table, code, error);
}

static int destroy(sqlite3_vtab *vtab) {
  Table *table = (Table *)vtab;
  TRY_SQL(change_stored(table, NULL));
  cache_retire(table->connection, table->cache);
  return disconnect(vtab);
}

// SQLite then connects the table under its new name, and that finds the cache.
static int rename_table(sqlite3_vtab *vtab, const char *name) {
  Table *table = (Table *)vtab;
  TRY_SQL(change_stored(table, name));
  TRY_SQL(text_replace(&table->cache->name, name));
  table->cache->map.name = table->cache->name;
  table->connection->naming++;
  table->connection->epoch++;
  return SQLITE_OK;
}

// The log makes every later statement right without these methods. They serve a SELECT that is held open
// across a rollback, and SQLite reports rollbacks only to a table that has xBegin and xSavepoint.
static int begin(sqlite3_vtab *vtab) {
  (void)vtab;
  return SQLITE_OK;
}

static int savepoint(sqlite3_vtab *vtab, int level) {
  (void)level;
  return begin(vtab);
}

static int rollback(sqlite3_vtab *vtab) {
  ((Table *)vtab)->connection->epoch++;
  return SQLITE_OK;
}

static int rollback_to(sqlite3_vtab *vtab, int level) {
  (void)level;
  return rollback(vtab);
}

// Not the log: in defensive mode, a content table's triggers could not write to a shadow table.
static int is_shadow_name(const char *suffix) {
  return sqlite3_stricmp(suffix, "rows") == 0 || sqlite3_stricmp(suffix, "config") == 0;
}

// xIntegrity came with SQLite 3.44. With older headers it goes where the newer structure has it.
static const struct {
  sqlite3_module methods;
  int (*integrity)(sqlite3_vtab *, const char *, const char *, int, char **);
} MODULE = {{
                .iVersion = 4,
                .xCreate = create,
                .xConnect = connect,
                .xBestIndex = scan_best_index,
                .xDisconnect = disconnect,
                .xDestroy = destroy,
                .xOpen = scan_open,
                .xClose = scan_close,
                .xFilter = scan_filter,
                .xNext = scan_next,
                .xEof = scan_eof,
                .xColumn = scan_column,
                .xRowid = scan_rowid,
                .xUpdate = write_update,
                .xBegin = begin,
                .xRollback = rollback,
                .xRename = rename_table,
                .xSavepoint = savepoint,
                .xRollbackTo = rollback_to,
                .xShadowName = is_shadow_name,
#if SQLITE_VERSION_NUMBER >= 3044000
                .xIntegrity = check_integrity,
#endif
            },
            check_integrity};

static void release_module(void *context) {
  Connection *connection = context;
  while (connection->caches)
    cache_retire(connection, connection->caches);
  connection_release(connection);
}

int modules_register(Connection *connection) {
  sqlite3 *db = connection->db;
  TRY_SQL(sqlite3_create_module_v2(db, SITES_MODULE, &MODULE.methods, connection_retain(connection),
                                   release_module));
  return sqlite3_create_module_v2(db, MAP_MODULE, &MODULE.methods, connection_retain(connection),
                                  release_module);
}
