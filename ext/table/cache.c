// Keeps a scene or a set of sites true to its table's rows.
#include "core/base/sort.h"
#include "ext/table/table.h"

#include <string.h>

// Far from the end of the integers, where SQLite would pick the next seq at random.
#define LAST_SEQ ((int64_t)1 << 62)
#define REMOVALS_PER_POLL 16

// ---- Which cache belongs to which table

void cache_clear(Connection *connection, Cache *cache) {
  scene_destroy(cache->map.scene);
  sites_destroy(cache->sites);
  cache->map.scene = NULL;
  cache->sites = NULL;
  follower_free(&connection->host, &cache->follower);
  connection->epoch++;
}

void cache_release(Connection *connection, Cache *cache) {
  if (!cache || --cache->references > 0)
    return;
  cache_clear(connection, cache);
  sqlite3_free(cache->schema);
  sqlite3_free(cache->name);
  sqlite3_free(cache->definition);
  sqlite3_free(cache);
}

void cache_retire(Connection *connection, Cache *cache) {
  for (Cache **link = &connection->caches; *link; link = &(*link)->next)
    if (*link == cache) {
      *link = cache->next;
      cache_release(connection, cache);
      return;
    }
}

void cache_retire_orphans(Connection *connection) {
  Cache *cache = connection->caches;
  while (cache) {
    Cache *next = cache->next;
    if (sqlite3_table_column_metadata(connection->db, cache->schema, cache->name, NULL, NULL, NULL, NULL,
                                      NULL, NULL) == SQLITE_ERROR) {
      cache_clear(connection, cache); // a table that is yet to be disconnected may still refer to it
      cache_retire(connection, cache);
    }
    cache = next;
  }
}

int cache_attach(Table *table, const char *definition, bool reuse) {
  Connection *connection = table->connection;
  Cache *cache = connection->caches;
  while (cache && (strcmp(cache->schema, table->schema) != 0 || strcmp(cache->name, table->name) != 0))
    cache = cache->next;
  if (cache && reuse && strcmp(cache->definition, definition) == 0) {
    table->cache = cache;
    cache->references++;
    return SQLITE_OK;
  }
  cache_retire(connection, cache);

  cache = table->cache = sqlite3_malloc64(sizeof *cache);
  if (!cache)
    return SQLITE_NOMEM;
  const Options *options = &table->options;
  *cache = (Cache){.references = 1,
                   .map = {.output = {options->scene.grid, options->format, options->srid},
                           .free_mode = options->scene.free_mode}};
  TRY_SQL(text_replace(&cache->schema, table->schema));
  TRY_SQL(text_replace(&cache->name, table->name));
  TRY_SQL(text_replace(&cache->definition, definition));
  cache->map.name = cache->name;
  cache->references++;
  cache->next = connection->caches;
  connection->caches = cache;
  return SQLITE_OK;
}

// ---- Snapshots

static int read_head(Snapshot *snapshot, char **error) {
  Query *head = &snapshot->head;
  int code = SQLITE_OK;
  bool found = query_next(head, &code, error);
  TRY_SQL(code);
  // SQLite prepares a statement again after any change of schema, and those bypass the log.
  if (sqlite3_stmt_status(head->statement, SQLITE_STMTSTATUS_REPREPARE, 0))
    return SQLITE_SCHEMA;
  if (!found)
    return log_damage(head->table, "is empty", error);
  bool stamped = sqlite3_column_type(head->statement, 1) == SQLITE_INTEGER;
  Position position = {sqlite3_column_int64(head->statement, 0), sqlite3_column_int64(head->statement, 1)};
  if (!stamped || position.seq < 1 || position.seq > LAST_SEQ)
    return log_damage(head->table, "has a malformed entry", error);
  snapshot->position = position;
  return SQLITE_OK;
}

static int start_following(Table *table, char **error) {
  TRY_SQL(table_describe(table, error));
  if (table->options.content) {
    TRY_SQL(triggers_verify(table, error));
    table->cache->follower.all_stale = true;
  }
  table->followed = table->connected;
  return SQLITE_OK;
}

// sqlite3_deserialize swaps the file under prepared statements, and newer releases do not prepare them again.
static const sqlite3_file *file_of_rows(const Table *table) {
  sqlite3_file *file = NULL;
  sqlite3_file_control(table->connection->db, table->options.content ? table->content.schema : table->schema,
                       SQLITE_FCNTL_FILE_POINTER, (void *)&file);
  return file;
}

int snapshot_open(Snapshot *snapshot, Table *table, char **error) {
  *snapshot = (Snapshot){0};
  bool was_followed = table->followed;
  if (!was_followed) {
    table_forget(table);
    TRY_SQL(storage_read_config(table, error));
    table->file = file_of_rows(table);
  } else if (table->file != file_of_rows(table)) {
    table_forget(table);
    return SQLITE_SCHEMA;
  }
  TRY_SQL(query_open(&snapshot->head, table, SLOT_HEAD, error));
  int code = read_head(snapshot, error);
  if (was_followed && !table->followed) // the head's statement has met another schema, and no longer compiles
    code = code == SQLITE_CORRUPT_VTAB || code == SQLITE_OK ? SQLITE_SCHEMA : code;
  if (code == SQLITE_SCHEMA)
    table_forget(table);
  return code != SQLITE_OK || was_followed ? code : start_following(table, error);
}

void snapshot_close(Snapshot *snapshot) { query_close(&snapshot->head); }

// ---- Catching up

static bool id_precedes(const void *a, const void *b, const void *context) {
  (void)context;
  return *(const int64_t *)a < *(const int64_t *)b;
}

bool ids_contain(const IdArray *ids, int64_t id) {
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

Status cache_ids(const Cache *cache, IdArray *ids) {
  return cache->sites ? sites_ids(cache->sites, ids) : scene_row_ids(cache->map.scene, ids);
}

// One catch-up. If a row is malformed or cannot be read, what was staged stays so, and the follower's marks
// see to it that the next catch-up covers it.
typedef struct {
  Table *table;
  Cache *cache;
  const Host *host;
  char **error;
  Row row;
  Status failure; // of the core; then what is built must go
} CatchUp;

static int core_result(CatchUp *work, Status status) {
  if (status != STATUS_OK)
    work->failure = status;
  return error_from_status(work->error, status);
}

static int remove_row(CatchUp *work, int64_t id) {
  if (!work->cache->sites)
    return core_result(work, scene_stage_row(work->cache->map.scene, id, NULL));
  sites_remove(work->cache->sites, id);
  return SQLITE_OK;
}

static int put_row(CatchUp *work, const Query *query) {
  Cache *cache = work->cache;
  Row *row = &work->row;
  TRY_SQL(row_read(query, &cache->map.output, row, work->error));
  if (row->srid && !cache->first_srid) {
    cache->first_srid = row->srid;
    cache->first_srid_id = row->id;
  } else if (row->srid && row->srid != cache->first_srid) {
    cache->follower.all_stale = true; // the other row may have changed since, which only a full pass can tell
    int code = row_mixed_srids(row->srid, cache->first_srid, cache->first_srid_id, work->error);
    return row_blame(row->id, code, work->error);
  }
  if (!cache->sites)
    return core_result(work, scene_stage_row(cache->map.scene, row->id, &row->shape));
  return row->has_site ? core_result(work, sites_put(cache->sites, &row->site)) : remove_row(work, row->id);
}

static int read_stale_rows(CatchUp *work) {
  IdArray *stale = &work->cache->follower.stale;
  sort_items(stale->at, stale->count, sizeof *stale->at, id_precedes, NULL);
  int code = SQLITE_OK;
  for (Index i = 0; code == SQLITE_OK && i < stale->count; i++) {
    if (i > 0 && stale->at[i] == stale->at[i - 1])
      continue;
    Query query;
    code = query_open_at(&query, work->table, SLOT_ROW, stale->at[i], work->error);
    if (query_next(&query, &code, work->error))
      code = put_row(work, &query);
    else if (code == SQLITE_OK)
      code = remove_row(work, stale->at[i]);
    query_close(&query);
  }
  return code;
}

// Removes the rows that the table no longer has, and reads the others again if asked to.
static int pass_over_rows(CatchUp *work, bool read) {
  IdArray held = {0}, present = {0};
  Query query = {0};
  int code = error_from_status(work->error, cache_ids(work->cache, &held));
  if (code == SQLITE_OK)
    code = query_open_at(&query, work->table, SLOT_RANGE, INT64_MIN, work->error);
  while (query_next(&query, &code, work->error)) {
    if (held.count)
      code = error_from_status(
          work->error, ARRAY_PUSH(work->host, &present, sqlite3_column_int64(query.statement, ROW_ID)));
    if (code == SQLITE_OK && read)
      code = put_row(work, &query);
  }
  query_close(&query);
  for (Index i = 0, removed = 0; code == SQLITE_OK && i < held.count; i++) {
    if (ids_contain(&present, held.at[i]))
      continue;
    // No statement is stepped here, which would notice an interrupt.
    if (removed++ % REMOVALS_PER_POLL == 0)
      code = error_from_status(work->error, host_poll(work->host));
    if (code == SQLITE_OK)
      code = core_result(work, follower_note(work->host, &work->cache->follower, held.at[i]));
    if (code == SQLITE_OK)
      code = remove_row(work, held.at[i]);
  }
  ARRAY_FREE(work->host, &held);
  ARRAY_FREE(work->host, &present);
  return code;
}

static int read_rows(CatchUp *work) {
  Follower *follower = &work->cache->follower;
  if (!follower->all_stale) {
    int code = follower->look_for_lost ? pass_over_rows(work, false) : SQLITE_OK;
    if (code == SQLITE_OK)
      code = read_stale_rows(work);
    if (!follower->all_stale || (code != SQLITE_OK && code != SQLITE_ERROR))
      return code;
    text_replace(work->error, NULL);
  }
  work->cache->first_srid = 0;
  return pass_over_rows(work, true);
}

static int bring_up(CatchUp *work) {
  Cache *cache = work->cache;
  if (!cache->map.scene && !cache->sites) { // then the follower knew no position, so all is stale
    TRY_SQL(core_result(work, work->table->kind == TABLE_SITES
                                  ? sites_create(work->host, &cache->sites)
                                  : scene_create(work->host, &work->table->options.scene,
                                                 &cache->map.counters, &cache->map.scene)));
  }
  TRY_SQL(read_rows(work));
  if (cache->map.scene)
    TRY_SQL(core_result(work, scene_commit(cache->map.scene)));
  cache->follower.stale.count = 0;
  cache->follower.all_stale = cache->follower.look_for_lost = false;
  return SQLITE_OK;
}

// Other connections do not fire temp triggers, so any commit of theirs may have changed any row.
static int notice_other_connections(Table *table, char **error) {
  Query query;
  int code = query_open(&query, table, SLOT_DATA_VERSION, error);
  if (query_next(&query, &code, error)) {
    int64_t version = sqlite3_column_int64(query.statement, 0);
    table->cache->follower.all_stale |= version != table->cache->data_version;
    table->cache->data_version = version;
  }
  query_close(&query);
  return code;
}

// Sites are rounded to their map's grid, and the map may have been replaced by another.
static int adopt_output(Table *table, const Output *output, char **error) {
  Cache *cache = table->cache;
  int32_t srid = table->content.srid;
  if (!srids_match(srid, output->srid))
    return error_set(error, SQLITE_ERROR, "mixed SRIDs: expected the map's SRID %d, got %d for %s",
                     output->srid, srid, table->content.table);
  if (cache->map.output.grid.step != output->grid.step || cache->map.output.srid != output->srid)
    cache->follower.all_stale = true;
  cache->map.output = *output;
  return SQLITE_OK;
}

static int catch_up(const Snapshot *snapshot, const Output *output, Status *failure, char **error) {
  Table *table = snapshot->head.table;
  Connection *connection = table->connection;
  Cache *cache = table->cache;
  const Follower *follower = &cache->follower;
  if (table->kind == TABLE_SITES)
    TRY_SQL(adopt_output(table, output, error));
  if (content_is_foreign(table))
    TRY_SQL(notice_other_connections(table, error));
  TRY_SQL(follower_advance(table, snapshot->position, error));
  if (!follower->stale.count && !follower->all_stale && !follower->look_for_lost)
    return SQLITE_OK;

  CatchUp work = {.table = table, .cache = cache, .host = &connection->host, .error = error};
  int code = bring_up(&work);
  shape_free(work.host, &work.row.shape);
  *failure = work.failure;
  if (work.failure != STATUS_OK)
    cache_clear(connection, cache);
  if (code != SQLITE_OK) // no other lease may use what is half staged
    connection->epoch++;
  return code;
}

// Edits can do more work than a build, and the rows alone must decide whether a map is too large.
int cache_catch_up(const Snapshot *snapshot, const Output *output, char **error) {
  bool was_built = snapshot->head.table->cache->map.scene;
  Status failure = STATUS_OK;
  int code = catch_up(snapshot, output, &failure, error);
  if (!was_built || (failure != STATUS_TOO_CROWDED && failure != STATUS_TOO_MUCH_OVERLAP))
    return code;
  text_replace(error, NULL);
  return catch_up(snapshot, output, &failure, error);
}
