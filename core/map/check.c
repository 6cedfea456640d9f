// Recomputes M1 to M4. The triangulation's check shows that the map is planar, and M5.
#include "core/map/edge_index.h"

static bool is_live_half(const PlanarMap *map, Index h) {
  return h / 2 < map->edges.count && map_is_live(map, h);
}

static Status check_links(const PlanarMap *map, Faults *faults) {
  Index live = 0;
  for (Index h = 0; h < 2 * map->edges.count; h++) {
    TRY(host_poll_at(map->host, h));
    if (!map_is_live(map, h))
      continue;
    live++;
    Index next = map_next(map, h), origin = map_origin(map, h);
    expect(faults, origin < map->leaving.count && map->segments->vertex_flags.at[origin],
           "M1: half-edge # starts at no vertex", h);
    expect(faults,
           is_live_half(map, next) && map_prev(map, next) == h &&
               map_origin(map, next) == map_origin(map, h ^ 1),
           "M2: half-edge # is not the one before its next", h);
  }
  expect(faults, live == 2 * map->edges.live, "M1: # half-edges are live, which is not their count", live);
  return STATUS_OK;
}

static Status check_vertices(const PlanarMap *map, Faults *faults) {
  Index corners = 0;
  for (Index vertex = 0; vertex < map->leaving.count; vertex++) {
    TRY(host_poll_at(map->host, vertex));
    Index first = map->leaving.at[vertex], turns = 0;
    bool live = map->segments->vertex_flags.at[vertex];
    if (!expect(faults, live ? is_live_half(map, first) && map_origin(map, first) == vertex : first == NONE,
                "M3: vertex # has the wrong half-edge", vertex))
      continue;
    MAP_AROUND (h, map, first) {
      turns += direction_within(map_direction(map, h), map_direction(map, map_around(map, h)), (Point){1, 0});
      corners++;
    }
    expect(faults, turns == live, "M3: the corners at vertex # do not make one turn", vertex);
  }
  expect(faults, corners == 2 * map->edges.live, "M3: the vertices have only # of the corners", corners);
  return STATUS_OK;
}

static Status check_pieces(const PlanarMap *map, Faults *faults, IndexArray *path) {
  const Segments *segments = map->segments;
  Index pieces = 0;
  for (Index segment = 0; segment < segments->segments.count; segment++) {
    TRY(host_poll_at(map->host, segment));
    if (!segments->segments.at[segment].flags)
      continue;
    TRY(segments_path(segments, segment, path));
    for (Index i = 1; i < path->count; i++, pieces++) {
      Index h = map_find(map, path->at[i - 1], path->at[i]), times = 0;
      BAG_EACH (rest, &map->bags, h == NONE ? NONE : map->edges.at[h / 2].segments)
        times += bag_first(&map->bags, rest) == segment;
      expect(faults, times == 1, "M4: a piece of segment # is no wall", segment);
    }
  }
  Index held = 0;
  for (Index edge = 0; edge < map->edges.count; edge++)
    BAG_EACH (rest, &map->bags, map_is_live(map, 2 * edge) ? map->edges.at[edge].segments : NONE)
      held++;
  expect(faults, held == pieces, "M4: the walls hold # pieces, which the segments do not have", held);
  return STATUS_OK;
}

Status map_check(const PlanarMap *map, Faults *faults) {
  TRY(check_links(map, faults));
  if (faults->count == 0)
    TRY(check_vertices(map, faults));
  if (faults->count > 0)
    return STATUS_OK;
  edge_index_check(map, faults);
  IndexArray path = {0};
  Status status = check_pieces(map, faults, &path);
  ARRAY_FREE(map->host, &path);
  return status;
}
