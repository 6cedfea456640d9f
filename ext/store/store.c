// A store's memory, and the words for its failures.
#include "ext/store/store.h"
#include "ext/base/statement.h"

#include <string.h>

void content_free(Content *content) {
  sqlite3_free(content->schema);
  sqlite3_free(content->guard);
  sqlite3_free(content->table);
  sqlite3_free(content->key);
  for (ContentColumn which = 0; which < CONTENT_COLUMNS; which++)
    sqlite3_free(content->columns[which]);
}

int store_init(Store *store, Connection *connection, TableKind kind, const char *schema, const char *name,
               int option_count, const char *const *options, char **error) {
  *store = (Store){.connection = connection, .kind = kind};
  TRY_SQL(text_replace(&store->schema, schema));
  TRY_SQL(text_replace(&store->name, name));
  return options_parse(&store->options, kind, option_count, options, error);
}

void store_free(Store *store) {
  ASSERT(!store->connected);
  content_free(&store->content);
  options_free(&store->options);
  sqlite3_free(store->schema);
  sqlite3_free(store->name);
}

void store_connect(Store *store) {
  store->connected = true;
  connection_add_table(store->connection);
}

void store_disconnect(Store *store) {
  store->connected = false;
  store_forget(store);
  connection_remove_table(store->connection);
}

void store_forget(Store *store) {
  store->described = store->verified = false;
  store->generation++;
  for (QueryKind kind = 0; kind < QUERY_KINDS; kind++) {
    sqlite3_finalize(store->kept[kind]);
    store->kept[kind] = NULL;
  }
}

bool store_content_is_foreign(const Store *store) {
  return store->options.content && strcmp(store->content.schema, store->schema) != 0;
}

const sqlite3_file *store_file(const Store *store) {
  const char *schema = store->options.content ? store->content.schema : store->schema;
  ASSERT(schema);
  sqlite3_file *file = NULL;
  sqlite3_file_control(store->connection->db, schema, SQLITE_FCNTL_FILE_POINTER, (void *)&file);
  return file;
}

const char *store_command_column(const Store *store) {
  const char *const taken[] = {"x", "y", "value", store->options.columns[CONTENT_ROLE]};
  for (size_t i = 0; i < sizeof taken / sizeof *taken; i++)
    if (sqlite3_stricmp(store->name, taken[i]) == 0)
      return "command";
  return is_map_column(store->name) ? "command" : store->name;
}

int store_advise_rebuild(const Store *store, int code, char **error) {
  if (code != SQLITE_ERROR && code != SQLITE_CORRUPT_VTAB)
    return code;
  bool in_main = strcmp(store->schema, "main") == 0;
  return error_set(error, code, "%s; run INSERT INTO %s%w%s\"%w\"(\"%w\") VALUES ('rebuild')", *error,
                   in_main ? "" : "\"", in_main ? "" : store->schema, in_main ? "" : "\".", store->name,
                   store_command_column(store));
}

int store_damage(int code, char **error) {
  if (code != SQLITE_ERROR)
    return code;
  return error_set(error, SQLITE_CORRUPT_VTAB, "its stored tables are damaged: %s", *error);
}

int store_row_damage(const Store *store, int code, char **error) {
  return store->options.content ? code : store_damage(code, error);
}
