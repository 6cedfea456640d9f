// A pinch is found afresh from each of its walls.
#include "core/ground/pinch.h"

#include "core/ground/trim.h"

#define PINCH_VERTICES 16
#define PINCH_HALF_EDGES 64
#define PINCH_WALLS 4
// Half of a strip's end, with its rounding.
#define LONGEST_END ((int64_t)STRIP_HALF_WIDTH + 2)
// Rounding cannot narrow this to what a weld shuts.
#define LEAST_OPENING (2 * REACH)
// At most one part in so many of a shore is cut off, so that pinches at its two ends never meet.
#define FEWEST_PARTS 3

// The half-edges that leave vertices which short edges join.
typedef struct {
  Index vertices[PINCH_VERTICES], vertex_count;
  Index leaving[PINCH_HALF_EDGES], count;
} VertexCluster;

// The walls come in pairs, each about a corner of the land. The first pair is on the left, facing the bay.
typedef struct {
  Index sides[2], shores[2];
  WallCourse cuts[2]; // across those corners, from the side to the shore
} Pinch;

static bool joins_cluster(const Reader *reader, Index h) {
  const PlanarMap *map = reader->tri.map;
  const Rows *rows = &reader->subdivision->rows;
  Wide squared = distance_squared(map_from(map, h), map_to(map, h));
  BAG_EACH (pieces, &map->bags,
            squared <= (Wide)LONGEST_END * LONGEST_END ? map->edges.at[h / 2].segments : NONE)
    BAG_EACH (owners, &rows->segments->bags, parts_over(rows, bag_first(&map->bags, pieces)))
      if (rows->parts.at[bag_first(&rows->segments->bags, owners)].kind.strip)
        return true;
  return squared <= SLIVER_WIDTH_SQUARED;
}

static bool cluster_has(const VertexCluster *cluster, Index vertex) {
  for (Index i = 0; i < cluster->vertex_count; i++)
    if (cluster->vertices[i] == vertex)
      return true;
  return false;
}

// False if it has too many vertices or edges to be a pinch, or too few.
static bool find_cluster(const Reader *reader, Index vertex, VertexCluster *cluster) {
  const PlanarMap *map = reader->tri.map;
  cluster->vertices[0] = vertex;
  cluster->vertex_count = 1;
  cluster->count = 0;
  for (Index i = 0; i < cluster->vertex_count; i++)
    MAP_AROUND (h, map, map->leaving.at[cluster->vertices[i]]) {
      if (!map_is_wall(map, h))
        continue;
      bool is_new = joins_cluster(reader, h) && !cluster_has(cluster, map_origin(map, h ^ 1));
      if (cluster->count == PINCH_HALF_EDGES || (is_new && cluster->vertex_count == PINCH_VERTICES))
        return false;
      cluster->leaving[cluster->count++] = h;
      if (is_new)
        cluster->vertices[cluster->vertex_count++] = map_origin(map, h ^ 1);
    }
  return cluster->vertex_count > 1 && cluster->count >= PINCH_WALLS;
}

// A closed row stays where it is, and each chart has only part of what lies across a seam.
static bool forbids_pinch(const Reader *reader, Index h) {
  const PlanarMap *map = reader->tri.map;
  int64_t id;
  BAG_EACH (rest, &map->bags, map->edges.at[h / 2].segments)
    if (closed_row_over(&reader->subdivision->rows, bag_first(&map->bags, rest), &id))
      return true;
  return is_sphere(reader->tri.surface) && atlas_depth(reader->tri.surface, map_from(map, h)) <= 0;
}

static Status find_walls(GroundFaces *faces, const VertexCluster *cluster, Pinch *pinch, bool *found) {
  const PlanarMap *map = faces->reader->tri.map;
  Index walls = 0;
  *pinch = (Pinch){.sides = {NONE, NONE}, .shores = {NONE, NONE}};
  *found = false;
  for (Index i = 0; i < cluster->count; i++) {
    Index h = cluster->leaving[i];
    FaceGround left, right;
    if (forbids_pinch(faces->reader, h))
      return STATUS_OK;
    if (cluster_has(cluster, map_origin(map, h ^ 1)))
      continue;
    TRY(ground_left_of(faces, h, &left));
    TRY(ground_left_of(faces, h ^ 1, &right));
    if (left.is_free == right.is_free)
      continue;
    walls++;
    *(left.has_strip || right.has_strip ? &pinch->sides[right.is_free] : &pinch->shores[left.is_free]) = h;
  }
  *found = walls == PINCH_WALLS && pinch->sides[0] != NONE && pinch->sides[1] != NONE &&
           pinch->shores[0] != NONE && pinch->shores[1] != NONE;
  return STATUS_OK;
}

static bool starts_near(const PlanarMap *map, Index shore, Index other) {
  return segment_is_within(map_from(map, other), map_to(map, other), map_from(map, shore), LEAST_OPENING);
}

// The first point at 8, 16, 32 or more steps along the shore that is clear of the other one.
static Point rejoining_point(const PlanarMap *map, Index shore, Index other) {
  int64_t extent = box_extent(box_of(map_from(map, shore), map_to(map, shore)));
  for (int64_t steps = STRIP_HALF_WIDTH;; steps *= 2) {
    int64_t parts = greater(extent / steps, FEWEST_PARTS);
    Point point = point_along(map_from(map, shore), map_direction(map, shore), 1, parts);
    if (parts == FEWEST_PARTS ||
        !segment_is_within(map_from(map, other), map_to(map, other), point, LEAST_OPENING))
      return point;
  }
}

// A new wall must have length, and not be an edge that is there already.
static bool is_new_wall(const PlanarMap *map, Point a, Point b) {
  return !point_equal(a, b) && map_find_wall(map, a, b) == NONE;
}

// Where the bay runs off along the strip's end, a straight cut would graze the other side. It bulges ahead
// then.
static WallCourse cut_corner(const PlanarMap *map, const Pinch *pinch, int hand) {
  Point corners[] = {map_from(map, pinch->sides[0]), map_from(map, pinch->sides[1])};
  Point rejoin = rejoining_point(map, pinch->shores[hand], pinch->shores[!hand]);
  Point across = point_minus(corners[0], corners[1]);
  Point ahead = point_plus(corners[1], (Point){(across.x + across.y) / 2, (across.y - across.x) / 2});
  return segment_is_within(corners[hand], rejoin, corners[!hand], LEAST_OPENING)
             ? (WallCourse){{corners[hand], ahead, rejoin}, 3}
             : (WallCourse){{corners[hand], rejoin}, 2};
}

static bool can_open(const PlanarMap *map, Pinch *pinch) {
  const Index *shores = pinch->shores;
  WallCourse *cuts = pinch->cuts;
  if (!(starts_near(map, shores[0], shores[1]) || starts_near(map, shores[1], shores[0])) ||
      distance_squared(map_from(map, pinch->sides[0]), map_from(map, pinch->sides[1])) <=
          (Wide)LEAST_OPENING * LEAST_OPENING)
    return false;
  for (int hand = 0; hand < 2; hand++) {
    const WallCourse *cut = &cuts[hand];
    cuts[hand] = cut_corner(map, pinch, hand);
    for (Index i = 0; i < cut->count; i++)
      if (!is_new_wall(map, cut->points[i],
                       i + 1 < cut->count ? cut->points[i + 1] : map_to(map, shores[hand])))
        return false;
  }
  for (Index i = 0; i < cuts[0].count * cuts[1].count; i++)
    if (point_equal(cuts[0].points[i % cuts[0].count], cuts[1].points[i / cuts[0].count]))
      return false;
  return true;
}

// The points with which the half-edge's course begins. There are none if it lies within a pinch.
static Status find_start(GroundFaces *faces, Index h, WallCourse *start) {
  const PlanarMap *map = faces->reader->tri.map;
  VertexCluster cluster;
  Pinch pinch;
  bool found = false;
  *start = (WallCourse){{map_from(map, h)}, 1};
  if (find_cluster(faces->reader, map_origin(map, h), &cluster))
    TRY(find_walls(faces, &cluster, &pinch, &found));
  if (!found || !can_open(map, &pinch))
    return STATUS_OK;
  start->count = !cluster_has(&cluster, map_origin(map, h ^ 1));
  for (int i = 0; i < 2; i++)
    if (h == pinch.shores[i])
      *start = pinch.cuts[i];
  return STATUS_OK;
}

Status pinch_course(GroundFaces *faces, Index h, WallCourse *course) {
  WallCourse back;
  TRY(find_start(faces, h, course));
  TRY(find_start(faces, h ^ 1, &back));
  while (back.count > 0)
    course->points[course->count++] = back.points[--back.count];
  return STATUS_OK;
}

// Whatever ends a pinch is beside one of the edges that joined it, or leaves it a cluster.
Status pinch_queue(GroundFaces *faces, Index h, Extraction *extraction) {
  const PlanarMap *map = faces->reader->tri.map;
  VertexCluster cluster;
  Point from = map_from(map, h);
  if (extraction->moved.count > 0 && box_extent(box_of(from, map_to(map, h))) <= LONGEST_END)
    return extraction_queue_box(extraction, box_grown(box_at(from), (PINCH_VERTICES - 1) * LONGEST_END));
  if (!find_cluster(faces->reader, map_origin(map, h), &cluster))
    return STATUS_OK;
  for (Index i = 0; i < cluster.count; i++)
    TRY(extraction_queue(extraction, cluster.leaving[i]));
  return STATUS_OK;
}
