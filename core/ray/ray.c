// Rays that end at the first wall: what they touch, and how far that is.
#include "core/ray/ray.h"

#include "core/ray/departure.h"

typedef struct {
  const Place *place;
  Ray ray;
  bool found, is_blocked; // blocked: it sets out into ground that is not free
  Touch touch;
  double distance;
} RayQuery;

// Takes the ray on from where a walk among packed deltoids has left it.
static ALWAYS_INLINE void finish_packed_walk(const Reader *reader, const Crossed *crossed, RayQuery *query) {
  const Triangulation *tri = &reader->tri;
  Ray *ray = &query->ray;
  if (crossed->side != NONE && crossed->is_wall) {
    query->touch = (Touch){crossed->side, false};
    query->found =
        is_sphere(tri->surface)
            ? pass_bridges_and_portals(reader, query->place, ray, &query->touch, &query->distance)
            : point_in_range(crossed->from) &&
                  (query->distance = crossing_distance(ray, crossed->from, crossed->to)) <= ray->max;
    return;
  }
  Line line = line_through(ray->origin, ray->direction);
  query->touch = crossed->side == NONE
                     ? leave_point(tri, query->place, ray)
                     : walk_through(tri, side_at(tri, crossed->side)->twin, &line, stops_of(ray));
  query->found = follow_to_wall(reader, query->place, ray, &query->touch, &query->distance);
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
  if (is_free && cache->deltoid != NONE) {
    Crossed crossed;
    TRY(packed_walk(&cache->packed, &reader->tri, cache->deltoid, &query->ray.origin, &query->ray.direction,
                    &crossed));
    finish_packed_walk(reader, &crossed, query);
  } else if (is_free) {
    query->touch = place->kind == PLACE_FACE ? leave_point(&reader->tri, place, &query->ray)
                                             : leave_wall(reader, place, &query->ray, departure);
    query->found = follow_to_wall(reader, place, &query->ray, &query->touch, &query->distance);
  }
  return STATUS_OK;
}

// The walks go together if the origin is within a packed deltoid of a free face, and otherwise one by one.
static Status shoot_fan(Reader *reader, RayCache *cache, const RayFan *fan, RayQuery *queries) {
  const Place *place = &cache->place;
  bool go_together = false;
  TRY(ray_cache_place(reader, cache, fan->origin));
  if (cache->deltoid != NONE)
    TRY(reader_face_is_free(reader, place->face, &go_together));
  if (!go_together) {
    for (Index i = 0; i < fan->count; i++)
      TRY(shoot(reader, cache, fan->origin, fan->directions[i], fan->max, &queries[i]));
    return STATUS_OK;
  }
  Point directions[RAYS_AT_ONCE];
  Crossed crossed[RAYS_AT_ONCE];
  for (Index i = 0; i < fan->count; i++) {
    queries[i].place = place;
    queries[i].ray = make_ray(reader, place, fan->directions[i], fan->max);
    queries[i].is_blocked = false;
    directions[i] = queries[i].ray.direction;
  }
  TRY(packed_walk_fan(&cache->packed, &reader->tri, cache->deltoid, place->point, directions, fan->count,
                      crossed));
  for (Index i = 0; i < fan->count; i++)
    finish_packed_walk(reader, &crossed[i], &queries[i]);
  return STATUS_OK;
}

static inline double distance_found(const Reader *reader, const RayQuery *query) {
  return query->found ? reader_units(reader, query->distance) : -1;
}

Status ray_distance(Reader *reader, RayCache *cache, Point origin, Point direction, double max,
                    double *distance) {
  RayQuery query;
  TRY(shoot(reader, cache, origin, direction, max, &query));
  *distance = distance_found(reader, &query);
  return STATUS_OK;
}

Status ray_fan_distances(Reader *reader, RayCache *cache, const RayFan *fan, double *distances) {
  RayQuery queries[RAYS_AT_ONCE];
  TRY(shoot_fan(reader, cache, fan, queries));
  for (Index i = 0; i < fan->count; i++)
    distances[i] = distance_found(reader, &queries[i]);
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
  SegmentEnds edge = seams_whole_edge(&reader->tri, &reader->subdivision->rows, h);
  bool is_backward = point_less(edge.b, edge.a);
  hit->on_wall = hit->has_id = true;
  hit->id = subdivision_wall_id(reader->subdivision, h);
  hit->edge_from = is_backward ? edge.b : edge.a;
  hit->edge_to = is_backward ? edge.a : edge.b;
}

static void describe_hit(const Reader *reader, const RayQuery *query, RayHit *hit) {
  *hit = (RayHit){.found = query->found, .point = query->ray.origin};
  if (query->found && !query->is_blocked) {
    hit->point = touch_point(&reader->tri, &query->ray, query->touch);
    hit->distance = reader_units(reader, query->distance);
    WallMet met = wall_met(reader, &query->ray, query->touch);
    name_wall(reader, met.h, met.at_vertex, hit);
  } else if (query->found && query->place->kind != PLACE_FACE) {
    name_wall(reader, query->place->edge, query->place->kind == PLACE_VERTEX, hit);
  }
}

Status ray_shoot(Reader *reader, RayCache *cache, Point origin, Point direction, double max, RayHit *hit) {
  RayQuery query;
  TRY(shoot(reader, cache, origin, direction, max, &query));
  describe_hit(reader, &query, hit);
  return STATUS_OK;
}

Status ray_fan_ends(Reader *reader, RayCache *cache, const RayFan *fan, RayEnd *ends) {
  RayQuery queries[RAYS_AT_ONCE];
  TRY(shoot_fan(reader, cache, fan, queries));
  for (Index i = 0; i < fan->count; i++) {
    RayHit hit;
    describe_hit(reader, &queries[i], &hit);
    ends[i] = (RayEnd){hit.point, hit.found ? hit.distance : fan->max, hit.id, hit.has_id, hit.found, true};
    if (!hit.found)
      ends[i].has_point =
          ray_point_at(reader->tri.surface, &queries[i].ray, reader_steps(reader, fan->max), &ends[i].point);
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

// Of the points around the rounded one, the nearest that a row may have and that joins cleanly; else that
// one. The new wall leaves it in that direction, and within a chart it ends there.
static Point joint_with_wall(const Triangulation *tri, Index h, Point rounded, Point toward) {
  Point other = point_plus(rounded, toward);
  for (int i = 0; i < NEARBY_POINTS; i++) {
    Point point = nearby_point(rounded, i);
    if (surface_allows_point(tri->surface, point) && joins_cleanly(tri->map, h, other, point))
      return point;
  }
  return rounded;
}

static Point toward_point(Surface surface, Point from, Point to) {
  return surface_in_one_chart(surface, from, to) ? point_minus(to, from)
                                                 : direction_shortened(atlas_direction(surface, from, to));
}

Status ray_permanent(Reader *reader, RayCache *cache, Point origin, Point direction, double max,
                     PermanentRay *line) {
  const Triangulation *tri = &reader->tri;
  RayQuery query;
  line->count = 0;
  TRY(shoot(reader, cache, origin, direction, max, &query));
  if (query.is_blocked || !(query.found || max > 0))
    return STATUS_OK;
  Index start_wall = query.place->kind == PLACE_EDGE ? query.place->edge : NONE;
  double length = query.found ? query.distance : reader_steps(reader, max);
  Point from = start_wall == NONE ? query.ray.origin
                                  : segment_nearest(map_from(tri->map, start_wall),
                                                    map_to(tri->map, start_wall), query.ray.origin);
  double turns = is_sphere(tri->surface) ? length / (FULL_TURN * (double)tri->surface.half_side) : 0;
  Point to;
  if (query.found)
    to = touch_point(tri, &query.ray, query.touch);
  else if (turns >= 1 || !ray_point_at(tri->surface, &query.ray, length, &to) ||
           point_equal(to, query.ray.origin))
    return STATUS_OK;
  Index last = (Index)fmin(MOST_RAY_ARCS * turns + 1, MOST_RAY_ARCS);
  Point *at = line->at;
  at[0] = from;
  for (Index i = 1; i < last; i++)
    (void)ray_point_at(tri->surface, &query.ray, length * i / last, &at[i]);
  at[last] = to;
  if (query.found && !query.touch.at_vertex)
    at[last] = joint_with_wall(tri, side_at(tri, query.touch.side)->corner, to,
                               toward_point(tri->surface, to, at[last - 1]));
  if (start_wall != NONE && !point_equal(from, at[1]))
    at[0] = joint_with_wall(tri, start_wall, from, toward_point(tri->surface, from, at[1]));
  line->count = point_equal(at[0], at[1]) ? 0 : last + 1;
  return STATUS_OK;
}
