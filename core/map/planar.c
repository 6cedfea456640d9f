// Adding edges to the planar map, and finding things in it.
#include "core/map/planar.h"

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

void map_free(PlanarMap *map) {
  edge_index_free(map);
  POOL_FREE(map->host, &map->edges);
  ARRAY_FREE(map->host, &map->leaving);
  POOL_FREE(map->host, &map->bags);
}

void map_copy(PlanarMap *copy, const PlanarMap *map, const Segments *segments, Copier *copier) {
  *copy = *map;
  copy->host = segments->host;
  copy->segments = segments;
  COPY_ARRAY(copier, &copy->edges);
  COPY_ARRAY(copier, &copy->leaving);
  COPY_ARRAY(copier, &copy->bags);
  copy->index = edge_index_copy(map->index, copier);
}

size_t map_bytes(const PlanarMap *map) {
  return ARRAY_BYTES(&map->edges) + ARRAY_BYTES(&map->leaving) + ARRAY_BYTES(&map->bags) +
         edge_index_bytes(map);
}

// The edge would be among those of each end, so one turn around either is enough.
Index map_find(const PlanarMap *map, Index a, Index b) {
  Index back = map->leaving.at[b];
  MAP_AROUND (h, map, back == NONE ? NONE : map->leaving.at[a]) {
    if (map_origin(map, h ^ 1) == b)
      return h;
    if (map_origin(map, back ^ 1) == a)
      return back ^ 1;
    back = map_around(map, back);
    if (back == map->leaving.at[b])
      break;
  }
  return NONE;
}

Index map_find_wall(const PlanarMap *map, Point a, Point b) {
  Index from = segments_find_vertex(map->segments, a), to = segments_find_vertex(map->segments, b);
  Index h = from == NONE || to == NONE ? NONE : map_find(map, from, to);
  return h != NONE && map_is_wall(map, h) ? h : NONE;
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
