// Runs commands.
#include "ext/table/command.h"
#include "ext/store/config.h"
#include "ext/store/schema.h"
#include "ext/table/refresh.h"

#include <string.h>

static int run_rebuild(Table *table, char **error) {
  cache_clear(table->cache);
  table->cache->must_build = true;
  int code = schema_rebuild(&table->store, error);
  store_forget(&table->store);
  return code;
}

static int run_save(Table *table, char **error) {
  if (strcmp(table->store.schema, "temp") == 0)
    return error_set(
        error, SQLITE_ERROR,
        "a map in temp cannot be saved; store the map in the file, as gpkgext_%s in a GeoPackage",
        table->store.name);
  TRY_SQL(table_refresh_in_place(table, error));
  SavedWriter writer = {.store = &table->store, .error = error};
  ChunkSink sink = saved_sink(&writer);
  int code = saved_writer_finish(&writer, scene_save(table->cache->map.scene, &sink));
  cache_unpin(table->cache);
  return code;
}

static int run_forget(Table *table, char **error) {
  TRY_SQL(config_read(&table->store, error));
  return saved_delete(&table->store, error);
}

int table_run_command(Table *table, sqlite3_value *command, bool inserting, char **error) {
  const char *text = (const char *)sqlite3_value_text(command);
  if (!text)
    return SQLITE_NOMEM;
  bool is_map = table->store.kind == TABLE_MAP;
  if (inserting && sqlite3_stricmp(text, "rebuild") == 0)
    return run_rebuild(table, error);
  if (inserting && is_map && sqlite3_stricmp(text, "save") == 0)
    return run_save(table, error);
  if (inserting && is_map && sqlite3_stricmp(text, "forget") == 0)
    return run_forget(table, error);
  return error_set(error, SQLITE_ERROR, "expected an INSERT of the command 'rebuild'%s, got '%!.40s'",
                   is_map ? ", 'save' or 'forget'" : "", text);
}
