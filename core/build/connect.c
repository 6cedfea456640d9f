// Chooses the bridges of a bulk build: a minimum spanning tree of the islands, over the triangles' diagonals.
// A sweep leaves long thin triangles, so those between islands are first flipped towards Delaunay's.
#include "core/build/connect.h"

#include "core/base/sort.h"
#include "core/geometry/metric.h"

#include <string.h>

// Bridges are only better for more flips, so their number can be capped to keep the build O(n).
#define FLIPS_PER_EDGE 6

#define BATCH 128          // edges
#define DIAGONALS_AHEAD 16 // whose memory is asked for
#define RECENT_MEETINGS 256

typedef struct {
  Index low, high; // islands
  Index listed;
} IslandPair;

struct Connector {
  Mesh *mesh;
  const Host *host;
  Index *island; // a union-find forest over the vertices
  IndexArray stack;
  uint64_t flips;
  ARRAY(Keyed) diagonals;
  IslandPair recent[RECENT_MEETINGS];
};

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
static inline bool is_worth_flipping(Point a, Point b, Point c, Point d) {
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
static inline Status flip_if_better(Connector *connector, Index ab) {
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
  connector->flips++;
  TRY(ARRAY_RESERVE(connector->host, &connector->stack, 4));
  // The scan has yet to come to the others, or they are no diagonals.
  const Index around[4] = {ba, ca, ab, db}, scanned = mesh->progress->turn;
  for (int i = 0; i < 4; i++) {
    connector->stack.at[connector->stack.count] = around[i];
    connector->stack.count += (around[i] < scanned) & (edges[around[i]].across < scanned);
  }
  return STATUS_OK;
}

// Stacks the diagonals that the next batch of edges name first, and asks memory for what lies across them.
static Status stack_diagonals(Connector *connector) {
  const Mesh *mesh = connector->mesh;
  Index first = mesh->progress->turn;
  const MeshEdge *edges = mesh->edges.at;
  IndexArray *stack = &connector->stack;
  TRY(ARRAY_RESERVE(connector->host, stack, BATCH));
  Index count = 0, *stacked = stack->at, end = (Index)lesser(first + BATCH, mesh->edges.count);
  for (Index edge = first; edge < end; edge += SLOTS_PER_TRIANGLE) {
    stacked[count] = edge;
    count += edges[edge].across < edge;
    stacked[count] = edge + 1;
    count += edges[edge + 1].across < edge;
    stacked[count] = edge + 2;
    count += edges[edge + 2].across < edge;
  }
  for (Index i = 0; i < count; i++) {
    const MeshEdge *edge = &edges[stack->at[i]];
    prefetch(&edges[edge->across]);
    prefetch(&mesh->map->segments->points.at[edge->start]);
    prefetch(&connector->island[edge->start]);
  }
  stack->count = count;
  mesh->progress->turn += BATCH;
  mesh->progress->steps += BATCH / SLOTS_PER_TRIANGLE;
  return STATUS_OK;
}

static Status flip_between_islands(Connector *connector) {
  WorkProgress *progress = connector->mesh->progress;
  IndexArray *stack = &connector->stack;
  Index edges = connector->mesh->edges.count;
  while ((stack->count > 0 || progress->turn < edges) &&
         connector->flips <= FLIPS_PER_EDGE * (uint64_t)edges) {
    if (stack->count == 0)
      TRY(stack_diagonals(connector));
    Index tries = 0;
    for (; stack->count > 0 && tries < STEPS_PER_POLL; tries++)
      TRY(flip_if_better(connector, stack->at[--stack->count]));
    TRY(progress_count(progress, tries));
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

static Status list_diagonals(Connector *connector) {
  WorkProgress *progress = connector->mesh->progress;
  while (progress->turn < connector->mesh->edges.count) {
    TRY(stack_diagonals(connector));
    for (Index i = 0; i < connector->stack.count; i++)
      TRY(list_diagonal(connector, connector->stack.at[i]));
    TRY(progress_count(progress, 0));
  }
  return STATUS_OK;
}

static Status sort_diagonals(Connector *connector) {
  connector->mesh->progress->steps += connector->diagonals.count;
  return sort_keyed(connector->host, connector->diagonals.at, connector->diagonals.count);
}

static Status span_islands(Connector *connector) {
  WorkProgress *progress = connector->mesh->progress;
  const MeshEdge *edges = connector->mesh->edges.at;
  while (progress->turn < connector->diagonals.count) {
    Index edge = connector->diagonals.at[progress->turn].item;
    prefetch(&edges[connector->diagonals
                        .at[lesser(progress->turn + DIAGONALS_AHEAD, connector->diagonals.count - 1)]
                        .item]);
    if (unite(connector->island, edges[edge].start, edges[mesh_next(edge)].start))
      TRY(add_bridge_along(connector->mesh, edge));
    TRY(progress_next_turn(progress));
  }
  return STATUS_OK;
}

// Only the corners at the ends of bridges have changed, and those are found around the bridges' own edges.
static Status link_bridges(Connector *connector) {
  Mesh *mesh = connector->mesh;
  const MeshEdge *edges = mesh->edges.at;
  for (Index h; (h = mesh->first_bridge + mesh->progress->turn) < mesh->edge_of.count;) {
    Index after = mesh_next(mesh->edge_of.at[h]), before = mesh_prev(mesh->edge_of.at[h]);
    for (; is_diagonal(edges, after); mesh->progress->steps++)
      after = mesh_next(edges[after].across);
    for (; is_diagonal(edges, before); mesh->progress->steps++)
      before = mesh_prev(edges[before].across);
    map_link(mesh->map, h, edges[after].across ^ ON_EDGE);
    map_link(mesh->map, edges[before].across ^ ON_EDGE, h);
    TRY(progress_next_turn(mesh->progress));
  }
  return STATUS_OK;
}

static Status find_islands(Connector *connector) {
  const PlanarMap *map = connector->mesh->map;
  Index *island = connector->island = host_allocate(connector->host, map->leaving.count, sizeof *island);
  if (!island)
    return STATUS_NO_MEMORY;
  for (Index vertex = 0; vertex < map->leaving.count; vertex++)
    island[vertex] = vertex;
  for (Index edge = 0; edge < map->edges.count; edge++)
    (void)unite(island, map_origin(map, 2 * edge), map_origin(map, 2 * edge + 1));
  for (Index vertex = 0; vertex < map->leaving.count; vertex++)
    island[vertex] = find_island(island, vertex);
  connector->mesh->progress->steps += map->edges.count;
  return STATUS_OK;
}

Status mesh_connect(Mesh *mesh, Connector **state) {
  static Status (*const stages[])(Connector *) = {find_islands,   flip_between_islands, list_diagonals,
                                                  sort_diagonals, span_islands,         link_bridges};
  if (!*state) {
    *state = host_allocate(mesh->map->host, 1, sizeof **state);
    if (!*state)
      return STATUS_NO_MEMORY;
    **state = (Connector){.mesh = mesh, .host = mesh->map->host};
    mesh->first_bridge = mesh->edge_of.count;
  }
  RUN_STAGES(mesh->progress, stages, *state);
  return STATUS_OK;
}

void connector_destroy(Connector *connector) {
  if (!connector)
    return;
  host_release(connector->host, connector->island);
  ARRAY_FREE(connector->host, &connector->stack);
  ARRAY_FREE(connector->host, &connector->diagonals);
  host_release(connector->host, connector);
}
