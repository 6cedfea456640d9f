// The memory of a table, and of the catalog that lists it.
#include "ext/table/table.h"
#include "ext/base/statement.h"
#include "ext/store/config.h"

Catalog *catalog_create(sqlite3 *db) {
  Catalog *catalog = sqlite3_malloc64(sizeof *catalog);
  if (catalog) {
    *catalog = (Catalog){.references = 1, .name_epoch = 1};
    connection_init(&catalog->connection, db);
  }
  return catalog;
}

Catalog *catalog_retain(Catalog *catalog) {
  catalog->references++;
  return catalog;
}

void catalog_release(void *catalog) {
  Catalog *released = catalog;
  if (--released->references > 0)
    return;
  registry_clear(&released->caches);
  sqlite3_free(released);
}

static int attach_cache(Table *table, int count, const char *const *arguments, bool reuse) {
  sqlite3_str *builder = sqlite3_str_new(NULL);
  sqlite3_str_appendf(builder, "%d", table->store.kind);
  for (int i = 3; i < count; i++)
    sqlite3_str_appendf(builder, ",%s", arguments[i]);
  char *definition;
  int code = text_finish(builder, &definition);
  if (code == SQLITE_OK)
    code = registry_attach(&table->catalog->caches, &table->store, definition, reuse, &table->cache);
  sqlite3_free(definition);
  return code;
}

int table_create(Catalog *catalog, TableKind kind, int count, const char *const *arguments, bool is_new,
                 Table **table, char **error) {
  Table *created = *table = sqlite3_malloc64(sizeof *created);
  if (!created)
    return SQLITE_NOMEM;
  *created = (Table){.references = 1, .catalog = catalog_retain(catalog)};
  int code = store_init(&created->store, &catalog->connection, kind, arguments[1], arguments[2], count - 3,
                        arguments + 3, error);
  if (code == SQLITE_ERROR && !is_new) { // an option from a newer format? Then that is the thing to say
    char *refusal = NULL;
    if (config_read(&created->store, &refusal) == SQLITE_ERROR)
      code = error_set(error, code, "%s", refusal);
    sqlite3_free(refusal);
  }
  return code == SQLITE_OK ? attach_cache(created, count, arguments, !is_new) : code;
}

Table *table_retain(Table *table) {
  table->references++;
  return table;
}

void table_release(Table *table) {
  while (table && --table->references == 0) {
    Table *map = table->map;
    store_free(&table->store);
    cache_release(table->cache);
    catalog_release(table->catalog);
    sqlite3_free(table->base.zErrMsg);
    sqlite3_free(table->alias);
    sqlite3_free(table);
    table = map;
  }
}

void table_connect(Table *table) {
  Catalog *catalog = table->catalog;
  store_connect(&table->store);
  table->next = catalog->tables;
  catalog->tables = table;
  catalog->name_epoch++;
}

void table_disconnect(Table *table) {
  Catalog *catalog = table->catalog;
  Table **link = &catalog->tables;
  while (*link != table)
    link = &(*link)->next;
  *link = table->next;
  catalog->name_epoch++;
  if (catalog->planned == table)
    catalog->planned = NULL;
  store_disconnect(&table->store);
}

int table_finish(Table *table, int code, char *error) {
  code = error_prefix(&error, code, table->store.name);
  return error_to_table(&table->base, code, error);
}
