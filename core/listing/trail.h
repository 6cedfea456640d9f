// A face's boundary cycle is cut into simple rings wherever it comes back to a vertex. Bridges and walls with
// the face on both sides then give rings of two vertices, which enclose nothing.
#ifndef GEODESIC_TRAIL_H
#define GEODESIC_TRAIL_H

#include "core/base/array.h"

// The part of a cycle that is not yet in any ring.
typedef struct {
  const Host *host;
  Status (*take_ring)(void *context, const Index *vertices, Index count);
  void *context;
  Index *position; // for each vertex, where it is on the trail, or NONE
  IndexArray vertices;
} Trail;

// The first three fields must be set. Needs trail_free after a failure too.
static inline Status trail_init(Trail *trail, Index vertex_count) {
  trail->position = host_allocate(trail->host, vertex_count, sizeof(Index));
  if (!trail->position)
    return STATUS_NO_MEMORY;
  for (Index vertex = 0; vertex < vertex_count; vertex++)
    trail->position[vertex] = NONE;
  return STATUS_OK;
}

static inline void trail_free(Trail *trail) {
  host_release(trail->host, trail->position);
  ARRAY_FREE(trail->host, &trail->vertices);
}

// Takes the vertices from `first` on as a ring, and leaves `kept` on the trail.
static inline Status trail_cut(Trail *trail, Index first, Index kept) {
  if (trail->vertices.count > first + 2)
    TRY(trail->take_ring(trail->context, trail->vertices.at + first, trail->vertices.count - first));
  while (trail->vertices.count > kept)
    trail->position[trail->vertices.at[--trail->vertices.count]] = NONE;
  return STATUS_OK;
}

static inline Status trail_visit(Trail *trail, Index vertex) {
  Index first = trail->position[vertex];
  if (first != NONE)
    return trail_cut(trail, first, first + 1);
  trail->position[vertex] = trail->vertices.count;
  return ARRAY_PUSH(trail->host, &trail->vertices, vertex);
}

// The cycle goes back to its first vertex, and ends.
static inline Status trail_close(Trail *trail) { return trail_cut(trail, 0, 0); }

#endif
