// A vertex is no turn if it is exactly on the way between its neighbours.
#include "core/path/turns.h"

#include "core/visibility/straight.h"

// Where a wall crosses a seam its vertex was rounded, so there a few steps aside will do.
static bool is_on_the_way(const Triangulation *tri, Point from, Point to, Point vertex) {
  Surface surface = tri->surface;
  if (!is_sphere(surface))
    return strictly_between(from, to, vertex);
  Point ahead = surface_direction(surface, from, to);
  if (dot(ahead, surface_direction(surface, from, vertex)) <= 0 ||
      dot(surface_direction(surface, to, from), surface_direction(surface, to, vertex)) <= 0)
    return false;
  Line line = surface_line(surface, from, ahead, vertex);
  Wide offset = line_side(&line, vertex);
  return offset == 0 ||
         (point_is_on_seam(tri, vertex) && !clearly_off_line(offset / SEAM_BEND, line.direction));
}

// An end that counts as on a wall is in line with all that the wall is in line with.
static Point stand_in(const Triangulation *tri, const Place *place, Point neighbour) {
  const PlanarMap *map = tri->map;
  if (place->kind != PLACE_EDGE || !surface_in_one_chart(tri->surface, place->point, neighbour))
    return place->point;
  Point a = map_from(map, place->edge), b = map_to(map, place->edge);
  if (orient(a, b, neighbour) != 0)
    return place->point;
  return distance_squared(a, neighbour) > distance_squared(b, neighbour) ? a : b;
}

// Keeps the ends, and the vertices touched where the path does not go straight on. Returns how many.
static Index keep_turns(const Triangulation *tri, const Place ends[2], const PointArray *touched,
                        bool with_stand_ins, Waypoint *at) {
  Index count = 1;
  at[0] = (Waypoint){ends[0].point, 0};
  for (Index i = 0; i <= touched->count; i++) {
    bool is_last = i == touched->count;
    Point point = is_last ? ends[1].point : touched->at[i], last = at[count - 1].point;
    if (surface_same_point(tri->surface, point, last) && (count > 1 || !is_last))
      continue;
    if (count > 1) {
      Point before = count == 2 ? stand_in(tri, &ends[0], last) : at[count - 2].point;
      Point after = is_last ? stand_in(tri, &ends[1], last) : point;
      count -= is_on_the_way(tri, at[count - 2].point, point, last) ||
               (with_stand_ins && is_on_the_way(tri, before, after, last));
    }
    at[count++].point = point;
  }
  return count;
}

// Or NULL.
static const Point *first_on_seam(const Triangulation *tri, const PointArray *touched) {
  for (Index i = 0; i < touched->count; i++)
    if (point_is_on_seam(tri, touched->at[i]))
      return &touched->at[i];
  return NULL;
}

Status list_turns(const Reader *reader, const Place ends[2], const PointArray *touched, double length,
                  WaypointArray *path) {
  const Triangulation *tri = &reader->tri;
  TRY(ARRAY_RESERVE(&reader->host, path, touched->count + 2));
  Waypoint *at = path->at;
  Index count = keep_turns(tri, ends, touched, true, at);
  // Only straight_is_legal may say that a path has no turn, and the last turn listed must still be one.
  if (count == 2 || is_on_the_way(tri, at[count - 3].point, at[count - 1].point, at[count - 2].point))
    count = keep_turns(tri, ends, touched, false, at);
  // Where it is not in doubt, a line that is barred only by the bend at a seam keeps that turn.
  const Point *on_seam = count == 2 ? first_on_seam(tri, touched) : NULL;
  if (on_seam && !straight_is_in_doubt(tri, ends)) {
    at[count++] = at[1];
    at[1].point = *on_seam;
  }
  Length so_far = 0;
  for (Index i = 1; i < count; i++) {
    so_far += length_from_steps(surface_distance(tri->surface, at[i - 1].point, at[i].point));
    at[i].distance = reader_units(reader, i + 1 == count ? length : length_in_steps(so_far));
  }
  path->count = count;
  return STATUS_OK;
}
