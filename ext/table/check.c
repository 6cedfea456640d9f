// Checks a table's stored parts, its rows against its cache, and the cache's own invariants.
#include "ext/table/check.h"
#include "ext/base/statement.h"
#include "ext/cache/snapshot.h"
#include "ext/store/config.h"
#include "ext/store/triggers.h"
#include "ext/table/lookup.h"
#include "ext/table/refresh.h"

#define FAULTS_REPORTED 20

typedef struct {
  Table *table;
  FaultReport report;
  void *context;
  // False for PRAGMA integrity_check, which builds nothing, and passes over what is saved, and over triggers
  // that are only in the way.
  bool is_thorough;
  int faults;
  char **error;
} TableCheck;

// Reports a failure that is the table's own fault, and carries on. Any other is returned.
static int report_failure(TableCheck *check, int code) {
  if ((code != SQLITE_ERROR && code != SQLITE_CORRUPT_VTAB) || !check->table->store.connected)
    return code;
  if (check->faults++ < FAULTS_REPORTED)
    check->report(check->context, *check->error);
  return text_replace(check->error, NULL);
}

static int report_row(TableCheck *check, int64_t id, const char *fault) {
  return report_failure(check,
                        error_set(check->error, SQLITE_ERROR, "U1: row %lld: %s", (long long)id, fault));
}

// The ids are ascending.
static bool ids_contain(const IdArray *ids, int64_t id) {
  Index low = 0, high = ids->count;
  while (low < high) {
    Index middle = low + (high - low) / 2;
    if (ids->at[middle] < id)
      low = middle + 1;
    else
      high = middle;
  }
  return low < ids->count && ids->at[low] == id;
}

// Reads every row. With a cache, compares the two.
static int check_stored_rows(TableCheck *check, const Output *output, const Cache *cache) {
  const Host *host = &check->table->store.connection->host;
  IdArray present = {0}, held = {0};
  StoredRow row = {0};
  StoreQuery rows;
  int code = query_open_at(&rows, &check->table->store, QUERY_RANGE, INT64_MIN, check->error);
  while (check->faults < FAULTS_REPORTED && query_next(&rows, &code, check->error)) {
    code = row_read(&rows, output, &row, check->error);
    if (code == SQLITE_OK && cache && !cache_holds(cache, &row))
      code = report_row(check, row.id, "it differs from the cache");
    code = report_failure(check, code);
    if (code == SQLITE_OK && cache)
      code = error_from_status(check->error, ARRAY_PUSH(host, &present, row.id));
  }
  query_close(&rows);
  if (code == SQLITE_OK && cache)
    code = error_from_status(check->error, cache_ids(cache, &held));
  for (Index i = 0; code == SQLITE_OK && check->faults < FAULTS_REPORTED && i < held.count; i++)
    if (!ids_contain(&present, held.at[i]))
      code = report_row(check, held.at[i], "it is in the cache and not in the table");
  shape_free(host, &row.shape);
  ARRAY_FREE(host, &present);
  ARRAY_FREE(host, &held);
  return code;
}

static void report_counted(void *context, const char *fault) {
  TableCheck *check = context;
  check->faults++;
  check->report(check->context, fault);
}

// The sites' index can be checked only in a sound scene.
static Status check_memory(TableCheck *check, Scene *scene) {
  const Cache *cache = check->table->cache;
  int earlier_faults = check->faults;
  TRY(scene_check(scene, report_counted, check));
  return cache->sites && check->faults == earlier_faults
             ? sites_check(cache->sites, scene, report_counted, check)
             : STATUS_OK;
}

static int check_saved(TableCheck *check) {
  static const char *const FAULTS[] = {[SAVED_STALE] = "is stale, since the walls have changed",
                                       [SAVED_BY_OTHER_RELEASE] = "is in another release's form",
                                       [SAVED_DAMAGED] = "is damaged"};
  Cache *cache = check->table->cache;
  ChunkSource source = saved_source(&cache->saved);
  SavedState state;
  TRY_SQL(error_from_status(check->error, scene_check_saved(cache->map.scene, &source, &state)));
  int code = cache->saved.code;
  if (code != SQLITE_OK && code != SQLITE_TOOBIG)
    return error_set(check->error, code, "what was saved cannot be read: %s", sqlite3_errstr(code));
  const char *fault = code == SQLITE_TOOBIG ? "is in chunks over SQLITE_LIMIT_LENGTH" : FAULTS[state];
  if (!fault)
    return SQLITE_OK;
  return report_failure(check,
                        error_set(check->error, SQLITE_ERROR,
                                  "what was saved %s; run the command 'forget', or 'save' again", fault));
}

static int check_snapshot(TableCheck *check) {
  Table *table = check->table;
  const Cache *cache = table->cache;
  TRY_SQL(log_check(&table->store, check->error));
  if (check->is_thorough && table->store.options.content)
    TRY_SQL(report_failure(check, triggers_check_current(&table->store, check->error)));
  Output output;
  TRY_SQL(table_output(table, &output, check->error));
  if (!check->is_thorough && cache->map.version == 0)
    return check_stored_rows(check, &output, NULL);

  int code = table_refresh(table, check->error);
  if (code == SQLITE_ERROR || code == SQLITE_CORRUPT_VTAB) { // that names one bad row, and there may be more
    char *first = *check->error;
    *check->error = NULL;
    int earlier_faults = check->faults, rows_code = check_stored_rows(check, &output, NULL);
    if (rows_code != SQLITE_OK || check->faults > earlier_faults) {
      sqlite3_free(first);
      return rows_code;
    }
    *check->error = first;
  }
  TRY_SQL(code);
  Cache *of_map = cache->sites ? table->map->cache : table->cache;
  code = check_stored_rows(check, &output, cache);
  if (code == SQLITE_OK)
    code = error_from_status(check->error, check_memory(check, of_map->map.scene));
  if (code == SQLITE_OK && check->is_thorough && check->faults == 0 && !cache->sites)
    code = check_saved(check);
  cache_unpin(of_map);
  return code;
}

static int check_table_once(TableCheck *check) {
  Snapshot snapshot;
  int code = snapshot_open(&snapshot, &check->table->store, check->table->cache, check->error);
  if (code == SQLITE_OK) // otherwise read only after a change of schema
    code = config_read(&check->table->store, check->error);
  if (code == SQLITE_OK)
    code = check_snapshot(check);
  snapshot_close(&snapshot);
  return report_failure(check, code);
}

static int check_by_name(Catalog *catalog, const char *name, TableCheck *check) {
  int code, attempts = 0;
  do {
    Table *table;
    TRY_SQL(table_find(catalog, name, "map", &table, check->error));
    table_retain(table);
    table_release(check->table);
    check->table = table;
    code = check_table_once(check);
  } while (table_should_retry(check->table, &code, &attempts, check->error));
  return error_prefix(check->error, code, check->table->store.name);
}

int table_check(Catalog *catalog, sqlite3_value *name, FaultReport report, void *context, char **error) {
  const char *text = (const char *)sqlite3_value_text(name);
  if (!text)
    return SQLITE_NOMEM;
  TRY_SQL(connection_enter(&catalog->connection, error));
  TableCheck check = {.report = report, .context = context, .is_thorough = true, .error = error};
  int code = check_by_name(catalog, text, &check);
  table_release(check.table);
  connection_leave(&catalog->connection);
  return code;
}

// ---- PRAGMA integrity_check

typedef struct {
  const Table *table;
  sqlite3_str *lines;
} IntegrityReport;

static void add_to_integrity_report(void *context, const char *fault) {
  const IntegrityReport *findings = context;
  sqlite3_str_appendf(findings->lines, "%s%s.%s: %s", sqlite3_str_length(findings->lines) ? "\n" : "",
                      findings->table->store.schema, findings->table->store.name, fault);
}

int table_integrity(sqlite3_vtab *vtab, const char *schema, const char *name, int flags, char **report) {
  (void)schema;
  (void)name;
  (void)flags;
  Table *table = (Table *)vtab;
  char *error = NULL;
  int code = connection_enter(table->store.connection, &error), attempts = 0;
  if (code != SQLITE_OK)
    return table_finish(table, code, error);
  IntegrityReport findings = {table, sqlite3_str_new(NULL)};
  TableCheck check = {
      .table = table, .report = add_to_integrity_report, .context = &findings, .error = &error};
  do
    code = check_table_once(&check);
  while (table_should_retry(table, &code, &attempts, &error));
  connection_leave(table->store.connection);
  if (code == SQLITE_OK)
    code = sqlite3_str_errcode(findings.lines);
  char *lines = sqlite3_str_finish(findings.lines);
  if (code == SQLITE_OK)
    *report = lines;
  else
    sqlite3_free(lines);
  return table_finish(table, code, error);
}
