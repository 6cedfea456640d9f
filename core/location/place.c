// Nearly every point is well clear of its deltoid's sides, and needs no search for what is near.
#include "core/location/place.h"

#include "core/noding/segment_index.h"
#include "core/triangulation/walk.h"

// A wall within REACH is a piece of a segment within this.
#define SEGMENT_REACH (REACH + 1)
// Past this many, a search of the segments is quicker.
#define MOST_SIDES_SCANNED 128

static inline bool is_clear_of_sides(const Triangulation *tri, Index first, Point point) {
  const Side *side = side_at(tri, first);
  bool clear = true;
  int count = 0;
  do {
    const Side *next = side_at(tri, side->next);
    Point along = point_minus(next->from, side->from);
    clear &=
        clearly_off_line(cross(along, point_minus(point, side->from)), along) && ++count < MOST_SIDES_SCANNED;
    side = next;
  } while (clear && side != side_at(tri, first));
  tri->counters->scanned += (Index)count;
  return clear;
}

typedef struct {
  const PlanarMap *map;
  Point point;
  Index vertex;
  Index a, b; // the nearest wall's ends, the lesser first
} NearestFeature;

static void consider_vertex(NearestFeature *nearest, Index vertex) {
  Point at = map_point(nearest->map, vertex);
  Wide distance = distance_squared(at, nearest->point);
  if (distance > (Wide)REACH * REACH)
    return;
  Point best = nearest->vertex == NONE ? at : map_point(nearest->map, nearest->vertex);
  Wide least = distance_squared(best, nearest->point);
  if (distance < least || (distance == least && !point_less(best, at)))
    nearest->vertex = vertex;
}

// Only matters if no vertex is near, and then each wall's nearest point is between its ends.
static void consider_wall(NearestFeature *nearest, Index from, Index to) {
  bool forward = point_less(map_point(nearest->map, from), map_point(nearest->map, to));
  Point a = map_point(nearest->map, forward ? from : to), b = map_point(nearest->map, forward ? to : from);
  if (nearest->vertex != NONE || !near_segment(a, b, nearest->point))
    return;
  if (nearest->a != NONE) {
    Point c = map_point(nearest->map, nearest->a), d = map_point(nearest->map, nearest->b);
    Wide own = orient(a, b, nearest->point), other = orient(c, d, nearest->point); // at most 56 bits
    int order = products_compare(own * own, distance_squared(c, d), other * other, distance_squared(a, b));
    if (order > 0 || (order == 0 && (point_equal(a, c) ? point_less(d, b) : point_less(c, a))))
      return;
  }
  nearest->a = forward ? from : to;
  nearest->b = forward ? to : from;
}

static Status find_nearest_feature(const Triangulation *tri, PlaceScratch *scratch, NearestFeature *nearest) {
  const Segments *segments = nearest->map->segments;
  NearSearch search = near_search(tri->host, nearest->point, nearest->point, SEGMENT_REACH, &scratch->nearby);
  TRY(segment_index_find(segments, &search));
  tri->counters->steps += search.steps;
  for (Index i = 0; i < scratch->nearby.count; i++) {
    const Segment *s = &segments->segments.at[scratch->nearby.at[i]];
    Point a = segments->points.at[s->a], b = segments->points.at[s->b];
    if (clearly_off_line(orient(a, b, nearest->point) / 2, point_minus(b, a)))
      continue;
    TRY(segments_path(tri->host, segments, scratch->nearby.at[i], &scratch->path));
    for (Index j = 0; j < scratch->path.count; j++)
      consider_vertex(nearest, scratch->path.at[j]);
    for (Index j = 1; j < scratch->path.count; j++)
      consider_wall(nearest, scratch->path.at[j - 1], scratch->path.at[j]);
  }
  return STATUS_OK;
}

static Status place_carefully(const Triangulation *tri, PlaceScratch *scratch, Place *place) {
  const PlanarMap *map = tri->map;
  NearestFeature nearest = {map, place->point, segments_find_vertex(map->segments, place->point), NONE, NONE};
  if (nearest.vertex == NONE)
    TRY(find_nearest_feature(tri, scratch, &nearest));
  if (nearest.vertex != NONE) {
    *place = (Place){
        PLACE_VERTEX, map_point(map, nearest.vertex), map->leaving.at[nearest.vertex], NONE, false, NONE};
    return STATUS_OK;
  }
  Index under = deltoid_side_under(tri, place->side, place->point);
  place->on_side = under != NONE;
  place->side = place->on_side ? under : place->side;
  if (nearest.a == NONE)
    return STATUS_OK;
  place->kind = PLACE_EDGE;
  place->edge = map_find(map, nearest.a, nearest.b);
  if (side_orient(tri, side_of(tri, place->edge), place->point) < 0)
    place->edge ^= 1;
  if (place->on_side && (side_at(tri, under)->tag & SIDE_WALL))
    place->side = side_of(tri, place->edge);
  return STATUS_OK;
}

Status place_settle(const Triangulation *tri, PlaceScratch *scratch, Place *place) {
  return is_clear_of_sides(tri, place->side, place->point) ? STATUS_OK : place_carefully(tri, scratch, place);
}

static bool wall_holds(const PlanarMap *map, const Place *on_wall, const Place *other) {
  if (on_wall->kind != PLACE_EDGE || other->kind == PLACE_FACE)
    return false;
  if (other->kind == PLACE_EDGE)
    return other->edge / 2 == on_wall->edge / 2;
  return point_equal(other->point, map_from(map, on_wall->edge)) ||
         point_equal(other->point, map_to(map, on_wall->edge));
}

bool places_share_wall(const PlanarMap *map, const Place *a, const Place *b) {
  return point_equal(a->point, b->point) || wall_holds(map, a, b) || wall_holds(map, b, a);
}
