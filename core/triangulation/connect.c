// Chooses the bridges of a bulk build: a minimum spanning tree of the islands, over the triangles' diagonals.
// A sweep leaves long thin triangles, so those between islands are first flipped towards Delaunay's.
#include "core/triangulation/plain.h"

#include "core/base/sort.h"

#include <string.h>

// Bridges are only better for more flips, so their number can be capped to keep the build O(n).
#define FLIPS_PER_RIM 6

#define BATCH 128 // rims
#define RECENT_MEETINGS 256

typedef struct {
  Index low, high; // islands
  Index listed;
} Meeting;

typedef struct {
  Plain *plain;
  const Host *host;
  Index *island; // a union-find forest over the vertices
  IndexArray stack;
  ARRAY(Keyed) diagonals;
  Meeting recent[RECENT_MEETINGS];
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

static inline bool is_diagonal(const Rim *rims, Index rim) { return !(rims[rim].across & ON_EDGE); }

// The rim ab becomes ad, in a triangle adc; and its twin bc, in bcd.
static inline Status flip_if_better(Connector *connector, Index ab, uint64_t *flips) {
  Plain *plain = connector->plain;
  Rim *rims = plain->rims.at;
  const Index *island = connector->island;
  const Point *points = plain->map->segments->points.at;
  if (!is_diagonal(rims, ab))
    return STATUS_OK;
  Index ba = rims[ab].across, bc = rim_next(ab), ca = rim_prev(ab), ad = rim_next(ba), db = rim_prev(ba);
  Index a = rims[ab].start, b = rims[bc].start, c = rims[ca].start, d = rims[db].start;
  if (!((island[a] ^ island[b]) | (island[a] ^ island[c]) | (island[a] ^ island[d])) ||
      !is_worth_flipping(points[a], points[b], points[c], points[d]) ||
      orient(points[c], points[a], points[d]) <= 0 || orient(points[d], points[b], points[c]) <= 0)
    return STATUS_OK;
  rim_face(plain, ab, rims[ad].across);
  rim_face(plain, ba, rims[bc].across);
  rim_face(plain, bc, ad);
  rims[bc].start = d;
  rims[ad].start = c;
  ++*flips;
  TRY(ARRAY_RESERVE(connector->host, &connector->stack, 4));
  const Index around[4] = {ba, ca, ab, db};
  for (int i = 0; i < 4; i++) {
    connector->stack.at[connector->stack.count] = around[i];
    connector->stack.count += is_diagonal(rims, around[i]);
  }
  return STATUS_OK;
}

// Stacks the diagonals that a batch of rims name first, and asks memory for what lies across them.
static Status stack_diagonals(Connector *connector, Index first) {
  const Plain *plain = connector->plain;
  const Rim *rims = plain->rims.at;
  IndexArray *stack = &connector->stack;
  TRY(ARRAY_RESERVE(connector->host, stack, BATCH));
  Index count = 0;
  for (Index rim = first; rim < first + BATCH && rim < plain->rims.count; rim++) {
    stack->at[count] = rim;
    count += rims[rim].across < rim;
  }
  for (Index i = 0; i < count; i++) {
    const Rim *rim = &rims[stack->at[i]];
    prefetch(&rims[rim->across]);
    prefetch(&plain->map->segments->points.at[rim->start]);
    prefetch(&connector->island[rim->start]);
  }
  stack->count = count;
  return host_poll_at(connector->host, first / BATCH);
}

static Status flip_between_islands(Connector *connector) {
  Index rims = connector->plain->rims.count;
  uint64_t flips = 0, tries = 0;
  for (Index first = 0; first < rims; first += BATCH) {
    TRY(stack_diagonals(connector, first));
    while (connector->stack.count > 0) {
      if (flips > FLIPS_PER_RIM * (uint64_t)rims)
        return STATUS_OK;
      TRY(flip_if_better(connector, connector->stack.at[--connector->stack.count], &flips));
      TRY(host_poll_at(connector->host, tries++));
    }
  }
  return STATUS_OK;
}

// Along a shore the same two islands meet again and again, and the shortest diagonal between them will do.
static inline Status list_diagonal(Connector *connector, Index rim) {
  const Plain *plain = connector->plain;
  Index a = plain->rims.at[rim].start, b = plain->rims.at[rim_next(rim)].start;
  Index low = (Index)lesser(connector->island[a], connector->island[b]);
  Index high = (Index)greater(connector->island[a], connector->island[b]);
  if (low == high)
    return STATUS_OK;
  float length = (float)point_distance(map_point(plain->map, a), map_point(plain->map, b));
  Keyed diagonal = {0, rim};
  memcpy(&diagonal.key, &length, sizeof length); // positive floats sort as their bits do
  Meeting *meeting = &connector->recent[hash_pair(low, high) % RECENT_MEETINGS];
  if (meeting->low != low || meeting->high != high) {
    *meeting = (Meeting){low, high, connector->diagonals.count};
    return ARRAY_PUSH(connector->host, &connector->diagonals, diagonal);
  }
  if (diagonal.key < connector->diagonals.at[meeting->listed].key)
    connector->diagonals.at[meeting->listed] = diagonal;
  return STATUS_OK;
}

static Status add_bridge_along(Plain *plain, Index rim) {
  Index twin = plain->rims.at[rim].across, h;
  TRY(map_add_edge(plain->map, plain->rims.at[rim].start, plain->rims.at[twin].start, &h));
  TRY(ARRAY_RESERVE(plain->map->host, &plain->rim_of, 2));
  plain->rim_of.count += 2;
  rim_face(plain, rim, ON_EDGE | h);
  rim_face(plain, twin, ON_EDGE | (h ^ 1));
  return STATUS_OK;
}

static Status span_islands(Connector *connector) {
  const Rim *rims = connector->plain->rims.at;
  for (Index first = 0; first < connector->plain->rims.count; first += BATCH) {
    TRY(stack_diagonals(connector, first));
    for (Index i = 0; i < connector->stack.count; i++)
      TRY(list_diagonal(connector, connector->stack.at[i]));
  }
  TRY(sort_keyed(connector->host, connector->diagonals.at, connector->diagonals.count));
  for (Index i = 0; i < connector->diagonals.count; i++) {
    Index rim = connector->diagonals.at[i].item;
    if (unite(connector->island, rims[rim].start, rims[rim_next(rim)].start))
      TRY(add_bridge_along(connector->plain, rim));
    TRY(host_poll_at(connector->host, i));
  }
  return STATUS_OK;
}

// Only the corners at the ends of bridges have changed, and those are found around the bridges' own rims.
static Status link_bridges(Plain *plain, Index first_bridge) {
  const Rim *rims = plain->rims.at;
  for (Index h = first_bridge; h < plain->rim_of.count; h++) {
    Index after = rim_next(plain->rim_of.at[h]), before = rim_prev(plain->rim_of.at[h]);
    while (is_diagonal(rims, after))
      after = rim_next(rims[after].across);
    while (is_diagonal(rims, before))
      before = rim_prev(rims[before].across);
    map_link(plain->map, h, rims[after].across ^ ON_EDGE);
    map_link(plain->map, rims[before].across ^ ON_EDGE, h);
    TRY(host_poll_at(plain->map->host, h));
  }
  return STATUS_OK;
}

static Status connect(Connector *connector) {
  const PlanarMap *map = connector->plain->map;
  for (Index vertex = 0; vertex < map->leaving.count; vertex++)
    connector->island[vertex] = vertex;
  for (Index edge = 0; edge < map->edges.count; edge++)
    (void)unite(connector->island, map_origin(map, 2 * edge), map_origin(map, 2 * edge + 1));
  TRY(host_poll(connector->host));
  for (Index vertex = 0; vertex < map->leaving.count; vertex++)
    connector->island[vertex] = find_island(connector->island, vertex);
  TRY(flip_between_islands(connector));
  Index first_bridge = connector->plain->rim_of.count;
  TRY(span_islands(connector));
  return link_bridges(connector->plain, first_bridge);
}

Status plain_connect(Plain *plain) {
  const Host *host = plain->map->host;
  Connector connector = {
      .plain = plain, .host = host, .island = host_allocate(host, plain->map->leaving.count, sizeof(Index))};
  Status status = connector.island ? connect(&connector) : STATUS_NO_MEMORY;
  host_release(host, connector.island);
  ARRAY_FREE(host, &connector.stack);
  ARRAY_FREE(host, &connector.diagonals);
  return status;
}
