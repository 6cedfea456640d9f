// Keeps a scene or a set of sites true to its table's rows.
#include "ext/cache/catch_up.h"
#include "core/base/sort.h"
#include "ext/base/statement.h"
#include "ext/cache/seek.h"

#define REMOVALS_PER_POLL 16
#define MOST_RENEWALS 3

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
      work->cache->bookmark.was_built && (status == STATUS_TOO_CROWDED || status == STATUS_TOO_MUCH_OVERLAP);
  return error_from_status(work->error, status);
}

// ---- One row

static int note_row_crs(CatchUp *work, int64_t id, Crs crs) {
  Cache *cache = work->cache;
  int code = declared_crs_note(&cache->bookmark.declared, id, crs, work->error);
  if (code == SQLITE_ERROR && !cache->bookmark.declared_is_fresh) { // the other row may have changed since
    follower_mark_all(&cache->bookmark.follower);
    work->should_retry = true;
  }
  return code;
}

// During a build a row can only be compared. If it has changed, finishing first could take as long as the
// user's edit was meant to avoid.
static int stage_walls(CatchUp *work, int64_t id, const Shape *walls) {
  Share *share = work->cache->share;
  Scene *scene = share->scene;
  share_beat(share);
  if (work->cache->bookmark.state == CACHE_BUILDING) {
    work->must_go = work->should_retry = !scene_row_matches(scene, id, walls);
    return work->must_go ? SQLITE_ABORT : SQLITE_OK;
  }
  if (!share->owns_index && scene_row_matches(scene, id, walls))
    return SQLITE_OK;
  Status status = share->owns_index ? STATUS_OK : share_own_index(share);
  if (status == STATUS_OK)
    status = scene_stage_row(scene, id, walls);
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
  IdArray *stale = &work->cache->bookmark.follower.stale;
  sort_items(stale->at, stale->count, sizeof *stale->at, row_id_is_greater, NULL);
  while (stale->count) {
    int64_t id = lowest_listed_id(stale);
    work->cache->bookmark.declared_is_fresh = false;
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
    TRY_SQL(error_from_status(work->error,
                              follower_record_change(work->host, &work->cache->bookmark.follower, id)));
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
  Follower *follower = &cache->bookmark.follower;
  if (follower->reread.is_due && follower->reread.next_id == INT64_MIN) {
    follower->find_lost.is_due = false;
    cache->bookmark.declared = (DeclaredCrs){.logged_srid = cache->bookmark.declared.logged_srid};
    cache->bookmark.declared_is_fresh = true;
  }
  if (follower->find_lost.is_due) {
    cache->bookmark.declared_is_fresh = false;
    declared_crs_doubt(&cache->bookmark.declared); // the pass sees only the loss of rows that have walls
    TRY_SQL(pass_over_rows(work, &follower->find_lost, false));
  }
  TRY_SQL(read_stale_rows(work));
  if (follower->reread.is_due)
    TRY_SQL(pass_over_rows(work, &follower->reread, true));
  return declared_crs_settle(&cache->bookmark.declared, work->store, &cache->map.output, work->error);
}

static int commit_walls(CatchUp *work) {
  Cache *cache = work->cache;
  Status status = scene_commit(cache->map.scene);
  if (status != STATUS_INTERRUPTED || !scene_can_resume(cache->map.scene))
    return result_of_core(work, status);
  cache->bookmark.state = CACHE_BUILDING;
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

// Sites that a cursor has pinned are left to it.
static Status own_sites(Cache *cache) {
  Sites *old = cache->sites;
  if (!old)
    return sites_create(&cache->connection->host, &cache->sites);
  if (!sites_are_retained(old))
    return STATUS_OK;
  Status status = sites_copy(old, &cache->sites);
  sites_destroy(old);
  cache->connection->epoch++;
  return status;
}

// If nothing is built, the follower knew no position, so every row is marked.
static int read_and_commit(CatchUp *work) {
  Cache *cache = work->cache;
  Share *share = cache->share;
  if (!share || !share->member.index)
    TRY_SQL(result_of_core(work, share ? share_own_index(share) : own_sites(cache)));
  if (cache->bookmark.state == CACHE_READY)
    cache->bookmark.state = CACHE_STAGING;
  TRY_SQL(read_marked_rows(work));
  if (share && share->owns_index)
    TRY_SQL(commit_walls(work));
  cache->bookmark.state = CACHE_READY;
  cache->bookmark.was_built = true;
  cache->map.version = ++cache->connection->last_version;
  return SQLITE_OK;
}

// A map's writer keeps its turn.
static void start_afresh(Cache *cache) {
  if (!cache->share) {
    cache_clear(cache);
    return;
  }
  share_discard_index(cache->share);
  bookmark_clear(&cache->connection->host, &cache->bookmark);
}

// ---- What has changed

// Other connections do not fire temp triggers, so any commit of theirs may have changed any row.
static int notice_other_connections(Store *store, Cache *cache, char **error) {
  int64_t version;
  TRY_SQL(query_single_integer(store, QUERY_DATA_VERSION, &version, error));
  if (version != cache->data_version)
    follower_mark_all(&cache->bookmark.follower);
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
    follower_mark_all(&cache->bookmark.follower);
  cache->map.output = *output;
  return SQLITE_OK;
}

static int catch_up_once(const Snapshot *snapshot, bool *should_retry, char **error) {
  Store *store = snapshot->store;
  Cache *cache = snapshot->cache;
  *should_retry = false;
  TRY_SQL(follower_advance(&cache->bookmark.follower, store, snapshot->position, error));
  if (cache->bookmark.state == CACHE_READY && !follower_has_marks(&cache->bookmark.follower))
    return SQLITE_OK;

  CatchUp work = {.store = store, .cache = cache, .host = &store->connection->host, .error = error};
  int code = read_and_commit(&work);
  shape_free(work.host, &work.row.shape);
  *should_retry = work.should_retry;
  if (work.must_go)
    start_afresh(cache);
  return code;
}

// A retry starts from the first row or from nothing, so its cause cannot arise again.
static int catch_up_with_retries(const Snapshot *snapshot, const MapState *state, char **error) {
  for (bool should_retry;; text_replace(error, NULL)) {
    if (state)
      bookmark_take_schema(&snapshot->cache->bookmark, state);
    int code = catch_up_once(snapshot, &should_retry, error);
    if (!should_retry)
      return code;
  }
}

// ---- A map, whose index is shared

static bool is_in_write_transaction(const Store *store) {
  return sqlite3_txn_state(store->connection->db, store->schema) == SQLITE_TXN_WRITE;
}

static bool pin_if_unchanged(const Snapshot *snapshot) {
  Cache *cache = snapshot->cache;
  return bookmark_rests_at(&cache->bookmark, snapshot->position) && !cache->has_new_key &&
         (follower_is_committed(&cache->bookmark.follower) || is_in_write_transaction(snapshot->store)) &&
         member_pin(&cache->share->member);
}

// A scene that a cursor has pinned is left to it.
static Status own_scene(Cache *cache, const SceneOptions *options) {
  Share *old = cache->share;
  if (old && old->references == 1)
    return STATUS_OK;
  TRY(share_create(&cache->connection->host, options, &cache->map.counters, &cache->share));
  cache->map.scene = cache->share->scene;
  ChunkSource saved = saved_source(&cache->saved);
  scene_use_saved(cache->map.scene, &saved);
  if (old)
    share_leave_branch(old, cache->share);
  share_release(old);
  return STATUS_OK;
}

static int catch_up_map(const Snapshot *snapshot, char **error) {
  Store *store = snapshot->store;
  Cache *cache = snapshot->cache;
  MapState state = {.position = snapshot->position,
                    .is_committed = !is_in_write_transaction(store),
                    .may_be_renewed = cache->renewals < MOST_RENEWALS,
                    .schema = cache->schema,
                    .own_schema = cache->own_schema,
                    .srid = cache->map.output.srid};
  TRY_SQL(error_from_status(error, own_scene(cache, &store->options.scene)));
  Share *share = cache->share;
  TRY_SQL(error_from_status(error, share_seek(share, &cache->key, &state, &cache->bookmark)));
  cache->renewals = share->is_writer || share->member.index ? 0 : cache->renewals + 1;
  if (cache->renewals > 0)
    return CATCH_UP_RENEW_SNAPSHOT;
  if (share->is_writer && cache->must_build)
    start_afresh(cache);
  cache->must_build = cache->has_new_key = false;
  int code = catch_up_with_retries(snapshot, &state, error);
  bool has_index = share->member.index;
  uint64_t index_version = has_index ? scene_index_version(share->member.index->index) : 0;
  if (share->is_writer)
    share_publish(share, &state, &cache->bookmark);
  if (!has_index)
    cache_clear(cache);
  else if (code != SQLITE_OK)
    member_give_up_index(&share->member);
  TRY_SQL(code);
  if (index_version != cache->index_version || !cache->map.version)
    cache->map.version = ++cache->connection->last_version;
  cache->index_version = index_version;
  warn_of_degrees(store, cache);
  return SQLITE_OK;
}

int cache_catch_up(const Snapshot *snapshot, const Output *output, char **error) {
  ASSERT(snapshot->head.statement);
  Cache *cache = snapshot->cache;
  TRY_SQL(adopt_output(snapshot->store, cache, output, error));
  if (store_content_is_foreign(snapshot->store))
    TRY_SQL(notice_other_connections(snapshot->store, cache, error));
  bool is_map = snapshot->store->kind == TABLE_MAP;
  int code = !is_map                      ? catch_up_with_retries(snapshot, NULL, error)
             : pin_if_unchanged(snapshot) ? SQLITE_OK
                                          : catch_up_map(snapshot, error);
  if (code == SQLITE_OK)
    cache->pins += is_map;
  else // no other lease may use what is half staged
    cache->connection->epoch++;
  return code;
}
