// A ray keeps its origin and its direction there. They give its line in each chart that it comes to.
#include "core/ray/course.h"

#include "core/geometry/degrees.h"

static inline Point3 ray_normal(const Triangulation *tri, const Ray *ray) {
  return atlas_normal(tri->surface, ray->origin, ray->direction);
}

// Other than the origin, or its antipode.
static bool meets_cube_corner(Surface surface, Point origin, Point direction) {
  Point3 normal = atlas_normal(surface, origin, direction), at = atlas_lift(surface, origin);
  for (int i = 0; i < SQUARE_SIDES; i++) {
    Point3 corner = {i & 1 ? 1 : -1, i & 2 ? 1 : -1, 1};
    if (dot3(normal, corner) == 0 && (at.x != corner.x * at.z || at.y != corner.y * at.z))
      return true;
  }
  return false;
}

Point direction_past_corners(Surface surface, Point origin, Point direction) {
  if (!meets_cube_corner(surface, origin, direction))
    return direction;
  direction = direction_shortened(direction);
  int64_t *minor = wide_abs(direction.x) < wide_abs(direction.y) ? &direction.x : &direction.y;
  for (int64_t nudge = *minor > 0 ? -1 : 1; meets_cube_corner(surface, origin, direction);)
    *minor += nudge;
  return direction;
}

Point touch_point(const Triangulation *tri, const Ray *ray, Touch touch) {
  Point start = side_from(tri, touch.side), along = side_direction(tri, touch.side);
  Line line = ray_line(tri, ray, start);
  return touch.at_vertex ? start
                         : point_along(start, along, line_side(&line, start), cross(along, line.direction));
}

bool ray_point_at(Surface surface, const Ray *ray, double distance, Point *point) {
  if (isinf(distance))
    return false;
  if (is_sphere(surface)) {
    double angle = distance / (double)surface.half_side;
    Vector3 origin = vector3_unit(vector3_of(atlas_lift(surface, ray->origin))),
            ahead = vector3_unit(
                vector3_cross(vector3_of(atlas_normal(surface, ray->origin, ray->direction)), origin));
    *point = atlas_point(surface, vector3_sum(cos(angle), origin, sin(angle), ahead));
    return true;
  }
  double scale = distance / vector_length(ray->direction);
  double x = floor((double)ray->direction.x * scale + 0.5), y = floor((double)ray->direction.y * scale + 0.5);
  if (fmax(fabs(x + (double)ray->origin.x), fabs(y + (double)ray->origin.y)) > (double)GRID_RANGE)
    return false;
  *point = (Point){ray->origin.x + (int64_t)x, ray->origin.y + (int64_t)y};
  return true;
}

// Whether the touch is at the origin again, or past it.
static bool has_come_round(const Triangulation *tri, const Place *place, const Ray *ray, Touch touch) {
  const Side *side = side_at(tri, touch.side);
  if (!ray->has_left_chart || !surface_in_one_chart(tri->surface, ray->origin, side->from))
    return false;
  if (touch.at_vertex)
    return dot(ray->direction, point_minus(side->from, ray->origin)) >= 0;
  return side_orient(tri, touch.side, ray->origin) >= 0 ||
         (place->kind == PLACE_EDGE && (side->tag & SIDE_WALL) && side->corner / 2 == place->edge / 2);
}

static double arc_to_touch(const Triangulation *tri, const Ray *ray, Point3 normal, Touch touch) {
  Surface surface = tri->surface;
  Point start = side_from(tri, touch.side);
  Vector3 origin = vector3_of(atlas_lift(surface, ray->origin)),
          at = touch.at_vertex ? vector3_of(atlas_lift(surface, start))
                               : arc_crossing(surface, normal, start, side_to(tri, touch.side));
  double arc = arc_between(surface, origin, at);
  bool is_past_antipode =
      ray->has_left_chart && vector3_dot(vector3_of(normal), vector3_cross(origin, at)) < 0;
  return is_past_antipode ? FULL_TURN * (double)surface.half_side - arc : arc;
}

bool pass_bridges_and_portals(const Reader *reader, const Place *place, Ray *ray, Touch *touch,
                              double *distance) {
  const Triangulation *tri = &reader->tri;
  Point3 normal = ray_normal(tri, ray);
  while (!has_come_round(tri, place, ray, *touch)) {
    bool is_met = touch_is_on_seam(tri, *touch)
                      ? wall_met(reader, ray, *touch).h != NONE
                      : touch->at_vertex || (side_at(tri, touch->side)->tag & SIDE_WALL);
    if ((is_met || !isinf(ray->max)) && (*distance = arc_to_touch(tri, ray, normal, *touch)) > ray->max)
      return false;
    if (is_met)
      return true;
    Index entered;
    *touch = pass_wall(tri, ray, *touch, &entered);
  }
  return false;
}

WallMet wall_met(const Reader *reader, const Ray *ray, Touch touch) {
  const Triangulation *tri = &reader->tri;
  if (!touch_is_on_seam(tri, touch))
    return (WallMet){side_at(tri, touch.side)->corner, touch.at_vertex};
  Line line = ray_line(tri, ray, side_from(tri, touch.side));
  return (WallMet){seams_wall_met(tri, &reader->subdivision->rows, seams_crossing(tri, touch, &line)), false};
}

Touch pass_wall(const Triangulation *tri, Ray *ray, Touch touch, Index *entered) {
  Line line = ray_line(tri, ray, side_from(tri, touch.side));
  Index h = side_at(tri, touch.side)->corner;
  if (touch_is_on_seam(tri, touch)) {
    touch =
        seams_walk_on(tri, seams_crossing(tri, touch, &line), ray_normal(tri, ray), stops_of(ray), entered);
    ray->has_left_chart |= !surface_in_one_chart(tri->surface, ray->origin, side_from(tri, touch.side));
    return touch;
  }
  *entered = touch.at_vertex ? map_corner_toward(tri->map, map_origin(tri->map, h), line.direction) : h ^ 1;
  return touch.at_vertex ? walk_from_corner(tri, *entered, line.direction, stops_of(ray))
                         : walk_through(tri, side_of(tri, *entered), &line, stops_of(ray));
}
