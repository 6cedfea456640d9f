// Rays: where they set out, what they touch, and how far that is.
#include "core/ray/ray.h"

// Distances are computed to a few units in the last place, so `max` is given as much room.
#define DISTANCE_ERROR 0x1p-50

typedef struct {
  Point origin, direction;
  double max; // in steps
} Ray;

static Ray make_ray(const Reader *reader, const Place *place, Point direction, double max) {
  return (Ray){place->point, direction, reader_steps(reader, max) * (1 + DISTANCE_ERROR)};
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

static Point touch_point(const Triangulation *tri, const Ray *ray, Touch touch) {
  Point start = side_from(tri, touch.side), along = side_direction(tri, touch.side);
  return touch.at_vertex
             ? start
             : point_along(ray->origin, ray->direction, cross(point_minus(start, ray->origin), along),
                           cross(ray->direction, along));
}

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

static inline Touch leave_point(const Triangulation *tri, const Place *place, const Ray *ray) {
  return place->on_side ? walk_from_side(tri, place->side, ray->origin, ray->direction, stops_of(ray))
                        : walk_from_inside(tri, place->side, ray->origin, ray->direction, stops_of(ray));
}

typedef struct {
  Index corner;  // on whose left the ray sets out; NONE from within a face
  bool is_along; // it runs along that half-edge, to its end
} Departure;

// Whether the ray runs along the wall from a point on it, given that it is allowed to.
static bool heads_along(const PlanarMap *map, const Ray *ray, Index h) {
  return map_is_wall(map, h) && dot(ray->direction, map_direction(map, h)) > 0 &&
         dot(ray->direction, point_minus(map_to(map, h), ray->origin)) > 0 &&
         near_line(ray->origin, ray->direction, map_to(map, h));
}

static bool ends_sooner(const PlanarMap *map, const Ray *ray, Index h, Index other) {
  Wide gap =
      distance_squared(ray->origin, map_to(map, other)) - distance_squared(ray->origin, map_to(map, h));
  return gap > 0 || (gap == 0 && point_less(map_to(map, h), map_to(map, other)));
}

// With `needs_room`, the ray runs only along a wall that has a free side.
static Status depart(Reader *reader, const Place *place, const Ray *ray, bool needs_room,
                     Departure *departure) {
  const PlanarMap *map = reader->tri.map;
  *departure = (Departure){NONE, false};
  Index ahead =
      place->edge ^ (place->kind == PLACE_EDGE && dot(ray->direction, map_direction(map, place->edge)) < 0);
  MAP_AROUND (h, map, ahead) {
    bool runs =
        heads_along(map, ray, h) && (!departure->is_along || ends_sooner(map, ray, h, departure->corner));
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
                            : ahead ^ (cross(map_direction(map, ahead), ray->direction) < 0);
  return STATUS_OK;
}

static Touch leave_wall(const Triangulation *tri, const Place *place, const Ray *ray, Departure departure) {
  if (departure.is_along)
    return (Touch){side_at(tri, side_of(tri, departure.corner))->next, true};
  if (place->kind == PLACE_VERTEX)
    return walk_from_corner(tri, departure.corner, ray->direction, stops_of(ray));
  if (departure.corner == place->edge)
    return leave_point(tri, place, ray);
  // The origin is on the wall or a hair behind it, and the line crosses the wall before its end.
  Line line = line_through(ray->origin, ray->direction);
  return walk_through(tri, side_of(tri, departure.corner), &line, stops_of(ray));
}

typedef struct {
  const Place *place;
  Ray ray;
  bool found, is_blocked; // blocked: it sets out into ground that is not free
  Touch touch;
  double distance;
} RayQuery;

// From an origin that the cache has placed in a packed deltoid.
static inline Status walk_packed(Reader *reader, RayCache *cache, RayQuery *query) {
  const Triangulation *tri = &reader->tri;
  const Ray *ray = &query->ray;
  Crossed crossed = {.side = NONE};
  TRY(packed_walk(&cache->packed, tri, cache->deltoid, &ray->origin, &ray->direction, &crossed));
  if (crossed.side != NONE && crossed.is_wall) {
    query->touch = (Touch){crossed.side, false};
    query->found = point_in_range(crossed.from) &&
                   (query->distance = crossing_distance(ray, crossed.from, crossed.to)) <= ray->max;
    return STATUS_OK;
  }
  Line line = line_through(ray->origin, ray->direction);
  query->touch = crossed.side == NONE
                     ? leave_point(tri, query->place, ray)
                     : walk_through(tri, side_at(tri, crossed.side)->twin, &line, stops_of(ray));
  query->found = pass_bridges(tri, ray, &query->touch, &query->distance);
  return STATUS_OK;
}

static inline Status shoot(Reader *reader, RayCache *cache, Point origin, Point direction, double max,
                           RayQuery *query) {
  ASSERT(direction.x != 0 || direction.y != 0);
  const Place *place = &cache->place;
  Departure departure = {NONE, false};
  bool is_free = true;
  TRY(ray_cache_place(reader, cache, origin));
  *query = (RayQuery){.place = place, .ray = make_ray(reader, place, direction, max)};
  if (place->kind == PLACE_FACE) {
    TRY(reader_face_is_free(reader, place->face, &is_free));
  } else {
    TRY(depart(reader, place, &query->ray, true, &departure));
    if (!departure.is_along)
      TRY(reader_left_is_free(reader, departure.corner, &is_free));
  }
  query->is_blocked = !is_free;
  query->found = max >= 0;
  if (is_free && cache->deltoid != NONE)
    return walk_packed(reader, cache, query);
  if (is_free) {
    query->touch = place->kind == PLACE_FACE ? leave_point(&reader->tri, place, &query->ray)
                                             : leave_wall(&reader->tri, place, &query->ray, departure);
    query->found = pass_bridges(&reader->tri, &query->ray, &query->touch, &query->distance);
  }
  return STATUS_OK;
}

Status ray_distance(Reader *reader, RayCache *cache, Point origin, Point direction, double max,
                    double *distance) {
  RayQuery query;
  TRY(shoot(reader, cache, origin, direction, max, &query));
  *distance = query.found ? reader_units(reader, query.distance) : -1;
  return STATUS_OK;
}

// The wall of the lowest row at the origin of h; of several, the one whose far end is least.
static Index wall_at_vertex(const Reader *reader, Index h) {
  const PlanarMap *map = reader->tri.map;
  int64_t id = subdivision_vertex_id(reader->subdivision, h);
  Index wall = NONE;
  MAP_AROUND (leaving, map, h)
    if (map_is_wall(map, leaving) && subdivision_wall_id(reader->subdivision, leaving) == id &&
        (wall == NONE || point_less(map_to(map, leaving), map_to(map, wall))))
      wall = leaving;
  return wall;
}

static void name_wall(const Reader *reader, Index h, bool at_vertex, RayHit *hit) {
  h = at_vertex ? wall_at_vertex(reader, h) : h;
  h ^= point_less(map_to(reader->tri.map, h), map_from(reader->tri.map, h));
  hit->on_wall = hit->has_id = true;
  hit->id = subdivision_wall_id(reader->subdivision, h);
  hit->edge_from = map_from(reader->tri.map, h);
  hit->edge_to = map_to(reader->tri.map, h);
}

Status ray_shoot(Reader *reader, RayCache *cache, Point origin, Point direction, double max, RayHit *hit) {
  RayQuery query;
  TRY(shoot(reader, cache, origin, direction, max, &query));
  *hit = (RayHit){.found = query.found, .point = query.ray.origin};
  if (query.found && !query.is_blocked) {
    hit->point = touch_point(&reader->tri, &query.ray, query.touch);
    hit->distance = reader_units(reader, query.distance);
    name_wall(reader, side_at(&reader->tri, query.touch.side)->corner, query.touch.at_vertex, hit);
  } else if (query.found && query.place->kind != PLACE_FACE) {
    name_wall(reader, query.place->edge, query.place->kind == PLACE_VERTEX, hit);
  }
  return STATUS_OK;
}

// Whether a wall from `other` that ends at the point is joined to the segments of wall h, and does not cross
// one in another cell first, which would leave a stub sticking out behind.
static bool joins_cleanly(const PlanarMap *map, Index h, Point other, Point point) {
  BAG_EACH (rest, &map->bags, map->edges.at[h / 2].segments) {
    const Segment *segment = &map->segments->segments.at[bag_first(&map->bags, rest)];
    Point a = map_point(map, segment->a), b = map_point(map, segment->b), cell;
    if (!near_segment(a, b, point) ||
        (segments_cross(a, b, other, point, &cell) && !point_equal(cell, point)))
      return false;
  }
  return true;
}

// Of the points around the rounded one, the nearest that joins cleanly, else that one.
static Point joint_with_wall(const PlanarMap *map, Index h, Point other, Point rounded) {
  for (int i = 0; i < NEARBY_POINTS; i++) {
    Point point = nearby_point(rounded, i);
    if (point_in_range(point) && joins_cleanly(map, h, other, point))
      return point;
  }
  return rounded;
}

Status ray_permanent(Reader *reader, RayCache *cache, Point origin, Point direction, double max, bool *found,
                     Point *from, Point *to) {
  RayQuery query;
  TRY(shoot(reader, cache, origin, direction, max, &query));
  *from = query.ray.origin;
  const PlanarMap *map = reader->tri.map;
  Index start_wall = query.place->kind == PLACE_EDGE ? query.place->edge : NONE;
  if (start_wall != NONE)
    *from = segment_nearest(map_from(map, start_wall), map_to(map, start_wall), *from);
  *to = *from;
  if (query.found && !query.is_blocked) {
    *to = touch_point(&reader->tri, &query.ray, query.touch);
    if (!query.touch.at_vertex)
      *to = joint_with_wall(map, side_at(&reader->tri, query.touch.side)->corner, *from, *to);
  } else if (!query.is_blocked && max > 0) { // it ends in the open, at its reach
    double scale = reader_steps(reader, max) / vector_length(direction);
    double x = floor((double)direction.x * scale + 0.5), y = floor((double)direction.y * scale + 0.5);
    if (fmax(fabs(x + (double)query.ray.origin.x), fabs(y + (double)query.ray.origin.y)) <=
            (double)GRID_RANGE &&
        !isinf(max))
      *to = (Point){query.ray.origin.x + (int64_t)x, query.ray.origin.y + (int64_t)y};
  }
  if (start_wall != NONE && !point_equal(*from, *to))
    *from = joint_with_wall(map, start_wall, *to, *from);
  *found = !point_equal(*from, *to);
  return STATUS_OK;
}

// Notes the contact, and takes the ray on to the next.
static Status pass_contact(Reader *reader, Ray *ray, double distance, Touch *touch, ContactArray *contacts) {
  const Triangulation *tri = &reader->tri;
  Index h = side_at(tri, touch->side)->corner;
  Contact contact = {touch_point(tri, ray, *touch), reader_units(reader, distance), 0, -1};
  Line line = line_through(ray->origin, ray->direction);
  if (touch->at_vertex) {
    contact.id = subdivision_vertex_id(reader->subdivision, h);
    h = map_corner_toward(tri->map, map_origin(tri->map, h), ray->direction);
    *touch = walk_from_corner(tri, h, ray->direction, stops_of(ray));
  } else {
    contact.id = subdivision_wall_id(reader->subdivision, h);
    h ^= 1;
    *touch = walk_through(tri, side_of(tri, h), &line, stops_of(ray));
  }
  if (!map_is_wall(tri->map, h) || !same_direction(map_direction(tri->map, h), ray->direction))
    contact.face = subdivision_face_number(reader->subdivision, face_of(tri, h));
  TRY(ARRAY_PUSH(&reader->host, contacts, contact));
  return host_poll_at(&reader->host, contacts->count);
}

Status ray_trace(Reader *reader, Point origin, Point direction, double max, ContactArray *contacts) {
  const Place *place;
  Departure departure;
  contacts->count = 0;
  TRY(reader_place(reader, origin, &place));
  Ray ray = make_ray(reader, place, direction, max);
  if (place->kind != PLACE_FACE)
    TRY(depart(reader, place, &ray, false, &departure));
  Touch touch = place->kind == PLACE_FACE ? leave_point(&reader->tri, place, &ray)
                                          : leave_wall(&reader->tri, place, &ray, departure);
  for (double distance, before = 0; pass_bridges(&reader->tri, &ray, &touch, &distance);) {
    double travelled = before + distance;
    // The end of a wall that the ray first runs along may be a hair off its line, which then starts anew
    // there.
    Point at = side_from(&reader->tri, touch.side);
    if (touch.at_vertex && cross(direction, point_minus(at, ray.origin)) != 0) {
      ray.max -= distance;
      ray.origin = at;
      before = travelled;
    }
    TRY(pass_contact(reader, &ray, travelled, &touch, contacts));
  }
  return STATUS_OK;
}
