// What a scene keeps between paths: scratch space, and caches that no answer depends on.
#ifndef GEODESIC_ROUTER_H
#define GEODESIC_ROUTER_H

#include "core/path/search.h"
#include "core/path/sleeve.h"

struct Router {
  EndArray ends[2];
  SpanArray spans;
  PointArray points, best_points;
  Search near, far; // from the two ends
};

// Makes the router if there is none.
Status router_of(Scene *scene, Router **router);
// Drops the caches.
void router_note_edit(Scene *scene);
void router_free(Scene *scene);
size_t router_bytes(const Scene *scene);

#endif
