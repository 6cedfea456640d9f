// Among islands, and on a sphere, the spread is the only method. Elsewhere it is still the quicker where
// sites are close, so the two take turns, and the first to finish answers.
//
// The spread runs while it has credit. It earns some by winning, and more as the descent works. Credit
// outlasts a query, so a spread that has wasted much stays out of many.
#include "core/nearest/nearest.h"

#include "core/base/sort.h"
#include "core/nearest/descent.h"
#include "core/nearest/displaced.h"
#include "core/nearest/disturbed.h"
#include "core/nearest/site_field.h"
#include "core/nearest/spread.h"
#include "core/reader/ends.h"

// About the work of one path in a face without islands, in steps.
#define STEPS_OF_A_PATH 40
#define CREDIT_FOR_A_WIN (3 * STEPS_OF_A_PATH)
// The descent searches this many steps for each of the spread's. It forms clusters for only one.
#define DESCENT_SHARE 4
// A search first places this many displaced sites, and two more for each that it wants.
#define FIRST_PLACED 6
// About the work of placing one.
#define STEPS_OF_PLACING 30

static void begin_stamp(Sites *sites) {
  if (++sites->stamp == 0) {
    for (Index slot = 0; slot < sites->placed.count; slot++)
      sites->placed.at[slot].returned = sites->placed.at[slot].measured = 0;
    sites->stamp = 1;
  }
}

static Status take_turn(Finder *spread, Finder *descent) {
  const Counters *counters = spread->reader->counters;
  int64_t *credit = &spread->sites->spread_credit;
  uint64_t before = counters_work(counters);
  if (*credit > 0) {
    Status status = spread_advance(spread);
    *credit -= DESCENT_SHARE * (int64_t)(counters_work(counters) - before);
    return status;
  }
  bool has_formed;
  Status status = descent_advance(descent, &has_formed);
  *credit += (has_formed ? DESCENT_SHARE : 1) * (int64_t)(counters_work(counters) - before);
  if (status != STATUS_OK && status != STATUS_INTERRUPTED)
    sites_drop_clusters(spread->sites);
  return status;
}

static Status race(Finder *spread, NeighbourArray *nearest) {
  Sites *sites = spread->sites;
  Finder descent = *spread;
  descent.found = &sites->found;
  sites->found.count = 0;
  // The descent takes a path for each site that it returns.
  int64_t advance = DESCENT_SHARE * STEPS_OF_A_PATH * 2 * ((int64_t)spread->wanted - 1);
  sites->spread_credit += advance;
  for (uint64_t turn = 0; !spread->is_done && !descent.is_done; turn++) {
    TRY(take_turn(spread, &descent));
    TRY(host_poll_at(&sites->host, turn));
  }
  if (spread->is_done) {
    sites->spread_credit = DESCENT_SHARE * CREDIT_FOR_A_WIN;
    return STATUS_OK;
  }
  NeighbourArray unfinished = *nearest;
  *nearest = sites->found;
  sites->found = unfinished;
  return STATUS_OK;
}

static Status run_finder(Finder spread) {
  const Reader *reader = spread.reader;
  Sites *sites = spread.sites;
  begin_stamp(sites);
  bool may_descend = !is_sphere(reader->tri.surface); // unfolding gives no lower bound on a sphere
  for (Index i = 0; i < sites->ends.count; i++)
    may_descend &= !face_has_islands(&reader->tri, sites->ends.at[i].face);
  if (may_descend)
    return race(&spread, spread.found);
  for (uint64_t turn = 0; !spread.is_done; turn++) {
    TRY(spread_advance(&spread));
    TRY(host_poll_at(&sites->host, turn));
  }
  return STATUS_OK;
}

// One search, by a finder that has not begun.
static Status search_sites(Finder spread) {
  Reader *reader = spread.reader;
  Sites *sites = spread.sites;
  const Place *place;
  spread.found->count = 0;
  TRY(reader_place(reader, spread.query->from, &place));
  TRY(ends_of_place(reader, place, &sites->ends));
  spread.place = *place;
  if (spread.wanted == 0 || sites->ends.count == 0)
    return STATUS_OK;
  TRY(site_field_answer(&spread));
  if (spread.is_done)
    return STATUS_OK;
  uint64_t before = counters_work(reader->counters);
  TRY(run_finder(spread));
  return site_field_note_search(&spread, counters_work(reader->counters) - before);
}

// A search holds only as far as the nearest site that is still displaced. If it ends there, more are placed
// and it starts again: twice as many, and enough to be worth what it wasted.
static Status search_placing_sites(Finder finder) {
  const Counters *counters = finder.reader->counters;
  NearestQuery query = *finder.query;
  double most = query.max_distance, radius;
  finder.query = &query;
  for (uint64_t count = FIRST_PLACED + 2 * (uint64_t)finder.wanted;;) {
    TRY(sites_place_near(finder.sites, finder.reader, finder.snap, query.from, count, &radius));
    query.max_distance = fmin(most, reader_units(finder.reader, radius));
    uint64_t before = counters_work(counters);
    TRY(search_sites(finder));
    if (query.max_distance >= most || finder.found->count == finder.wanted || finder.sites->ends.count == 0)
      return STATUS_OK;
    count = 2 * count + (counters_work(counters) - before) / STEPS_OF_PLACING;
  }
}

static bool neighbour_is_nearer(const void *a, const void *b, const void *context) {
  (void)context;
  return ((const Neighbour *)a)->distance < ((const Neighbour *)b)->distance;
}

// Merges a search from each of the snapped query's origins. `batch` is room for one.
static Status search_from_origins(Finder finder, NeighbourArray *batch) {
  const PointArray *origins = &finder.snapped->origins;
  NeighbourArray *nearest = finder.found;
  NearestQuery query = *finder.query;
  finder.query = &query;
  for (Index i = 0; i < origins->count; i++) {
    query.from = origins->at[i];
    finder.found = i == 0 ? nearest : batch;
    TRY(search_placing_sites(finder));
    for (Index j = 0; j < batch->count; j++)
      TRY(ARRAY_PUSH(&finder.sites->host, nearest, batch->at[j]));
    bool is_full = nearest->count >= finder.wanted && nearest->count > 0;
    if (i > 0 && ((is_full && batch->count > 0) || i + 1 == origins->count))
      sort_items(nearest->at, nearest->count, sizeof *nearest->at, neighbour_is_nearer, NULL);
    if (is_full) {
      nearest->count = finder.wanted;
      query.max_distance = nearest->at[nearest->count - 1].distance;
    }
    TRY(i > 0 ? host_poll(&finder.sites->host) : STATUS_OK);
  }
  return STATUS_OK;
}

static Status search_with_snap(Finder finder) {
  SnappedQuery snapped;
  NeighbourArray batch = {0};
  finder.snapped = &snapped;
  Status status = snapped_query_begin(&snapped, finder.reader, &finder.sites->free_faces, finder.query->from,
                                      finder.snap);
  if (status == STATUS_OK)
    status = search_from_origins(finder, &batch);
  snapped_query_free(&snapped);
  ARRAY_FREE(&finder.sites->host, &batch);
  return status;
}

Status nearest_sites(Reader *reader, PathCache *cache, Sites *sites, double snap, const NearestQuery *query,
                     NeighbourArray *nearest) {
  Index count = sites->by_id.count, wanted = query->count < 0 ? count : (Index)lesser(query->count, count);
  Finder finder = {.reader = reader,
                   .cache = cache,
                   .sites = sites,
                   .query = query,
                   .snap = snap,
                   .wanted = wanted,
                   .found = nearest};
  nearest->count = 0;
  TRY(sites_catch_up(sites, reader, snap));
  return snap > 0 ? search_with_snap(finder) : search_placing_sites(finder);
}
