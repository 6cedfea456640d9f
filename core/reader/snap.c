// The segments are searched nearest first, for a wall with a free side.
#include "core/reader/snap.h"

#include "core/noding/segment_index.h"

typedef struct {
  Reader *reader;
  Point point;
  IndexArray path;
  double distance; // in steps, to the nearest wall with a free side so far
  Point nearest;
  Index wall;
} Snapper;

// Of points equally near, the least by coordinates is taken, so that the answer does not depend on history.
static Status try_segment(Snapper *snapper, Index segment) {
  const PlanarMap *map = snapper->reader->tri.map;
  TRY(segments_path(&snapper->reader->host, map->segments, segment, &snapper->path));
  for (Index i = 1; i < snapper->path.count; i++) {
    Point a = map_point(map, snapper->path.at[i - 1]), b = map_point(map, snapper->path.at[i]);
    double distance = segment_distance(a, b, snapper->point);
    if (distance > snapper->distance)
      continue;
    Index wall = map_find(map, snapper->path.at[i - 1], snapper->path.at[i]);
    Point nearest = segment_nearest(a, b, snapper->point);
    bool is_free;
    TRY(reader_either_is_free(snapper->reader, wall, &is_free));
    if (is_free && (distance < snapper->distance || point_less(nearest, snapper->nearest))) {
      snapper->distance = distance;
      snapper->nearest = nearest;
      snapper->wall = wall;
    }
  }
  return STATUS_OK;
}

static Status find_free_wall(Snapper *snapper, NearestSegments *nearest) {
  TRY(nearest_segments_begin(nearest));
  for (uint64_t tried = 0;; tried++) {
    Index segment;
    TRY(nearest_segments_next(nearest, snapper->distance, &segment));
    if (segment == NONE)
      return STATUS_OK;
    TRY(try_segment(snapper, segment));
    TRY(host_poll_at(nearest->host, tried));
  }
}

static Status place_is_free(Reader *reader, const Place *place, bool *is_free) {
  if (place->kind != PLACE_VERTEX)
    return place->kind == PLACE_FACE ? reader_face_is_free(reader, place->face, is_free)
                                     : reader_either_is_free(reader, place->edge, is_free);
  *is_free = false;
  MAP_AROUND (h, reader->tri.map, place->edge)
    if (!*is_free)
      TRY(reader_left_is_free(reader, h, is_free));
  return STATUS_OK;
}

// Takes the point as the answer if it is free.
static Status try_point(Reader *reader, Point point, Snap *snap) {
  const Place *place;
  TRY(reader_place(reader, point, &place));
  TRY(place_is_free(reader, place, &snap->found));
  snap->point = place->point;
  snap->has_id = place->kind != PLACE_FACE;
  if (snap->has_id)
    snap->id = place->kind == PLACE_EDGE ? subdivision_wall_id(reader->subdivision, place->edge)
                                         : subdivision_vertex_id(reader->subdivision, place->edge);
  return STATUS_OK;
}

// Rounded, the wall's nearest point may count as on another wall or vertex, with no free side. Then the grid
// points around it are tried, nearest first, and last the wall's nearer end, which is sure to be free.
static Status settle_on_wall(const Snapper *snapper, Snap *snap) {
  Reader *reader = snapper->reader;
  for (int i = 0; i < NEARBY_POINTS && !snap->found; i++)
    if (point_in_range(nearby_point(snapper->nearest, i)))
      TRY(try_point(reader, nearby_point(snapper->nearest, i), snap));
  Point a = map_from(reader->tri.map, snapper->wall), b = map_to(reader->tri.map, snapper->wall);
  if (!snap->found)
    TRY(try_point(reader, distance_squared(a, snapper->point) <= distance_squared(b, snapper->point) ? a : b,
                  snap));
  bool is_nearest = point_equal(snap->point, snapper->nearest);
  snap->distance =
      reader_units(reader, is_nearest ? snapper->distance : point_distance(snap->point, snapper->point));
  if (!snap->has_id)
    snap->id = subdivision_wall_id(reader->subdivision, snapper->wall);
  snap->has_id = true;
  return STATUS_OK;
}

Status reader_snap(Reader *reader, Point point, Snap *snap) {
  *snap = (Snap){.found = false};
  TRY(try_point(reader, point, snap));
  if (snap->found)
    return STATUS_OK;
  Snapper snapper = {.reader = reader, .point = snap->point, .distance = INFINITY, .wall = NONE};
  NearestSegments nearest = {
      .host = &reader->host, .segments = &reader->subdivision->segments, .point = snap->point};
  Status status = find_free_wall(&snapper, &nearest);
  reader->counters->steps += nearest.steps;
  ARRAY_FREE(&reader->host, &nearest.heap);
  ARRAY_FREE(&reader->host, &snapper.path);
  return status != STATUS_OK || snapper.wall == NONE ? status : settle_on_wall(&snapper, snap);
}
