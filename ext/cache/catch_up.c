// Keeps a scene or a set of sites true to its table's rows.
#include "ext/cache/catch_up.h"
#include "core/base/sort.h"
#include "ext/base/statement.h"

#define REMOVALS_PER_POLL 16

static bool row_id_precedes(const void *a, const void *b, const void *context) {
  (void)context;
  return *(const int64_t *)a < *(const int64_t *)b;
}

// One catch-up. If a row is malformed or cannot be read, what was staged stays so, and the follower's marks
// see to it that the next catch-up covers it.
typedef struct {
  Store *store;
  Cache *cache;
  const Host *host;
  char **error;
  StoredRow row;
  Status failure; // of the core; then what is built must go
} CatchUp;

static int core_result(CatchUp *work, Status status) {
  if (status != STATUS_OK)
    work->failure = status;
  return error_from_status(work->error, status);
}

static int remove_cached_row(CatchUp *work, int64_t id) {
  if (!work->cache->sites)
    return core_result(work, scene_stage_row(work->cache->map.scene, id, NULL));
  sites_remove(work->cache->sites, id);
  return SQLITE_OK;
}

static int put_cached_row(CatchUp *work, const StoreQuery *query) {
  Cache *cache = work->cache;
  StoredRow *row = &work->row;
  TRY_SQL(row_read(query, &cache->map.output, row, work->error));
  if (row->srid && !cache->first_srid) {
    cache->first_srid = row->srid;
    cache->first_srid_id = row->id;
  } else if (row->srid && row->srid != cache->first_srid) {
    cache->follower.all_stale = true; // the other row may have changed since, which only a full pass can tell
    int code = row_mixed_srids(row->srid, cache->first_srid, cache->first_srid_id, work->error);
    return row_prefix_error(row->id, code, work->error);
  }
  if (!cache->sites)
    return core_result(work, scene_stage_row(cache->map.scene, row->id, &row->shape));
  return row->has_site ? core_result(work, sites_put(cache->sites, &row->site))
                       : remove_cached_row(work, row->id);
}

static int read_stale_rows(CatchUp *work) {
  IdArray *stale = &work->cache->follower.stale;
  sort_items(stale->at, stale->count, sizeof *stale->at, row_id_precedes, NULL);
  int code = SQLITE_OK;
  for (Index i = 0; code == SQLITE_OK && i < stale->count; i++) {
    if (i > 0 && stale->at[i] == stale->at[i - 1])
      continue;
    StoreQuery query;
    code = query_open_at(&query, work->store, QUERY_ROW, stale->at[i], work->error);
    if (query_next(&query, &code, work->error))
      code = put_cached_row(work, &query);
    else if (code == SQLITE_OK)
      code = remove_cached_row(work, stale->at[i]);
    query_close(&query);
  }
  return code;
}

// Removes the rows that the table no longer has, and reads the others again if asked to.
static int pass_over_rows(CatchUp *work, bool read) {
  IdArray held = {0}, present = {0};
  StoreQuery query = {0};
  int code = error_from_status(work->error, cache_ids(work->cache, &held));
  if (code == SQLITE_OK)
    code = query_open_at(&query, work->store, QUERY_RANGE, INT64_MIN, work->error);
  while (query_next(&query, &code, work->error)) {
    if (held.count)
      code = error_from_status(work->error, ARRAY_PUSH(work->host, &present, query_integer(&query, ROW_ID)));
    if (code == SQLITE_OK && read)
      code = put_cached_row(work, &query);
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
      code = remove_cached_row(work, held.at[i]);
  }
  ARRAY_FREE(work->host, &held);
  ARRAY_FREE(work->host, &present);
  return code;
}

static int read_marked_rows(CatchUp *work) {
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

static int read_and_commit(CatchUp *work) {
  Cache *cache = work->cache;
  if (cache_is_empty(cache)) { // then the follower knew no position, so all is stale
    TRY_SQL(core_result(work, work->store->kind == TABLE_SITES
                                  ? sites_create(work->host, &cache->sites)
                                  : scene_create(work->host, &work->store->options.scene,
                                                 &cache->map.counters, &cache->map.scene)));
  }
  TRY_SQL(read_marked_rows(work));
  if (cache->map.scene)
    TRY_SQL(core_result(work, scene_commit(cache->map.scene)));
  cache->map.version = ++cache->connection->last_version;
  cache->follower.stale.count = 0;
  cache->follower.all_stale = cache->follower.look_for_lost = false;
  return SQLITE_OK;
}

// Other connections do not fire temp triggers, so any commit of theirs may have changed any row.
static int notice_other_connections(Store *store, Cache *cache, char **error) {
  int64_t version;
  TRY_SQL(query_single_integer(store, QUERY_DATA_VERSION, &version, error));
  cache->follower.all_stale |= version != cache->data_version;
  cache->data_version = version;
  return SQLITE_OK;
}

// Sites are rounded to their map's grid, and the map may have been replaced by another.
static int adopt_output(const Store *store, Cache *cache, const Output *output, char **error) {
  int32_t srid = store->content.srid;
  if (!srids_match(srid, output->srid))
    return error_set(error, SQLITE_ERROR, "mixed SRIDs: expected the map's SRID %d, got %d for %s",
                     output->srid, srid, store->content.table);
  if (cache->map.output.grid.step != output->grid.step || cache->map.output.srid != output->srid)
    cache->follower.all_stale = true;
  cache->map.output = *output;
  return SQLITE_OK;
}

static int catch_up_once(const Snapshot *snapshot, const Output *output, Status *failure, char **error) {
  Store *store = snapshot->store;
  Connection *connection = store->connection;
  Cache *cache = snapshot->cache;
  Follower *follower = &cache->follower;
  TRY_SQL(adopt_output(store, cache, output, error));
  if (store_content_is_foreign(store))
    TRY_SQL(notice_other_connections(store, cache, error));
  TRY_SQL(follower_advance(follower, store, snapshot->position, error));
  if (!follower->stale.count && !follower->all_stale && !follower->look_for_lost)
    return SQLITE_OK;

  TRY_SQL(
      error_from_status(error, nearest_streams_finish(cache->map.streams, cache->map.scene, cache->sites)));
  CatchUp work = {.store = store, .cache = cache, .host = &connection->host, .error = error};
  int code = read_and_commit(&work);
  shape_free(work.host, &work.row.shape);
  *failure = work.failure;
  if (work.failure != STATUS_OK)
    cache_clear(cache);
  if (code != SQLITE_OK) // no other lease may use what is half staged
    connection->epoch++;
  return code;
}

// Edits can do more work than a build, and the rows alone must decide whether a map is too large.
int cache_catch_up(const Snapshot *snapshot, const Output *output, char **error) {
  ASSERT(snapshot->head.statement);
  bool was_built = snapshot->cache->map.scene;
  Status failure = STATUS_OK;
  int code = catch_up_once(snapshot, output, &failure, error);
  if (!was_built || (failure != STATUS_TOO_CROWDED && failure != STATUS_TOO_MUCH_OVERLAP))
    return code;
  text_replace(error, NULL);
  return catch_up_once(snapshot, output, &failure, error);
}
