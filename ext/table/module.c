// The two modules, and the methods that create, connect, rename and drop their tables.
#include "ext/table/module.h"
#include "ext/base/statement.h"
#include "ext/store/schema.h"
#include "ext/table/check.h"
#include "ext/table/lookup.h"
#include "ext/table/scan.h"
#include "ext/table/update.h"

static int declare_table(Table *table, char **error) {
  sqlite3 *db = table->store.connection->db;
  sqlite3_str *builder = sqlite3_str_new(NULL);
  sqlite3_str_appendall(builder,
                        table->store.kind == TABLE_MAP
                            ? "CREATE TABLE x(id INTEGER, geom, x1 REAL HIDDEN, y1 REAL HIDDEN, x2 REAL "
                              "HIDDEN, y2 REAL HIDDEN, "
                              "dx REAL HIDDEN, dy REAL HIDDEN, max_distance REAL HIDDEN"
                            : "CREATE TABLE x(id INTEGER, x REAL, y REAL, value NUMERIC, geom HIDDEN");
  if (table->store.options.scene.has_roles)
    sqlite3_str_appendf(builder, ", \"%w\" TEXT", table->store.options.columns[CONTENT_ROLE]);
  sqlite3_str_appendf(builder, ", \"%w\" HIDDEN)", store_command_column(&table->store));
  char *sql;
  int code = text_finish(builder, &sql);
  if (code == SQLITE_OK)
    code = error_from_database(error, db, sqlite3_declare_vtab(db, sql));
  sqlite3_free(sql);
  TRY_SQL(code);
  TRY_SQL(sqlite3_vtab_config(db, SQLITE_VTAB_CONSTRAINT_SUPPORT, 1));
  return sqlite3_vtab_config(db, SQLITE_VTAB_INNOCUOUS);
}

static int create_stored(Table *table, char **error) {
  sqlite3 *db = table->store.connection->db;
  sqlite3_int64 last_rowid = sqlite3_last_insert_rowid(db);
  Table *map;
  sqlite3_stmt *held = NULL;
  int code = schema_hold_all(&table->store, &held, error);
  if (code == SQLITE_OK)
    code = table_find_map(table, &map, error);
  if (code == SQLITE_OK)
    code = schema_create(&table->store, error);
  sqlite3_finalize(held);
  sqlite3_set_last_insert_rowid(db, last_rowid);
  store_forget(&table->store);
  return code;
}

// Connecting reads nothing, so that a damaged table can still be rebuilt or dropped.
static int open_table(Catalog *catalog, int count, const char *const *arguments, bool is_new,
                      sqlite3_vtab **vtab, char **error) {
  TableKind kind = sqlite3_stricmp(arguments[0], MAP_MODULE) == 0 ? TABLE_MAP : TABLE_SITES;
  Table *table;
  char *message = NULL;
  int code = table_create(catalog, kind, count, arguments, is_new, &table, &message);
  if (code == SQLITE_OK)
    code = declare_table(table, &message);
  if (code == SQLITE_OK && is_new)
    code = create_stored(table, &message);
  if (code != SQLITE_OK) {
    if (table && table->cache && is_new)
      registry_remove(&catalog->caches, table->cache);
    if (table) // not `arguments`, which a failed change of schema frees
      code = error_prefix(&message, code, table->store.name);
    table_release(table);
    *error = message;
    return code;
  }
  table_connect(table);
  *vtab = &table->base;
  return SQLITE_OK;
}

static int module_create(sqlite3 *db, void *catalog, int count, const char *const *arguments,
                         sqlite3_vtab **vtab, char **error) {
  (void)db;
  return open_table(catalog, count, arguments, true, vtab, error);
}

static int module_connect(sqlite3 *db, void *catalog, int count, const char *const *arguments,
                          sqlite3_vtab **vtab, char **error) {
  (void)db;
  return open_table(catalog, count, arguments, false, vtab, error);
}

static int module_disconnect(sqlite3_vtab *vtab) {
  Table *table = (Table *)vtab;
  table_disconnect(table);
  table_release(table);
  return SQLITE_OK;
}

// Runs work that changes the schema, so that no callback can use the table while it is half done.
static int change_stored(Table *table, const char *new_name) {
  Catalog *catalog = table->catalog;
  char *error = NULL;
  int code = connection_enter(&catalog->connection, &error);
  if (code == SQLITE_OK) {
    sqlite3_int64 last_rowid = sqlite3_last_insert_rowid(catalog->connection.db);
    code = new_name ? schema_rename(&table->store, new_name, &error) : schema_drop(&table->store, &error);
    sqlite3_set_last_insert_rowid(catalog->connection.db, last_rowid);
    store_forget(&table->store);
    connection_leave(&catalog->connection);
  }
  return table_finish(table, code, error);
}

static int module_destroy(sqlite3_vtab *vtab) {
  Table *table = (Table *)vtab;
  TRY_SQL(change_stored(table, NULL));
  registry_remove(&table->catalog->caches, table->cache);
  return module_disconnect(vtab);
}

// SQLite then connects the table under its new name, and that finds the cache.
static int module_rename(sqlite3_vtab *vtab, const char *name) {
  Table *table = (Table *)vtab;
  TRY_SQL(change_stored(table, name));
  TRY_SQL(registry_rename(&table->catalog->caches, table->cache, name));
  table->catalog->name_epoch++;
  table->store.connection->epoch++;
  return SQLITE_OK;
}

// The log makes every later statement right without these methods. They serve a SELECT that is held open
// across a rollback, and SQLite reports rollbacks only to a table that has xBegin and xSavepoint.
static int module_begin(sqlite3_vtab *vtab) {
  (void)vtab;
  return SQLITE_OK;
}

static int module_savepoint(sqlite3_vtab *vtab, int level) {
  (void)level;
  return module_begin(vtab);
}

static int module_rollback(sqlite3_vtab *vtab) {
  ((Table *)vtab)->store.connection->epoch++;
  return SQLITE_OK;
}

static int module_rollback_to(sqlite3_vtab *vtab, int level) {
  (void)level;
  return module_rollback(vtab);
}

// Not the log: in defensive mode, a content table's triggers could not write to a shadow table.
static int is_shadow_name(const char *suffix) {
  return sqlite3_stricmp(suffix, "rows") == 0 || sqlite3_stricmp(suffix, "config") == 0;
}

// xIntegrity came with SQLite 3.44. With older headers it goes where the newer structure has it.
static const struct {
  sqlite3_module methods;
  int (*integrity)(sqlite3_vtab *, const char *, const char *, int, char **);
} TABLE_MODULE = {{
                      .iVersion = 4,
                      .xCreate = module_create,
                      .xConnect = module_connect,
                      .xBestIndex = scan_best_index,
                      .xDisconnect = module_disconnect,
                      .xDestroy = module_destroy,
                      .xOpen = scan_open,
                      .xClose = scan_close,
                      .xFilter = scan_filter,
                      .xNext = scan_next,
                      .xEof = scan_eof,
                      .xColumn = scan_column,
                      .xRowid = scan_rowid,
                      .xUpdate = table_update,
                      .xBegin = module_begin,
                      .xRollback = module_rollback,
                      .xRename = module_rename,
                      .xSavepoint = module_savepoint,
                      .xRollbackTo = module_rollback_to,
                      .xShadowName = is_shadow_name,
#if SQLITE_VERSION_NUMBER >= 3044000
                      .xIntegrity = table_integrity,
#endif
                  },
                  table_integrity};

int modules_register(Catalog *catalog) {
  sqlite3 *db = catalog->connection.db;
  TRY_SQL(sqlite3_create_module_v2(db, SITES_MODULE, &TABLE_MODULE.methods, catalog_retain(catalog),
                                   catalog_release));
  return sqlite3_create_module_v2(db, MAP_MODULE, &TABLE_MODULE.methods, catalog_retain(catalog),
                                  catalog_release);
}
