// The angles at both ends are tested first, and then a walk along the line itself. A chart does not keep
// angles, so on a sphere they are taken between the normals of great circles. Rounding bends a wall where it
// crosses a seam, so there a wall counts as running straight from end to end.
#include "core/visibility/facing.h"

#include "core/geometry/degrees.h"
#include "core/ray/course.h"
#include "core/reader/nearest_walls.h"

static Status add_gap(const GapSource *source, int64_t from_id, Point to, double width, int64_t to_id) {
  Reader *reader = source->reader;
  Surface surface = reader->tri.surface;
  GapRecord gap = {source->point, to, reader_units(reader, width), from_id, to_id};
  if (is_sphere(surface)) {
    gap.from = atlas_to_degrees(surface, gap.from);
    gap.to = atlas_to_degrees(surface, gap.to);
  }
  return ARRAY_PUSH(&reader->host, source->gaps, gap);
}

static Index corner_leaving(const GapSource *source, Point direction) {
  const PlanarMap *map = source->reader->tri.map;
  return map_corner_toward(map, map_origin(map, source->corner), direction);
}

static bool wedge_is_straight(Wedge wedge) { return same_direction(wedge.out, point_negated(wedge.in)); }

// ---- In the plane

static bool wedge_faces(const Wedge *wedge, Point direction) {
  return dot(wedge->out, direction) <= 0 && dot(wedge->in, direction) <= 0;
}

static Touch first_touch(const GapSource *source, Point direction) {
  return walk_from_corner(&source->reader->tri, corner_leaving(source, direction), direction, SIDE_WALL);
}

static Status try_vertex_in_plane(const GapSource *source, Point to, double width) {
  const Triangulation *tri = &source->reader->tri;
  const Subdivision *subdivision = source->reader->subdivision;
  Point direction = point_minus(to, source->point);
  if (!wedge_faces(&source->wedge, direction))
    return STATUS_OK;
  Touch touch = first_touch(source, direction);
  if (!touch.at_vertex || !point_equal(side_from(tri, touch.side), to))
    return STATUS_OK;
  Index corner = map_wall_corner(tri->map, side_at(tri, touch.side)->corner);
  Wedge wedge = wedge_at(tri->map, corner);
  if (!wedge_faces(&wedge, point_negated(direction)) ||
      (!wedge_is_straight(wedge) && point_less(to, source->point)))
    return STATUS_OK;
  return add_gap(source, subdivision_vertex_id(subdivision, source->corner), to, width,
                 subdivision_vertex_id(subdivision, corner));
}

static Status try_wall_in_plane(const GapSource *source, Index wall) {
  const Triangulation *tri = &source->reader->tri;
  const Subdivision *subdivision = source->reader->subdivision;
  Point from = source->point, a = map_from(tri->map, wall), b = map_to(tri->map, wall);
  Point direction = turned_left(orient(a, b, from) > 0 ? point_minus(a, b) : point_minus(b, a));
  if (nearest_end(&a, &b, from) || !wedge_faces(&source->wedge, direction))
    return STATUS_OK;
  double width = wall_distance(tri->map, wall, from);
  if (width > source->width)
    return STATUS_OK;
  Touch touch = first_touch(source, direction);
  if (touch.at_vertex || side_at(tri, touch.side)->corner / 2 != wall / 2)
    return STATUS_OK;
  return add_gap(source, subdivision_vertex_id(subdivision, source->corner), segment_nearest(a, b, from),
                 width, subdivision_wall_id(subdivision, wall));
}

// ---- On a sphere

static bool is_row_wall(const Reader *reader, Index h) {
  const Triangulation *tri = &reader->tri;
  return map_is_wall(tri->map, h) && (!side_is_seam(side_at(tri, side_of(tri, h))) ||
                                      edge_has_row(tri->map, &reader->subdivision->rows, h));
}

// Towards the far end of the whole wall.
static Point whole_direction(const Reader *reader, Index h) {
  const Triangulation *tri = &reader->tri;
  return surface_direction(tri->surface, map_from(tri->map, h),
                           map_to(tri->map, seams_last_piece(tri, &reader->subdivision->rows, h)));
}

// Requires a corner that is not on a seam.
static Wedge whole_wedge(const Reader *reader, Index corner) {
  return (Wedge){whole_direction(reader, corner),
                 whole_direction(reader, map_next_wall_around(reader->tri.map, corner))};
}

// The rows' walls that meet at a point, in every chart that has it.
typedef struct {
  Index any;  // a half-edge that leaves the point, or NONE
  int64_t id; // the lowest
  bool faces; // whether they make a vertex, and none is less than a right angle from the line
} MeetingWalls;

static void add_meeting_walls(const Reader *reader, Index vertex, Point3 normal, MeetingWalls *walls) {
  const PlanarMap *map = reader->tri.map;
  MAP_AROUND (h, map, vertex == NONE ? NONE : map->leaving.at[vertex]) {
    reader->counters->scanned++;
    if (!is_row_wall(reader, h))
      continue;
    walls->faces &=
        dot3(atlas_normal(reader->tri.surface, map_from(map, h), whole_direction(reader, h)), normal) <= 0;
    if (!walls->faces)
      return;
    walls->any = h;
    walls->id = lesser(walls->id, subdivision_wall_id(reader->subdivision, h));
  }
}

// The line leaves the vertex along the great circle with that normal.
static MeetingWalls walls_meeting_at(const Reader *reader, Index vertex, Point3 normal) {
  const Triangulation *tri = &reader->tri;
  Surface surface = tri->surface;
  Point point = map_point(tri->map, vertex);
  MeetingWalls walls = {NONE, INT64_MAX, true};
  add_meeting_walls(reader, vertex, normal, &walls);
  if (!point_is_on_seam(tri, point))
    return walls;
  Point3 on_cube = atlas_lift(surface, point);
  for (int chart = 0; chart < CHARTS; chart++)
    if (chart != atlas_chart(surface, point) && into_chart(chart, on_cube).z == surface.half_side)
      add_meeting_walls(reader,
                        segments_find_vertex(tri->map->segments, atlas_lower(surface, chart, on_cube)),
                        normal, &walls);
  walls.faces &=
      walls.any != NONE && seams_continuation(tri, &reader->subdivision->rows, walls.any ^ 1) == NONE;
  return walls;
}

// Whether the source faces that way, and nothing lies between. If so it gives the source's id.
static bool faces_along_arc(const GapSource *source, Point direction, double width, int64_t *id) {
  const Reader *reader = source->reader;
  const Triangulation *tri = &reader->tri;
  MeetingWalls own = walls_meeting_at(reader, map_origin(tri->map, source->corner),
                                      atlas_normal(tri->surface, source->point, direction));
  *id = own.id;
  if (!own.faces)
    return false;
  Ray ray = {source->point, direction_past_corners(tri->surface, source->point, direction),
             width - GAP_ROUNDING, false};
  Index corner = corner_leaving(source, ray.direction);
  if (map_wall_corner(tri->map, corner) != source->corner)
    return false;
  Touch touch = walk_from_corner(tri, corner, ray.direction, stops_of(&ray));
  double distance;
  return !follow_to_wall(reader, &(Place){.kind = PLACE_VERTEX}, &ray, &touch, &distance);
}

// Whether the gap is the source's to list. Past a quarter turn, a perpendicular meets a straight wall where
// that is furthest, and is no gap.
static bool is_listed_from(const Reader *reader, Point from, Index vertex) {
  const Triangulation *tri = &reader->tri;
  Surface surface = tri->surface;
  Point to = map_point(tri->map, vertex);
  Index corner = map_corner_toward(tri->map, vertex, surface_direction(surface, to, from));
  if (!point_is_on_seam(tri, to) && wedge_is_straight(whole_wedge(reader, map_wall_corner(tri->map, corner))))
    return dot3(atlas_lift(surface, from), atlas_lift(surface, to)) > 0;
  return point_less(atlas_to_degrees(surface, from), atlas_to_degrees(surface, to));
}

static Status try_vertex_on_sphere(const GapSource *source, Index vertex, double width) {
  const Reader *reader = source->reader;
  Surface surface = reader->tri.surface;
  Point from = source->point, to = map_point(reader->tri.map, vertex);
  MeetingWalls other =
      walls_meeting_at(reader, vertex, cross3(atlas_lift(surface, to), atlas_lift(surface, from)));
  int64_t id;
  bool is_gap = other.faces && !point_equal(atlas_antipode(surface, from), to) &&
                faces_along_arc(source, surface_direction(surface, from, to), width, &id) &&
                is_listed_from(reader, from, vertex);
  return is_gap ? add_gap(source, id, to, width, other.id) : STATUS_OK;
}

// Each piece of a wall gives the very same gap.
static Status try_wall_on_sphere(const GapSource *source, Index wall) {
  const Reader *reader = source->reader;
  Surface surface = reader->tri.surface;
  if (!is_row_wall(reader, wall))
    return STATUS_OK;
  SegmentEnds ends = ends_in_order(seams_whole_edge(&reader->tri, &reader->subdivision->rows, wall));
  Point from = source->point;
  if (!arc_has_foot(surface, ends.a, ends.b, from))
    return STATUS_OK;
  double width = arc_distance(surface, ends.a, ends.b, from);
  if (width == 0 || width > source->width)
    return STATUS_OK;
  Point3 left = cross3(atlas_lift(surface, ends.a), atlas_lift(surface, ends.b));
  Point direction = chart_direction(surface, from, vector3_of(left));
  if (dot3(left, atlas_lift(surface, from)) > 0)
    direction = point_negated(direction);
  int64_t id;
  if (!faces_along_arc(source, direction, width, &id))
    return STATUS_OK;
  return add_gap(source, id, arc_nearest(surface, ends.a, ends.b, from), width,
                 subdivision_wall_id(reader->subdivision, wall));
}

// ---- On either surface

Status gap_source_move(GapSource *source, Index corner, bool *has_gaps) {
  Reader *reader = source->reader;
  const Triangulation *tri = &reader->tri;
  source->corner = corner;
  source->point = map_from(tri->map, corner);
  if (point_is_on_seam(tri, source->point)) {
    *has_gaps = walls_meeting_at(reader, map_origin(tri->map, corner), (Point3){0, 0, 0}).faces;
  } else {
    Wedge wedge = source->wedge =
        is_sphere(tri->surface) ? whole_wedge(reader, corner) : wedge_at(tri->map, corner);
    *has_gaps = same_direction(wedge.out, wedge.in) || cross(wedge.out, wedge.in) < 0;
  }
  return *has_gaps ? reader_left_is_free(reader, corner, has_gaps) : STATUS_OK;
}

Status gap_try_vertex(const GapSource *source, Index vertex) {
  const Triangulation *tri = &source->reader->tri;
  if (vertex < FRAME_CORNERS)
    return STATUS_OK;
  Point to = map_point(tri->map, vertex);
  double width = surface_distance(tri->surface, source->point, to);
  if (width == 0 || width > source->width)
    return STATUS_OK;
  return is_sphere(tri->surface) ? try_vertex_on_sphere(source, vertex, width)
                                 : try_vertex_in_plane(source, to, width);
}

Status gap_try_wall(const GapSource *source, Index wall) {
  return is_sphere(source->reader->tri.surface) ? try_wall_on_sphere(source, wall)
                                                : try_wall_in_plane(source, wall);
}
