// The segments come from their index in order of distance, and each is cut into its walls.
#include "core/reader/nearest_walls.h"

Status nearest_walls_begin(NearestWalls *walls, Reader *reader, Point point) {
  *walls = (NearestWalls){
      .reader = reader,
      .segments = {.host = &reader->host, .segments = &reader->subdivision->segments, .point = point}};
  return nearest_segments_begin(&walls->segments);
}

void nearest_walls_free(NearestWalls *walls) {
  if (!walls->reader)
    return;
  ARRAY_FREE(&walls->reader->host, &walls->segments.heap);
  ARRAY_FREE(&walls->reader->host, &walls->path);
}

bool edge_blocks(const Triangulation *tri, Index h) {
  if (!is_sphere(tri->surface) || !side_is_seam(side_at(tri, side_of(tri, h))))
    return map_is_wall(tri->map, h);
  Index stretch = seams_find(tri, map_from(tri->map, h));
  if (stretch_at(tri, stretch)->edge != h) // the square is on its right
    stretch = seams_find(tri, map_to(tri->map, h));
  for (; stretch_at(tri, stretch)->edge / 2 == h / 2; stretch = stretch_at(tri, stretch)->next)
    if (stretch_at(tri, stretch)->is_portal)
      return false;
  return true;
}

static Status next_edge(NearestWalls *walls, double distance, Index *wall) {
  Reader *reader = walls->reader;
  IndexArray *path = &walls->path;
  *wall = NONE;
  if (path->count < 2) {
    Index segment;
    TRY(nearest_segments_next(&walls->segments, distance, &segment));
    reader->counters->steps += walls->segments.steps;
    walls->segments.steps = 0;
    if (segment == NONE)
      return STATUS_OK;
    TRY(segments_path(&reader->host, walls->segments.segments, segment, path));
  }
  path->count--;
  *wall = map_find(reader->tri.map, path->at[path->count - 1], path->at[path->count]);
  reader->counters->steps++;
  return host_poll_at(&reader->host, walls->given++);
}

Status nearest_walls_next(NearestWalls *walls, double distance, Index *wall) {
  do
    TRY(next_edge(walls, distance, wall));
  while (*wall != NONE && !edge_blocks(&walls->reader->tri, *wall));
  return STATUS_OK;
}
