// Asks SQLite about an ordinary table's columns.
//
// This uses PRAGMA statements and not their table-valued forms, which a user's table can hide, and which keep
// a pointer to a freed schema after sqlite3_deserialize.
#include "ext/store/columns.h"
#include "ext/base/statement.h"

int pragma_open(const Store *store, const char *pragma, const char *argument, sqlite3_stmt **rows,
                char **error) {
  return statement_prepare(store->connection->db, rows, error, "PRAGMA \"%w\".%s(%Q)", store->content.schema,
                           pragma, argument);
}

int column_find(const Store *store, const char *of, const char *name, ColumnInfo *column, char **error) {
  enum { NAME = 1, NOT_NULL = 3, DEFAULT = 4, KEY = 5, HIDDEN = 6 };

  *column = (ColumnInfo){0};
  sqlite3_stmt *rows;
  int code = pragma_open(store, "table_xinfo", of, &rows, error);
  while (code == SQLITE_OK && !column->name && statement_next(rows, &code, error)) {
    const char *found = statement_column(rows, NAME, &code);
    if (!found || (name ? sqlite3_stricmp(found, name) != 0 : !sqlite3_column_int(rows, KEY)))
      continue;
    column->has_default =
        sqlite3_column_int(rows, NOT_NULL) && sqlite3_column_type(rows, DEFAULT) != SQLITE_NULL;
    column->is_generated = sqlite3_column_int(rows, HIDDEN);
    code = text_replace(&column->name, found);
  }
  sqlite3_finalize(rows);
  return code;
}

int column_spell(const Store *store, const char *of, const char *name, char **spelling, char **error) {
  ColumnInfo column = {0};
  int code = name ? column_find(store, of, name, &column, error) : SQLITE_OK;
  sqlite3_free(*spelling);
  *spelling = column.name;
  return code;
}
