// Keeps a scene or a set of sites true to its table's rows.
#include "ext/cache/catch_up.h"
#include "core/base/sort.h"
#include "ext/base/statement.h"

#define REMOVALS_PER_POLL 16

// One attempt to catch up. A mark is cleared only once its row is staged, so whatever stops the attempt, the
// marks that remain are what the next must do.
typedef struct {
  Store *store;
  Cache *cache;
  const Host *host;
  char **error;
  StoredRow row;
  bool must_go;      // what is built is of no more use
  bool should_retry; // another attempt, at once, may do better
} CatchUp;

static int result_of_core(CatchUp *work, Status status) {
  work->must_go = status != STATUS_OK;
  // Edits can do more work than a build, and the rows alone must decide whether a map is too large.
  work->should_retry =
      work->cache->map.version && (status == STATUS_TOO_CROWDED || status == STATUS_TOO_MUCH_OVERLAP);
  return error_from_status(work->error, status);
}

// ---- One row

static int note_row_crs(CatchUp *work, int64_t id, Crs crs) {
  Cache *cache = work->cache;
  int code = declared_crs_note(&cache->declared, id, crs, work->error);
  if (code == SQLITE_ERROR && !cache->declared_is_fresh) { // the other row may have changed since
    follower_mark_all(&cache->follower);
    work->should_retry = true;
  }
  return code;
}

// During a build a row can only be compared. If it has changed, finishing first could take as long as the
// user's edit was meant to avoid.
static int stage_walls(CatchUp *work, int64_t id, const Shape *walls) {
  Scene *scene = work->cache->map.scene;
  if (work->cache->state == CACHE_BUILDING) {
    work->must_go = work->should_retry = !scene_row_matches(scene, id, walls);
    return work->must_go ? SQLITE_ABORT : SQLITE_OK;
  }
  Status status = scene_stage_row(scene, id, walls);
  return status == STATUS_INTERRUPTED ? SQLITE_INTERRUPT : result_of_core(work, status);
}

// `row` is NULL if the table has none with this id.
static int stage_row_in_cache(CatchUp *work, int64_t id, const StoredRow *row) {
  Cache *cache = work->cache;
  if (!cache->sites)
    TRY_SQL(stage_walls(work, id, row ? &row->shape : NULL));
  else if (row && row->has_site)
    TRY_SQL(result_of_core(work, sites_put(cache->sites, &row->site)));
  else
    sites_remove(cache->sites, id);
  return note_row_crs(work, id, row ? row->crs : (Crs){0});
}

static int stage_row_at(CatchUp *work, const StoreQuery *query) {
  TRY_SQL(row_read(query, &work->cache->map.output, &work->row, work->error));
  return stage_row_in_cache(work, work->row.id, &work->row);
}

static int stage_row_by_id(CatchUp *work, int64_t id) {
  StoreQuery query;
  int code = query_open_at(&query, work->store, QUERY_ROW, id, work->error);
  if (query_next(&query, &code, work->error))
    code = stage_row_at(work, &query);
  else if (code == SQLITE_OK)
    code = stage_row_in_cache(work, id, NULL);
  query_close(&query);
  return code;
}

// ---- The marked rows. Lists of ids are sorted downwards, and taken from their end.

static bool row_id_is_greater(const void *a, const void *b, const void *context) {
  (void)context;
  return *(const int64_t *)a > *(const int64_t *)b;
}

static int64_t lowest_listed_id(const IdArray *ids) { return ids->at[ids->count - 1]; }

static int read_stale_rows(CatchUp *work) {
  IdArray *stale = &work->cache->follower.stale;
  sort_items(stale->at, stale->count, sizeof *stale->at, row_id_is_greater, NULL);
  while (stale->count) {
    int64_t id = lowest_listed_id(stale);
    work->cache->declared_is_fresh = false;
    TRY_SQL(stage_row_by_id(work, id));
    while (stale->count && lowest_listed_id(stale) == id)
      stale->count--;
  }
  return SQLITE_OK;
}

// The ids from `first` on that the cache holds.
static Status list_held_ids(const Cache *cache, int64_t first, IdArray *held) {
  TRY(cache_ids(cache, held));
  Index count = 0;
  bool is_ascending = true; // as it is until rows are edited
  for (Index i = 0; i < held->count; i++)
    if (held->at[i] >= first) {
      is_ascending = is_ascending && (count == 0 || held->at[count - 1] < held->at[i]);
      held->at[count++] = held->at[i];
    }
  held->count = count;
  if (!is_ascending)
    sort_items(held->at, count, sizeof *held->at, row_id_is_greater, NULL);
  for (Index low = 0; is_ascending && low < count / 2; low++) {
    int64_t id = held->at[low];
    held->at[low] = held->at[count - 1 - low];
    held->at[count - 1 - low] = id;
  }
  return STATUS_OK;
}

// Removes the held rows below the one that the query is at, or if it has ended, all that are left.
static int remove_rows_before(CatchUp *work, IdArray *held, const StoreQuery *query) {
  for (uint64_t turn = 1; held->count; held->count--, turn++) {
    int64_t id = lowest_listed_id(held);
    if (query && id >= query_integer(query, ROW_ID)) {
      held->count -= id == query_integer(query, ROW_ID);
      break;
    }
    // No statement is stepped here, which would notice an interrupt.
    if (turn % REMOVALS_PER_POLL == 0)
      TRY_SQL(error_from_status(work->error, host_poll(work->host)));
    TRY_SQL(error_from_status(work->error, follower_record_change(work->host, &work->cache->follower, id)));
    TRY_SQL(stage_row_in_cache(work, id, NULL));
  }
  return SQLITE_OK;
}

// Removes the rows that the table no longer has, and reads the others again if asked to.
static int pass_over_rows(CatchUp *work, RowPass *pass, bool read) {
  IdArray held = {0};
  StoreQuery query = {0};
  int code = error_from_status(work->error, list_held_ids(work->cache, pass->next_id, &held));
  if (code == SQLITE_OK)
    code = query_open_at(&query, work->store, QUERY_RANGE, pass->next_id, work->error);
  while (query_next(&query, &code, work->error)) {
    code = remove_rows_before(work, &held, &query);
    if (code == SQLITE_OK && read)
      code = stage_row_at(work, &query);
    int64_t id = query_integer(&query, ROW_ID);
    if (code == SQLITE_OK)
      pass->next_id = id < INT64_MAX ? id + 1 : id;
  }
  query_close(&query);
  if (code == SQLITE_OK)
    code = remove_rows_before(work, &held, NULL);
  pass->is_due = code != SQLITE_OK;
  ARRAY_FREE(work->host, &held);
  return code;
}

static int read_marked_rows(CatchUp *work) {
  Cache *cache = work->cache;
  Follower *follower = &cache->follower;
  if (follower->reread.is_due && follower->reread.next_id == INT64_MIN) {
    follower->find_lost.is_due = false;
    cache->declared = (DeclaredCrs){.logged_srid = cache->declared.logged_srid};
    cache->declared_is_fresh = true;
  }
  if (follower->find_lost.is_due) {
    cache->declared_is_fresh = false;
    declared_crs_doubt(&cache->declared); // the pass sees only the loss of rows that have walls
    TRY_SQL(pass_over_rows(work, &follower->find_lost, false));
  }
  TRY_SQL(read_stale_rows(work));
  if (follower->reread.is_due)
    TRY_SQL(pass_over_rows(work, &follower->reread, true));
  return declared_crs_settle(&cache->declared, work->store, &cache->map.output, work->error);
}

static int commit_walls(CatchUp *work) {
  Cache *cache = work->cache;
  Status status = scene_commit(cache->map.scene);
  if (status != STATUS_INTERRUPTED || !scene_can_resume(cache->map.scene))
    return result_of_core(work, status);
  cache->state = CACHE_BUILDING;
  return SQLITE_INTERRUPT;
}

// Every distance in such a map is in degrees, which is seldom what its user meant.
static void warn_of_degrees(const Store *store, Cache *cache) {
  if (cache_srid(cache) != SRID_WGS84 || cache->map.output.on_sphere || cache->has_logged_degrees)
    return;
  cache->has_logged_degrees = true;
  sqlite3_log(SQLITE_WARNING,
              "geodesic: %s: its SRID is 4326 and it is a plane, so its distances are in degrees; use "
              "surface=sphere, or project the rows, to get metres",
              store->name);
}

static int read_and_commit(CatchUp *work) {
  Cache *cache = work->cache;
  TRY_SQL(error_from_status(work->error,
                            nearest_streams_finish(cache->map.streams, cache->map.scene, cache->sites)));
  if (cache_is_empty(cache)) { // then the follower knew no position, so every row is marked
    TRY_SQL(result_of_core(work, work->store->kind == TABLE_SITES
                                     ? sites_create(work->host, &cache->sites)
                                     : scene_create(work->host, &work->store->options.scene,
                                                    &cache->map.counters, &cache->map.scene)));
  }
  if (cache->state == CACHE_READY)
    cache->state = CACHE_STAGING;
  TRY_SQL(read_marked_rows(work));
  if (cache->map.scene) {
    TRY_SQL(commit_walls(work));
    warn_of_degrees(work->store, cache);
  }
  cache->state = CACHE_READY;
  cache->map.version = ++cache->connection->last_version;
  return SQLITE_OK;
}

// ---- What has changed

// Other connections do not fire temp triggers, so any commit of theirs may have changed any row.
static int notice_other_connections(Store *store, Cache *cache, char **error) {
  int64_t version;
  TRY_SQL(query_single_integer(store, QUERY_DATA_VERSION, &version, error));
  if (version != cache->data_version)
    follower_mark_all(&cache->follower);
  cache->data_version = version;
  return SQLITE_OK;
}

// Sites are rounded to their map's grid, and the map may have been replaced by another.
static int adopt_output(const Store *store, Cache *cache, const Output *output, char **error) {
  int32_t srid = store->content.srid;
  if (!srids_match(srid, output->srid))
    return error_set(error, SQLITE_ERROR, "mixed SRIDs: expected the map's SRID %d, got %d for %s",
                     output->srid, srid, store->content.table);
  if (cache->map.output.grid.step != output->grid.step || cache->map.output.srid != output->srid ||
      cache->map.output.on_sphere != output->on_sphere)
    follower_mark_all(&cache->follower);
  cache->map.output = *output;
  return SQLITE_OK;
}

static int catch_up_once(const Snapshot *snapshot, bool *should_retry, char **error) {
  Store *store = snapshot->store;
  Cache *cache = snapshot->cache;
  *should_retry = false;
  TRY_SQL(follower_advance(&cache->follower, store, snapshot->position, error));
  if (cache->state == CACHE_READY && !follower_has_marks(&cache->follower))
    return SQLITE_OK;

  CatchUp work = {.store = store, .cache = cache, .host = &store->connection->host, .error = error};
  int code = read_and_commit(&work);
  shape_free(work.host, &work.row.shape);
  *should_retry = work.should_retry;
  if (work.must_go)
    cache_clear(cache);
  if (code != SQLITE_OK) // no other lease may use what is half staged
    store->connection->epoch++;
  return code;
}

int cache_catch_up(const Snapshot *snapshot, const Output *output, char **error) {
  ASSERT(snapshot->head.statement);
  TRY_SQL(adopt_output(snapshot->store, snapshot->cache, output, error));
  if (store_content_is_foreign(snapshot->store))
    TRY_SQL(notice_other_connections(snapshot->store, snapshot->cache, error));
  // A retry starts from the first row or from nothing, so its cause cannot arise again.
  for (bool should_retry;; text_replace(error, NULL)) {
    int code = catch_up_once(snapshot, &should_retry, error);
    if (!should_retry)
      return code;
  }
}
