// The planar map as data, and the steps from one half-edge to another.
//
// M1. Half-edge h and its twin h ^ 1 form edge h / 2. A half-edge's face is on its left. It also names the
//     corner of that face at its origin, between it and the half-edge before it.
// M2. `next` and `prev` are inverse, and the next half-edge starts where this one ends.
// M3. Around a vertex, the corners follow each other anticlockwise and make one full turn.
// M4. Edges 0 to 3 are the frame, with the even half-edges inside. Any other edge with segments is a wall,
//     and is a piece of each of them. One without is a bridge.
// M5. The map is connected, and a bridge has one face on both sides, so each face has one boundary cycle.
#ifndef GEODESIC_HALF_EDGES_H
#define GEODESIC_HALF_EDGES_H

#include "core/noding/segments.h"

typedef struct {
  Index origin, next, prev;
} HalfEdge;

typedef struct {
  HalfEdge half[2]; // the first origin is NONE in a released slot
  Bag segments;
} Edge;

typedef struct EdgeIndex EdgeIndex;

typedef struct {
  const Host *host;
  const Segments *segments;
  POOL(Edge) edges;
  IndexArray leaving; // for each vertex, a half-edge that leaves it, or NONE
  BagPool bags;
  EdgeIndex *index; // NULL until walks prove long
} PlanarMap;

static inline HalfEdge *map_half(const PlanarMap *map, Index h) { return &map->edges.at[h / 2].half[h & 1]; }

static inline Index map_origin(const PlanarMap *map, Index h) { return map_half(map, h)->origin; }

static inline Index map_next(const PlanarMap *map, Index h) { return map_half(map, h)->next; }

static inline Index map_prev(const PlanarMap *map, Index h) { return map_half(map, h)->prev; }

// The next half-edge anticlockwise around the origin.
static inline Index map_around(const PlanarMap *map, Index h) { return map_prev(map, h) ^ 1; }

static inline Point map_point(const PlanarMap *map, Index vertex) { return map->segments->points.at[vertex]; }

static inline Point map_from(const PlanarMap *map, Index h) { return map_point(map, map_origin(map, h)); }

static inline Point map_to(const PlanarMap *map, Index h) { return map_from(map, h ^ 1); }

static inline Point map_direction(const PlanarMap *map, Index h) {
  return point_minus(map_to(map, h), map_from(map, h));
}

static inline bool map_is_live(const PlanarMap *map, Index h) { return map_origin(map, h & ~1U) != NONE; }

static inline bool map_is_frame(Index h) { return h < 2 * FRAME_CORNERS; }

static inline bool map_is_outside(Index h) { return map_is_frame(h) && (h & 1); }

// False for a released slot too.
static inline bool map_is_wall(const PlanarMap *map, Index h) {
  return map->edges.at[h / 2].segments != NONE && map_is_live(map, h);
}

static inline void map_link(PlanarMap *map, Index h, Index next) {
  map_half(map, h)->next = next;
  map_half(map, next)->prev = h;
  map->leaving.at[map_origin(map, next)] = next;
}

// Visits the half-edges that leave a vertex, anticlockwise from `first`.
#define MAP_AROUND(h, map, first)                                                                            \
  for (Index h = (first), around_##h = h; (h) != NONE;                                                       \
       (h) = map_around(map, h) == around_##h ? NONE : map_around(map, h))

#endif
