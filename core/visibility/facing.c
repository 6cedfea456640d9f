// The angles at both ends are tested first, and then a walk along the line itself. A chart does not keep
// angles, so on a sphere they are taken between the normals of great circles.
#include "core/visibility/facing.h"

#include "core/geometry/degrees.h"
#include "core/ray/course.h"
#include "core/reader/nearest_walls.h"

// On a sphere a line's direction may be rounded. So it need not end at its goal, but only come this near, in
// steps.
#define ARRIVAL_ERROR 0.01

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

// The rows' walls that meet at a point, in every chart that has it.
typedef struct {
  Index any;  // a half-edge that leaves the point, or NONE
  int64_t id; // the lowest
  bool faces; // whether none is less than a right angle from the line
} MeetingWalls;

static bool is_row_wall(const Reader *reader, Index h) {
  const Triangulation *tri = &reader->tri;
  return map_is_wall(tri->map, h) && (!side_is_seam(side_at(tri, side_of(tri, h))) ||
                                      edge_has_row(tri->map, &reader->subdivision->rows, h));
}

static void add_meeting_walls(const Reader *reader, Index vertex, Point3 normal, MeetingWalls *walls) {
  const PlanarMap *map = reader->tri.map;
  Surface surface = reader->tri.surface;
  MAP_AROUND (h, map, vertex == NONE ? NONE : map->leaving.at[vertex]) {
    reader->counters->scanned++;
    if (!is_row_wall(reader, h))
      continue;
    walls->faces &= dot3(atlas_normal(surface, map_from(map, h), map_direction(map, h)), normal) <= 0;
    if (!walls->faces)
      return;
    walls->any = h;
    walls->id = lesser(walls->id, subdivision_wall_id(reader->subdivision, h));
  }
}

// The line leaves the vertex along the great circle with that normal.
static MeetingWalls walls_meeting_at(const Reader *reader, Index vertex, Point3 normal) {
  const Triangulation *tri = &reader->tri;
  Point point = map_point(tri->map, vertex);
  Point3 on_cube = atlas_lift(tri->surface, point);
  MeetingWalls walls = {NONE, INT64_MAX, true};
  add_meeting_walls(reader, vertex, normal, &walls);
  for (int chart = 0; chart < CHARTS && point_is_on_seam(tri, point); chart++)
    if (chart != atlas_chart(tri->surface, point) && into_chart(chart, on_cube).z == tri->surface.half_side)
      add_meeting_walls(reader,
                        segments_find_vertex(tri->map->segments, atlas_lower(tri->surface, chart, on_cube)),
                        normal, &walls);
  walls.faces &= walls.any != NONE;
  return walls;
}

// Whether one wall simply goes on there. They must face their line.
static bool walls_go_straight_on(const Reader *reader, const MeetingWalls *walls) {
  const Triangulation *tri = &reader->tri;
  if (point_is_on_seam(tri, map_from(tri->map, walls->any)))
    return seams_continuation(tri, &reader->subdivision->rows, walls->any ^ 1) != NONE;
  return wedge_is_straight(wedge_at(tri->map, walls->any)) ||
         wedge_is_straight(wedge_at(tri->map, map_next_wall_around(tri->map, walls->any)));
}

// Sets `own` to the walls at the source, which face the line only if the line is also clear that far.
static void walk_gap_line(const GapSource *source, Point direction, double width, MeetingWalls *own) {
  const Reader *reader = source->reader;
  const Triangulation *tri = &reader->tri;
  *own = walls_meeting_at(reader, map_origin(tri->map, source->corner),
                          atlas_normal(tri->surface, source->point, direction));
  if (!own->faces)
    return;
  Ray ray = {source->point, direction_past_corners(tri->surface, source->point, direction),
             width - ARRIVAL_ERROR, false};
  Index corner = corner_leaving(source, ray.direction);
  own->faces = map_wall_corner(tri->map, corner) == source->corner;
  if (!own->faces)
    return;
  Touch touch = walk_from_corner(tri, corner, ray.direction, stops_of(&ray));
  double distance;
  own->faces = !follow_to_wall(reader, &(Place){.kind = PLACE_VERTEX}, &ray, &touch, &distance);
}

static Status try_vertex_on_sphere(const GapSource *source, Index vertex, double width) {
  const Reader *reader = source->reader;
  Surface surface = reader->tri.surface;
  Point from = source->point, to = map_point(reader->tri.map, vertex);
  if (point_equal(atlas_antipode(surface, from), to))
    return STATUS_OK;
  MeetingWalls own,
      other = walls_meeting_at(reader, vertex, cross3(atlas_lift(surface, to), atlas_lift(surface, from)));
  if (!other.faces)
    return STATUS_OK;
  walk_gap_line(source, surface_direction(surface, from, to), width, &own);
  if (!own.faces)
    return STATUS_OK;
  // Past a quarter turn, a perpendicular meets a straight wall where that is furthest.
  bool counts = walls_go_straight_on(reader, &other)
                    ? dot3(atlas_lift(surface, from), atlas_lift(surface, to)) > 0
                    : point_less(atlas_to_degrees(surface, from), atlas_to_degrees(surface, to));
  return counts ? add_gap(source, own.id, to, width, other.id) : STATUS_OK;
}

static bool wall_has_foot(const Triangulation *tri, Index wall, Point from) {
  return arc_has_foot(tri->surface, map_from(tri->map, wall), map_to(tri->map, wall), from);
}

// Rounding bends a wall where it crosses a seam, so the pieces on both sides may have a foot. One counts.
static bool has_better_foot_beyond(const GapSource *source, Index h, double width) {
  const Triangulation *tri = &source->reader->tri;
  Index next = seams_continuation(tri, &source->reader->subdivision->rows, h);
  if (next == NONE || !wall_has_foot(tri, next, source->point))
    return false;
  double beyond = wall_distance(tri->map, next, source->point);
  return beyond < width || (beyond == width && point_less(map_from(tri->map, next), map_to(tri->map, h)));
}

static Status try_wall_on_sphere(const GapSource *source, Index wall) {
  const Reader *reader = source->reader;
  const Triangulation *tri = &reader->tri;
  Surface surface = tri->surface;
  Point from = source->point, a = map_from(tri->map, wall), b = map_to(tri->map, wall);
  if (!wall_has_foot(tri, wall, from) || !is_row_wall(reader, wall))
    return STATUS_OK;
  double width = wall_distance(tri->map, wall, from);
  if (width == 0 || width > source->width || has_better_foot_beyond(source, wall, width) ||
      has_better_foot_beyond(source, wall ^ 1, width))
    return STATUS_OK;
  Point3 left = atlas_normal(surface, a, point_minus(b, a));
  Point direction = chart_direction(surface, from, vector3_of(left));
  MeetingWalls own;
  walk_gap_line(source, dot3(left, atlas_lift(surface, from)) > 0 ? point_negated(direction) : direction,
                width, &own);
  return own.faces ? add_gap(source, own.id, arc_nearest(surface, a, b, from), width,
                             subdivision_wall_id(reader->subdivision, wall))
                   : STATUS_OK;
}

// ---- On either surface

Status gap_source_move(GapSource *source, Index corner, bool *has_gaps) {
  Reader *reader = source->reader;
  const Triangulation *tri = &reader->tri;
  Wedge wedge = source->wedge = wedge_at(tri->map, corner);
  source->corner = corner;
  source->point = map_from(tri->map, corner);
  if (point_is_on_seam(tri, source->point)) {
    MeetingWalls walls = walls_meeting_at(reader, map_origin(tri->map, corner), (Point3){0, 0, 0});
    *has_gaps = walls.faces && !walls_go_straight_on(reader, &walls);
  } else {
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
