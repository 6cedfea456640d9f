// The walls are searched nearest first, for one with a free side.
#include "core/reader/snap.h"

#include "core/geometry/degrees.h"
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
  Point point = surface_segment_nearest(map->segments->surface, map_from(map, wall), map_to(map, wall), from);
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
  TRY(reader_whole_face(reader, found, &found));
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

// ---- Moving to a wall. Rounded, its nearest point may count as on another wall or vertex, away from the
// face, or may be too near a seam for A1. Then other points are tried, ever further off.

typedef struct {
  Reader *reader;
  Point from;
  Index face;
  double limit;
  Snap *snap;
} SnapTrial;

// Does nothing once a point is found.
static Status try_point(const SnapTrial *trial, Point point) {
  Surface surface = trial->reader->tri.surface;
  if (trial->snap->found || !surface_allows_point(surface, point))
    return STATUS_OK;
  TRY(snap_in_place(trial->reader, point, trial->face, trial->snap));
  trial->snap->found &= surface_allows_point(surface, trial->snap->point);
  return STATUS_OK;
}

static Status try_within_limit(const SnapTrial *trial, Point point) {
  bool is_within = surface_distance(trial->reader->tri.surface, point, trial->from) <= trial->limit;
  return is_within ? try_point(trial, point) : STATUS_OK;
}

static Status try_around(const SnapTrial *trial, Point centre) {
  for (int i = 0; i < NEARBY_POINTS && !trial->snap->found; i++)
    TRY(try_point(trial, nearby_point(centre, i)));
  return STATUS_OK;
}

// A wall may run so close along a seam that the face has no point to offer on that side of it.
static Status try_beside_seams(const SnapTrial *trial, Point point) {
  Surface surface = trial->reader->tri.surface;
  Point3 on_cube = atlas_lift(surface, point);
  for (int i = 0; i < CHARTS; i++) {
    int chart = (atlas_chart(surface, point) + i) % CHARTS;
    if (into_chart(chart, on_cube).z > surface.half_side - SEAM_MARGIN)
      TRY(try_around(trial, atlas_off_seams(surface, chart_point(surface, chart, vector3_of(on_cube)))));
  }
  return STATUS_OK;
}

// Both ways from a point of the wall, by steps that double.
static Status try_along(const SnapTrial *trial, Point point, const Point ends[2]) {
  for (int64_t steps = 2 * REACH; steps < 2 * MOST_HALF_SIDE && !trial->snap->found; steps *= 2)
    for (int i = 0; i < 2; i++) {
      Point way = point_minus(ends[i], point);
      int64_t length = (int64_t)vector_length(way);
      if (steps < length)
        TRY(try_within_limit(trial, point_along(point, way, steps, length)));
    }
  return STATUS_OK;
}

// A shut stretch of a seam may have its row on the other side. Then that row meets it at an end.
static int64_t blocking_edge_id(const Subdivision *subdivision, Index h) {
  return !is_sphere(subdivision_surface(subdivision)) ||
                 edge_has_row(&subdivision->map, &subdivision->rows, h)
             ? subdivision_wall_id(subdivision, h)
             : lesser(subdivision_vertex_id(subdivision, h), subdivision_vertex_id(subdivision, h ^ 1));
}

// An end of the wall is sure to do, unless it is at a seam.
Status snap_to_wall(Reader *reader, Point from, const ClosestWall *closest, Index face, double limit,
                    Snap *snap) {
  const SnapTrial trial = {reader, from, face, limit, snap};
  Surface surface = reader->tri.surface;
  *snap = (Snap){.point = closest->point};
  TRY(surface_allows_point(surface, closest->point) ? try_around(&trial, closest->point)
                                                    : try_beside_seams(&trial, closest->point));
  if (!snap->found) {
    Point a = map_from(reader->tri.map, closest->wall), b = map_to(reader->tri.map, closest->wall);
    Point near = is_sphere(surface) ? closest->point : from; // which may be in another chart
    Wide further = distance_squared(a, near) - distance_squared(b, near);
    bool a_is_first = further < 0 || (further == 0 && point_less(a, b));
    const Point ends[2] = {a_is_first ? a : b, a_is_first ? b : a};
    TRY(is_sphere(surface) ? try_along(&trial, closest->point, ends) : STATUS_OK);
    TRY(try_within_limit(&trial, ends[0]));
    TRY(try_within_limit(&trial, ends[1]));
  }
  bool is_nearest = point_equal(snap->point, closest->point);
  snap->distance =
      reader_units(reader, is_nearest ? closest->distance : surface_distance(surface, snap->point, from));
  if (!snap->has_id)
    snap->id = blocking_edge_id(reader->subdivision, closest->wall);
  snap->has_id = true;
  return STATUS_OK;
}

// Of those further than `beyond`.
static Status find_free_wall(NearestWalls *walls, Reader *reader, Point from, double beyond,
                             ClosestWall *closest) {
  TRY(nearest_walls_begin(walls, reader, from));
  for (;;) {
    Index wall;
    TRY(nearest_walls_next(walls, closest->distance, &wall));
    if (wall == NONE)
      return STATUS_OK;
    double distance = wall_distance(reader->tri.map, wall, from);
    bool counts = distance > beyond && distance <= closest->distance;
    if (counts)
      TRY(reader_either_is_free(reader, wall, &counts));
    if (counts)
      (void)closest_wall_offer(closest, reader->tri.map, wall, from, distance);
  }
}

// A sliver along a seam may have no point that keeps A1. Then the search goes on past it.
Status reader_snap_within(Reader *reader, Point point, double limit, Snap *snap) {
  TRY(snap_in_place(reader, point, NONE, snap));
  const Point from = snap->point;
  for (double beyond = -1; !snap->found;) {
    NearestWalls walls;
    ClosestWall closest = closest_wall_within(limit);
    Status status = find_free_wall(&walls, reader, from, beyond, &closest);
    nearest_walls_free(&walls);
    if (status != STATUS_OK || closest.wall == NONE)
      return status;
    TRY(snap_to_wall(reader, from, &closest, NONE, limit, snap));
    if (!is_sphere(reader->tri.surface))
      break;
    beyond = closest.distance;
  }
  return STATUS_OK;
}
