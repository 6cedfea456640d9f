// A pin is a reference to the scene's share and to the sites. A cache changes neither while it has others.
#include "ext/cache/pin.h"

void map_pin_open(MapPin *pin, const Map *map, Sites *sites) {
  Cache *cache = cache_retain(map->cache);
  ASSERT(!pin->cache && cache->pins > 0);
  cache->pins++;
  cache->share->references++;
  *pin = (MapPin){map->scene, sites ? sites_retain(sites) : NULL, cache, cache->share};
}

void map_pin_close(MapPin *pin) {
  if (!pin->cache)
    return;
  sites_destroy(pin->sites);
  share_release(pin->share);
  cache_unpin(pin->cache);
  cache_release(pin->cache);
  *pin = (MapPin){0};
}
