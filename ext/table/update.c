// Writes to a table: ids and conflicts.
#include "ext/table/update.h"
#include "ext/base/statement.h"
#include "ext/store/schema.h"
#include "ext/table/change_map.h"
#include "ext/table/change_site.h"
#include "ext/table/command.h"

#include <math.h>
#include <string.h>

// The id is a file's first column, so it is where a mistaken .import shows.
static const char *advice_for_id(const char *text) {
  if (text[strspn(text, " \t")] == '\0')
    return "; if this is a blank line or a file in UTF-16, remove the line or save the file as UTF-8";
  if (strpbrk(text, ";\t"))
    return "; if this is a whole line, give the file's separator (.separator)";
  if (strpbrk(text, "({"))
    return "; if this is geometry, the id must come first, or the INSERT must name its columns";
  bool is_word = (text[0] | 0x20) >= 'a' && (text[0] | 0x20) <= 'z';
  return is_word ? "; if this is a header row, skip it (.import --skip 1)" : "";
}

// Takes what an INTEGER PRIMARY KEY takes.
static int read_row_id(sqlite3_value *value, int64_t *id, char **error) {
  int type = sqlite3_value_numeric_type(value);
  double number = sqlite3_value_double(value);
  if (type == SQLITE_INTEGER || (type == SQLITE_FLOAT && fabs(number) < 0x1p63 && number == floor(number))) {
    *id = sqlite3_value_int64(value);
    return SQLITE_OK;
  }
  if (type == SQLITE_NULL || type == SQLITE_BLOB)
    return error_set(error, SQLITE_MISMATCH, "id: expected an integer, got %s",
                     type == SQLITE_NULL ? "NULL" : "a blob");
  const char *text = (const char *)sqlite3_value_text(value);
  if (!text)
    return SQLITE_NOMEM;
  return error_set(error, SQLITE_MISMATCH, "id: expected an integer, got '%!.40s'%s", text,
                   advice_for_id(text));
}

// The id can be given as the column or as the rowid. `*id` starts as the old one of an update.
static int find_new_id(Table *table, sqlite3_value **values, bool updating, int64_t *id, bool *may_conflict,
                       char **error) {
  int64_t old_id = *id;
  for (int i = 1; i <= 2; i++) {
    int64_t given = 0;
    if (!updating && sqlite3_value_type(values[i]) == SQLITE_NULL)
      continue;
    TRY_SQL(read_row_id(values[i], &given, error));
    if (updating && given == old_id)
      continue;
    if (*may_conflict && given != *id)
      return error_set(error, SQLITE_ERROR, "expected one id, got rowid %lld and id %lld", (long long)*id,
                       (long long)given);
    *id = given;
    *may_conflict = true;
  }
  return updating || *may_conflict ? SQLITE_OK : store_choose_id(&table->store, id, error);
}

// This comes before any change, as SQLITE_VTAB_CONSTRAINT_SUPPORT requires. SQLite applies the other
// policies.
static int check_conflict(Table *table, int64_t id, char **error) {
  bool exists = false;
  if (sqlite3_vtab_on_conflict(table->store.connection->db) != SQLITE_REPLACE)
    TRY_SQL(store_has_row(&table->store, id, &exists, error));
  if (!exists)
    return SQLITE_OK;
  return error_set(error, SQLITE_CONSTRAINT_PRIMARYKEY, "row %lld: UNIQUE constraint failed: %s.id",
                   (long long)id, table->store.name);
}

static int write_row(Table *table, sqlite3_value **values, sqlite3_int64 *rowid, char **error) {
  bool updating = sqlite3_value_type(values[0]) != SQLITE_NULL, may_conflict = false;
  int64_t old_id = sqlite3_value_int64(values[0]), id = old_id;
  TRY_SQL(find_new_id(table, values, updating, &id, &may_conflict, error));
  if (may_conflict)
    TRY_SQL(check_conflict(table, id, error));

  RowWrite write;
  bool wanted = true; // an earlier row of an UPDATE OR REPLACE may have replaced this one
  int code = updating ? row_write_update(&write, &table->store, old_id, id, &wanted, error)
                      : row_write_insert(&write, &table->store, id, error);
  if (wanted && code == SQLITE_OK) {
    RowChange change = {table, values + 2, updating ? &write.old : NULL, &write};
    code = (table->store.kind == TABLE_MAP ? change_map_row : change_site_row)(&change, error);
    if (code == SQLITE_ERROR || code == SQLITE_CONSTRAINT_VTAB || code == SQLITE_TOOBIG)
      code = row_prefix_error(id, code, error);
  }
  if (wanted && code == SQLITE_OK)
    code = row_write_apply(&write, error);
  row_write_end(&write);
  *rowid = id;
  return code;
}

static int apply_update(Table *table, int count, sqlite3_value **values, sqlite3_int64 *rowid, char **error) {
  if (count > 1 && sqlite3_value_type(values[count - 1]) != SQLITE_NULL)
    return table_run_command(table, values[count - 1], sqlite3_value_type(values[0]) == SQLITE_NULL, error);
  TRY_SQL(schema_describe(&table->store, error));
  if (table->store.options.content)
    return error_set(error, SQLITE_READONLY,
                     "it is read-only, since it follows a content table; edit %s instead",
                     table->store.content.table);
  return count == 1 ? store_delete_row(&table->store, sqlite3_value_int64(values[0]), error)
                    : write_row(table, values, rowid, error);
}

int table_update(sqlite3_vtab *vtab, int count, sqlite3_value **values, sqlite3_int64 *rowid) {
  Table *table = (Table *)vtab;
  Connection *connection = table->store.connection;
  sqlite3_int64 last_rowid = sqlite3_last_insert_rowid(connection->db), new_rowid = last_rowid;
  char *error = NULL;
  int code = connection_enter(connection, &error);
  if (code == SQLITE_OK) {
    code = apply_update(table, count, values, &new_rowid, &error);
    connection_leave(connection);
  }
  sqlite3_set_last_insert_rowid(connection->db, last_rowid);
  // SQLite would keep the message of a row that it skips, and show it for a later failure that has none.
  if ((code & 0xff) == SQLITE_CONSTRAINT && sqlite3_vtab_on_conflict(connection->db) == SQLITE_IGNORE)
    text_replace(&error, NULL);
  if (count > 1)
    *rowid = new_rowid;
  return table_finish(table, code, error);
}
