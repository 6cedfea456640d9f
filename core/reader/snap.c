// The walls are searched nearest first, for one with a free side.
#include "core/reader/snap.h"

#include "core/reader/nearest_walls.h"

static bool wall_precedes(const PlanarMap *map, Index a, Index b) {
  a ^= point_less(map_to(map, a), map_from(map, a));
  b ^= point_less(map_to(map, b), map_from(map, b));
  return map_origin(map, a) == map_origin(map, b) ? point_less(map_to(map, a), map_to(map, b))
                                                  : point_less(map_from(map, a), map_from(map, b));
}

bool closest_wall_offer(ClosestWall *closest, const PlanarMap *map, Index wall, Point from, double distance) {
  if (distance > closest->distance)
    return false;
  Point point = segment_nearest(map_from(map, wall), map_to(map, wall), from);
  bool is_better = distance < closest->distance || closest->wall == NONE ||
                   (point_equal(point, closest->point) ? wall_precedes(map, wall, closest->wall)
                                                       : point_less(point, closest->point));
  if (is_better)
    *closest = (ClosestWall){wall, distance, point};
  return is_better;
}

static Status note_face(Reader *reader, Index found, Index wanted, Snap *snap) {
  if (wanted == NONE && !snap->found)
    return reader_face_is_free(reader, found, &snap->found);
  snap->found |= found == wanted;
  return STATUS_OK;
}

Status snap_in_place(Reader *reader, Point point, Index face, Snap *snap) {
  const Place *place;
  TRY(reader_place(reader, point, &place));
  *snap = (Snap){.point = place->point, .has_id = place->kind != PLACE_FACE};
  if (place->kind == PLACE_FACE)
    return note_face(reader, place->face, face, snap);
  if (place->kind == PLACE_EDGE) {
    snap->id = subdivision_wall_id(reader->subdivision, place->edge);
    TRY(note_face(reader, face_of(&reader->tri, place->edge), face, snap));
    return note_face(reader, face_of(&reader->tri, place->edge ^ 1), face, snap);
  }
  snap->id = subdivision_vertex_id(reader->subdivision, place->edge);
  MAP_AROUND (h, reader->tri.map, place->edge)
    if (!snap->found)
      TRY(note_face(reader, face_of(&reader->tri, h), face, snap));
  return STATUS_OK;
}

// Rounded, the wall's nearest point may count as on another wall or vertex, away from the face. Then the grid
// points around it are tried, nearest first, and last the wall's nearer end, which is sure to do.
Status snap_to_wall(Reader *reader, Point from, const ClosestWall *closest, Index face, double limit,
                    Snap *snap) {
  const PlanarMap *map = reader->tri.map;
  snap->found = false;
  for (int i = 0; i < NEARBY_POINTS && !snap->found; i++)
    if (point_in_range(nearby_point(closest->point, i)))
      TRY(snap_in_place(reader, nearby_point(closest->point, i), face, snap));
  if (!snap->found) {
    Point a = map_from(map, closest->wall), b = map_to(map, closest->wall);
    Wide further = distance_squared(a, from) - distance_squared(b, from);
    Point end = further < 0 || (further == 0 && point_less(a, b)) ? a : b;
    if (point_distance(end, from) <= limit)
      TRY(snap_in_place(reader, end, face, snap));
  }
  bool is_nearest = point_equal(snap->point, closest->point);
  snap->distance = reader_units(reader, is_nearest ? closest->distance : point_distance(snap->point, from));
  if (!snap->has_id)
    snap->id = subdivision_wall_id(reader->subdivision, closest->wall);
  snap->has_id = true;
  return STATUS_OK;
}

static Status find_free_wall(NearestWalls *walls, Reader *reader, Point from, ClosestWall *closest) {
  TRY(nearest_walls_begin(walls, reader, from));
  for (;;) {
    Index wall;
    TRY(nearest_walls_next(walls, closest->distance, &wall));
    if (wall == NONE)
      return STATUS_OK;
    double distance = wall_distance(reader->tri.map, wall, from);
    bool counts = distance <= closest->distance;
    if (counts)
      TRY(reader_either_is_free(reader, wall, &counts));
    if (counts)
      (void)closest_wall_offer(closest, reader->tri.map, wall, from, distance);
  }
}

Status reader_snap_within(Reader *reader, Point point, double limit, Snap *snap) {
  TRY(snap_in_place(reader, point, NONE, snap));
  if (snap->found)
    return STATUS_OK;
  NearestWalls walls;
  ClosestWall closest = closest_wall_within(limit);
  Status status = find_free_wall(&walls, reader, snap->point, &closest);
  nearest_walls_free(&walls);
  return status != STATUS_OK || closest.wall == NONE
             ? status
             : snap_to_wall(reader, snap->point, &closest, NONE, limit, snap);
}
