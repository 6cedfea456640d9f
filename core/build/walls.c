// Each piece of a segment becomes an edge, and then the edges at each vertex are put in order.
#include "core/build/walls.h"

#include "core/base/sort.h"

// All that must outlast an interrupt is in the map.
typedef struct {
  PlanarMap *map;
  WorkProgress *progress;
  IndexArray list; // scratch
} WallLayer;

// While building, a vertex's half-edges form a list through `prev`, in no order. An edge is in the lists of
// both its ends, so the shorter list decides. In a planar map those add up to O(n).
static Index find_listed_edge(const WallLayer *layer, Index a, Index b) {
  const PlanarMap *map = layer->map;
  for (Index h = map->leaving.at[a], g = map->leaving.at[b]; h != NONE && g != NONE;
       h = map_prev(map, h), g = map_prev(map, g)) {
    layer->progress->steps++;
    if (map_origin(map, h ^ 1) == b)
      return h;
    if (map_origin(map, g ^ 1) == a)
      return g ^ 1;
  }
  return NONE;
}

static Status add_piece(WallLayer *layer, Index a, Index b, Index segment) {
  PlanarMap *map = layer->map;
  Index h = find_listed_edge(layer, a, b);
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

static Status add_frame(WallLayer *layer) {
  PlanarMap *map = layer->map;
  ASSERT(map->edges.count == 0);
  TRY(map_admit_vertices(map));
  TRY(POOL_RESERVE(map->host, &map->edges, map->segments->segments.live + FRAME_CORNERS));
  for (Index corner = 0; corner < FRAME_CORNERS; corner++)
    TRY(add_piece(layer, corner, (corner + 1) % FRAME_CORNERS, NONE));
  return STATUS_OK;
}

static Status add_pieces(WallLayer *layer) {
  const Segments *segments = layer->map->segments;
  IndexArray *path = &layer->list;
  Host unpolled = *layer->map->host; // a turn is not to be interrupted
  unpolled.interrupted = NULL;
  while (layer->progress->turn < segments->segments.count) {
    Index segment = layer->progress->turn;
    if (segments->segments.at[segment].flags) {
      TRY(segments_path(&unpolled, segments, segment, path));
      for (Index i = 1; i < path->count; i++)
        TRY(add_piece(layer, path->at[i - 1], path->at[i], segment));
      layer->progress->steps += path->count - 2;
    }
    TRY(progress_next_turn(layer->progress));
  }
  return STATUS_OK;
}

// Sets only `next`, because the other vertices' lists still need `prev`.
static Status order_edges(WallLayer *layer) {
  PlanarMap *map = layer->map;
  IndexArray *list = &layer->list;
  while (layer->progress->turn < map->leaving.count) {
    list->count = 0;
    for (Index h = map->leaving.at[layer->progress->turn]; h != NONE; h = map_prev(map, h))
      TRY(ARRAY_PUSH(map->host, list, h));
    if (list->count > 2)
      sort_items(list->at, list->count, sizeof(Index), turns_less, map);
    for (Index i = 0; i < list->count; i++)
      map_half(map, list->at[i + 1 == list->count ? 0 : i + 1] ^ 1)->next = list->at[i];
    TRY(progress_next_turn(layer->progress));
  }
  return STATUS_OK;
}

static Status link_backwards(WallLayer *layer) {
  for (Index h = 0; h < 2 * layer->map->edges.count; h++)
    map_half(layer->map, map_next(layer->map, h))->prev = h;
  layer->progress->steps += layer->map->edges.count;
  return STATUS_OK;
}

static Status lay_walls(WallLayer *layer) {
  static Status (*const stages[])(WallLayer *) = {add_frame, add_pieces, order_edges, link_backwards};
  RUN_STAGES(layer->progress, stages, layer);
  return STATUS_OK;
}

Status map_build(PlanarMap *map, WorkProgress *progress) {
  WallLayer layer = {.map = map, .progress = progress};
  Status status = lay_walls(&layer);
  ARRAY_FREE(map->host, &layer.list);
  return status;
}
