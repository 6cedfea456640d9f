// From a name to a table.
#include "ext/table/lookup.h"
#include "ext/base/statement.h"
#include "ext/store/schema.h"

#include <string.h>

// As many as SQLite gives a statement whose schema keeps changing.
#define LOOKUP_ATTEMPTS 25

// Afterwards the table's xBestIndex has told the catalog which it is.
static int run_planner(Catalog *catalog, const char *schema, const char *name, char **error) {
  bool replanned = true;
  for (int attempt = 0; replanned && attempt < LOOKUP_ATTEMPTS; attempt++) {
    catalog->planned = NULL;
    TRY_SQL(schema_plan_name(catalog->connection.db, schema, name, &replanned, error));
  }
  return SQLITE_OK;
}

// Gives NULL for a name that is not ours, and fails only if it cannot tell.
static int find_by_planning(Catalog *catalog, const char *schema, const char *name, Table **table,
                            char **error) {
  int code = run_planner(catalog, schema, name, error);
  *table = catalog->planned;
  // A view plans the tables behind it.
  if (code != SQLITE_OK || (*table && (sqlite3_stricmp((*table)->store.name, name) != 0 ||
                                       (schema && sqlite3_stricmp((*table)->store.schema, schema) != 0))))
    *table = NULL;
  // Our xConnect starts its messages with the table's name; any other error means that the table is not ours.
  if (code == SQLITE_ERROR && !(sqlite3_strnicmp(*error, name, (int)strlen(name)) == 0 &&
                                strncmp(*error + strlen(name), ": ", 2) == 0))
    return text_replace(error, NULL);
  return code;
}

static int find_qualified(Catalog *catalog, const char *name, const char *dot, Table **table, char **error) {
  char *schema = sqlite3_mprintf("%.*s", (int)(dot - name), name);
  int code = schema ? find_by_planning(catalog, schema, dot + 1, table, error) : SQLITE_NOMEM;
  sqlite3_free(schema);
  return code;
}

// Takes the name as SQL would write it, with quotes around either part.
static int find_quoted(Catalog *catalog, const char *name, Table **table, char **error) {
  char *parts[2] = {NULL, NULL};
  int count = 0, code = SQLITE_OK;
  for (; code == SQLITE_OK && *name && count < 2; name += *name == '.') {
    sqlite3_str *plain = sqlite3_str_new(NULL);
    if (!unquote(&name, plain))
      while (*name && (count == 1 || *name != '.'))
        sqlite3_str_appendchar(plain, 1, *name++);
    code = text_finish(plain, &parts[count++]);
  }
  if (code == SQLITE_OK && count > 0 && !*name)
    code = find_by_planning(catalog, count == 2 ? parts[0] : NULL, parts[count - 1], table, error);
  sqlite3_free(parts[0]);
  sqlite3_free(parts[1]);
  return code;
}

static char *describe_refusal(sqlite3 *db, const char *name, const char *wanted) {
  if (sqlite3_table_column_metadata(db, NULL, name, NULL, NULL, NULL, NULL, NULL, NULL) != SQLITE_OK)
    return sqlite3_mprintf("no such %s: %s", wanted, name);
  return sqlite3_mprintf(
      "expected a %s, got the table %s; follow it with CREATE VIRTUAL TABLE and content=", wanted, name);
}

int table_find(Catalog *catalog, const char *name, const char *wanted, Table **table, char **error) {
  for (*table = catalog->tables; *table; *table = (*table)->next)
    if ((*table)->store.verified && (*table)->alias_epoch == catalog->name_epoch &&
        strcmp((*table)->alias, name) == 0)
      return SQLITE_OK;

  registry_remove_orphans(&catalog->caches);
  TRY_SQL(find_by_planning(catalog, NULL, name, table, error));
  const char *dot = strchr(name, '.');
  if (!*table && dot)
    TRY_SQL(find_qualified(catalog, name, dot, table, error));
  if (!*table && strpbrk(name, "\"`["))
    TRY_SQL(find_quoted(catalog, name, table, error));
  if (!*table) {
    *error = describe_refusal(catalog->connection.db, name, wanted);
    return *error ? SQLITE_ERROR : SQLITE_NOMEM;
  }
  TRY_SQL(text_replace(&(*table)->alias, name));
  (*table)->alias_epoch = catalog->name_epoch;
  return SQLITE_OK;
}

int table_find_map(Table *table, Table **map, char **error) {
  Catalog *catalog = table->catalog;
  *map = table->store.kind == TABLE_MAP ? table : table->map;
  if (table->store.kind == TABLE_MAP || table->map_epoch == catalog->name_epoch)
    return SQLITE_OK;
  // Its own schema comes first, so that a file means the same when it is attached to another.
  const char *name = table->store.options.map;
  TRY_SQL(find_by_planning(catalog, table->store.schema, name, map, error));
  if (!*map)
    TRY_SQL(table_find(catalog, name, "map", map, error));
  if ((*map)->store.kind != TABLE_MAP)
    return error_set(error, SQLITE_ERROR, "expected a map, got the sites table %s", name);
  table_retain(*map);
  table_release(table->map);
  table->map = *map;
  table->map_epoch = catalog->name_epoch;
  return SQLITE_OK;
}

int table_output(Table *table, Output *output, char **error) {
  Table *map;
  TRY_SQL(table_find_map(table, &map, error));
  int code = schema_describe(&map->store, error);
  *output = map->store.output;
  return map == table ? code : error_prefix(error, code, map->store.name);
}

bool table_should_retry(Table *table, int *code, int *attempts, char **error) {
  // What a disconnected table makes of a newer schema is not to be believed.
  bool misled = !table->store.connected && (*code == SQLITE_ERROR || *code == SQLITE_CORRUPT_VTAB);
  if (*code != SQLITE_SCHEMA && !misled)
    return false;
  table->catalog->name_epoch++;
  table->store.connection->epoch++;
  if (++*attempts < LOOKUP_ATTEMPTS)
    return text_replace(error, NULL) == SQLITE_OK;
  // Not SQLITE_SCHEMA, which would make SQLite run the user's statement again from its start.
  *code = error_set(error, SQLITE_BUSY, "the schema keeps changing");
  return false;
}
