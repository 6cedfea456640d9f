// A ray's course from one wall to the next: over bridges, and on a sphere through portals.
#ifndef GEODESIC_COURSE_H
#define GEODESIC_COURSE_H

#include "core/reader/reader.h"

// Distances are computed to a few units in the last place, so `max` is given as much room.
#define DISTANCE_ERROR 0x1p-50

typedef struct {
  Point origin, direction;
  double max;          // in steps
  bool has_left_chart; // its origin's
} Ray;

// The same direction, or the nearest whose great circle misses the cube's corners, and so is no seam's. It is
// turned by about one part in 2^30.
Point direction_past_corners(Surface surface, Point origin, Point direction);

// The same direction, as nearly as one that is 2^30 long can be.
static inline Point direction_shortened(Point direction) {
  double scale = 0x1p30 / fmax(fabs((double)direction.x), fabs((double)direction.y));
  return (Point){llround((double)direction.x * scale), llround((double)direction.y * scale)};
}

static inline Ray make_ray(const Reader *reader, const Place *place, Point direction, double max) {
  if (is_sphere(reader->tri.surface))
    direction = direction_past_corners(reader->tri.surface, place->point, direction);
  return (Ray){place->point, direction, reader_steps(reader, max) * (1 + DISTANCE_ERROR), false};
}

// As it runs in the chart of a point.
static inline Line ray_line(const Triangulation *tri, const Ray *ray, Point near) {
  return surface_line(tri->surface, ray->origin, ray->direction, near);
}

// A distance that is a whole number of steps, as far as can be told, is made so: a wall 4 away is at 4, not a
// hair less.
static inline double tidied(double distance) {
  double whole = (double)(int64_t)(distance + 0.5);
  return fabs(distance - whole) <= distance * (DISTANCE_ERROR / 2) ? whole : distance;
}

// In steps, to the line through the two points.
static inline double crossing_distance(const Ray *ray, Point from, Point to) {
  return tidied(distance_to_crossing(ray->origin, ray->direction, from, to));
}

static inline double touch_distance(const Triangulation *tri, const Ray *ray, Touch touch) {
  Point from = side_from(tri, touch.side);
  return touch.at_vertex ? tidied(point_distance(from, ray->origin))
                         : crossing_distance(ray, from, side_to(tri, touch.side));
}

// Rounded to the grid.
Point touch_point(const Triangulation *tri, const Ray *ray, Touch touch);
// The point that many steps along the ray, whatever is in the way. False if that is out of range.
bool ray_point_at(Surface surface, const Ray *ray, double distance, Point *point);

static inline bool touches_frame(const Triangulation *tri, Touch touch) {
  return touch.at_vertex ? map_origin(tri->map, side_at(tri, touch.side)->corner) < FRAME_CORNERS
                         : map_is_frame(side_at(tri, touch.side)->corner);
}

// A ray with a reach stops at each bridge to see whether it has gone far enough.
static inline uint32_t stops_of(const Ray *ray) { return isinf(ray->max) ? SIDE_WALL : SIDE_BOUNDARY; }

// Carries a walk on over bridges. False if it leaves the map or the ray's reach.
static inline bool pass_bridges(const Triangulation *tri, const Ray *ray, Touch *touch, double *distance) {
  while (!touches_frame(tri, *touch) && (*distance = touch_distance(tri, ray, *touch)) <= ray->max) {
    if (touch->at_vertex || (side_at(tri, touch->side)->tag & SIDE_WALL))
      return true;
    Line line = line_through(ray->origin, ray->direction);
    *touch = walk_through(tri, side_at(tri, touch->side)->twin, &line, SIDE_BOUNDARY);
  }
  return false;
}

// The same on a sphere, where it is false too if the ray comes full circle.
bool pass_bridges_and_portals(const Reader *reader, const Place *place, Ray *ray, Touch *touch,
                              double *distance);

// For a ray from that place.
static inline bool follow_to_wall(const Reader *reader, const Place *place, Ray *ray, Touch *touch,
                                  double *distance) {
  return is_sphere(reader->tri.surface) ? pass_bridges_and_portals(reader, place, ray, touch, distance)
                                        : pass_bridges(&reader->tri, ray, touch, distance);
}

// A half-edge of the wall that was met, or one that leaves the vertex that was.
typedef struct {
  Index h;
  bool at_vertex;
} WallMet;

WallMet wall_met(const Reader *reader, const Ray *ray, Touch touch);
// Takes the ray on through the wall that it has met. `entered` gets a half-edge of the face that it comes
// into, or the one that it runs along.
Touch pass_wall(const Triangulation *tri, Ray *ray, Touch touch, Index *entered);

static inline Touch leave_point(const Triangulation *tri, const Place *place, const Ray *ray) {
  return place->on_side ? walk_from_side(tri, place->side, ray->origin, ray->direction, stops_of(ray))
                        : walk_from_inside(tri, place->side, ray->origin, ray->direction, stops_of(ray));
}

#endif
