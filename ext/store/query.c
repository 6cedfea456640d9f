// The text of the statements that a store keeps, and their use.
#include "ext/store/query.h"
#include "ext/base/statement.h"

// Columns are qualified, because a quoted name that matched none would be taken for a string.
static void append_row_query(sqlite3_str *sql, const Store *store, QueryKind kind) {
  const Content *content = &store->content;
  const char *key = store->options.content ? content->key : "id";
  bool has_roles = store->options.scene.has_roles;
  ASSERT(key);
  sqlite3_str_appendf(sql, "SELECT t.\"%w\"", key);
  if (store->options.content) {
    for (ContentColumn which = 0; which < CONTENT_ROLE; which++)
      sqlite3_str_appendf(sql, content->columns[which] ? ", t.\"%w\"" : ", NULL", content->columns[which]);
    sqlite3_str_appendf(sql, has_roles ? ", NULL, t.\"%w\"" : ", NULL", content->columns[CONTENT_ROLE]);
    sqlite3_str_appendf(sql, " FROM \"%w\".\"%w\" AS t", content->schema, content->table);
  } else {
    sqlite3_str_appendf(sql, ", %s%s FROM \"%w\".\"%w_rows\" AS t",
                        store->kind == TABLE_MAP ? "geom, x1, y1, x2, y2" : "NULL, x, y, value",
                        has_roles ? ", role" : "", store->schema, store->name);
  }
  if (kind == QUERY_ROW)
    sqlite3_str_appendf(sql, " WHERE t.\"%w\" = ?1", key);
  else
    sqlite3_str_appendf(sql, " WHERE t.\"%w\" BETWEEN ?1 AND ?2 ORDER BY 1 %s", key,
                        kind == QUERY_REVERSED ? "DESC" : "ASC");
}

// Each takes the schema and the name.
static const char *own_sql(const Store *store, QueryKind kind) {
  bool is_map = store->kind == TABLE_MAP;
  switch (kind) {
  case QUERY_LOG_HEAD:
    return "SELECT seq, stamp FROM \"%w\".\"%w_log\"";
  case QUERY_LOG_TAIL:
    return "SELECT seq, stamp, kind, id FROM \"%w\".\"%w_log\" WHERE seq >= ?1 ORDER BY seq";
  case QUERY_APPEND_TO_LOG:
    return "INSERT INTO \"%w\".\"%w_log\"(stamp, kind, id) VALUES (random(), 0, ?1)";
  case QUERY_LAST_ID:
    return "SELECT max(id) FROM \"%w\".\"%w_rows\"";
  case QUERY_INSERT:
    if (store->options.scene.has_roles)
      return "REPLACE INTO \"%w\".\"%w_rows\"(id, geom, x1, y1, x2, y2, role) "
             "VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7)";
    return is_map
               ? "REPLACE INTO \"%w\".\"%w_rows\"(id, geom, x1, y1, x2, y2) VALUES (?1, ?2, ?3, ?4, ?5, ?6)"
               : "REPLACE INTO \"%w\".\"%w_rows\"(id, x, y, value) VALUES (?1, ?3, ?4, ?5)";
  case QUERY_UPDATE:
    if (store->options.scene.has_roles)
      return "UPDATE OR REPLACE \"%w\".\"%w_rows\" SET id = ?1, geom = ?2, x1 = ?3, y1 = ?4, x2 = ?5, "
             "y2 = ?6, role = ?7 WHERE id = ?8";
    return is_map
               ? "UPDATE OR REPLACE \"%w\".\"%w_rows\" SET id = ?1, geom = ?2, x1 = ?3, y1 = ?4, x2 = ?5, "
                 "y2 = ?6 WHERE id = ?7"
               : "UPDATE OR REPLACE \"%w\".\"%w_rows\" SET id = ?1, x = ?3, y = ?4, value = ?5 WHERE id = ?6";
  case QUERY_DELETE:
    return "DELETE FROM \"%w\".\"%w_rows\" WHERE id = ?1";
  default:
    return "SELECT value FROM \"%w\".\"%w_config\" WHERE key = 'srid'";
  }
}

static int query_prepare(StoreQuery *query, char **error) {
  const Store *store = query->store;
  sqlite3_str *builder = sqlite3_str_new(NULL);
  if (query->kind <= QUERY_REVERSED)
    append_row_query(builder, store, query->kind);
  else if (query->kind == QUERY_DATA_VERSION)
    sqlite3_str_appendf(builder, "PRAGMA \"%w\".data_version", store->content.schema);
  else
    sqlite3_str_appendf(builder, own_sql(store, query->kind), store->schema, store->name);
  if (query->kind == QUERY_LOG_HEAD) {
    // Naming the content's schema makes this statement hold it, and notice its changes.
    if (store_content_is_foreign(store))
      sqlite3_str_appendf(builder, " WHERE NOT EXISTS (SELECT 1 FROM \"%w\".sqlite_master WHERE 0)",
                          store->content.schema);
    sqlite3_str_appendall(builder, " ORDER BY seq DESC LIMIT 1");
  }
  char *sql;
  int code = text_finish(builder, &sql);
  if (code == SQLITE_OK)
    code = statement_prepare(store->connection->db, &query->statement, error, "%s", sql);
  sqlite3_free(sql);
  return code;
}

// The schema is not as it was described.
static int query_failed(const StoreQuery *query, int code, char **error) {
  if (code != SQLITE_ERROR)
    return code;
  store_forget(query->store);
  if (query->kind <= QUERY_DATA_VERSION)
    return store_row_damage(query->store, code, error);
  code = store_damage(code, error);
  return query->kind <= QUERY_APPEND_TO_LOG ? store_advise_rebuild(query->store, code, error) : code;
}

int query_open(StoreQuery *query, Store *store, QueryKind kind, char **error) {
  ASSERT(!store->options.content || store->content.schema);
  *query = (StoreQuery){store->kept[kind], store, kind, store->generation};
  store->kept[kind] = NULL;
  return query->statement ? SQLITE_OK : query_failed(query, query_prepare(query, error), error);
}

int query_open_at(StoreQuery *query, Store *store, QueryKind kind, int64_t first, char **error) {
  TRY_SQL(query_open(query, store, kind, error));
  sqlite3_bind_int64(query->statement, 1, first);
  if (kind == QUERY_RANGE || kind == QUERY_REVERSED)
    sqlite3_bind_int64(query->statement, 2, INT64_MAX);
  return SQLITE_OK;
}

int query_narrow(StoreQuery *query, sqlite3_value *low, sqlite3_value *high) {
  ASSERT(query->kind <= QUERY_REVERSED && !sqlite3_stmt_busy(query->statement));
  if (low)
    TRY_SQL(sqlite3_bind_value(query->statement, 1, low));
  return high ? sqlite3_bind_value(query->statement, 2, high) : SQLITE_OK;
}

bool query_next(StoreQuery *query, int *code, char **error) {
  if (*code != SQLITE_OK)
    return false;
  if (statement_next(query->statement, code, error))
    return true;
  *code = query_failed(query, *code, error);
  return false;
}

void query_close(StoreQuery *query) {
  if (!query->statement)
    return;
  Store *store = query->store;
  if (store->connected && store->generation == query->generation && !store->kept[query->kind]) {
    sqlite3_reset(query->statement);
    sqlite3_clear_bindings(query->statement);
    store->kept[query->kind] = query->statement;
  } else {
    sqlite3_finalize(query->statement);
  }
  query->statement = NULL;
}

int query_single_integer(Store *store, QueryKind kind, int64_t *integer, char **error) {
  StoreQuery query;
  int code = query_open(&query, store, kind, error);
  *integer = query_next(&query, &code, error) ? query_integer(&query, 0) : 0;
  query_close(&query);
  return code;
}
