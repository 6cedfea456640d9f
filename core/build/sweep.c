// A sweep in order of x and then y. Between two edges that the sweep line cuts lies a region, whose part
// behind the line is triangulated up to a front. The front bends away from the line on both sides of its
// latest vertex, the helper, so it is kept as two stacks of sides, linked by `next`.
#include "core/build/sweep.h"

#include "core/base/sort.h"
#include "core/base/treap.h"

#include <string.h>

// In vertices.
#define VERTICES_AHEAD 8

// One side of a line that has been drawn. The two sides are neighbours in a pool, until both are placed.
typedef struct {
  Point from;
  Index vertex, next;
  Index placed; // as a mesh edge's `across`, or NONE
} FrontSide;

typedef struct {
  FrontSide side[2];
} FrontEdge;

// The front runs downward: `up` ends at the helper, and `down` starts there.
typedef struct {
  Index up, down;
} Front;

typedef struct {
  Index lower, upper; // its edges, as the half-edges that face it
  Index helper;
  Front front;
} SweepRegion;

// A region's lower edge, where a search can read it at once.
typedef struct {
  Point from, to;
} Floor;

struct Sweep {
  Mesh *mesh;
  const PlanarMap *map;
  ARRAY(Keyed) vertices; // other than the frame's
  POOL(FrontEdge) front_edges;
  POOL(SweepRegion) regions;
  ARRAY(Floor) floors;
  ARRAY(TreapNode) order; // of the regions within the frame, from the lowest
  Index root;
};

static Treap treap_of(Sweep *sweep) { return (Treap){sweep->order.at, &sweep->root, NULL, NULL}; }

// A half-edge has a mesh edge only once the sweep has passed it.
static Index *region_of(const Sweep *sweep, Index h) { return &sweep->mesh->edge_of.at[h]; }

static inline FrontSide *front_side_at(const Sweep *sweep, Index side) {
  return (FrontSide *)sweep->front_edges.at + side;
}

// Gives the side that runs from the first point to the second.
static inline Status draw(Sweep *sweep, Point a, Index a_vertex, Point b, Index b_vertex, Index *side) {
  TRY(POOL_RESERVE(sweep->map->host, &sweep->front_edges, 1));
  Index stroke = POOL_TAKE(&sweep->front_edges, side[0].next);
  sweep->front_edges.at[stroke] = (FrontEdge){{{a, a_vertex, NONE, NONE}, {b, b_vertex, NONE, NONE}}};
  *side = 2 * stroke;
  return STATUS_OK;
}

static ALWAYS_INLINE void place(Sweep *sweep, Index side, Index at) {
  Index other = front_side_at(sweep, side ^ 1)->placed;
  front_side_at(sweep, side)->placed = at;
  if (other == NONE)
    return;
  mesh_join(sweep->mesh, at & ON_EDGE ? other : at, at & ON_EDGE ? at : other);
  POOL_RELEASE(&sweep->front_edges, side[0].next, side / 2);
}

static ALWAYS_INLINE void place_in_mesh(Sweep *sweep, Index side, Index edge) {
  sweep->mesh->edges.at[edge].start = front_side_at(sweep, side)->vertex;
  place(sweep, side, edge);
}

static ALWAYS_INLINE void make_triangle(Sweep *sweep, Index triangle, Index a, Index b, Index c) {
  place_in_mesh(sweep, a, SLOTS_PER_TRIANGLE * triangle);
  place_in_mesh(sweep, b, SLOTS_PER_TRIANGLE * triangle + 1);
  place_in_mesh(sweep, c, SLOTS_PER_TRIANGLE * triangle + 2);
}

// Joins the vertex to the region's helper and to all of the front that it sees. Gives the new front.
static Status advance(Sweep *sweep, Index region, Index vertex, Front *front) {
  const SweepRegion *r = &sweep->regions.at[region];
  // NOLINTNEXTLINE(clang-analyzer-core.NullDereference): the first corner ends no edge, and opens a region
  Point point = map_point(sweep->map, vertex), helper = map_point(sweep->map, r->helper);
  Index up, closing, above = r->front.up, below = r->front.down;
  TRY(draw(sweep, helper, r->helper, point, vertex, &up));
  Index down = up ^ 1;
  while (above != NONE &&
         orient(front_side_at(sweep, above)->from, front_side_at(sweep, up)->from, point) > 0) {
    FrontSide seen = *front_side_at(sweep, above);
    TRY(draw(sweep, point, vertex, seen.from, seen.vertex, &closing));
    make_triangle(sweep, 2 * front_side_at(sweep, up)->vertex, above, up, closing);
    up = closing ^ 1;
    above = seen.next;
  }
  while (below != NONE &&
         orient(front_side_at(sweep, below)->from, front_side_at(sweep, below ^ 1)->from, point) > 0) {
    FrontSide seen = *front_side_at(sweep, below), end = *front_side_at(sweep, below ^ 1);
    TRY(draw(sweep, end.from, end.vertex, point, vertex, &closing));
    make_triangle(sweep, 2 * seen.vertex + 1, down, below, closing);
    down = closing ^ 1;
    below = seen.next;
  }
  front_side_at(sweep, up)->next = above;
  front_side_at(sweep, down)->next = below;
  *front = (Front){up, down};
  return STATUS_OK;
}

// The front's side has reached an edge, so its other side is that half-edge.
static ALWAYS_INLINE void reach_edge(Sweep *sweep, Index front_side, Index h) {
  place(sweep, front_side, ON_EDGE | h);
}

static inline void set_lower_edge(Sweep *sweep, Index region, Index h) {
  sweep->regions.at[region].lower = h;
  sweep->floors.at[region] = (Floor){map_from(sweep->map, h), map_to(sweep->map, h)};
  *region_of(sweep, h) = region;
}

static inline void set_upper_edge(Sweep *sweep, Index region, Index h) {
  sweep->regions.at[region].upper = h;
  *region_of(sweep, h) = region;
}

static inline void set_front(Sweep *sweep, Index region, Index helper, Front front) {
  sweep->regions.at[region].helper = helper;
  sweep->regions.at[region].front = front;
}

static Status add_region(Sweep *sweep, Index after, SweepRegion value, Index *region) {
  TRY(POOL_RESERVE(sweep->map->host, &sweep->regions, 1));
  TRY(ARRAY_RESERVE(sweep->map->host, &sweep->order, sweep->regions.capacity));
  TRY(ARRAY_RESERVE(sweep->map->host, &sweep->floors, sweep->regions.capacity));
  *region = POOL_TAKE(&sweep->regions, lower);
  set_lower_edge(sweep, *region, value.lower);
  set_upper_edge(sweep, *region, value.upper);
  set_front(sweep, *region, value.helper, value.front);
  Treap treap = treap_of(sweep);
  treap_insert_after(&treap, *region, after);
  return STATUS_OK;
}

static void drop_region(Sweep *sweep, Index region) {
  Treap treap = treap_of(sweep);
  treap_remove(&treap, region);
  POOL_RELEASE(&sweep->regions, lower, region);
}

static Index find_region(const Sweep *sweep, Point point) {
  Index found = NONE;
  for (Index region = sweep->root; region != NONE;) {
    bool above = orient(sweep->floors.at[region].from, sweep->floors.at[region].to, point) > 0;
    found = above ? region : found;
    region = sweep->order.at[region].child[above];
  }
  return found;
}

// The regions that pass above and below a vertex, which are NONE outside the frame, and their new front.
typedef struct {
  Index above, below;
  Front front;
} Passage;

// Ends the edges that arrive at the vertex, from the top one down, and the regions between them.
static Status end_edges(Sweep *sweep, Index vertex, Index top, Index count, Passage *passage) {
  if (!map_is_outside(top ^ 1)) {
    passage->above = *region_of(sweep, top ^ 1);
    TRY(advance(sweep, passage->above, vertex, &passage->front));
    reach_edge(sweep, passage->front.down, top ^ 1);
  }
  for (Index h = top; count-- > 0; h = map_around(sweep->map, h)) {
    if (map_is_outside(h))
      continue;
    Index region = *region_of(sweep, h);
    Front front;
    TRY(advance(sweep, region, vertex, &front));
    reach_edge(sweep, front.up, h);
    if (count > 0) {
      reach_edge(sweep, front.down, map_around(sweep->map, h) ^ 1);
      drop_region(sweep, region);
    } else {
      passage->below = region;
      passage->front.down = front.down;
    }
  }
  return STATUS_OK;
}

// Starts the edges that leave the vertex, from the bottom one up, and the regions between them.
static Status start_edges(Sweep *sweep, Index vertex, Index h, Index count, Passage passage) {
  Index region = passage.below, upper = passage.above == NONE ? NONE : sweep->regions.at[passage.above].upper;
  if (region != NONE) {
    set_upper_edge(sweep, region, h ^ 1);
    set_front(sweep, region, vertex, (Front){NONE, passage.front.down});
  }
  for (; count > 1; count--, h = map_around(sweep->map, h))
    TRY(add_region(sweep, region, (SweepRegion){h, map_around(sweep->map, h) ^ 1, vertex, {NONE, NONE}},
                   &region));
  SweepRegion top = {h, upper, vertex, {passage.front.up, NONE}};
  if (passage.above != NONE && passage.above == passage.below)
    return add_region(sweep, region, top, &region);
  if (passage.above != NONE) {
    set_lower_edge(sweep, passage.above, h);
    set_front(sweep, passage.above, vertex, top.front);
  }
  return STATUS_OK;
}

static Status pass_vertex(Sweep *sweep, Index vertex) {
  const PlanarMap *map = sweep->map;
  Point point = map_point(map, vertex);
  Index first[2] = {NONE, NONE}, count[2] = {0, 0}; // arriving and leaving edges, anticlockwise
  MAP_AROUND (h, map, map->leaving.at[vertex]) {
    bool leaves = point_less(point, map_to(map, h));
    if (count[leaves]++ == 0 || cross(map_direction(map, h), map_direction(map, first[leaves])) > 0)
      first[leaves] = h;
  }
  Passage passage = {NONE, NONE, {NONE, NONE}};
  if (count[0] > 0) {
    TRY(end_edges(sweep, vertex, first[0], count[0], &passage));
  } else if (vertex >= FRAME_CORNERS) {
    passage.above = passage.below = find_region(sweep, point);
    TRY(advance(sweep, passage.above, vertex, &passage.front));
  }
  if (count[1] > 0)
    return start_edges(sweep, vertex, first[1], count[1], passage);
  if (passage.above != NONE) {
    set_upper_edge(sweep, passage.below, sweep->regions.at[passage.above].upper);
    set_front(sweep, passage.below, vertex, passage.front);
    drop_region(sweep, passage.above);
  }
  return STATUS_OK;
}

static bool vertex_precedes(const void *a, const void *b, const void *map) {
  return point_less(map_point(map, ((const Keyed *)a)->item), map_point(map, ((const Keyed *)b)->item));
}

// Keys each by the leading bits of its x.
static Status key_vertices(Sweep *sweep) {
  const PlanarMap *map = sweep->map;
  TRY(ARRAY_RESERVE(map->host, &sweep->vertices, map->leaving.count));
  Keyed *vertices = sweep->vertices.at;
  int64_t least = GRID_RANGE, most = -GRID_RANGE;
  for (Index vertex = FRAME_CORNERS; vertex < map->leaving.count; vertex++)
    if (map->leaving.at[vertex] != NONE) {
      least = lesser(least, map_point(map, vertex).x);
      most = greater(most, map_point(map, vertex).x);
      vertices[sweep->vertices.count++].item = vertex;
    }
  int shift = 0;
  while (greater(most - least, 0) >> shift > UINT32_MAX)
    shift++;
  for (Index i = 0; i < sweep->vertices.count; i++)
    vertices[i].key = (uint32_t)((map_point(map, vertices[i].item).x - least) >> shift);
  sweep->mesh->progress->steps += sweep->vertices.count;
  return STATUS_OK;
}

static Status sort_by_keys(Sweep *sweep) {
  sweep->mesh->progress->steps += sweep->vertices.count;
  return sort_keyed(sweep->map->host, sweep->vertices.at, sweep->vertices.count);
}

static Status sort_equal_keys(Sweep *sweep) {
  WorkProgress *progress = sweep->mesh->progress;
  Keyed *vertices = sweep->vertices.at;
  while (progress->turn < sweep->vertices.count) {
    Index first = progress->turn, end = first + 1;
    while (end < sweep->vertices.count && vertices[end].key == vertices[first].key)
      end++;
    if (end - first > 1)
      sort_items(vertices + first, end - first, sizeof *vertices, vertex_precedes, sweep->map);
    progress->turn = end;
    TRY(progress_count(progress, end - first));
  }
  return STATUS_OK;
}

// A function that only prefetches is dropped as having no effect, unless it is inlined first.
static ALWAYS_INLINE void prefetch_vertices(const Sweep *sweep, Index sooner, Index later) {
  const PlanarMap *map = sweep->map;
  prefetch(&map->leaving.at[later]);
  prefetch(&map->segments->points.at[later - 1]);
  prefetch(&map->segments->points.at[later + 1]);
  prefetch(&map->edges.at[map->leaving.at[sooner] / 2 - 1]);
  prefetch(&map->edges.at[map->leaving.at[sooner] / 2 + 1]);
  prefetch(region_of(sweep, map->leaving.at[sooner]));
  prefetch(&sweep->mesh->edges.at[(size_t)sooner * 2 * SLOTS_PER_TRIANGLE]);
}

static Status clear_mesh(Sweep *sweep) {
  const PlanarMap *map = sweep->map;
  Mesh *mesh = sweep->mesh;
  size_t slots = (size_t)map->leaving.count * 2 * SLOTS_PER_TRIANGLE;
  TRY(ARRAY_RESERVE(map->host, &mesh->edge_of, 2 * map->edges.count - mesh->edge_of.count));
  mesh->edge_of.count = 2 * map->edges.count;
  TRY(ARRAY_RESERVE(map->host, &mesh->edges, slots - mesh->edges.count));
  while (mesh->edges.count < slots) {
    memset(mesh->edges.at + mesh->edges.count, 0xFF, sizeof(MeshEdge[2][SLOTS_PER_TRIANGLE]));
    mesh->edges.count += 2 * SLOTS_PER_TRIANGLE;
    TRY(progress_count(mesh->progress, 1));
  }
  return STATUS_OK;
}

static Status pass_left_corners(Sweep *sweep) {
  TRY(pass_vertex(sweep, 0));
  return pass_vertex(sweep, 3);
}

static Status pass_vertices(Sweep *sweep) {
  WorkProgress *progress = sweep->mesh->progress;
  while (progress->turn < sweep->vertices.count) {
    const Keyed *next = &sweep->vertices.at[progress->turn];
    if (progress->turn + 2 * VERTICES_AHEAD < sweep->vertices.count)
      prefetch_vertices(sweep, next[VERTICES_AHEAD].item, next[(size_t)2 * VERTICES_AHEAD].item);
    TRY(pass_vertex(sweep, next->item));
    TRY(progress_next_turn(progress));
  }
  return STATUS_OK;
}

static Status pass_right_corners(Sweep *sweep) {
  TRY(pass_vertex(sweep, 1));
  return pass_vertex(sweep, 2);
}

Status mesh_sweep(Mesh *mesh, Sweep **state) {
  static Status (*const stages[])(Sweep *) = {key_vertices,      sort_by_keys,  sort_equal_keys,   clear_mesh,
                                              pass_left_corners, pass_vertices, pass_right_corners};
  if (!*state) {
    *state = host_allocate(mesh->map->host, 1, sizeof **state);
    if (!*state)
      return STATUS_NO_MEMORY;
    **state = (Sweep){.mesh = mesh, .map = mesh->map, .root = NONE};
  }
  RUN_STAGES(mesh->progress, stages, *state);
  return STATUS_OK;
}

void sweep_destroy(Sweep *sweep) {
  if (!sweep)
    return;
  const Host *host = sweep->map->host;
  ARRAY_FREE(host, &sweep->vertices);
  POOL_FREE(host, &sweep->front_edges);
  POOL_FREE(host, &sweep->regions);
  ARRAY_FREE(host, &sweep->floors);
  ARRAY_FREE(host, &sweep->order);
  host_release(host, sweep);
}
