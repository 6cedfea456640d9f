// Chooses the bridges of a bulk build: a minimum spanning tree of the islands, over the triangles' diagonals.
// A sweep leaves long thin triangles, so those between islands are first flipped towards Delaunay's.
#include "core/build/connect.h"

#include "core/base/sort.h"
#include "core/geometry/metric.h"

#include <string.h>

// Bridges are only better for more flips, so their number can be capped to keep the build O(n).
#define FLIPS_PER_EDGE 6

#define BATCH 128 // edges
#define RECENT_MEETINGS 256

typedef struct {
  Index low, high; // islands
  Index listed;
} IslandPair;

typedef struct {
  Mesh *mesh;
  const Host *host;
  Index *island; // a union-find forest over the vertices
  IndexArray stack;
  ARRAY(Keyed) diagonals;
  IslandPair recent[RECENT_MEETINGS];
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

static inline bool is_diagonal(const MeshEdge *edges, Index edge) { return !(edges[edge].across & ON_EDGE); }

// The edge ab becomes ad, in a triangle adc; and its twin bc, in bcd.
static inline Status flip_if_better(Connector *connector, Index ab, uint64_t *flips) {
  Mesh *mesh = connector->mesh;
  MeshEdge *edges = mesh->edges.at;
  const Index *island = connector->island;
  const Point *points = mesh->map->segments->points.at;
  if (!is_diagonal(edges, ab))
    return STATUS_OK;
  Index ba = edges[ab].across, bc = mesh_next(ab), ca = mesh_prev(ab), ad = mesh_next(ba), db = mesh_prev(ba);
  Index a = edges[ab].start, b = edges[bc].start, c = edges[ca].start, d = edges[db].start;
  if (!((island[a] ^ island[b]) | (island[a] ^ island[c]) | (island[a] ^ island[d])) ||
      !is_worth_flipping(points[a], points[b], points[c], points[d]) ||
      orient(points[c], points[a], points[d]) <= 0 || orient(points[d], points[b], points[c]) <= 0)
    return STATUS_OK;
  mesh_join(mesh, ab, edges[ad].across);
  mesh_join(mesh, ba, edges[bc].across);
  mesh_join(mesh, bc, ad);
  edges[bc].start = d;
  edges[ad].start = c;
  ++*flips;
  TRY(ARRAY_RESERVE(connector->host, &connector->stack, 4));
  const Index around[4] = {ba, ca, ab, db};
  for (int i = 0; i < 4; i++) {
    connector->stack.at[connector->stack.count] = around[i];
    connector->stack.count += is_diagonal(edges, around[i]);
  }
  return STATUS_OK;
}

// Stacks the diagonals that a batch of edges name first, and asks memory for what lies across them.
static Status stack_diagonals(Connector *connector, Index first) {
  const Mesh *mesh = connector->mesh;
  const MeshEdge *edges = mesh->edges.at;
  IndexArray *stack = &connector->stack;
  TRY(ARRAY_RESERVE(connector->host, stack, BATCH));
  Index count = 0;
  for (Index edge = first; edge < first + BATCH && edge < mesh->edges.count; edge++) {
    stack->at[count] = edge;
    count += edges[edge].across < edge;
  }
  for (Index i = 0; i < count; i++) {
    const MeshEdge *edge = &edges[stack->at[i]];
    prefetch(&edges[edge->across]);
    prefetch(&mesh->map->segments->points.at[edge->start]);
    prefetch(&connector->island[edge->start]);
  }
  stack->count = count;
  return host_poll_at(connector->host, first / BATCH);
}

static Status flip_between_islands(Connector *connector) {
  Index edges = connector->mesh->edges.count;
  uint64_t flips = 0, tries = 0;
  for (Index first = 0; first < edges; first += BATCH) {
    TRY(stack_diagonals(connector, first));
    while (connector->stack.count > 0) {
      if (flips > FLIPS_PER_EDGE * (uint64_t)edges)
        return STATUS_OK;
      TRY(flip_if_better(connector, connector->stack.at[--connector->stack.count], &flips));
      TRY(host_poll_at(connector->host, tries++));
    }
  }
  return STATUS_OK;
}

// Along a shore the same two islands meet again and again, and the shortest diagonal between them will do.
static inline Status list_diagonal(Connector *connector, Index edge) {
  const Mesh *mesh = connector->mesh;
  Index a = mesh->edges.at[edge].start, b = mesh->edges.at[mesh_next(edge)].start;
  Index low = (Index)lesser(connector->island[a], connector->island[b]);
  Index high = (Index)greater(connector->island[a], connector->island[b]);
  if (low == high)
    return STATUS_OK;
  float length = (float)point_distance(map_point(mesh->map, a), map_point(mesh->map, b));
  Keyed diagonal = {0, edge};
  memcpy(&diagonal.key, &length, sizeof length); // positive floats sort as their bits do
  IslandPair *meeting = &connector->recent[hash_pair(low, high) % RECENT_MEETINGS];
  if (meeting->low != low || meeting->high != high) {
    *meeting = (IslandPair){low, high, connector->diagonals.count};
    return ARRAY_PUSH(connector->host, &connector->diagonals, diagonal);
  }
  if (diagonal.key < connector->diagonals.at[meeting->listed].key)
    connector->diagonals.at[meeting->listed] = diagonal;
  return STATUS_OK;
}

static Status add_bridge_along(Mesh *mesh, Index edge) {
  Index twin = mesh->edges.at[edge].across, h;
  TRY(map_add_edge(mesh->map, mesh->edges.at[edge].start, mesh->edges.at[twin].start, &h));
  TRY(ARRAY_RESERVE(mesh->map->host, &mesh->edge_of, 2));
  mesh->edge_of.count += 2;
  mesh_join(mesh, edge, ON_EDGE | h);
  mesh_join(mesh, twin, ON_EDGE | (h ^ 1));
  return STATUS_OK;
}

static Status span_islands(Connector *connector) {
  const MeshEdge *edges = connector->mesh->edges.at;
  for (Index first = 0; first < connector->mesh->edges.count; first += BATCH) {
    TRY(stack_diagonals(connector, first));
    for (Index i = 0; i < connector->stack.count; i++)
      TRY(list_diagonal(connector, connector->stack.at[i]));
  }
  TRY(sort_keyed(connector->host, connector->diagonals.at, connector->diagonals.count));
  for (Index i = 0; i < connector->diagonals.count; i++) {
    Index edge = connector->diagonals.at[i].item;
    if (unite(connector->island, edges[edge].start, edges[mesh_next(edge)].start))
      TRY(add_bridge_along(connector->mesh, edge));
    TRY(host_poll_at(connector->host, i));
  }
  return STATUS_OK;
}

// Only the corners at the ends of bridges have changed, and those are found around the bridges' own edges.
static Status link_bridges(Mesh *mesh, Index first_bridge) {
  const MeshEdge *edges = mesh->edges.at;
  for (Index h = first_bridge; h < mesh->edge_of.count; h++) {
    Index after = mesh_next(mesh->edge_of.at[h]), before = mesh_prev(mesh->edge_of.at[h]);
    while (is_diagonal(edges, after))
      after = mesh_next(edges[after].across);
    while (is_diagonal(edges, before))
      before = mesh_prev(edges[before].across);
    map_link(mesh->map, h, edges[after].across ^ ON_EDGE);
    map_link(mesh->map, edges[before].across ^ ON_EDGE, h);
    TRY(host_poll_at(mesh->map->host, h));
  }
  return STATUS_OK;
}

static Status connect_islands(Connector *connector) {
  const PlanarMap *map = connector->mesh->map;
  for (Index vertex = 0; vertex < map->leaving.count; vertex++)
    connector->island[vertex] = vertex;
  for (Index edge = 0; edge < map->edges.count; edge++)
    (void)unite(connector->island, map_origin(map, 2 * edge), map_origin(map, 2 * edge + 1));
  TRY(host_poll(connector->host));
  for (Index vertex = 0; vertex < map->leaving.count; vertex++)
    connector->island[vertex] = find_island(connector->island, vertex);
  TRY(flip_between_islands(connector));
  Index first_bridge = connector->mesh->edge_of.count;
  TRY(span_islands(connector));
  return link_bridges(connector->mesh, first_bridge);
}

Status mesh_connect(Mesh *mesh) {
  const Host *host = mesh->map->host;
  Connector connector = {
      .mesh = mesh, .host = host, .island = host_allocate(host, mesh->map->leaving.count, sizeof(Index))};
  Status status = connector.island ? connect_islands(&connector) : STATUS_NO_MEMORY;
  host_release(host, connector.island);
  ARRAY_FREE(host, &connector.stack);
  ARRAY_FREE(host, &connector.diagonals);
  return status;
}
