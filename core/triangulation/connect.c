// Chooses the bridges of a bulk build: a minimum spanning tree of the islands, over the triangles' diagonals.
// A sweep leaves long thin triangles, so those between islands are first flipped towards Delaunay's.
#include "core/triangulation/plain.h"

#include "core/base/sort.h"

#include <string.h>

// Bridges are only better for more flips, so their number can be capped to keep the build O(n).
#define FLIPS_PER_SIDE 8

typedef struct {
  Triangulation *tri;
  Index *island; // a union-find forest over the vertices
  IndexArray stack;
  ARRAY(Keyed) diagonals;
} Connector;

static Index find_island(Index *island, Index vertex) {
  while (island[vertex] != vertex)
    vertex = island[vertex] = island[island[vertex]];
  return vertex;
}

static bool unite(Index *island, Index a, Index b) {
  a = find_island(island, a);
  b = find_island(island, b);
  island[a > b ? a : b] = a > b ? b : a;
  return a != b;
}

static bool is_diagonal(const Side *side) { return side->twin != NONE && !(side->tag & SIDE_BOUNDARY); }

// Whether the angles at c and d, opposite the diagonal ab, clearly add up to more than a straight one. This
// only steers the choice of bridges, so it need not be exact.
static bool is_worth_flipping(Point a, Point b, Point c, Point d) {
  double ax = (double)(a.x - c.x), ay = (double)(a.y - c.y), bx = (double)(b.x - c.x),
         by = (double)(b.y - c.y);
  double px = (double)(b.x - d.x), py = (double)(b.y - d.y), qx = (double)(a.x - d.x),
         qy = (double)(a.y - d.y);
  double first = (ax * by - ay * bx) * (px * qx + py * qy),
         second = (ax * bx + ay * by) * (px * qy - py * qx);
  return first + second < -1e-9 * (fabs(first) + fabs(second));
}

// While flipping, a side's tag holds the island of its vertex above the flags.
static Status flip_if_better(Connector *connector, Index ab, uint64_t *flips) {
  Side *sides = connector->tri->sides.at;
  Index ba = sides[ab].twin, bc = sides[ab].next, ca = sides[bc].next, ad = sides[ba].next,
        db = sides[ad].next;
  uint32_t mixed =
      (sides[ab].tag ^ sides[ba].tag) | (sides[ab].tag ^ sides[ca].tag) | (sides[ab].tag ^ sides[db].tag);
  Point a = sides[ab].from, b = sides[ba].from, c = sides[ca].from, d = sides[db].from;
  if (!(mixed >> SIDE_FLAG_BITS) || !is_worth_flipping(a, b, c, d) || orient(c, a, d) <= 0 ||
      orient(d, b, c) <= 0)
    return STATUS_OK;
  sides[ab] = (Side){d, ca, ba, sides[db].corner, sides[db].tag & ~(uint32_t)SIDE_BOUNDARY};
  sides[ba] = (Side){c, db, ab, sides[ca].corner, sides[ca].tag & ~(uint32_t)SIDE_BOUNDARY};
  sides[ca].next = ad;
  sides[ad].next = ab;
  sides[db].next = bc;
  sides[bc].next = ba;
  ++*flips;
  TRY(ARRAY_RESERVE(connector->tri->host, &connector->stack, 4));
  const Index around[4] = {bc, ca, ad, db};
  for (int i = 0; i < 4; i++)
    if (is_diagonal(&sides[around[i]]))
      connector->stack.at[connector->stack.count++] = around[i];
  return STATUS_OK;
}

static Status flip_between_islands(Connector *connector) {
  Triangulation *tri = connector->tri;
  uint64_t flips = 0, tries = 0;
  for (Index side = 0; side < tri->sides.count; side++)
    if (side_at(tri, side)->twin != NONE)
      side_at(tri, side)->tag |= connector->island[side_at(tri, side)->corner] << SIDE_FLAG_BITS;
  for (Index side = 0; side < tri->sides.count; side++) {
    if (is_diagonal(side_at(tri, side)) && side < side_at(tri, side)->twin)
      TRY(ARRAY_PUSH(tri->host, &connector->stack, side));
    while (connector->stack.count > 0) {
      if (flips > FLIPS_PER_SIDE * (uint64_t)tri->sides.count)
        return STATUS_OK;
      TRY(flip_if_better(connector, connector->stack.at[--connector->stack.count], &flips));
      TRY(host_poll_at(tri->host, tries++));
    }
  }
  return STATUS_OK;
}

static Status add_bridge_along(Triangulation *tri, Index side) {
  Index twin = side_at(tri, side)->twin, h;
  TRY(map_add_edge(tri->map, side_at(tri, side)->corner, side_at(tri, twin)->corner, &h));
  TRY(ARRAY_PUSH(tri->host, &tri->leaves, (Leaf){side, NONE}));
  TRY(ARRAY_PUSH(tri->host, &tri->leaves, (Leaf){twin, NONE}));
  side_at(tri, side)->tag |= SIDE_BRIDGE;
  side_at(tri, twin)->tag |= SIDE_BRIDGE;
  tri->bridges++;
  return STATUS_OK;
}

static Status span_islands(Connector *connector) {
  Triangulation *tri = connector->tri;
  for (Index side = 0; side < tri->sides.count; side++) {
    const Side *s = side_at(tri, side);
    TRY(host_poll_at(tri->host, side));
    if (!is_diagonal(s) || side > s->twin || s->tag == side_at(tri, s->twin)->tag)
      continue;
    float length = (float)point_distance(s->from, side_from(tri, s->twin));
    Keyed diagonal = {0, side};
    memcpy(&diagonal.key, &length, sizeof length); // positive floats sort as their bits do
    TRY(ARRAY_PUSH(tri->host, &connector->diagonals, diagonal));
  }
  TRY(sort_keyed(tri->host, connector->diagonals.at, connector->diagonals.count));
  for (Index i = 0; i < connector->diagonals.count; i++) {
    const Side *s = side_at(tri, connector->diagonals.at[i].item);
    if (unite(connector->island, s->tag >> SIDE_FLAG_BITS, side_at(tri, s->twin)->tag >> SIDE_FLAG_BITS))
      TRY(add_bridge_along(tri, connector->diagonals.at[i].item));
    TRY(host_poll_at(tri->host, i));
  }
  return STATUS_OK;
}

// Only the corners at the ends of bridges have changed, and those are found around the bridges' own sides.
static void link_bridges(Triangulation *tri, Index first_bridge) {
  Side *sides = tri->sides.at;
  for (Index h = 0; h < tri->leaves.count; h++)
    sides[side_of(tri, h)].corner = h;
  for (Index h = first_bridge; h < tri->leaves.count; h++) {
    Index after = sides[side_of(tri, h)].next, before = sides[sides[side_of(tri, h)].next].next;
    while (!(sides[after].tag & SIDE_BOUNDARY))
      after = sides[sides[after].twin].next;
    while (!(sides[before].tag & SIDE_BOUNDARY))
      before = sides[sides[sides[before].twin].next].next;
    map_link(tri->map, h, sides[after].corner);
    map_link(tri->map, sides[before].corner, h);
  }
}

static Status connect(Connector *connector) {
  const PlanarMap *map = connector->tri->map;
  for (Index vertex = 0; vertex < map->leaving.count; vertex++)
    connector->island[vertex] = vertex;
  for (Index edge = 0; edge < map->edges.count; edge++)
    (void)unite(connector->island, map_origin(map, 2 * edge), map_origin(map, 2 * edge + 1));
  for (Index vertex = 0; vertex < map->leaving.count; vertex++)
    connector->island[vertex] = find_island(connector->island, vertex);
  TRY(flip_between_islands(connector));
  Index first_bridge = connector->tri->leaves.count;
  TRY(span_islands(connector));
  link_bridges(connector->tri, first_bridge);
  return STATUS_OK;
}

Status plain_connect(Triangulation *tri) {
  Connector connector = {.tri = tri,
                         .island = host_allocate(tri->host, tri->map->leaving.count, sizeof(Index))};
  Status status = connector.island ? connect(&connector) : STATUS_NO_MEMORY;
  host_release(tri->host, connector.island);
  ARRAY_FREE(tri->host, &connector.stack);
  ARRAY_FREE(tri->host, &connector.diagonals);
  return status;
}
