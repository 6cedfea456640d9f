// Each pass relies on what the earlier ones found sound.
#include "core/map/check.h"

#include "core/map/edge_index.h"
#include "core/map/planar.h"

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

static uint64_t print_of(Index edge) { return (uint64_t)hash_pair(edge, 5) + 1; }

// For each segment, `tally` sums the prints of the walls that hold it, which its own pieces must match.
static Status check_pieces(const PlanarMap *map, Faults *faults, IndexArray *path, uint64_t *tally) {
  const Segments *segments = map->segments;
  Index pieces = 0, held = 0;
  for (Index edge = 0; edge < map->edges.count; edge++)
    BAG_EACH (rest, &map->bags, map_is_live(map, 2 * edge) ? map->edges.at[edge].segments : NONE) {
      if (bag_first(&map->bags, rest) < segments->segments.count)
        tally[bag_first(&map->bags, rest)] += print_of(edge);
      TRY(host_poll_at(map->host, held++));
    }
  for (Index segment = 0; segment < segments->segments.count; segment++) {
    TRY(host_poll_at(map->host, segment));
    if (!segments->segments.at[segment].flags)
      continue;
    TRY(segments_path(map->host, segments, segment, path));
    for (Index i = 1; i < path->count; i++, pieces++)
      tally[segment] -= print_of(map_find(map, path->at[i - 1], path->at[i]) / 2);
    expect(faults, tally[segment] == 0, "M4: a piece of segment # is no wall", segment);
  }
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
  uint64_t *tally = host_allocate_zeroed(map->host, map->segments->segments.count, sizeof *tally);
  Status status = tally ? check_pieces(map, faults, &path, tally) : STATUS_NO_MEMORY;
  host_release(map->host, tally);
  ARRAY_FREE(map->host, &path);
  return status;
}
