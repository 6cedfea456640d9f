// What a scene keeps between paths: scratch space, and caches that no answer depends on.
#ifndef GEODESIC_ROUTER_H
#define GEODESIC_ROUTER_H

#include "core/path/roadmap.h"
#include "core/path/sleeve.h"

struct Router {
  EndArray ends[2];
  SpanArray spans;
  PointArray points, best_points;
  Search near, far; // from the two ends
  // While paths keep having one end, `far` spreads from it and is kept between them.
  Point last_ends[2];
  bool has_last_ends, far_is_kept;
  uint64_t repeats;
  Roadmap roadmap;
  bool is_too_dense;      // for a roadmap
  uint64_t roadmap_steps; // since a path last had two new ends
  uint64_t search_steps;  // that the roadmap would have saved
};

// Makes the router if there is none.
Status router_of(Scene *scene, Router **router);
// Drops the caches.
void router_note_edit(Scene *scene);
void router_free(Scene *scene);
size_t router_bytes(const Scene *scene);

#endif
