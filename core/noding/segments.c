// Storage of vertices and segments.
#include "core/noding/segments.h"

#include "core/base/sort.h"

// Listing a route of more cells takes longer than polling the host.
#define LONG_ROUTE 64
#define HASHES_AHEAD 16 // whose slots are asked of memory
#define TAG_MASK 0xFE000000U
_Static_assert(2 * LIMIT_EDGES + FRAME_CORNERS < ~TAG_MASK, "vertices and segments leave room for tags");

static uint32_t hash_vertex(const void *context, Index vertex) {
  return hash_point(((const Segments *)context)->points.at[vertex]);
}

static uint32_t hash_segment(const void *context, Index segment) {
  const Segment *s = &((const Segments *)context)->segments.at[segment];
  return hash_ends(s->a, s->b);
}

static Box item_box(const void *context, Index segment) { return segment_box(context, segment); }

static SegmentEnds item_ends(const void *context, Index segment) { return segment_ends(context, segment); }

Status segments_init(Segments *segments, const Host *host) {
  *segments = (Segments){.host = host,
                         .forest = {.item_box = item_box, .context = segments},
                         .tree = NONE,
                         .long_tree = {.item_ends = item_ends, .context = segments}};
  bsp_tree_clear(host, &segments->long_tree);
  segments->vertex_set.tag_mask = segments->segment_set.tag_mask = TAG_MASK;
  for (int i = 0; i < FRAME_CORNERS; i++) {
    Point corner = {i == 1 || i == 2 ? FRAME_EXTENT : -FRAME_EXTENT, i >= 2 ? FRAME_EXTENT : -FRAME_EXTENT};
    TRY(ARRAY_PUSH(host, &segments->points, corner));
    TRY(ARRAY_PUSH(host, &segments->vertex_flags, VERTEX_LIVE));
  }
  return STATUS_OK;
}

void segments_free(Segments *segments) {
  const Host *host = segments->host;
  ARRAY_FREE(host, &segments->points);
  ARRAY_FREE(host, &segments->vertex_flags);
  ARRAY_FREE(host, &segments->spare_vertices);
  index_set_free(host, &segments->vertex_set);
  index_set_free(host, &segments->segment_set);
  POOL_FREE(host, &segments->segments);
  POOL_FREE(host, &segments->bags);
  POOL_FREE(host, &segments->forest.nodes);
  bsp_tree_clear(host, &segments->long_tree);
  ARRAY_FREE(host, &segments->pending);
  ARRAY_FREE(host, &segments->probes);
  ARRAY_FREE(host, &segments->removed);
  ARRAY_FREE(host, &segments->added);
}

void segments_copy(Segments *copy, const Segments *segments, const Host *host, Copier *copier) {
  *copy = *segments;
  copy->host = host;
  copy->forest.context = copy->long_tree.context = copy;
  COPY_ARRAY(copier, &copy->points);
  COPY_ARRAY(copier, &copy->vertex_flags);
  COPY_ARRAY(copier, &copy->spare_vertices);
  copy_index_set(copier, &copy->vertex_set);
  copy_index_set(copier, &copy->segment_set);
  COPY_ARRAY(copier, &copy->segments);
  COPY_ARRAY(copier, &copy->bags);
  COPY_ARRAY(copier, &copy->forest.nodes);
  COPY_ARRAY(copier, &copy->long_tree.nodes);
  COPY_ARRAY(copier, &copy->long_tree.bags);
  COPY_ARRAY(copier, &copy->long_tree.entries);
  COPY_ARRAY(copier, &copy->long_tree.tasks);
  COPY_ARRAY(copier, &copy->pending);
  COPY_ARRAY(copier, &copy->probes);
  COPY_ARRAY(copier, &copy->removed);
  COPY_ARRAY(copier, &copy->added);
}

size_t segments_bytes(const Segments *segments) {
  return ARRAY_BYTES(&segments->points) + ARRAY_BYTES(&segments->vertex_flags) +
         ARRAY_BYTES(&segments->spare_vertices) + ARRAY_BYTES(&segments->segments) +
         ((size_t)segments->vertex_set.capacity + segments->segment_set.capacity) * sizeof(Index) +
         ARRAY_BYTES(&segments->bags) + ARRAY_BYTES(&segments->forest.nodes) +
         bsp_tree_bytes(&segments->long_tree);
}

Index segments_find_vertex(const Segments *segments, Point point) {
  SetProbe probe = index_set_probe(&segments->vertex_set, hash_point(point));
  Index vertex;
  do
    vertex = probe_next(&probe);
  while (vertex != NONE && !point_equal(segments->points.at[vertex], point));
  return vertex;
}

Index segments_find(const Segments *segments, Index a, Index b, uint32_t weld) {
  SetProbe probe = index_set_probe(&segments->segment_set, hash_ends(a, b));
  Index low = a < b ? a : b, high = a < b ? b : a, segment;
  while ((segment = probe_next(&probe)) != NONE) {
    const Segment *s = &segments->segments.at[segment];
    if (s->a == low && s->b == high && (s->flags & SEGMENT_WELD) == weld)
      break;
  }
  return segment;
}

// This reads the points in order, which is several times quicker than moving them from the old set.
static Status grow_vertex_set(Segments *segments) {
  IndexSet *set = &segments->vertex_set;
  Index count = set->count;
  index_set_free(segments->host, set);
  set->tag_mask = TAG_MASK;
  TRY(index_set_reserve(segments->host, set, count + 1, hash_vertex, segments));
  for (Index vertex = FRAME_CORNERS; vertex < segments->points.count; vertex++) {
    if (vertex + HASHES_AHEAD < segments->points.count)
      index_set_prefetch(set, hash_vertex(segments, vertex + HASHES_AHEAD));
    if (segments->vertex_flags.at[vertex])
      index_set_add(set, vertex, hash_vertex(segments, vertex));
  }
  return STATUS_OK;
}

Status segments_vertex(Segments *segments, Point point, uint8_t crossing, Index *vertex) {
  const Host *host = segments->host;
  ASSERT(crossing == 0 || crossing == VERTEX_CROSSING);
  *vertex = segments_find_vertex(segments, point);
  if (*vertex != NONE) {
    if (!crossing && (segments->vertex_flags.at[*vertex] & VERTEX_CROSSING)) {
      segments->vertex_flags.at[*vertex] ^= VERTEX_CROSSING;
      segments->crossings--;
    }
    return STATUS_OK;
  }
  if (segments->vertex_set.count >= 2 * LIMIT_EDGES)
    return STATUS_TOO_MANY_EDGES;
  if (!index_set_has_room(&segments->vertex_set, 1))
    TRY(grow_vertex_set(segments));
  if (segments->spare_vertices.count > 0) {
    *vertex = segments->spare_vertices.at[--segments->spare_vertices.count];
  } else {
    *vertex = segments->points.count;
    TRY(ARRAY_PUSH(host, &segments->points, point));
    TRY(ARRAY_PUSH(host, &segments->vertex_flags, 0));
  }
  segments->points.at[*vertex] = point;
  segments->vertex_flags.at[*vertex] = VERTEX_LIVE | VERTEX_FRESH | crossing;
  segments->crossings += crossing != 0;
  index_set_add(&segments->vertex_set, *vertex, hash_point(point));
  return STATUS_OK;
}

Status segments_release_vertex(Segments *segments, Index vertex) {
  ASSERT(segments->vertex_flags.at[vertex] & VERTEX_LIVE);
  index_set_remove(&segments->vertex_set, vertex, hash_vertex, segments);
  segments->vertex_flags.at[vertex] = 0;
  return ARRAY_PUSH(segments->host, &segments->spare_vertices, vertex);
}

Status segments_mark_pending(Segments *segments, Index segment) {
  Segment *s = &segments->segments.at[segment];
  ASSERT(segments->unhashed == 0);
  if (s->flags & SEGMENT_PENDING)
    return STATUS_OK;
  s->flags |= SEGMENT_PENDING;
  return ARRAY_PUSH(segments->host, &segments->pending, segment);
}

Status segments_add(Segments *segments, Index a, Index b, Index owner, Index *segment) {
  ASSERT(a != b);
  // Twice the limit, because a commit holds the old and the new together.
  if (segments->segments.live >= 2 * LIMIT_EDGES)
    return STATUS_TOO_MANY_EDGES;
  TRY(POOL_RESERVE(segments->host, &segments->segments, 1));
  *segment = POOL_TAKE(&segments->segments, a);
  segments->segments.at[*segment] =
      (Segment){a < b ? a : b, a < b ? b : a, owner, NONE, SEGMENT_LIVE | SEGMENT_FRESH | SEGMENT_PENDING};
  TRY(ARRAY_PUSH(segments->host, &segments->pending, *segment));
  segments->unhashed++;
  return STATUS_OK;
}

Status segments_hash_added(Segments *segments) {
  if (segments->unhashed == 0)
    return STATUS_OK;
  TRY(index_set_reserve(segments->host, &segments->segment_set, segments->unhashed, hash_segment, segments));
  for (; segments->unhashed > 0; segments->unhashed--) {
    const Index *next = &segments->pending.at[segments->pending.count - segments->unhashed];
    const Segment *s = &segments->segments.at[*next];
    if (segments->unhashed > HASHES_AHEAD)
      index_set_prefetch(&segments->segment_set, hash_segment(segments, next[HASHES_AHEAD]));
    ASSERT(segments_find(segments, s->a, s->b, s->flags & SEGMENT_WELD) == NONE);
    index_set_add(&segments->segment_set, *next, hash_ends(s->a, s->b));
  }
  return STATUS_OK;
}

Status segments_own(Segments *segments, Index a, Index b, uint32_t weld, Index owner, Index *segment) {
  ASSERT(weld == 0 || weld == SEGMENT_WELD);
  TRY(segments_hash_added(segments));
  *segment = segments_find(segments, a, b, weld);
  if (*segment != NONE)
    return bag_add(segments->host, &segments->bags, &segments->segments.at[*segment].owners, owner);
  TRY(segments_add(segments, a, b, owner, segment));
  segments->segments.at[*segment].flags |= weld;
  return segments_hash_added(segments);
}

Status segments_disown(Segments *segments, Index segment, Index owner) {
  TRY(segments_hash_added(segments));
  Bag *owners = segment == NONE ? NULL : &segments->segments.at[segment].owners;
  if (!owners || !bag_remove(&segments->bags, owners, owner))
    return STATUS_BROKEN;
  return *owners == NONE ? segments_mark_pending(segments, segment) : STATUS_OK;
}

void segments_release(Segments *segments, Index segment) {
  Segment *s = &segments->segments.at[segment];
  ASSERT((s->flags & SEGMENT_LIVE) && !(s->flags & SEGMENT_INDEXED) && s->owners == NONE);
  index_set_remove(&segments->segment_set, segment, hash_segment, segments);
  while (s->route != NONE)
    (void)bag_pop(&segments->bags, &s->route);
  s->flags = 0;
  POOL_RELEASE(&segments->segments, a, segment);
}

typedef struct {
  const Point *points;
  Point direction;
} RouteOrder;

// The cells that a segment meets form a staircase, so their centres are in order along it.
static bool comes_sooner(const void *a, const void *b, const void *context) {
  const RouteOrder *order = context;
  Point gap = point_minus(order->points[*(const Index *)b], order->points[*(const Index *)a]);
  return dot(order->direction, gap) > 0;
}

Status segments_path(const Host *host, const Segments *segments, Index segment, IndexArray *path) {
  const Segment *s = &segments->segments.at[segment];
  const Point *points = segments->points.at;
  ASSERT(s->flags & SEGMENT_LIVE);
  path->count = 0;
  TRY(ARRAY_PUSH(host, path, s->a));
  BAG_EACH (rest, &segments->bags, s->route)
    TRY(ARRAY_PUSH(host, path, bag_first(&segments->bags, rest)));
  if (path->count > LONG_ROUTE)
    TRY(host_poll(host));
  if (path->count > 2)
    sort_items(path->at + 1, path->count - 1, sizeof(Index), comes_sooner,
               &(RouteOrder){points, point_minus(points[s->b], points[s->a])});
  return ARRAY_PUSH(host, path, s->b);
}
