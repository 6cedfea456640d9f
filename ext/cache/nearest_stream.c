// Finds the nearest sites in growing batches.
#include "ext/cache/nearest_stream.h"
#include "core/base/sort.h"

// A query for this many or fewer gets one search.
#define MOST_NEAREST_AT_ONCE 1024
// The size of the first batch, and how many times larger each is than the last.
#define NEAREST_BATCH_GROWTH 8
// Distances with a smaller ratio may come in either order. It is far wider than their rounding.
#define NEAREST_TIE_RATIO (1 + 1e-9)

static bool neighbour_precedes(const void *first, const void *second, const void *context) {
  (void)context;
  const Neighbour *a = first, *b = second;
  return a->distance < b->distance || (a->distance == b->distance && a->site.id < b->site.id);
}

// The search's own order can be wrong in the last bit, and SQLite is promised that it is not.
static void sort_neighbours(NeighbourArray *found) {
  for (Index i = 1; i < found->count; i++)
    if (found->at[i].distance < found->at[i - 1].distance) {
      sort_items(found->at, found->count, sizeof *found->at, neighbour_precedes, NULL);
      return;
    }
}

// How many come before the last site and those tied with it. Every search finds those same ones first.
static Index count_before_last_tie(const NeighbourArray *found) {
  Index count = found->count - 1;
  while (count > 0 && found->at[count].distance <= found->at[count - 1].distance * NEAREST_TIE_RATIO)
    count--;
  return count;
}

static Status search_for_batch(NearestStream *stream, int64_t count) {
  NearestQuery query = stream->query;
  if (query.count < 0 || count < query.count)
    query.count = count;
  NeighbourArray batch = {0};
  Index settled = stream->settled;
  if (settled == 0) { // nothing to keep, so the memory is used again
    batch = stream->found;
    stream->found = (NeighbourArray){0};
  }
  Status status = sites_nearest(stream->pin.sites, stream->pin.scene, &query, &batch);
  if (status == STATUS_OK && batch.count < settled)
    status = STATUS_BROKEN;
  if (status != STATUS_OK) {
    ARRAY_FREE(stream->host, &batch);
    return status;
  }
  sort_neighbours(&batch);
  for (Index i = 0; i < settled; i++) // the same sites, but ties among them must keep their order
    batch.at[i] = stream->found.at[i];
  ARRAY_FREE(stream->host, &stream->found);
  stream->found = batch;
  if (query.count == stream->query.count || batch.count < query.count) {
    stream->settled = batch.count;
    map_pin_close(&stream->pin);
  } else {
    Index untied = count_before_last_tie(&batch);
    stream->settled = untied > settled ? untied : settled;
  }
  return STATUS_OK;
}

Status nearest_stream_open(NearestStream *stream, const Host *host, const Map *map, Sites *sites,
                           const NearestQuery *query) {
  stream->settled = 0;
  stream->host = host;
  stream->query = *query;
  map_pin_open(&stream->pin, map, sites);
  bool is_few = query->count >= 0 && query->count <= MOST_NEAREST_AT_ONCE;
  TRY(search_for_batch(stream, is_few ? query->count : NEAREST_BATCH_GROWTH));
  return nearest_stream_pass(stream, 0);
}

Status nearest_stream_pass(NearestStream *stream, Index count) {
  while (stream->pin.scene && stream->settled <= count)
    TRY(search_for_batch(stream, (int64_t)stream->found.count * NEAREST_BATCH_GROWTH));
  return STATUS_OK;
}

void nearest_stream_close(NearestStream *stream) { map_pin_close(&stream->pin); }
