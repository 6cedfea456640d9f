// What a reader keeps between rays: the packed deltoids that they have crossed, and hints to place their
// origins among those. It empties itself when the subdivision changes.
#ifndef GEODESIC_RAY_CACHE_H
#define GEODESIC_RAY_CACHE_H

#include "core/ray/packed.h"
#include "core/reader/reader.h"

// A zeroed one is empty.
typedef struct {
  uint64_t version, layout; // of the subdivision that it holds for
  uint64_t packs_after;     // the count of steps by which rays will have paid for setting it up
  PackedDeltoids packed;
  ARRAY(PackedHint) hints; // by cell of a grid
  PointArray bearings;     // of the last fan
  // The last origin, its place, and the packed deltoid that it is strictly inside, or NONE.
  bool has_origin;
  Point origin;
  Place place;
  Index deltoid;
} RayCache;

// Leaves it zeroed.
void ray_cache_free(const Host *host, RayCache *cache);
// The slow parts of ray_cache_place.
void ray_cache_restart(const Reader *reader, RayCache *cache);
Status ray_cache_find(Reader *reader, RayCache *cache, Point origin);

// Directions at so many even bearings, clockwise from +y. Those along an axis or a diagonal are exact. They
// are valid until the next call.
Status ray_cache_bearings(const Reader *reader, RayCache *cache, Index count, const Point **directions);

// Sets the cache's `place` and `deltoid` for an origin.
static inline Status ray_cache_place(Reader *reader, RayCache *cache, Point origin) {
  if (cache->version != reader->version || cache->layout != reader->layout)
    ray_cache_restart(reader, cache);
  return cache->has_origin && point_equal(origin, cache->origin) ? STATUS_OK
                                                                 : ray_cache_find(reader, cache, origin);
}

static inline size_t ray_cache_bytes(const RayCache *cache) {
  return packed_bytes(&cache->packed) + ARRAY_BYTES(&cache->hints) + ARRAY_BYTES(&cache->bearings);
}

#endif
