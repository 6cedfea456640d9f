// A sweep in order of x and then y. Between two edges that the sweep line cuts lies a region, whose part
// behind the line is triangulated up to a front. The front bends away from the line on both sides of its
// latest vertex, the helper, so it is kept as two stacks of sides, linked by `next`.
#include "core/triangulation/plain.h"

#include "core/base/sort.h"
#include "core/base/treap.h"
#include "core/triangulation/chain.h"

// The front runs downward: `up` ends at the helper, and `down` starts there.
typedef struct {
  Index up, down;
} Front;

typedef struct {
  Index lower, upper; // its edges, as the half-edges that face it
  Index helper;
  Front front;
} Region;

typedef struct {
  Triangulation *tri;
  const PlanarMap *map;
  POOL(Region) regions;
  ARRAY(TreapNode) order; // of the regions within the frame, from the lowest
  Index root;
} Sweep;

static Treap treap_of(Sweep *sweep) { return (Treap){sweep->order.at, &sweep->root, NULL, NULL}; }

// The leaves' parents are not in use yet.
static Index *region_of(const Sweep *sweep, Index h) { return &sweep->tri->leaves.at[h].parent; }

static void make_triangle(Triangulation *tri, Index a, Index b, Index c) {
  side_at(tri, a)->next = b;
  side_at(tri, b)->next = c;
  side_at(tri, c)->next = a;
}

// Joins the vertex to the region's helper and to all of the front that it sees. Returns the new front.
static Front advance(Sweep *sweep, Index region, Index vertex) {
  Triangulation *tri = sweep->tri;
  const Region *r = &sweep->regions.at[region];
  Point point = map_point(sweep->map, vertex);
  Index up = side_pair(tri, map_point(sweep->map, r->helper), r->helper, point, vertex);
  Index down = side_at(tri, up)->twin, above = r->front.up, below = r->front.down;
  while (above != NONE && orient(side_from(tri, above), side_from(tri, up), point) > 0) {
    Side seen = *side_at(tri, above);
    Index closing = side_pair(tri, point, vertex, seen.from, seen.corner);
    make_triangle(tri, above, up, closing);
    up = side_at(tri, closing)->twin;
    above = seen.next;
  }
  while (below != NONE) {
    Side seen = *side_at(tri, below), end = *side_at(tri, seen.twin);
    if (orient(seen.from, end.from, point) <= 0)
      break;
    Index closing = side_pair(tri, end.from, end.corner, point, vertex);
    make_triangle(tri, down, below, closing);
    down = side_at(tri, closing)->twin;
    below = seen.next;
  }
  side_at(tri, up)->next = above;
  side_at(tri, down)->next = below;
  return (Front){up, down};
}

// The front's side has reached an edge, so its twin is that edge's side.
static void reach_edge(Sweep *sweep, Index front_side, Index h) {
  Triangulation *tri = sweep->tri;
  tri->leaves.at[h].side = side_at(tri, front_side)->twin;
  side_release(tri, front_side);
}

static void join_edge_sides(Sweep *sweep, Index h) {
  Triangulation *tri = sweep->tri;
  for (Index half = h & ~1U; half <= (h | 1); half++)
    if (map_is_outside(half)) {
      tri->leaves.at[half].side = POOL_TAKE(&tri->sides, next);
      *side_at(tri, side_of(tri, half)) =
          (Side){map_from(sweep->map, half), NONE, NONE, map_origin(sweep->map, half), 0};
    }
  for (Index i = 0; i < 2; i++) {
    side_at(tri, side_of(tri, h ^ i))->twin = side_of(tri, h ^ i ^ 1);
    side_at(tri, side_of(tri, h ^ i))->tag = SIDE_WALL;
  }
}

static void set_region(Sweep *sweep, Index region, Region value) {
  sweep->regions.at[region] = value;
  *region_of(sweep, value.lower) = *region_of(sweep, value.upper) = region;
}

static Status add_region(Sweep *sweep, Index after, Region value, Index *region) {
  TRY(POOL_RESERVE(sweep->tri->host, &sweep->regions, 1));
  TRY(ARRAY_RESERVE(sweep->tri->host, &sweep->order, sweep->regions.capacity));
  *region = POOL_TAKE(&sweep->regions, lower);
  set_region(sweep, *region, value);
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
    Index lower = sweep->regions.at[region].lower;
    bool above = orient(map_from(sweep->map, lower), map_to(sweep->map, lower), point) > 0;
    found = above ? region : found;
    region = sweep->order.at[region].child[above];
  }
  return found;
}

static bool goes_on(const PlanarMap *map, Index h) { return point_less(map_from(map, h), map_to(map, h)); }

// The regions that pass above and below a vertex, which are NONE outside the frame, and their new front.
typedef struct {
  Index above, below;
  Front front;
} Passage;

// Ends the edges that arrive at the vertex, from the top one down, and the regions between them.
static Passage end_edges(Sweep *sweep, Index vertex, Index top, Index count) {
  Passage passage = {NONE, NONE, {NONE, NONE}};
  if (!map_is_outside(top ^ 1)) {
    passage.above = *region_of(sweep, top ^ 1);
    passage.front = advance(sweep, passage.above, vertex);
    reach_edge(sweep, passage.front.down, top ^ 1);
  }
  for (Index h = top; count-- > 0; h = map_around(sweep->map, h)) {
    if (!map_is_outside(h)) {
      Index region = *region_of(sweep, h);
      Front front = advance(sweep, region, vertex);
      reach_edge(sweep, front.up, h);
      if (count > 0) {
        reach_edge(sweep, front.down, map_around(sweep->map, h) ^ 1);
        drop_region(sweep, region);
      } else {
        passage.below = region;
        passage.front.down = front.down;
      }
    }
    join_edge_sides(sweep, h);
  }
  return passage;
}

// Starts the edges that leave the vertex, from the bottom one up, and the regions between them.
static Status start_edges(Sweep *sweep, Index vertex, Index h, Index count, Passage passage) {
  Index region = passage.below, upper = passage.above == NONE ? NONE : sweep->regions.at[passage.above].upper;
  if (region != NONE)
    set_region(sweep, region,
               (Region){sweep->regions.at[region].lower, h ^ 1, vertex, {NONE, passage.front.down}});
  for (; count > 1; count--, h = map_around(sweep->map, h))
    TRY(add_region(sweep, region, (Region){h, map_around(sweep->map, h) ^ 1, vertex, {NONE, NONE}}, &region));
  Region top = {h, upper, vertex, {passage.front.up, NONE}};
  if (passage.above != NONE && passage.above == passage.below)
    return add_region(sweep, region, top, &region);
  if (passage.above != NONE)
    set_region(sweep, passage.above, top);
  return STATUS_OK;
}

static Status pass_vertex(Sweep *sweep, Index vertex) {
  const PlanarMap *map = sweep->map;
  Index first[2] = {NONE, NONE}, count[2] = {0, 0}; // arriving and leaving edges, anticlockwise
  MAP_AROUND (h, map, map->leaving.at[vertex]) {
    bool leaves = goes_on(map, h);
    if (count[leaves]++ == 0 || cross(map_direction(map, h), map_direction(map, first[leaves])) > 0)
      first[leaves] = h;
  }
  Passage passage = {NONE, NONE, {NONE, NONE}};
  if (count[0] > 0) {
    passage = end_edges(sweep, vertex, first[0], count[0]);
  } else if (vertex >= FRAME_CORNERS) {
    passage.above = passage.below = find_region(sweep, map_point(map, vertex));
    passage.front = advance(sweep, passage.above, vertex);
  }
  if (count[1] > 0)
    return start_edges(sweep, vertex, first[1], count[1], passage);
  if (passage.above != NONE) {
    Region merged = {sweep->regions.at[passage.below].lower, sweep->regions.at[passage.above].upper, vertex,
                     passage.front};
    drop_region(sweep, passage.above);
    set_region(sweep, passage.below, merged);
  }
  return STATUS_OK;
}

static bool vertex_precedes(const void *a, const void *b, const void *map) {
  return point_less(map_point(map, ((const Keyed *)a)->item), map_point(map, ((const Keyed *)b)->item));
}

// By the leading bits of x, and then exactly within each run of equal keys.
static Status sort_vertices(const PlanarMap *map, Keyed *order, Index *count) {
  Box all = box_at((Point){0, 0});
  *count = 0;
  for (Index vertex = FRAME_CORNERS; vertex < map->leaving.count; vertex++)
    if (map->leaving.at[vertex] != NONE) {
      all = *count ? box_union(all, box_at(map_point(map, vertex))) : box_at(map_point(map, vertex));
      order[(*count)++].item = vertex;
    }
  int shift = 0;
  while ((all.max.x - all.min.x) >> shift > UINT32_MAX)
    shift++;
  for (Index i = 0; i < *count; i++)
    order[i].key = (uint32_t)((map_point(map, order[i].item).x - all.min.x) >> shift);
  TRY(sort_keyed(map->host, order, *count));
  for (Index first = 0, end = 0; first < *count; first = end) {
    while (end < *count && order[end].key == order[first].key)
      TRY(host_poll_at(map->host, end++));
    if (end - first > 1)
      sort_items(order + first, end - first, sizeof *order, vertex_precedes, map);
  }
  return STATUS_OK;
}

static Status run_sweep(Sweep *sweep, Keyed *order) {
  Index count;
  TRY(sort_vertices(sweep->map, order, &count));
  // 2 n + 2 triangles, the frame's outer sides, and the few that are released again at once.
  TRY(POOL_RESERVE(sweep->tri->host, &sweep->tri->sides, 6 * (size_t)count + 32));
  TRY(POOL_RESERVE(sweep->tri->host, &sweep->regions, 1)); // the frame's own
  TRY(pass_vertex(sweep, 0));
  TRY(pass_vertex(sweep, 3));
  for (Index i = 0; i < count; i++) {
    TRY(pass_vertex(sweep, order[i].item));
    TRY(host_poll_at(sweep->map->host, i));
  }
  TRY(pass_vertex(sweep, 1));
  return pass_vertex(sweep, 2);
}

Status plain_sweep(Triangulation *tri) {
  Sweep sweep = {.tri = tri, .map = tri->map, .root = NONE};
  TRY(ARRAY_RESERVE(tri->host, &tri->leaves, 2 * tri->map->edges.count));
  tri->leaves.count = 2 * tri->map->edges.count;
  Keyed *order = host_allocate(tri->host, tri->map->leaving.count, sizeof *order);
  Status status = order ? run_sweep(&sweep, order) : STATUS_NO_MEMORY;
  host_release(tri->host, order);
  POOL_FREE(tri->host, &sweep.regions);
  ARRAY_FREE(tri->host, &sweep.order);
  return status;
}
