// Building the planar map, and finding things in it.
#include "core/map/planar.h"

#include "core/base/sort.h"
#include "core/map/edge_index.h"

Status map_admit_vertices(PlanarMap *map) {
  TRY(ARRAY_RESERVE(map->host, &map->leaving, map->segments->points.count - map->leaving.count));
  while (map->leaving.count < map->segments->points.count)
    map->leaving.at[map->leaving.count++] = NONE;
  return STATUS_OK;
}

Status map_add_edge(PlanarMap *map, Index a, Index b, Index *h) {
  TRY(POOL_RESERVE(map->host, &map->edges, 1));
  Index edge = POOL_TAKE(&map->edges, segments);
  map->edges.at[edge] = (Edge){{{a, NONE, NONE}, {b, NONE, NONE}}, NONE};
  *h = 2 * edge;
  return map->index ? edge_index_insert(map, edge) : STATUS_OK;
}

void map_unindex_edge(PlanarMap *map, Index h) {
  if (map->index)
    edge_index_remove(map, h / 2);
}

void map_release_edge(PlanarMap *map, Index h) {
  ASSERT(map_is_live(map, h) && !map_is_wall(map, h));
  map->edges.at[h / 2].half[0].origin = NONE;
  POOL_RELEASE(&map->edges, segments, h / 2);
}

// While building, a vertex's half-edges form a list through `prev`, in no order.
static Status add_piece(PlanarMap *map, Index a, Index b, Index segment) {
  Index h = map->leaving.at[a];
  while (h != NONE && map_origin(map, h ^ 1) != b)
    h = map_prev(map, h);
  if (h == NONE) {
    if (map->edges.live >= LIMIT_EDGES + FRAME_CORNERS)
      return STATUS_TOO_MANY_EDGES;
    TRY(map_add_edge(map, a, b, &h));
    map_half(map, h)->prev = map->leaving.at[a];
    map_half(map, h ^ 1)->prev = map->leaving.at[b];
    map->leaving.at[a] = h;
    map->leaving.at[b] = h ^ 1;
  }
  return segment == NONE ? STATUS_OK
                         : bag_add(map->host, &map->bags, &map->edges.at[h / 2].segments, segment);
}

static bool turns_less(const void *a, const void *b, const void *map) {
  Point first = map_direction(map, *(const Index *)a), second = map_direction(map, *(const Index *)b);
  bool first_back = point_less(first, (Point){0, 0}), second_back = point_less(second, (Point){0, 0});
  return first_back != second_back ? second_back : cross(first, second) > 0;
}

static Status build(PlanarMap *map, IndexArray *list) {
  const Segments *segments = map->segments;
  TRY(map_admit_vertices(map));
  TRY(POOL_RESERVE(map->host, &map->edges, segments->segments.live + FRAME_CORNERS));
  for (Index corner = 0; corner < FRAME_CORNERS; corner++)
    TRY(add_piece(map, corner, (corner + 1) % FRAME_CORNERS, NONE));
  for (Index segment = 0; segment < segments->segments.count; segment++) {
    if (!segments->segments.at[segment].flags)
      continue;
    TRY(segments_path(map->host, segments, segment, list));
    for (Index i = 1; i < list->count; i++) {
      TRY(add_piece(map, list->at[i - 1], list->at[i], segment));
      TRY(host_poll_at(map->host, segment + i));
    }
  }
  // Only `next` is set at first, because the lists still need `prev`.
  for (Index vertex = 0; vertex < map->leaving.count; vertex++) {
    list->count = 0;
    for (Index h = map->leaving.at[vertex]; h != NONE; h = map_prev(map, h))
      TRY(ARRAY_PUSH(map->host, list, h));
    if (list->count > 2)
      sort_items(list->at, list->count, sizeof(Index), turns_less, map);
    for (Index i = 0; i < list->count; i++)
      map_half(map, list->at[i + 1 == list->count ? 0 : i + 1] ^ 1)->next = list->at[i];
    TRY(host_poll_at(map->host, vertex));
  }
  for (Index h = 0; h < 2 * map->edges.count; h++)
    map_half(map, map_next(map, h))->prev = h;
  return STATUS_OK;
}

Status map_build(PlanarMap *map, const Segments *segments) {
  *map = (PlanarMap){.host = segments->host, .segments = segments};
  IndexArray list = {0};
  Status status = build(map, &list);
  ARRAY_FREE(map->host, &list);
  return status;
}

void map_free(PlanarMap *map) {
  edge_index_free(map);
  POOL_FREE(map->host, &map->edges);
  ARRAY_FREE(map->host, &map->leaving);
  POOL_FREE(map->host, &map->bags);
}

size_t map_bytes(const PlanarMap *map) {
  return ARRAY_BYTES(&map->edges) + ARRAY_BYTES(&map->leaving) + ARRAY_BYTES(&map->bags) +
         edge_index_bytes(map);
}

Index map_find(const PlanarMap *map, Index a, Index b) {
  MAP_AROUND (h, map, map->leaving.at[a])
    if (map_origin(map, h ^ 1) == b)
      return h;
  return NONE;
}

Index map_corner_toward(const PlanarMap *map, Index vertex, Point direction) {
  Index h = map->leaving.at[vertex];
  while (!direction_within(map_direction(map, h), map_direction(map, map_around(map, h)), direction))
    h = map_around(map, h);
  return h;
}

static bool is_bridge(const PlanarMap *map, Index h) { return !map_is_frame(h) && !map_is_wall(map, h); }

Index map_wall_corner(const PlanarMap *map, Index corner) {
  while (is_bridge(map, corner))
    corner = map_next(map, corner ^ 1);
  return corner;
}

Index map_next_wall_around(const PlanarMap *map, Index corner) {
  do
    corner = map_around(map, corner);
  while (is_bridge(map, corner));
  return corner;
}
