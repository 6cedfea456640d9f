// Runs a script with the extension loaded, and prints each row with tabs between its values. Unlike the
// sqlite3 shell, it prints every bit of a real.
//
// usage: answers LIBRARY < SCRIPT
#include <sqlite3.h>
#include <stdio.h>

static void print_row(sqlite3_stmt *statement) {
  for (int i = 0, count = sqlite3_column_count(statement); i < count; i++) {
    int type = sqlite3_column_type(statement, i);
    if (type == SQLITE_FLOAT)
      printf("%.17g", sqlite3_column_double(statement, i));
    else
      printf("%s", type == SQLITE_NULL ? "NULL" : (const char *)sqlite3_column_text(statement, i));
    putchar(i + 1 < count ? '\t' : '\n');
  }
}

static int run_script(sqlite3 *db, const char *script) {
  int code = SQLITE_OK;
  while (code == SQLITE_OK && *script) {
    sqlite3_stmt *statement = NULL;
    code = sqlite3_prepare_v2(db, script, -1, &statement, &script);
    while (statement && sqlite3_step(statement) == SQLITE_ROW)
      print_row(statement);
    if (statement)
      code = sqlite3_finalize(statement);
  }
  return code;
}

int main(int count, char **arguments) {
  sqlite3 *db = NULL;
  if (count != 2 || sqlite3_open(":memory:", &db) != SQLITE_OK)
    return 2;
  sqlite3_str *script = sqlite3_str_new(db);
  char chunk[4096], *error = NULL;
  for (size_t size; (size = fread(chunk, 1, sizeof chunk, stdin)) > 0;)
    sqlite3_str_append(script, chunk, (int)size);

  sqlite3_enable_load_extension(db, 1);
  int code = sqlite3_load_extension(db, arguments[1], NULL, &error);
  if (code == SQLITE_OK && sqlite3_str_length(script) > 0)
    code = run_script(db, sqlite3_str_value(script));
  if (code != SQLITE_OK)
    (void)fprintf(stderr, "%s\n", error ? error : sqlite3_errmsg(db));
  sqlite3_free(error);
  sqlite3_free(sqlite3_str_finish(script));
  return sqlite3_close(db) != SQLITE_OK || code != SQLITE_OK;
}
