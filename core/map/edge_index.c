// Columns of edges, each a treap.
#include "core/map/edge_index.h"

#include "core/base/treap.h"

#define LEVELS 56
#define BIAS (FRAME_EXTENT + 1) // makes every column positive

typedef struct {
  Index farthest[2]; // left, right
} Farthest;

struct EdgeIndex {
  ARRAY(TreapNode) nodes;
  ARRAY(Farthest) reach;
  IndexSet columns; // of roots
  Index edges_on_level[LEVELS];
  Index taken; // it holds the edges below this number; NONE once it holds all
};

static Index leftward(const PlanarMap *map, Index edge) {
  return 2 * edge + (map_from(map, 2 * edge).x < map_to(map, 2 * edge).x);
}

// 0 for the left end, 1 for the right.
static Point end_of(const PlanarMap *map, Index edge, int end) {
  return map_from(map, leftward(map, edge) ^ (Index)!end);
}

// 0 for an upright edge. Column c is the strip between c and c + 1.
static uint64_t column_of(const PlanarMap *map, Index edge) {
  uint64_t before = (uint64_t)(end_of(map, edge, 0).x + BIAS - 1);
  uint64_t last = (uint64_t)(end_of(map, edge, 1).x + BIAS - 1);
  if (before == last)
    return 0;
  uint32_t level = highest_bit(before ^ last);
  return last >> level << level;
}

static uint32_t hash_root(const void *map, Index edge) { return hash_pair(column_of(map, edge), 0); }

// The slot of the column's root, or an empty slot.
static Index *column_root(const PlanarMap *map, uint64_t column) {
  const IndexSet *set = &map->index->columns;
  Index slot = index_set_first(set, hash_pair(column, 0));
  while (set->slots[slot] != NONE && column_of(map, set->slots[slot]) != column)
    slot = index_set_next(set, slot);
  return &set->slots[slot];
}

// For two edges that span a common strip.
static bool is_above(const PlanarMap *map, Index a, Index b) {
  bool a_starts_later = end_of(map, a, 0).x >= end_of(map, b, 0).x;
  Index later = a_starts_later ? a : b, earlier = a_starts_later ? b : a;
  Point left = end_of(map, earlier, 0), right = end_of(map, earlier, 1);
  Wide height = orient(left, right, end_of(map, later, 0));
  if (height == 0)
    height = orient(left, right, end_of(map, later, 1));
  return (height > 0) == a_starts_later;
}

static Farthest subtree_farthest(const PlanarMap *map, Index edge) {
  Farthest reach = {{edge, edge}};
  for (int side = 0; side < 2; side++) {
    Index child = map->index->nodes.at[edge].child[side];
    if (child == NONE)
      continue;
    const Index *below = map->index->reach.at[child].farthest;
    if (end_of(map, below[0], 0).x < end_of(map, reach.farthest[0], 0).x)
      reach.farthest[0] = below[0];
    if (end_of(map, below[1], 1).x > end_of(map, reach.farthest[1], 1).x)
      reach.farthest[1] = below[1];
  }
  return reach;
}

static void refresh_farthest(void *context, Index edge) {
  const PlanarMap *map = context;
  map->index->reach.at[edge] = subtree_farthest(map, edge);
}

Status edge_index_insert(PlanarMap *map, Index edge) {
  EdgeIndex *index = map->index;
  uint64_t column = column_of(map, edge);
  if (column == 0 || edge >= index->taken)
    return STATUS_OK;
  TRY(ARRAY_RESERVE(map->host, &index->nodes, map->edges.count));
  TRY(ARRAY_RESERVE(map->host, &index->reach, map->edges.count));
  TRY(index_set_reserve(map->host, &index->columns, 1, hash_root, map));
  Index *root = column_root(map, column), parent = NONE;
  int side = 0;
  for (Index node = *root; node != NONE; node = index->nodes.at[node].child[side]) {
    parent = node;
    side = is_above(map, edge, node);
  }
  index->columns.count += parent == NONE;
  index->edges_on_level[lowest_bit(column)]++;
  treap_insert(&(Treap){index->nodes.at, root, refresh_farthest, map}, edge, parent, side);
  return STATUS_OK;
}

void edge_index_remove(PlanarMap *map, Index edge) {
  EdgeIndex *index = map->index;
  uint64_t column = column_of(map, edge);
  if (column == 0 || edge >= index->taken)
    return;
  const TreapNode *node = &index->nodes.at[edge];
  index->edges_on_level[lowest_bit(column)]--;
  if (node->parent == NONE && node->child[0] == NONE && node->child[1] == NONE)
    index_set_remove(&index->columns, edge, hash_root, map);
  else
    treap_remove(&(Treap){index->nodes.at, column_root(map, column), refresh_farthest, map}, edge);
}

Status edge_index_extend(PlanarMap *map, Index most) {
  if (!map->index)
    map->index = host_allocate_zeroed(map->host, 1, sizeof *map->index);
  EdgeIndex *index = map->index;
  if (!index)
    return STATUS_NO_MEMORY;
  for (; most > 0 && index->taken < map->edges.count; most--) {
    Index edge = index->taken++;
    Status status = map_is_live(map, 2 * edge) ? edge_index_insert(map, edge) : STATUS_OK;
    index->taken -= status != STATUS_OK;
    TRY(status);
    TRY(host_poll_at(map->host, edge));
  }
  if (index->taken >= map->edges.count)
    index->taken = NONE;
  return STATUS_OK;
}

bool edge_index_is_complete(const PlanarMap *map) { return map->index && map->index->taken == NONE; }

void edge_index_free(PlanarMap *map) {
  if (!map->index)
    return;
  ARRAY_FREE(map->host, &map->index->nodes);
  ARRAY_FREE(map->host, &map->index->reach);
  index_set_free(map->host, &map->index->columns);
  host_release(map->host, map->index);
  map->index = NULL;
}

EdgeIndex *edge_index_copy(const EdgeIndex *index, Copier *copier) {
  EdgeIndex *copy = copy_block(copier, index, sizeof *index);
  if (!copy)
    return NULL;
  COPY_ARRAY(copier, &copy->nodes);
  COPY_ARRAY(copier, &copy->reach);
  copy_index_set(copier, &copy->columns);
  return copy;
}

size_t edge_index_bytes(const PlanarMap *map) {
  const EdgeIndex *index = map->index;
  return index ? ARRAY_BYTES(&index->nodes) + ARRAY_BYTES(&index->reach) +
                     index->columns.capacity * sizeof(Index)
               : 0;
}

typedef struct {
  const PlanarMap *map;
  Point point;
  int end; // the side of the column that the point is on
  uint64_t steps;
} UpwardQuery;

typedef enum { MISSES, BELOW, ABOVE } Height;

static Height height_of(const UpwardQuery *query, Index edge) {
  Point left = end_of(query->map, edge, 0), right = end_of(query->map, edge, 1);
  if (query->point.x < left.x || query->point.x >= right.x)
    return MISSES;
  return orient(left, right, query->point) > 0 ? BELOW : ABOVE;
}

static Height farthest_height(const UpwardQuery *query, Index subtree) {
  return subtree == NONE ? MISSES
                         : height_of(query, query->map->index->reach.at[subtree].farthest[query->end]);
}

// A call that finds nothing follows a single path, so the whole takes O(height^2) at worst.
static Index lowest_above(UpwardQuery *query, Index node) {
  while (farthest_height(query, node) != MISSES) {
    const Index *child = query->map->index->nodes.at[node].child;
    Height own = height_of(query, node);
    query->steps++;
    if (own == ABOVE || (own == MISSES && farthest_height(query, child[1]) != BELOW)) {
      Index lower = lowest_above(query, child[0]);
      if (lower != NONE || own == ABOVE)
        return lower != NONE ? lower : node;
    }
    node = child[1];
  }
  return NONE;
}

Index edge_index_above(const PlanarMap *map, Point point, uint64_t *steps) {
  ASSERT(edge_index_is_complete(map));
  UpwardQuery query = {map, point, 0, 0};
  uint64_t x = (uint64_t)(point.x + BIAS);
  Index best = NONE;
  for (int level = 0; level < LEVELS; level++) {
    if (map->index->edges_on_level[level] == 0)
      continue;
    uint64_t column = (x >> level | 1) << level;
    query.end = x >= column;
    Index edge = lowest_above(&query, *column_root(map, column));
    if (edge != NONE && (best == NONE || is_above(map, best, edge)))
      best = edge;
  }
  *steps += query.steps;
  return leftward(map, best);
}

void edge_index_check(const PlanarMap *map, Faults *faults) {
  const EdgeIndex *index = map->index;
  for (Index edge = 0; index && edge < map->edges.count && edge < index->taken; edge++) {
    if (!map_is_live(map, 2 * edge) || column_of(map, edge) == 0)
      continue;
    Index node = *column_root(map, column_of(map, edge));
    for (Index depth = 0; node != NONE && node != edge && depth < map->edges.count; depth++)
      node = index->nodes.at[node].child[is_above(map, edge, node)];
    if (!expect(faults, node == edge, "X2: edge # is not at its place in its column", edge))
      continue;
    Farthest kept = index->reach.at[edge], reach = subtree_farthest(map, edge);
    expect(faults, kept.farthest[0] == reach.farthest[0] && kept.farthest[1] == reach.farthest[1],
           "X3: edge # has the wrong reach", edge);
  }
}
