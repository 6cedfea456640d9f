// A table's memory, and the statements that it keeps.
#include "ext/table/table.h"

#include <string.h>

static int attach_cache(Table *table, int count, const char *const *arguments, bool reuse) {
  sqlite3_str *builder = sqlite3_str_new(NULL);
  sqlite3_str_appendf(builder, "%d", table->kind);
  for (int i = 3; i < count; i++)
    sqlite3_str_appendf(builder, ",%s", arguments[i]);
  char *definition;
  int code = text_finish(builder, &definition);
  if (code == SQLITE_OK)
    code = cache_attach(table, definition, reuse);
  sqlite3_free(definition);
  return code;
}

int table_create(Connection *connection, TableKind kind, int count, const char *const *arguments, bool is_new,
                 Table **table, char **error) {
  Table *created = *table = sqlite3_malloc64(sizeof *created);
  if (!created)
    return SQLITE_NOMEM;
  *created = (Table){.references = 1, .connection = connection_retain(connection), .kind = kind};
  TRY_SQL(text_replace(&created->schema, arguments[1]));
  TRY_SQL(text_replace(&created->name, arguments[2]));
  int code = options_parse(&created->options, kind, count - 3, arguments + 3, error);
  if (code == SQLITE_ERROR && !is_new) { // an option from a newer format? Then that is the thing to say
    char *refusal = NULL;
    if (storage_read_config(created, &refusal) == SQLITE_ERROR)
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
    content_free(&table->content);
    options_free(&table->options);
    cache_release(table->connection, table->cache);
    connection_release(table->connection);
    sqlite3_free(table->base.zErrMsg);
    sqlite3_free(table->schema);
    sqlite3_free(table->name);
    sqlite3_free(table->alias);
    sqlite3_free(table);
    table = map;
  }
}

void table_forget(Table *table) {
  table->described = table->followed = false;
  table->generation++;
  for (Slot slot = 0; slot < SLOT_COUNT; slot++) {
    sqlite3_finalize(table->slots[slot]);
    table->slots[slot] = NULL;
  }
}

int table_describe(Table *table, char **error) {
  if (table->described)
    return SQLITE_OK;
  TRY_SQL(storage_read_config(table, error));
  if (table->options.content)
    TRY_SQL(content_describe(table, error));
  if (table->kind == TABLE_MAP)
    table->cache->map.output.srid = table->options.has_srid ? table->options.srid : table->content.srid;
  table->described = true;
  return SQLITE_OK;
}

const char *table_command_column(const Table *table) {
  static const char *const TAKEN[] = {"id", "geom", "x1",    "y1",    "x2",  "y2",      "dx",          "dy",
                                      "x",  "y",    "value", "rowid", "oid", "_rowid_", "max_distance"};
  for (size_t i = 0; i < sizeof TAKEN / sizeof *TAKEN; i++)
    if (sqlite3_stricmp(table->name, TAKEN[i]) == 0)
      return "command";
  return table->name;
}

int table_advise_rebuild(const Table *table, int code, char **error) {
  if (code != SQLITE_ERROR && code != SQLITE_CORRUPT_VTAB)
    return code;
  bool in_main = strcmp(table->schema, "main") == 0;
  return error_set(error, code, "%s; run INSERT INTO %s%w%s\"%w\"(\"%w\") VALUES ('rebuild')", *error,
                   in_main ? "" : "\"", in_main ? "" : table->schema, in_main ? "" : "\".", table->name,
                   table_command_column(table));
}

int table_finish(Table *table, int code, char *error) {
  code = error_prefix(&error, code, table->name);
  return error_to_table(&table->base, code, error);
}

int table_damage(int code, char **error) {
  if (code != SQLITE_ERROR)
    return code;
  return error_set(error, SQLITE_CORRUPT_VTAB, "its stored tables are damaged: %s", *error);
}

int table_row_damage(const Table *table, int code, char **error) {
  return table->options.content ? code : table_damage(code, error);
}

// ---- Statements

// Columns are qualified, because a quoted name that matched none would be taken for a string.
static void append_row_query(sqlite3_str *sql, const Table *table, Slot slot) {
  const Content *content = &table->content;
  const char *key = table->options.content ? content->key : "id";
  sqlite3_str_appendf(sql, "SELECT t.\"%w\"", key);
  if (table->options.content) {
    for (Role role = 0; role < ROLE_COUNT; role++)
      sqlite3_str_appendf(sql, content->columns[role] ? ", t.\"%w\"" : ", NULL", content->columns[role]);
    sqlite3_str_appendf(sql, ", NULL FROM \"%w\".\"%w\" AS t", content->schema, content->table);
  } else {
    sqlite3_str_appendf(sql, ", %s FROM \"%w\".\"%w_rows\" AS t",
                        table->kind == TABLE_MAP ? "geom, x1, y1, x2, y2" : "NULL, x, y, value",
                        table->schema, table->name);
  }
  if (slot == SLOT_ROW)
    sqlite3_str_appendf(sql, " WHERE t.\"%w\" = ?1", key);
  else
    sqlite3_str_appendf(sql, " WHERE t.\"%w\" BETWEEN ?1 AND ?2 ORDER BY 1 %s", key,
                        slot == SLOT_REVERSED ? "DESC" : "ASC");
}

// Each takes the schema and the name.
static const char *own_sql(const Table *table, Slot slot) {
  bool is_map = table->kind == TABLE_MAP;
  switch (slot) {
  case SLOT_HEAD:
    return "SELECT seq, stamp FROM \"%w\".\"%w_log\"";
  case SLOT_TAIL:
    return "SELECT seq, stamp, kind, id FROM \"%w\".\"%w_log\" WHERE seq >= ?1 ORDER BY seq";
  case SLOT_LOG:
    return "INSERT INTO \"%w\".\"%w_log\"(stamp, kind, id) VALUES (random(), 0, ?1)";
  case SLOT_LAST_ID:
    return "SELECT max(id) FROM \"%w\".\"%w_rows\"";
  case SLOT_INSERT:
    return is_map
               ? "REPLACE INTO \"%w\".\"%w_rows\"(id, geom, x1, y1, x2, y2) VALUES (?1, ?2, ?3, ?4, ?5, ?6)"
               : "REPLACE INTO \"%w\".\"%w_rows\"(id, x, y, value) VALUES (?1, ?3, ?4, ?5)";
  case SLOT_UPDATE:
    return is_map
               ? "UPDATE OR REPLACE \"%w\".\"%w_rows\" SET id = ?1, geom = ?2, x1 = ?3, y1 = ?4, x2 = ?5, "
                 "y2 = ?6 WHERE id = ?7"
               : "UPDATE OR REPLACE \"%w\".\"%w_rows\" SET id = ?1, x = ?3, y = ?4, value = ?5 WHERE id = ?6";
  case SLOT_DELETE:
    return "DELETE FROM \"%w\".\"%w_rows\" WHERE id = ?1";
  default:
    return "SELECT value FROM \"%w\".\"%w_config\" WHERE key = 'srid'";
  }
}

static int prepare_slot(Query *query, char **error) {
  const Table *table = query->table;
  sqlite3_str *builder = sqlite3_str_new(NULL);
  if (query->slot <= SLOT_REVERSED)
    append_row_query(builder, table, query->slot);
  else if (query->slot == SLOT_DATA_VERSION)
    sqlite3_str_appendf(builder, "PRAGMA \"%w\".data_version", table->content.schema);
  else
    sqlite3_str_appendf(builder, own_sql(table, query->slot), table->schema, table->name);
  if (query->slot == SLOT_HEAD) {
    if (content_is_foreign(table)) // naming its schema makes this statement hold it, and notice its changes
      sqlite3_str_appendf(builder, " WHERE NOT EXISTS (SELECT 1 FROM \"%w\".sqlite_master WHERE 0)",
                          table->content.schema);
    sqlite3_str_appendall(builder, " ORDER BY seq DESC LIMIT 1");
  }
  char *sql;
  int code = text_finish(builder, &sql);
  if (code == SQLITE_OK)
    code = statement_prepare(table->connection->db, &query->statement, error, "%s", sql);
  sqlite3_free(sql);
  return code;
}

// The schema is not as it was described.
static int query_failed(const Query *query, int code, char **error) {
  if (code != SQLITE_ERROR)
    return code;
  table_forget(query->table);
  if (query->slot <= SLOT_DATA_VERSION)
    return table_row_damage(query->table, code, error);
  code = table_damage(code, error);
  return query->slot <= SLOT_LOG ? table_advise_rebuild(query->table, code, error) : code;
}

int query_open(Query *query, Table *table, Slot slot, char **error) {
  *query = (Query){table->slots[slot], table, slot, table->generation};
  table->slots[slot] = NULL;
  return query->statement ? SQLITE_OK : query_failed(query, prepare_slot(query, error), error);
}

int query_open_at(Query *query, Table *table, Slot slot, int64_t first, char **error) {
  TRY_SQL(query_open(query, table, slot, error));
  sqlite3_bind_int64(query->statement, 1, first);
  if (slot == SLOT_RANGE || slot == SLOT_REVERSED)
    sqlite3_bind_int64(query->statement, 2, INT64_MAX);
  return SQLITE_OK;
}

bool query_next(Query *query, int *code, char **error) {
  if (*code != SQLITE_OK)
    return false;
  if (statement_next(query->statement, code, error))
    return true;
  *code = query_failed(query, *code, error);
  return false;
}

void query_close(Query *query) {
  if (!query->statement)
    return;
  Table *table = query->table;
  if (table->connected && table->generation == query->generation && !table->slots[query->slot]) {
    sqlite3_reset(query->statement);
    sqlite3_clear_bindings(query->statement);
    table->slots[query->slot] = query->statement;
  } else {
    sqlite3_finalize(query->statement);
  }
  query->statement = NULL;
}
