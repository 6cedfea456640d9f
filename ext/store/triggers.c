// Writes the triggers and the guard, and reads them back.
#include "ext/store/triggers.h"
#include "ext/base/statement.h"
#include "ext/store/columns.h"
#include "ext/store/config.h"
#include "ext/store/log.h"

#include <string.h>

// A column that the triggers read cannot be dropped, even once its unique index has been. SQLite's error then
// shows the column with its table's alias, so the alias gives the cure. Older triggers have just "t".
#define KEY_ALIAS "\"(first run the rebuild command of the geodesic table) t\""

typedef enum { EVENT_INSERT, EVENT_UPDATE, EVENT_DELETE, EVENT_COUNT } TriggerEvent;

static const char *const TRIGGER_EVENTS[EVENT_COUNT] = {"insert", "update", "delete"};
static const char *const TRIGGER_TIMES[2] = {"before", "after"};

// The pieces of SQL that the triggers share.
typedef struct {
  const char *log;              // the name that the log goes by, without _log
  char *source;                 // the content table
  char *changed;                // whether an update changes what the cache reads
  char *replaced[EVENT_DELETE]; // statements that log the rows that REPLACE may delete
  bool complete;                // whether those cover every unique index
} TriggerText;

static void trigger_text_free(TriggerText *text) {
  sqlite3_free(text->source);
  sqlite3_free(text->changed);
  sqlite3_free(text->replaced[EVENT_INSERT]);
  sqlite3_free(text->replaced[EVENT_UPDATE]);
}

static void begin_entry(sqlite3_str *sql, const TriggerText *text) {
  sqlite3_str_appendf(sql, "  INSERT INTO \"%w_log\"(stamp, kind, id) SELECT random(), ", text->log);
}

// ---- Rows that REPLACE deletes, which fires no trigger

// How a trigger finds the row that has the same key in an index as the new one.
typedef struct {
  bool possible;          // not if the key holds an expression or a generated column
  sqlite3_str *matches;   // " AND ..." for each column
  sqlite3_str *defaulted; // " OR ..." for each whose NULL becomes the default after the trigger has run
} KeyMatch;

static int build_key_match(const Store *store, const char *index, KeyMatch *match, char **error) {
  enum { KEY_NAME = 2, COLLATION = 4, IS_KEY = 5 };

  sqlite3_stmt *columns;
  int code = pragma_open(store, "index_xinfo", index, &columns, error);
  while (code == SQLITE_OK && match->possible && statement_next(columns, &code, error) &&
         sqlite3_column_int(columns, IS_KEY)) {
    const char *name = statement_column(columns, KEY_NAME, &code),
               *collation = statement_column(columns, COLLATION, &code);
    ColumnInfo column = {0};
    if (code == SQLITE_OK && name)
      code = column_find(store, store->content.table, name, &column, error);
    match->possible = column.name && !column.is_generated;
    sqlite3_str_appendf(match->matches, " AND " KEY_ALIAS ".\"%w\" = new.\"%w\" COLLATE \"%w\"", name, name,
                        collation);
    if (column.has_default)
      sqlite3_str_appendf(match->defaulted, " OR new.\"%w\" IS NULL", name);
    sqlite3_free(column.name);
  }
  sqlite3_finalize(columns);
  TRY_SQL(code);
  TRY_SQL(sqlite3_str_errcode(match->matches));
  return sqlite3_str_errcode(match->defaulted);
}

static void append_replaced(sqlite3_str *sql, const TriggerText *text, const char *key, TriggerEvent event,
                            const KeyMatch *match) {
  begin_entry(sql, text);
  sqlite3_str_appendf(sql,
                      "%d, " KEY_ALIAS ".\"%w\" FROM %s AS " KEY_ALIAS " WHERE " KEY_ALIAS
                      ".\"%w\" IS NOT %s.\"%w\"%s;\n",
                      LOG_ALSO, key, text->source, key, event == EVENT_UPDATE ? "old" : "new", key,
                      sqlite3_str_value(match->matches));
  if (sqlite3_str_length(match->defaulted)) {
    begin_entry(sql, text);
    sqlite3_str_appendf(sql, "%d, 0 WHERE 0%s;\n", LOG_UNKNOWN, sqlite3_str_value(match->defaulted));
  }
}

// A partial index is of no use to a trigger that does not repeat its condition.
static int build_replaced(const Store *store, TriggerText *text, char **error) {
  sqlite3_str *sql[EVENT_DELETE] = {sqlite3_str_new(NULL), sqlite3_str_new(NULL)};
  sqlite3_stmt *indexes;
  int code = pragma_open(store, "index_list", store->content.table, &indexes, error);
  while (code == SQLITE_OK && statement_next(indexes, &code, error)) {
    const char *index = statement_column(indexes, INDEX_NAME, &code);
    if (!index || !sqlite3_column_int(indexes, INDEX_UNIQUE))
      continue;
    KeyMatch match = {!sqlite3_column_int(indexes, INDEX_PARTIAL), sqlite3_str_new(NULL),
                      sqlite3_str_new(NULL)};
    code = build_key_match(store, index, &match, error);
    for (TriggerEvent event = 0; code == SQLITE_OK && match.possible && event < EVENT_DELETE; event++)
      append_replaced(sql[event], text, store->content.key, event, &match);
    text->complete &= match.possible;
    sqlite3_free(sqlite3_str_finish(match.matches));
    sqlite3_free(sqlite3_str_finish(match.defaulted));
  }
  sqlite3_finalize(indexes);
  for (TriggerEvent event = 0; event < EVENT_DELETE; event++) {
    int finished = text_finish(sql[event], &text->replaced[event]);
    code = code == SQLITE_OK ? finished : code;
  }
  return code;
}

// ---- The triggers

static int trigger_text_build(const Store *store, const char *name, TriggerText *text, char **error) {
  const Content *content = &store->content;
  ASSERT(content->table && content->key);
  *text = (TriggerText){.log = name, .complete = true};
  // A stored trigger must not name its schema: the file may be attached under any name.
  text->source = store_content_is_foreign(store)
                     ? sqlite3_mprintf("\"%w\".\"%w\"", content->schema, content->table)
                     : sqlite3_mprintf("\"%w\"", content->table);
  if (!text->source)
    return SQLITE_NOMEM;
  sqlite3_str *changed = sqlite3_str_new(NULL);
  sqlite3_str_appendf(changed, "old.\"%w\" IS NOT new.\"%w\"", content->key, content->key);
  for (ContentColumn which = 0; which < CONTENT_COLUMNS; which++)
    if (content->columns[which])
      sqlite3_str_appendf(changed, " OR old.\"%w\" IS NOT new.\"%w\" COLLATE BINARY", content->columns[which],
                          content->columns[which]);
  TRY_SQL(text_finish(changed, &text->changed));
  return build_replaced(store, text, error);
}

static void append_new_id(sqlite3_str *sql, const TriggerText *text, const char *key, LogKind kind) {
  begin_entry(sql, text);
  sqlite3_str_appendf(sql, "%d, new.\"%w\" WHERE new.\"%w\" IS NOT old.\"%w\";\n", kind, key, key, key);
}

static void append_before(sqlite3_str *sql, const TriggerText *text, const char *key, TriggerEvent event) {
  sqlite3_str_appendall(sql, " BEGIN\n");
  begin_entry(sql, text);
  if (event == EVENT_INSERT) { // here an automatic id reads as -1
    sqlite3_str_appendf(
        sql,
        "CASE new.\"%w\" WHEN -1 THEN %d ELSE %d END, CASE new.\"%w\" WHEN -1 THEN "
        "(SELECT CAST(ifnull(max(t.\"%w\"), 0) + 1 AS INTEGER) FROM %s AS t) ELSE new.\"%w\" END;\n",
        key, LOG_APPEND, LOG_OPEN, key, key, text->source, key);
  } else if (event == EVENT_UPDATE) {
    sqlite3_str_appendf(sql, "CASE WHEN %s THEN %d ELSE %d END, old.\"%w\";\n", text->changed, LOG_OPEN,
                        LOG_TOUCH, key);
    append_new_id(sql, text, key, LOG_ALSO);
  } else {
    sqlite3_str_appendf(sql, "%d, old.\"%w\";\n", LOG_OPEN, key);
  }
  if (event != EVENT_DELETE)
    sqlite3_str_appendall(sql, text->replaced[event]);
  // Last: once a trigger has read the log, SQLite passes each INSERT into it through a temporary table.
  sqlite3_str_appendf(sql, "  DELETE FROM \"%w_log\" WHERE seq <= (SELECT max(seq) FROM \"%w_log\") - %d;\n",
                      text->log, text->log, LOG_KEPT);
}

static void append_after(sqlite3_str *sql, const TriggerText *text, const char *key, TriggerEvent event) {
  if (event == EVENT_UPDATE)
    sqlite3_str_appendf(sql, " WHEN %s", text->changed);
  sqlite3_str_appendall(sql, " BEGIN\n");
  begin_entry(sql, text);
  sqlite3_str_appendf(sql, "%d, %s.\"%w\";\n", LOG_CLOSE, event == EVENT_INSERT ? "new" : "old", key);
  if (event == EVENT_UPDATE)
    append_new_id(sql, text, key, LOG_CHANGE);
}

// The statements that create all six.
static int write_triggers(const Store *store, const char *name, char **sql, char **error) {
  TriggerText text;
  int code = trigger_text_build(store, name, &text, error);
  sqlite3_str *builder = sqlite3_str_new(NULL);
  for (TriggerEvent event = 0; code == SQLITE_OK && event < EVENT_COUNT; event++)
    for (int after = 0; after < 2; after++) {
      sqlite3_str_appendf(builder, "CREATE TRIGGER \"%w\".\"%w_%s_%s\" %s %s ON %s", store->schema, name,
                          TRIGGER_TIMES[after], TRIGGER_EVENTS[event], TRIGGER_TIMES[after],
                          TRIGGER_EVENTS[event], text.source);
      (after ? append_after : append_before)(builder, &text, store->content.key, event);
      sqlite3_str_appendall(builder, "END;");
    }
  trigger_text_free(&text);
  int finished = text_finish(builder, sql);
  return code == SQLITE_OK ? finished : code;
}

int triggers_create(Store *store, const char *name, char **error) {
  char *sql;
  int code = write_triggers(store, name, &sql, error);
  if (code == SQLITE_OK)
    code = statement_run(store->connection->db, error, "%s", sql);
  sqlite3_free(sql);
  return code;
}

// Gives a column of the trigger's row in sqlite_master, or NULL. With `on`, only if it is on that table.
static int read_trigger(const Store *store, int after, TriggerEvent event, const char *column, const char *on,
                        char **text, char **error) {
  return statement_text(store->connection->db, text, error,
                        "SELECT %s FROM \"%w\".sqlite_master WHERE type = 'trigger' AND "
                        "name = '%q_%s_%s' COLLATE NOCASE AND tbl_name = ifnull(%Q, tbl_name) COLLATE NOCASE",
                        column, store->schema, store->name, TRIGGER_TIMES[after], TRIGGER_EVENTS[event], on);
}

// A temp trigger is an orphan if its table was missing when SQLite last read the schema. It is still listed,
// and comes back with the table, but DROP TRIGGER does not see it. Reading the schema again finds those whose
// table is back. The others go with a trigger of the same name, because SQLite deletes from its list by name.
static int drop_orphan(sqlite3 *db, const char *name, char **error) {
  int was_writable = 0;
  sqlite3_db_config(db, SQLITE_DBCONFIG_WRITABLE_SCHEMA, -1, &was_writable);
  TRY_SQL(
      statement_run(db, error, "PRAGMA writable_schema = RESET; PRAGMA writable_schema = %d", was_writable));
  unsigned view;
  sqlite3_randomness(sizeof view, &view);
  return statement_run(db, error,
                       "DROP TRIGGER IF EXISTS temp.\"%w\"; CREATE VIEW temp.geodesic_%u AS SELECT 0;"
                       "CREATE TRIGGER temp.\"%w\" INSTEAD OF DELETE ON geodesic_%u BEGIN SELECT 0; END;"
                       "DROP VIEW temp.geodesic_%u",
                       name, view, name, view, view);
}

static int drop_trigger(const Store *store, int after, TriggerEvent event, char **error) {
  sqlite3 *db = store->connection->db;
  TRY_SQL(statement_run(db, error, "DROP TRIGGER IF EXISTS \"%w\".\"%w_%s_%s\"", store->schema, store->name,
                        TRIGGER_TIMES[after], TRIGGER_EVENTS[event]));
  if (strcmp(store->schema, "temp") != 0)
    return SQLITE_OK;
  char *orphan = NULL;
  int code = read_trigger(store, after, event, "name", NULL, &orphan, error);
  if (code == SQLITE_OK && orphan)
    code = drop_orphan(db, orphan, error);
  sqlite3_free(orphan);
  return code;
}

int triggers_drop(Store *store, char **error) {
  for (TriggerEvent event = 0; event < EVENT_COUNT; event++)
    for (int after = 0; after < 2; after++)
      TRY_SQL(drop_trigger(store, after, event, error));
  return SQLITE_OK;
}

// The AFTER UPDATE trigger's condition names, after "old.", the key and then each ContentColumn in use.
static int read_watched(const char *sql, char **names, int capacity, int *count) {
  bool after_old = false;
  while (*sql && strncmp(sql, " BEGIN\n", 7) != 0) {
    if (*sql != '"') {
      after_old = strncmp(sql, "old.\"", 5) == 0;
      sql += after_old ? 4 : 1;
      continue;
    }
    sqlite3_str *plain = sqlite3_str_new(NULL);
    unquote(&sql, plain);
    char *name;
    TRY_SQL(text_finish(plain, &name));
    if (after_old && *count < capacity)
      names[(*count)++] = name;
    else
      sqlite3_free(name);
  }
  return SQLITE_OK;
}

int triggers_read_names(const Store *store, Content *names, char **error) {
  char *sql = NULL, *watched[1 + CONTENT_COLUMNS] = {NULL};
  int count = 0, code = read_trigger(store, 1, EVENT_UPDATE, "sql", NULL, &sql, error);
  if (sql)
    code = read_watched(sql, watched, 1 + CONTENT_COLUMNS, &count);
  ContentColumn last = store->kind == TABLE_MAP ? CONTENT_ROLE : CONTENT_VALUE;
  bool has_last = store->options.columns[last];
  int places = has_last ? count - 2 : count - 1;
  if (code == SQLITE_OK && (places == 1 || (places == 2 && store->kind == TABLE_SITES))) {
    if (has_last)
      names->columns[last] = watched[--count];
    if (places == 2)
      names->columns[CONTENT_Y] = watched[--count];
    names->columns[places == 2 ? CONTENT_X : CONTENT_GEOMETRY] = watched[--count];
    code = read_trigger(store, 1, EVENT_UPDATE, "tbl_name", NULL, &names->table, error);
  }
  while (count > 0)
    sqlite3_free(watched[--count]);
  sqlite3_free(sql);
  return code;
}

// ---- The guard

static int has_guard(const Store *store, bool *exists, char **error) {
  return statement_exists(
      store->connection->db, exists, error,
      "SELECT 1 FROM \"%w\".sqlite_master WHERE type = 'index' AND name = %Q AND tbl_name = %Q",
      store->schema, store->content.guard, store->content.table);
}

int triggers_guard(Store *store, char **error) {
  sqlite3 *db = store->connection->db;
  Content *content = &store->content;
  bool taken;
  TRY_SQL(has_guard(store, &taken, error));
  if (taken || store_content_is_foreign(store))
    return SQLITE_OK;
  int attempt = 1;
  do { // a table that was renamed leaves its guard under the old name
    sqlite3_free(content->guard);
    content->guard = sqlite3_mprintf(attempt == 1 ? "%s_guard" : "%s_guard%d", store->name, attempt);
    if (!content->guard)
      return SQLITE_NOMEM;
    TRY_SQL(statement_exists(db, &taken, error,
                             "SELECT 1 FROM \"%w\".sqlite_master WHERE name = %Q COLLATE NOCASE",
                             store->schema, content->guard));
    attempt++;
  } while (taken);
  TRY_SQL(config_set(store, "guard", content->guard, error));

  sqlite3_str *builder = sqlite3_str_new(NULL);
  for (ContentColumn which = 0; which < CONTENT_COLUMNS; which++)
    if (content->columns[which])
      sqlite3_str_appendf(builder, "%s\"%w\"", sqlite3_str_length(builder) ? ", " : "",
                          content->columns[which]);
  char *columns;
  int code = text_finish(builder, &columns);
  if (code == SQLITE_OK)
    code = statement_run(db, error, "CREATE INDEX \"%w\".\"%w\" ON \"%w\"(%s) WHERE 0", store->schema,
                         content->guard, content->table, columns);
  sqlite3_free(columns);
  return code;
}

int triggers_drop_guard(Store *store, char **error) {
  if (!store->content.guard)
    return SQLITE_OK;
  return statement_run(store->connection->db, error, "DROP INDEX IF EXISTS \"%w\".\"%w\"", store->schema,
                       store->content.guard);
}

// ---- Verifying

// A temp trigger stays listed when its table goes with DETACH, or through another connection, and does not
// fire on the table that takes its place. Only a compiled write shows that: it no longer opens the temp
// database.
static int temp_triggers_fire(const Store *store, const TriggerText *text, bool *fire, char **error) {
  enum { OPCODE = 1, DATABASE = 2, TEMP_DATABASE = 1 };

  sqlite3_stmt *program;
  int code =
      statement_prepare(store->connection->db, &program, error, "EXPLAIN DELETE FROM %s", text->source);
  if (code == SQLITE_ERROR || code == SQLITE_AUTH) // then this connection does not write to the table
    return text_replace(error, NULL);
  bool opens_any = false, opens_temp = false;
  while (code == SQLITE_OK && statement_next(program, &code, error)) {
    const char *opcode = statement_column(program, OPCODE, &code);
    if (opcode && strcmp(opcode, "Transaction") == 0) {
      opens_any = true;
      opens_temp |= sqlite3_column_int(program, DATABASE) == TEMP_DATABASE;
    }
  }
  sqlite3_finalize(program);
  *fire = opens_temp || !opens_any;
  return code;
}

// Puts "t" for each KEY_ALIAS, so that triggers of any age compare alike.
static char *shorten_aliases(char *sql) {
  char *to = sql;
  for (const char *from = sql; *from;) {
    bool is_alias = strncmp(from, KEY_ALIAS, strlen(KEY_ALIAS)) == 0;
    *to++ = (char)(is_alias ? 't' : *from);
    from += is_alias ? strlen(KEY_ALIAS) : 1;
  }
  *to = '\0';
  return sql;
}

static int compare_triggers(Store *store, const TriggerText *text, char **sql, char **error) {
  Content *content = &store->content;
  content->loses_rows = !text->complete;
  bool present = true;
  for (TriggerEvent event = 0; present && event < EVENT_COUNT; event++)
    for (int after = 0; present && after < 2; after++) {
      TRY_SQL(read_trigger(store, after, event, "sql", content->table, sql, error));
      present = *sql && (event != EVENT_UPDATE || strstr(*sql, text->changed));
      if (present && !after && event != EVENT_DELETE &&
          !strstr(shorten_aliases(*sql), shorten_aliases(text->replaced[event])))
        content->loses_rows = true; // the index is newer than the triggers
    }
  const char *missing = "triggers on %s are";
  if (present && store_content_is_foreign(store)) {
    TRY_SQL(temp_triggers_fire(store, text, &present, error));
  } else if (present) {
    TRY_SQL(has_guard(store, &present, error));
    missing = "guard index on %s is";
  }
  if (present)
    return SQLITE_OK;
  TRY_SQL(error_set(error, SQLITE_OK, missing, content->table));
  return store_advise_rebuild(
      store, error_set(error, SQLITE_ERROR, "its %s gone, so it may have missed changes", *error), error);
}

int triggers_verify(Store *store, char **error) {
  TriggerText text;
  char *sql = NULL;
  int code = trigger_text_build(store, store->name, &text, error);
  if (code == SQLITE_OK)
    code = compare_triggers(store, &text, &sql, error);
  sqlite3_free(sql);
  trigger_text_free(&text);
  return code;
}

// Whether each line of a trigger's body is somewhere in the other text. It cuts the trigger into its lines.
static bool body_is_within(char *trigger, const char *other) {
  char *line = strstr(trigger, " BEGIN\n");
  for (char *end; line && (end = strchr(line, '\n')); line = end + 1) {
    *end = '\0';
    if (!strstr(other, line))
      return false;
  }
  return true;
}

int triggers_check_current(const Store *store, char **error) {
  char *fresh, *stored = NULL;
  int code = write_triggers(store, store->name, &fresh, error);
  bool is_current = true;
  for (TriggerEvent event = 0; code == SQLITE_OK && is_current && event < EVENT_COUNT; event++) {
    code = read_trigger(store, 0, event, "sql", NULL, &stored, error);
    if (code == SQLITE_OK && stored)
      is_current = body_is_within(shorten_aliases(stored), shorten_aliases(fresh));
  }
  sqlite3_free(fresh);
  sqlite3_free(stored);
  if (is_current)
    return code;
  code =
      error_set(error, SQLITE_ERROR,
                "its triggers on %s still use a name or a unique index that the table no longer has, which "
                "can block writes and changes of schema",
                store->content.table);
  return store_advise_rebuild(store, code, error);
}
