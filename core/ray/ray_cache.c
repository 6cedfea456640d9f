// A hint is only a place to start: where it fails, the reader answers and the hint moves there.
#include "core/ray/ray_cache.h"

#include <string.h>

// A hint serves a square of this many of the locator's cells each way.
#define RAY_HINT_WIDTH 2
// One step of a query costs about as much as setting the cache up for this many edges.
#define EDGES_SET_UP_PER_STEP 16

void ray_cache_free(const Host *host, RayCache *cache) {
  packed_free(host, &cache->packed);
  ARRAY_FREE(host, &cache->hints);
  ARRAY_FREE(host, &cache->bearings);
  *cache = (RayCache){0};
}

static inline Status ray_hint_at(Reader *reader, RayCache *cache, Point point, PackedHint **hint) {
  const Locator *locator = &reader->subdivision->locator;
  Index columns = locator->columns / RAY_HINT_WIDTH + 1,
        count = columns * (locator->rows / RAY_HINT_WIDTH + 1);
  if (cache->hints.count == 0) {
    TRY(packed_begin(&cache->packed, &reader->tri, locator_centre(locator)));
    TRY(ARRAY_RESERVE(&reader->host, &cache->hints, count));
    cache->hints.count = count;
    memset(cache->hints.at, 0xFF, count * sizeof(PackedHint));
  }
  *hint = &cache->hints.at[locator_row(locator, point) / RAY_HINT_WIDTH * columns +
                           locator_column(locator, point) / RAY_HINT_WIDTH];
  return STATUS_OK;
}

static inline Status place_among_packed(Reader *reader, RayCache *cache, Point origin) {
  Place *place = &cache->place;
  PackedHint *hint;
  TRY(ray_hint_at(reader, cache, origin, &hint));
  TRY(packed_find(&cache->packed, &reader->tri, hint, origin, &cache->deltoid));
  if (cache->deltoid != NONE) {
    *place = packed_place(&cache->packed, cache->deltoid, origin);
    return STATUS_OK;
  }
  TRY(reader_find(reader, origin, true, place));
  if (place->kind == PLACE_FACE && !place->on_side)
    TRY(packed_of(&cache->packed, &reader->tri, place->side, place->face, &cache->deltoid));
  if (cache->deltoid != NONE && cache->deltoid != hint->latest[0])
    *hint = (PackedHint){{cache->deltoid, hint->latest[0]}};
  return STATUS_OK;
}

void ray_cache_restart(const Reader *reader, RayCache *cache) {
  packed_free(&reader->host, &cache->packed);
  ARRAY_FREE(&reader->host, &cache->hints);
  cache->has_origin = false;
  cache->version = reader->version;
  cache->layout = reader->layout;
  cache->packs_after = reader->counters->steps + reader->tri.map->edges.live / EDGES_SET_UP_PER_STEP;
}

Status ray_cache_find(Reader *reader, RayCache *cache, Point origin) {
  cache->has_origin = false;
  cache->deltoid = NONE;
  if (reader->counters->steps <= cache->packs_after) {
    const Place *place;
    TRY(reader_place(reader, origin, &place));
    cache->place = *place;
    return STATUS_OK;
  }
  TRY(place_among_packed(reader, cache, origin));
  cache->origin = origin;
  cache->has_origin = true;
  return STATUS_OK;
}

// The angle is first reduced to the nearest axis, in whole numbers, so a fan has the grid's symmetry.
static Point bearing_direction(Index number, Index count) {
  int64_t quarters = (8 * (int64_t)number + count) / (2 * (int64_t)count);
  int64_t rest = 4 * (int64_t)number - quarters * count; // in quarter turns over `count`
  double angle = FULL_TURN / 4 * (double)rest / count;
  Point direction = {llround(sin(angle) * 0x1p48), llround(cos(angle) * 0x1p48)};
  if (-2 * rest == count)
    direction.x = -direction.y;
  if (quarters & 1)
    direction = (Point){direction.y, -direction.x};
  return quarters & 2 ? point_negated(direction) : direction;
}

Status ray_cache_bearings(const Reader *reader, RayCache *cache, Index count, const Point **directions) {
  PointArray *bearings = &cache->bearings;
  if (bearings->count != count) {
    bearings->count = 0;
    TRY(ARRAY_RESERVE(&reader->host, bearings, count));
    for (; bearings->count < count; bearings->count++)
      bearings->at[bearings->count] = bearing_direction(bearings->count, count);
  }
  *directions = bearings->at;
  return STATUS_OK;
}
