// Among islands the spread is the only method. Without them it is still the quicker where sites are close, so
// the two take turns, and the first to finish answers.
//
// The spread runs while it has credit. It earns some by winning, and more as the descent works. Credit
// outlasts a query, so a spread that has wasted much stays out of many.
#include "core/nearest/nearest.h"

#include "core/nearest/descent.h"
#include "core/nearest/spread.h"
#include "core/reader/ends.h"

// About the work of one path in a face without islands, in steps.
#define STEPS_OF_A_PATH 40
#define CREDIT_FOR_A_WIN (3 * STEPS_OF_A_PATH)
// The descent searches this many steps for each of the spread's. It forms clusters for only one.
#define DESCENT_SHARE 4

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

Status nearest_sites(Reader *reader, PathCache *cache, Sites *sites, const NearestQuery *query,
                     NeighbourArray *nearest) {
  Index wanted = query->count < 0 ? sites->placed.live : (Index)lesser(query->count, sites->placed.live);
  Finder spread = {
      .reader = reader, .cache = cache, .sites = sites, .query = query, .wanted = wanted, .found = nearest};
  const Place *place;
  nearest->count = 0;
  TRY(sites_place(sites, reader));
  TRY(reader_place(reader, query->from, &place));
  TRY(ends_of_place(reader, place, &sites->ends));
  spread.place = *place;
  if (wanted == 0 || sites->ends.count == 0)
    return STATUS_OK;
  begin_stamp(sites);
  bool has_islands = false;
  for (Index i = 0; i < sites->ends.count; i++)
    has_islands |= face_has_islands(&reader->tri, sites->ends.at[i].face);
  if (!has_islands)
    return race(&spread, nearest);
  for (uint64_t turn = 0; !spread.is_done; turn++) {
    TRY(spread_advance(&spread));
    TRY(host_poll_at(&sites->host, turn));
  }
  return STATUS_OK;
}
