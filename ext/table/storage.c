// The tables that are stored beside a virtual table NAME. This is format 1:
//
//   NAME_config(key TEXT PRIMARY KEY, value) WITHOUT ROWID
//       version  the format
//       srid     the last SRID that a row has declared, in a map without the srid option
//       schema   where the content table is, for a table in temp
//       guard    the name of the guard index on the content table
//   NAME_rows(id INTEGER PRIMARY KEY, geom, x1 REAL, y1 REAL, x2 REAL, y2 REAL)
//       of a map that owns its rows: `geom` as given, or else all four numbers
//   NAME_rows(id INTEGER PRIMARY KEY, x REAL, y REAL, value)
//       of a sites table that owns its rows
//   NAME_log
//       see log.h; on a content table, triggers.c installs what writes it
#include "ext/table/table.h"

#include <string.h>

#define FORMAT_VERSION 1
#define GEOPACKAGE_PREFIX "gpkgext_"

// GDAL takes any other table in a GeoPackage for a layer, and fails on one whose module it lacks.
static int check_name(const Table *table, const char *name, char **error) {
  if (strcmp(table->schema, "temp") == 0 ||
      sqlite3_strnicmp(name, GEOPACKAGE_PREFIX, (int)strlen(GEOPACKAGE_PREFIX)) == 0)
    return SQLITE_OK;
  bool is_geopackage;
  TRY_SQL(statement_exists(table->connection->db, &is_geopackage, error,
                           "SELECT 1 FROM \"%w\".sqlite_master WHERE name = 'gpkg_contents' COLLATE NOCASE",
                           table->schema));
  if (!is_geopackage)
    return SQLITE_OK;
  return error_set(
      error, SQLITE_ERROR,
      "GDAL could no longer copy this GeoPackage: create it as temp.%s, which leaves no trace in the "
      "file, or store it as " GEOPACKAGE_PREFIX "%s",
      name, name);
}

int storage_set_config(Table *table, const char *key, const char *value, char **error) {
  return statement_run(table->connection->db, error,
                       "REPLACE INTO \"%w\".\"%w_config\"(key, value) VALUES (%Q, %Q)", table->schema,
                       table->name, key, value);
}

static int create_config(Table *table, bool is_new, char **error) {
  TRY_SQL(statement_run(table->connection->db, error,
                        "CREATE TABLE %s \"%w\".\"%w_config\"(key TEXT PRIMARY KEY, value) WITHOUT ROWID;"
                        "REPLACE INTO \"%w\".\"%w_config\"(key, value) VALUES ('version', %d)",
                        is_new ? "" : "IF NOT EXISTS", table->schema, table->name, table->schema, table->name,
                        FORMAT_VERSION));
  if (!table->options.content || strcmp(table->schema, "temp") != 0)
    return SQLITE_OK;
  TRY_SQL(content_find_schema(table, error));
  return storage_set_config(table, "schema", table->content.schema, error);
}

static int read_config_key(Table *table, const char *key, char **value, char **error) {
  return statement_text(table->connection->db, value, error,
                        "SELECT value FROM \"%w\".\"%w_config\" WHERE key = %Q", table->schema, table->name,
                        key);
}

// Fails with SQLITE_ERROR only for damage. A newer version is given back.
static int read_config(Table *table, int64_t *version, char **error) {
  sqlite3_stmt *query;
  int code = statement_prepare(table->connection->db, &query, error,
                               "SELECT value FROM \"%w\".\"%w_config\" WHERE key = 'version'", table->schema,
                               table->name);
  if (code == SQLITE_OK && statement_next(query, &code, error) &&
      sqlite3_column_type(query, 0) == SQLITE_INTEGER)
    *version = sqlite3_column_int64(query, 0);
  sqlite3_finalize(query);
  TRY_SQL(code);
  if (*version < 1)
    return error_set(error, SQLITE_ERROR, "%s_config has no version", table->name);
  if (*version > FORMAT_VERSION || !table->options.content)
    return SQLITE_OK;
  TRY_SQL(read_config_key(table, "guard", &table->content.guard, error));
  if (strcmp(table->schema, "temp") != 0)
    return text_replace(&table->content.schema, table->schema);
  TRY_SQL(read_config_key(table, "schema", &table->content.schema, error));
  return table->content.schema ? SQLITE_OK
                               : error_set(error, SQLITE_ERROR, "%s_config has no schema", table->name);
}

int storage_read_config(Table *table, char **error) {
  int64_t version = 0;
  int code = table_damage(read_config(table, &version, error), error);
  TRY_SQL(table_advise_rebuild(table, code, error));
  if (version > FORMAT_VERSION)
    return error_set(error, SQLITE_ERROR,
                     "it is stored in format %lld, which is newer than this release's format %d; upgrade the "
                     "geodesic extension",
                     (long long)version, FORMAT_VERSION);
  if (table->options.content && sqlite3_txn_state(table->connection->db, table->content.schema) < 0)
    return error_set(error, SQLITE_ERROR, "the database %s, which holds its content table, is not attached",
                     table->content.schema);
  return SQLITE_OK;
}

int storage_create(Table *table, char **error) {
  sqlite3 *db = table->connection->db;
  TRY_SQL(check_name(table, table->name, error));
  TRY_SQL(create_config(table, true, error));
  TRY_SQL(log_restart(table, true, error));
  if (!table->options.content)
    return statement_run(
        db, error, "CREATE TABLE \"%w\".\"%w_rows\"(id INTEGER PRIMARY KEY, %s)", table->schema, table->name,
        table->kind == TABLE_MAP ? "geom, x1 REAL, y1 REAL, x2 REAL, y2 REAL" : "x REAL, y REAL, value");
  TRY_SQL(table_describe(table, error));
  TRY_SQL(triggers_create(table, table->name, error));
  return triggers_guard(table, error);
}

int storage_rebuild(Table *table, char **error) {
  table_forget(table);
  cache_clear(table->connection, table->cache);
  int code = storage_read_config(table, error);
  if (code == SQLITE_CORRUPT_VTAB)
    code = table_damage(create_config(table, false, error), error);
  TRY_SQL(code);
  text_replace(error, NULL);
  TRY_SQL(table_describe(table, error));
  TRY_SQL(table_damage(log_restart(table, false, error), error));
  if (!table->options.content)
    return SQLITE_OK;
  TRY_SQL(triggers_drop(table, error));
  TRY_SQL(triggers_create(table, table->name, error));
  return triggers_guard(table, error);
}

// A newer format may hold things that we would leave behind, so only that stops a drop.
static int read_what_is_left(Table *table, char **error) {
  int64_t version = 0;
  int code = read_config(table, &version, error);
  TRY_SQL(code == SQLITE_ERROR ? text_replace(error, NULL) : code);
  return version > FORMAT_VERSION ? storage_read_config(table, error) : SQLITE_OK;
}

int storage_drop(Table *table, char **error) {
  sqlite3 *db = table->connection->db;
  TRY_SQL(read_what_is_left(table, error));
  // A table first: if another statement is reading, that fails before anything has changed.
  TRY_SQL(statement_run(db, error,
                        "DROP TABLE IF EXISTS \"%w\".\"%w_log\"; DROP TABLE IF EXISTS \"%w\".\"%w_config\"",
                        table->schema, table->name, table->schema, table->name));
  if (!table->options.content)
    return statement_run(db, error, "DROP TABLE IF EXISTS \"%w\".\"%w_rows\"", table->schema, table->name);
  TRY_SQL(triggers_drop(table, error));
  return triggers_drop_guard(table, error);
}

static int rename_stored(Table *table, const char *suffix, const char *name, char **error) {
  return statement_run(table->connection->db, error, "ALTER TABLE \"%w\".\"%w_%s\" RENAME TO \"%w_%s\"",
                       table->schema, table->name, suffix, name, suffix);
}

// The guard keeps its name, since SQLite lets no index be dropped during ALTER TABLE.
int storage_rename(Table *table, const char *name, char **error) {
  TRY_SQL(check_name(table, name, error));
  table_forget(table);
  TRY_SQL(table_describe(table, error));
  if (table->options.content) {
    // The triggers may have been missing, and then changes went unlogged.
    TRY_SQL(table_damage(log_restart(table, false, error), error));
    TRY_SQL(triggers_drop(table, error));
  } else {
    TRY_SQL(rename_stored(table, "rows", name, error));
  }
  TRY_SQL(rename_stored(table, "config", name, error));
  TRY_SQL(rename_stored(table, "log", name, error));
  return table->options.content ? triggers_create(table, name, error) : SQLITE_OK;
}
