// xUpdate: ids, conflicts, the log and commands. A write builds nothing; the next query catches up.
#include "ext/table/table.h"

#include <math.h>
#include <string.h>

// The parameter of SLOT_UPDATE that follows a row's columns.
static int old_id_parameter(const Table *table) {
  return 1 + ROW_NUMBERS + (table->kind == TABLE_MAP ? 4 : 3);
}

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
static int read_id(sqlite3_value *value, int64_t *id, char **error) {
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

static int row_exists(Table *table, int64_t id, bool *exists, char **error) {
  Query query;
  int code = query_open_at(&query, table, SLOT_ROW, id, error);
  *exists = query_next(&query, &code, error);
  query_close(&query);
  return code;
}

// As SQLite does: one more than the largest, and if that is the largest there can be, any that is free.
static int choose_id(Table *table, int64_t *id, char **error) {
  Query query;
  int code = query_open(&query, table, SLOT_LAST_ID, error);
  int64_t last = query_next(&query, &code, error) ? sqlite3_column_int64(query.statement, 0) : 0;
  query_close(&query);
  bool taken = last == INT64_MAX;
  *id = taken ? last : last + 1;
  while (code == SQLITE_OK && taken) {
    sqlite3_randomness(sizeof *id, id);
    *id = (*id & (INT64_MAX >> 1)) + 1;
    code = row_exists(table, *id, &taken, error);
  }
  return code;
}

// The id can be given as the column or as the rowid. `*id` starts as the old one of an update.
static int find_new_id(Table *table, sqlite3_value **values, bool updating, int64_t *id, bool *may_conflict,
                       char **error) {
  int64_t old_id = *id;
  for (int i = 1; i <= 2; i++) {
    int64_t given = 0;
    if (!updating && sqlite3_value_type(values[i]) == SQLITE_NULL)
      continue;
    TRY_SQL(read_id(values[i], &given, error));
    if (updating && given == old_id)
      continue;
    if (*may_conflict && given != *id)
      return error_set(error, SQLITE_ERROR, "expected one id, got rowid %lld and id %lld", (long long)*id,
                       (long long)given);
    *id = given;
    *may_conflict = true;
  }
  return updating || *may_conflict ? SQLITE_OK : choose_id(table, id, error);
}

// This comes before any change, as SQLITE_VTAB_CONSTRAINT_SUPPORT requires. SQLite applies the other
// policies.
static int check_conflict(Table *table, int64_t id, char **error) {
  bool exists = false;
  if (sqlite3_vtab_on_conflict(table->connection->db) != SQLITE_REPLACE)
    TRY_SQL(row_exists(table, id, &exists, error));
  if (!exists)
    return SQLITE_OK;
  return error_set(error, SQLITE_CONSTRAINT_PRIMARYKEY, "row %lld: UNIQUE constraint failed: %s.id",
                   (long long)id, table->name);
}

static int store_row(Table *table, sqlite3_value **values, sqlite3_int64 *rowid, char **error) {
  bool updating = sqlite3_value_type(values[0]) != SQLITE_NULL, may_conflict = false;
  int64_t old_id = sqlite3_value_int64(values[0]), id = old_id;
  TRY_SQL(find_new_id(table, values, updating, &id, &may_conflict, error));
  if (may_conflict)
    TRY_SQL(check_conflict(table, id, error));

  Query old = {0}, store = {0};
  int code = updating ? query_open_at(&old, table, SLOT_ROW, old_id, error) : SQLITE_OK;
  // An earlier row of an UPDATE OR REPLACE may have replaced this one.
  bool wanted = !updating || query_next(&old, &code, error);
  if (wanted)
    code = query_open_at(&store, table, updating ? SLOT_UPDATE : SLOT_INSERT, id, error);
  if (wanted && code == SQLITE_OK) {
    Write write = {table, id, values + 2, updating ? &old : NULL, store.statement};
    code = (table->kind == TABLE_MAP ? write_bind_map : write_bind_site)(&write, error);
    if (code == SQLITE_ERROR || code == SQLITE_CONSTRAINT_VTAB || code == SQLITE_TOOBIG)
      code = row_blame(id, code, error);
  }
  query_close(&old);
  if (wanted && code == SQLITE_OK && updating) {
    sqlite3_bind_int64(store.statement, old_id_parameter(table), old_id);
    code = old_id == id ? SQLITE_OK : log_append(table, old_id, error);
  }
  if (wanted && code == SQLITE_OK) {
    code = log_append(table, id, error);
    query_next(&store, &code, error);
  }
  query_close(&store);
  *rowid = id;
  return code;
}

static int delete_row(Table *table, int64_t id, char **error) {
  TRY_SQL(log_append(table, id, error));
  Query query;
  int code = query_open_at(&query, table, SLOT_DELETE, id, error);
  query_next(&query, &code, error);
  query_close(&query);
  return code;
}

static int run_command(Table *table, sqlite3_value *command, bool inserting, char **error) {
  const char *text = (const char *)sqlite3_value_text(command);
  if (!text)
    return SQLITE_NOMEM;
  if (!inserting || sqlite3_stricmp(text, "rebuild") != 0)
    return error_set(error, SQLITE_ERROR, "expected an INSERT of the command 'rebuild', got '%!.40s'", text);
  int code = storage_rebuild(table, error);
  table_forget(table);
  return code;
}

static int apply(Table *table, int count, sqlite3_value **values, sqlite3_int64 *rowid, char **error) {
  if (count > 1 && sqlite3_value_type(values[count - 1]) != SQLITE_NULL)
    return run_command(table, values[count - 1], sqlite3_value_type(values[0]) == SQLITE_NULL, error);
  TRY_SQL(table_describe(table, error));
  if (table->options.content)
    return error_set(error, SQLITE_READONLY,
                     "it is read-only, since it follows a content table; edit %s instead",
                     table->content.table);
  return count == 1 ? delete_row(table, sqlite3_value_int64(values[0]), error)
                    : store_row(table, values, rowid, error);
}

int write_update(sqlite3_vtab *vtab, int count, sqlite3_value **values, sqlite3_int64 *rowid) {
  Table *table = (Table *)vtab;
  Connection *connection = table->connection;
  sqlite3_int64 last_rowid = sqlite3_last_insert_rowid(connection->db), new_rowid = last_rowid;
  char *error = NULL;
  int code = connection_enter(connection, &error);
  if (code == SQLITE_OK) {
    code = apply(table, count, values, &new_rowid, &error);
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

bool write_gives(const Write *write, int column) {
  sqlite3_value *value = write->columns[column];
  return write->old ? !sqlite3_value_nochange(value) : sqlite3_value_type(value) != SQLITE_NULL;
}

int write_keep(const Write *write, int first, int count) {
  for (int column = first; column < first + count; column++)
    TRY_SQL(
        sqlite3_bind_value(write->store, column + 1, sqlite3_column_value(write->old->statement, column)));
  return SQLITE_OK;
}

void write_numbers(const Write *write, const double *numbers, int count) {
  for (int i = 0; i < count; i++)
    sqlite3_bind_double(write->store, ROW_NUMBERS + i + 1, numbers[i]);
}

bool write_changes_number(const Write *write, int column, bool had_number, double old) {
  sqlite3_value *value = write->columns[column];
  if (!write_gives(write, column))
    return false;
  if (!had_number)
    return sqlite3_value_type(value) != SQLITE_NULL;
  return sqlite3_value_type(value) != SQLITE_FLOAT || sqlite3_value_double(value) != old;
}
