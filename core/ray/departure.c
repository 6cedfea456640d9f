// A ray that heads for the end of the wall that it is on, to within REACH, runs along that wall.
#include "core/ray/departure.h"

// Whether the ray runs along the wall from a point on it, given that it is allowed to.
static bool heads_along(const Reader *reader, const Ray *ray, Index h) {
  const Triangulation *tri = &reader->tri;
  const PlanarMap *map = tri->map;
  if (!map_is_wall(map, h) || dot(ray->direction, map_direction(map, h)) <= 0 ||
      dot(ray->direction, point_minus(map_to(map, h), ray->origin)) <= 0)
    return false;
  Point end = map_to(map, seams_last_piece(tri, &reader->subdivision->rows, h));
  if (surface_in_one_chart(tri->surface, ray->origin, end))
    return near_line(ray->origin, ray->direction, end);
  Line line = ray_line(tri, ray, end);
  Point3 toward_end = cross3(atlas_lift(tri->surface, ray->origin), atlas_lift(tri->surface, end));
  return !clearly_off_line(line_side(&line, end) / 2, line.direction) && // a step there may be half as long
         dot3(atlas_normal(tri->surface, ray->origin, ray->direction), toward_end) > 0;
}

static bool ends_sooner(const PlanarMap *map, const Ray *ray, Index h, Index other) {
  Wide gap =
      distance_squared(ray->origin, map_to(map, other)) - distance_squared(ray->origin, map_to(map, h));
  return gap > 0 || (gap == 0 && point_less(map_to(map, h), map_to(map, other)));
}

// The half-edge on whose left a ray sets out from a point on the wall that is `ahead`. A hair behind a piece
// that ends at a seam, it may not get across before that end.
static Index side_departed(const Triangulation *tri, const Place *place, const Ray *ray, Index ahead) {
  Wide turn = cross(map_direction(tri->map, ahead), ray->direction);
  Point end = map_to(tri->map, ahead);
  bool stays = point_is_on_seam(tri, end) &&
               wide_sign(cross(ray->direction, point_minus(end, ray->origin))) * wide_sign(turn) >= 0;
  return stays ? place->edge : ahead ^ (turn < 0);
}

Status depart(Reader *reader, const Place *place, const Ray *ray, bool needs_room, Departure *departure) {
  const PlanarMap *map = reader->tri.map;
  *departure = (Departure){NONE, false};
  Index ahead =
      place->edge ^ (place->kind == PLACE_EDGE && dot(ray->direction, map_direction(map, place->edge)) < 0);
  MAP_AROUND (h, map, ahead) {
    bool runs =
        heads_along(reader, ray, h) && (!departure->is_along || ends_sooner(map, ray, h, departure->corner));
    if (runs && needs_room)
      TRY(reader_either_is_free(reader, h, &runs));
    if (runs)
      *departure = (Departure){h, true};
    if (place->kind == PLACE_EDGE)
      break;
  }
  if (!departure->is_along)
    departure->corner = place->kind == PLACE_VERTEX
                            ? map_corner_toward(map, map_origin(map, ahead), ray->direction)
                            : side_departed(&reader->tri, place, ray, ahead);
  return STATUS_OK;
}

Touch leave_wall(const Reader *reader, const Place *place, Ray *ray, Departure departure) {
  const Triangulation *tri = &reader->tri;
  if (departure.is_along) {
    Index last = seams_last_piece(tri, &reader->subdivision->rows, departure.corner);
    ray->has_left_chart = !surface_in_one_chart(tri->surface, ray->origin, map_to(tri->map, last));
    return (Touch){side_at(tri, side_of(tri, last))->next, true};
  }
  if (place->kind == PLACE_VERTEX)
    return walk_from_corner(tri, departure.corner, ray->direction, stops_of(ray));
  if (departure.corner == place->edge)
    return leave_point(tri, place, ray);
  // The origin is on the wall or a hair behind it, and the line crosses the wall before its end.
  Line line = line_through(ray->origin, ray->direction);
  return walk_through(tri, side_of(tri, departure.corner), &line, stops_of(ray));
}
