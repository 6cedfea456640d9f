// Reads and writes NAME_config.
#include "ext/store/config.h"
#include "ext/base/statement.h"

#include <string.h>

#define NEWEST_FORMAT 2

int config_set(Store *store, const char *key, const char *value, char **error) {
  return statement_run(store->connection->db, error,
                       "REPLACE INTO \"%w\".\"%w_config\"(key, value) VALUES (%Q, %Q)", store->schema,
                       store->name, key, value);
}

int config_set_version(Store *store, int version, char **error) {
  return statement_run(store->connection->db, error,
                       "REPLACE INTO \"%w\".\"%w_config\"(key, value) VALUES ('version', %d)", store->schema,
                       store->name, version);
}

int config_create(Store *store, bool is_new, char **error) {
  TRY_SQL(statement_run(store->connection->db, error,
                        "CREATE TABLE %s \"%w\".\"%w_config\"(key TEXT PRIMARY KEY, value) WITHOUT ROWID",
                        is_new ? "" : "IF NOT EXISTS", store->schema, store->name));
  return config_set_version(store, store->options.stored_format, error);
}

static int read_config_key(Store *store, const char *key, char **value, char **error) {
  return statement_text(store->connection->db, value, error,
                        "SELECT value FROM \"%w\".\"%w_config\" WHERE key = %Q", store->schema, store->name,
                        key);
}

// Fails with SQLITE_ERROR only for damage. A newer version is given back.
static int read_config_keys(Store *store, int64_t *version, char **error) {
  sqlite3_stmt *query;
  int code = statement_prepare(store->connection->db, &query, error,
                               "SELECT value FROM \"%w\".\"%w_config\" WHERE key = 'version'", store->schema,
                               store->name);
  if (code == SQLITE_OK && statement_next(query, &code, error) &&
      sqlite3_column_type(query, 0) == SQLITE_INTEGER)
    *version = sqlite3_column_int64(query, 0);
  sqlite3_finalize(query);
  TRY_SQL(code);
  if (*version < 1)
    return error_set(error, SQLITE_ERROR, "%s_config has no version", store->name);
  if (*version > NEWEST_FORMAT || !store->options.content)
    return SQLITE_OK;
  TRY_SQL(read_config_key(store, "guard", &store->content.guard, error));
  if (strcmp(store->schema, "temp") != 0)
    return text_replace(&store->content.schema, store->schema);
  TRY_SQL(read_config_key(store, "schema", &store->content.schema, error));
  return store->content.schema ? SQLITE_OK
                               : error_set(error, SQLITE_ERROR, "%s_config has no schema", store->name);
}

int config_read(Store *store, char **error) {
  int64_t version = 0;
  int code = store_damage(read_config_keys(store, &version, error), error);
  TRY_SQL(store_advise_rebuild(store, code, error));
  if (version > NEWEST_FORMAT)
    return error_set(error, SQLITE_ERROR,
                     "it is stored in format %lld, which is newer than this release's format %d; upgrade the "
                     "geodesic extension",
                     (long long)version, NEWEST_FORMAT);
  if (store->options.content && sqlite3_txn_state(store->connection->db, store->content.schema) < 0)
    return error_set(error, SQLITE_ERROR, "the database %s, which holds its content table, is not attached",
                     store->content.schema);
  return SQLITE_OK;
}

// A newer format may hold things that we would leave behind, so only that stops a drop.
int config_read_what_is_left(Store *store, char **error) {
  int64_t version = 0;
  int code = read_config_keys(store, &version, error);
  TRY_SQL(code == SQLITE_ERROR ? text_replace(error, NULL) : code);
  return version > NEWEST_FORMAT ? config_read(store, error) : SQLITE_OK;
}
