// From a name to a table.
#include "ext/table/table.h"

#include <string.h>

// As many as SQLite gives a statement whose schema keeps changing.
#define ATTEMPTS 25

// Planning a query on the name connects the table by SQLite's own rules, and its xBestIndex tells us which it
// is. Running the query makes SQLite notice if another connection has changed the schema, and plan again.
static int run_planner(Connection *connection, const char *schema, const char *name, char **error) {
  int code = SQLITE_OK, replanned = 1;
  for (int attempt = 0; code == SQLITE_OK && replanned && attempt < ATTEMPTS; attempt++) {
    sqlite3_stmt *query;
    connection->planned = NULL;
    code = schema ? statement_prepare(connection->db, &query, error, "SELECT 1 FROM \"%w\".\"%w\" LIMIT 0",
                                      schema, name)
                  : statement_prepare(connection->db, &query, error, "SELECT 1 FROM \"%w\" LIMIT 0", name);
    if (code == SQLITE_OK) {
      statement_next(query, &code, error);
      replanned = sqlite3_stmt_status(query, SQLITE_STMTSTATUS_REPREPARE, 0);
    }
    sqlite3_finalize(query);
  }
  return code;
}

// Gives NULL for a name that is not ours, and fails only if it cannot tell.
static int plan(Connection *connection, const char *schema, const char *name, Table **table, char **error) {
  int code = run_planner(connection, schema, name, error);
  *table = connection->planned;
  // A view plans the tables behind it.
  if (code != SQLITE_OK || (*table && (sqlite3_stricmp((*table)->name, name) != 0 ||
                                       (schema && sqlite3_stricmp((*table)->schema, schema) != 0))))
    *table = NULL;
  // Our xConnect starts its messages with the table's name; any other error means that the table is not ours.
  if (code == SQLITE_ERROR && !(sqlite3_strnicmp(*error, name, (int)strlen(name)) == 0 &&
                                strncmp(*error + strlen(name), ": ", 2) == 0))
    return text_replace(error, NULL);
  return code;
}

static int plan_qualified(Connection *connection, const char *name, const char *dot, Table **table,
                          char **error) {
  char *schema = sqlite3_mprintf("%.*s", (int)(dot - name), name);
  int code = schema ? plan(connection, schema, dot + 1, table, error) : SQLITE_NOMEM;
  sqlite3_free(schema);
  return code;
}

// Takes the name as SQL would write it, with quotes around either part.
static int plan_quoted(Connection *connection, const char *name, Table **table, char **error) {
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
    code = plan(connection, count == 2 ? parts[0] : NULL, parts[count - 1], table, error);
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

int table_find(Connection *connection, const char *name, const char *wanted, Table **table, char **error) {
  for (*table = connection->tables; *table; *table = (*table)->next)
    if ((*table)->followed && (*table)->alias_naming == connection->naming &&
        strcmp((*table)->alias, name) == 0)
      return SQLITE_OK;

  cache_retire_orphans(connection);
  TRY_SQL(plan(connection, NULL, name, table, error));
  const char *dot = strchr(name, '.');
  if (!*table && dot)
    TRY_SQL(plan_qualified(connection, name, dot, table, error));
  if (!*table && strpbrk(name, "\"`["))
    TRY_SQL(plan_quoted(connection, name, table, error));
  if (!*table) {
    *error = describe_refusal(connection->db, name, wanted);
    return *error ? SQLITE_ERROR : SQLITE_NOMEM;
  }
  TRY_SQL(text_replace(&(*table)->alias, name));
  (*table)->alias_naming = connection->naming;
  return SQLITE_OK;
}

int table_find_map(Table *table, Table **map, char **error) {
  Connection *connection = table->connection;
  *map = table->kind == TABLE_MAP ? table : table->map;
  if (table->kind == TABLE_MAP || table->map_naming == connection->naming)
    return SQLITE_OK;
  // Its own schema comes first, so that a file means the same when it is attached to another.
  const char *name = table->options.map;
  TRY_SQL(plan(connection, table->schema, name, map, error));
  if (!*map)
    TRY_SQL(table_find(connection, name, "map", map, error));
  if ((*map)->kind != TABLE_MAP)
    return error_set(error, SQLITE_ERROR, "expected a map, got the sites table %s", name);
  table_retain(*map);
  table_release(table->map);
  table->map = *map;
  table->map_naming = connection->naming;
  return SQLITE_OK;
}

int table_output(Table *table, Output *output, char **error) {
  Table *map;
  TRY_SQL(table_find_map(table, &map, error));
  int code = table_describe(map, error);
  *output = map->cache->map.output;
  return map == table ? code : error_prefix(error, code, map->name);
}

bool table_should_retry(Table *table, int *code, int *attempts, char **error) {
  // What a disconnected table makes of a newer schema is not to be believed.
  bool misled = !table->connected && (*code == SQLITE_ERROR || *code == SQLITE_CORRUPT_VTAB);
  if (*code != SQLITE_SCHEMA && !misled)
    return false;
  table->connection->naming++;
  table->connection->epoch++;
  if (++*attempts < ATTEMPTS)
    return text_replace(error, NULL) == SQLITE_OK;
  // Not SQLITE_SCHEMA, which would make SQLite run the user's statement again from its start.
  *code = error_set(error, SQLITE_BUSY, "the schema keeps changing");
  return false;
}
