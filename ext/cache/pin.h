// Keeps a map and its sites as they are, for a cursor that goes on searching them from row to row.
//
//     MapPin pin = {0};
//     map_pin_open(&pin, lease->map, lease->sites);
//     status = sites_nearest(pin.sites, pin.scene, &query, &found);   // now, or after any edit or DROP
//     map_pin_close(&pin);
//
// Both cost nanoseconds. If the rows change meanwhile, the next catch-up leaves the scene or the sites to the
// pin, and edits a copy. So close it as soon as the last search is over.
#ifndef GEODESIC_CACHE_PIN_H
#define GEODESIC_CACHE_PIN_H

#include "ext/cache/cache.h"

// A zeroed pin is closed.
typedef struct {
  Scene *scene;
  Sites *sites;

  // The rest is for pin.c.
  Cache *cache;
  Share *share;
} MapPin;

// The pin is closed, and the lease that the map comes from is current. `sites` may be NULL.
void map_pin_open(MapPin *pin, const Map *map, Sites *sites);
// Accepts one that is closed.
void map_pin_close(MapPin *pin);

#endif
