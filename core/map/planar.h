// The planar map: half-edges over the noded vertices, inside a frame.
//
// M1. Half-edge h and its twin h ^ 1 form edge h / 2. A half-edge's face is on its left. It also names the
//     corner of that face at its origin, between it and the half-edge before it.
// M2. `next` and `prev` are inverse, and the next half-edge starts where this one ends.
// M3. Around a vertex, the corners follow each other anticlockwise and make one full turn.
// M4. Edges 0 to 3 are the frame, with the even half-edges inside. Any other edge with segments is a wall,
//     and is a piece of each of them. One without is a bridge.
// M5. The map is connected, and a bridge has one face on both sides, so each face has one boundary cycle.
#ifndef GEODESIC_PLANAR_H
#define GEODESIC_PLANAR_H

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

// Builds the frame and all walls, without bridges, so M5 does not hold yet. O(n log n).
Status map_build(PlanarMap *map, const Segments *segments);
void map_free(PlanarMap *map);
size_t map_bytes(const PlanarMap *map);
// Extends `leaving` to the vertices made since.
Status map_admit_vertices(PlanarMap *map);
// Makes a bridge, not yet linked, and gives its half-edge from a to b. It may overlap no other edge.
Status map_add_edge(PlanarMap *map, Index a, Index b, Index *h);
// Takes the edge out of the index, ahead of an edge that overlaps it. It must then be released.
void map_unindex_edge(PlanarMap *map, Index h);
// Requires an edge that has no segments, is out of the index, and is no longer linked to.
void map_release_edge(PlanarMap *map, Index h);
// The half-edge from a to b, or NONE. O(degree of a).
Index map_find(const PlanarMap *map, Index a, Index b);
// The corner at the vertex that holds the direction: along its own half-edge, or short of the next.
Index map_corner_toward(const PlanarMap *map, Index vertex, Point direction);
// The corner's first wall clockwise, its own half-edge included: the corner as it would be without bridges.
Index map_wall_corner(const PlanarMap *map, Index corner);
// The first wall anticlockwise after the corner's own half-edge.
Index map_next_wall_around(const PlanarMap *map, Index corner);
Status map_check(const PlanarMap *map, Faults *faults);

#endif
