// Creates, describes, renames and drops all that a table stores.
#include "ext/store/schema.h"
#include "ext/base/statement.h"
#include "ext/store/config.h"
#include "ext/store/content.h"
#include "ext/store/log.h"
#include "ext/store/saved.h"
#include "ext/store/triggers.h"

#include <string.h>

#define GEOPACKAGE_PREFIX "gpkgext_"

// GDAL takes any other table in a GeoPackage for a layer, and fails on one whose module it lacks.
static int check_name_in_geopackage(const Store *store, const char *name, char **error) {
  if (strcmp(store->schema, "temp") == 0 ||
      sqlite3_strnicmp(name, GEOPACKAGE_PREFIX, (int)strlen(GEOPACKAGE_PREFIX)) == 0)
    return SQLITE_OK;
  bool is_geopackage;
  TRY_SQL(statement_exists(store->connection->db, &is_geopackage, error,
                           "SELECT 1 FROM \"%w\".sqlite_master WHERE name = 'gpkg_contents' COLLATE NOCASE",
                           store->schema));
  if (!is_geopackage)
    return SQLITE_OK;
  return error_set(
      error, SQLITE_ERROR,
      "GDAL could no longer copy this GeoPackage: create it as temp.%s, which leaves no trace in the "
      "file, or store it as " GEOPACKAGE_PREFIX "%s",
      name, name);
}

static int create_config(Store *store, bool is_new, char **error) {
  TRY_SQL(config_create(store, is_new, error));
  if (!store->options.content || strcmp(store->schema, "temp") != 0)
    return SQLITE_OK;
  TRY_SQL(content_find_schema(store, error));
  return config_set(store, "schema", store->content.schema, error);
}

int schema_describe(Store *store, char **error) {
  if (store->described)
    return SQLITE_OK;
  TRY_SQL(config_read(store, error));
  const Options *options = &store->options;
  if (options->content)
    TRY_SQL(content_describe(store, error));
  store->output =
      (Output){options->scene.grid, options->format, options->has_srid ? options->srid : store->content.srid,
               is_sphere(options->scene.surface), options->scene.has_arcs};
  store->described = true;
  return SQLITE_OK;
}

int schema_create(Store *store, char **error) {
  sqlite3 *db = store->connection->db;
  TRY_SQL(check_name_in_geopackage(store, store->name, error));
  TRY_SQL(create_config(store, true, error));
  TRY_SQL(log_restart(store, true, error));
  if (!store->options.content)
    return statement_run(db, error, "CREATE TABLE \"%w\".\"%w_rows\"(id INTEGER PRIMARY KEY, %s%s)",
                         store->schema, store->name,
                         store->kind == TABLE_MAP ? "geom, x1 REAL, y1 REAL, x2 REAL, y2 REAL"
                                                  : "x REAL, y REAL, value",
                         store->options.scene.has_roles ? ", role" : "");
  TRY_SQL(schema_describe(store, error));
  TRY_SQL(triggers_create(store, store->name, error));
  return triggers_guard(store, error);
}

int schema_rebuild(Store *store, char **error) {
  store_forget(store);
  int code = config_read(store, error);
  if (code == SQLITE_CORRUPT_VTAB)
    code = store_damage(create_config(store, false, error), error);
  TRY_SQL(code);
  text_replace(error, NULL);
  TRY_SQL(schema_describe(store, error));
  TRY_SQL(store_damage(saved_delete(store, error), error));
  TRY_SQL(store_damage(log_restart(store, false, error), error));
  if (!store->options.content)
    return SQLITE_OK;
  TRY_SQL(triggers_drop(store, error));
  TRY_SQL(triggers_create(store, store->name, error));
  return triggers_guard(store, error);
}

int schema_drop(Store *store, char **error) {
  sqlite3 *db = store->connection->db;
  TRY_SQL(config_read_what_is_left(store, error));
  // A table first: if another statement is reading, that fails before anything has changed.
  TRY_SQL(statement_run(db, error,
                        "DROP TABLE IF EXISTS \"%w\".\"%w_log\"; DROP TABLE IF EXISTS \"%w\".\"%w_config\"",
                        store->schema, store->name, store->schema, store->name));
  if (!store->options.content)
    return statement_run(db, error, "DROP TABLE IF EXISTS \"%w\".\"%w_rows\"", store->schema, store->name);
  TRY_SQL(triggers_drop(store, error));
  return triggers_drop_guard(store, error);
}

static int rename_stored(Store *store, const char *suffix, const char *name, char **error) {
  return statement_run(store->connection->db, error, "ALTER TABLE \"%w\".\"%w_%s\" RENAME TO \"%w_%s\"",
                       store->schema, store->name, suffix, name, suffix);
}

// The guard keeps its name, since SQLite lets no index be dropped during ALTER TABLE.
int schema_rename(Store *store, const char *name, char **error) {
  TRY_SQL(check_name_in_geopackage(store, name, error));
  store_forget(store);
  TRY_SQL(schema_describe(store, error));
  if (store->options.content) {
    // The triggers may have been missing, and then changes went unlogged.
    TRY_SQL(store_damage(log_restart(store, false, error), error));
    TRY_SQL(triggers_drop(store, error));
  } else {
    TRY_SQL(rename_stored(store, "rows", name, error));
  }
  TRY_SQL(rename_stored(store, "config", name, error));
  TRY_SQL(rename_stored(store, "log", name, error));
  return store->options.content ? triggers_create(store, name, error) : SQLITE_OK;
}

int schema_hold_all(const Store *store, sqlite3_stmt **query, char **error) {
  sqlite3 *db = store->connection->db;
  if (strcmp(store->schema, "temp") != 0 || (store->kind == TABLE_MAP && !store->options.content))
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

int schema_plan_name(sqlite3 *db, const char *schema, const char *name, bool *replanned, char **error) {
  sqlite3_stmt *query;
  int code = schema
                 ? statement_prepare(db, &query, error, "SELECT 1 FROM \"%w\".\"%w\" LIMIT 0", schema, name)
                 : statement_prepare(db, &query, error, "SELECT 1 FROM \"%w\" LIMIT 0", name);
  if (code == SQLITE_OK) {
    statement_next(query, &code, error);
    *replanned = sqlite3_stmt_status(query, SQLITE_STMTSTATUS_REPREPARE, 0);
  }
  sqlite3_finalize(query);
  return code;
}
