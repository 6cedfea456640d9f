// Each reflex corner looks out between the normals of its two walls, as far as the width. What it sees is
// only a candidate: the walk along the line itself decides.
#include "core/visibility/gaps.h"

#include "core/base/sort.h"
#include "core/reader/nearest_walls.h"
#include "core/triangulation/walk.h"
#include "core/visibility/sight.h"

// A cone falls on all of a long chain that is in its way, however far off. So before it enters a deltoid that
// has one, the walls within the width are taken from their index instead, if they are no more than this.
#define MOST_WALLS_LISTED 128

typedef struct {
  Reader *reader;
  double width; // in steps
  GapRecordArray *gaps;
  Sight sight; // from the corner
  Index corner;
  Wedge wedge;
  bool has_tried_index, is_done;
} GapFinder;

static inline Point turned_left(Point direction) { return (Point){-direction.y, direction.x}; }

static bool wedge_faces(const Wedge *wedge, Point direction) {
  return dot(wedge->out, direction) <= 0 && dot(wedge->in, direction) <= 0;
}

static Touch first_touch(const GapFinder *finder, Point direction) {
  const Triangulation *tri = &finder->reader->tri;
  Index corner = map_corner_toward(tri->map, map_origin(tri->map, finder->corner), direction);
  return walk_from_corner(tri, corner, direction, SIDE_WALL);
}

static Status add_gap(const GapFinder *finder, Point to, double width, int64_t id) {
  Reader *reader = finder->reader;
  GapRecord gap = {finder->sight.root, to, reader_units(reader, width),
                   subdivision_vertex_id(reader->subdivision, finder->corner), id};
  return ARRAY_PUSH(&reader->host, finder->gaps, gap);
}

// A gap between two reflex corners is left to the lesser.
static Status try_vertex(const GapFinder *finder, Index vertex) {
  const Triangulation *tri = &finder->reader->tri;
  Point from = finder->sight.root, to = map_point(tri->map, vertex), direction = point_minus(to, from);
  double width = vector_length(direction);
  if (vertex < FRAME_CORNERS || point_equal(from, to) || width > finder->width ||
      !wedge_faces(&finder->wedge, direction))
    return STATUS_OK;
  Touch touch = first_touch(finder, direction);
  if (!touch.at_vertex || !point_equal(side_from(tri, touch.side), to))
    return STATUS_OK;
  Index corner = map_wall_corner(tri->map, side_at(tri, touch.side)->corner);
  Wedge wedge = wedge_at(tri->map, corner);
  bool is_straight = same_direction(wedge.out, point_negated(wedge.in));
  if (!wedge_faces(&wedge, point_negated(direction)) || (!is_straight && point_less(to, from)))
    return STATUS_OK;
  return add_gap(finder, to, width, subdivision_vertex_id(finder->reader->subdivision, corner));
}

// Its ends are not tried.
static Status try_wall(const GapFinder *finder, Index wall) {
  const Triangulation *tri = &finder->reader->tri;
  Point from = finder->sight.root, a = map_from(tri->map, wall), b = map_to(tri->map, wall);
  Point direction = turned_left(orient(a, b, from) > 0 ? point_minus(a, b) : point_minus(b, a));
  if (nearest_end(&a, &b, from) || !wedge_faces(&finder->wedge, direction))
    return STATUS_OK;
  double width = wall_distance(tri->map, wall, from);
  if (width > finder->width)
    return STATUS_OK;
  Touch touch = first_touch(finder, direction);
  if (touch.at_vertex || side_at(tri, touch.side)->corner / 2 != wall / 2)
    return STATUS_OK;
  return add_gap(finder, segment_nearest(a, b, from), width,
                 subdivision_wall_id(finder->reader->subdivision, wall));
}

static Status try_listed_walls(GapFinder *finder, NearestWalls *walls) {
  const PlanarMap *map = finder->reader->tri.map;
  TRY(nearest_walls_begin(walls, finder->reader, finder->sight.root));
  for (int count = 0; count < MOST_WALLS_LISTED; count++) {
    Index wall;
    TRY(nearest_walls_next(walls, finder->width, &wall));
    finder->is_done = wall == NONE;
    if (finder->is_done)
      break;
    TRY(try_wall(finder, wall));
    TRY(try_vertex(finder, map_origin(map, wall)));
    TRY(try_vertex(finder, map_origin(map, wall ^ 1)));
  }
  return STATUS_OK;
}

static Status cross_with_cone(GapFinder *finder, Window cone) {
  const Triangulation *tri = &finder->reader->tri;
  if (!(side_at(tri, cone.side)->tag & SIDE_SMALL) && !finder->has_tried_index) {
    NearestWalls walls;
    finder->has_tried_index = true;
    Status status = try_listed_walls(finder, &walls);
    nearest_walls_free(&walls);
    TRY(status);
  }
  return finder->is_done ? STATUS_OK : sight_cross(&finder->sight, cone);
}

// Sends out the cone between two directions, bounds included, which are less than half a turn apart. The
// sides that leave the corner divide it, and are taken clockwise.
static Status open_cone(GapFinder *finder, Point right, Point left) {
  const Triangulation *tri = &finder->reader->tri;
  Index side = side_at(tri, side_of(tri, map_next_wall_around(tri->map, finder->corner) ^ 1))->next;
  for (uint32_t closed = CLOSED_LEFT;; side = side_at(tri, side_at(tri, side)->twin)->next) {
    Point along = side_direction(tri, side);
    tri->counters->scanned++;
    if (direction_within(finder->wedge.out, right, along))
      return cross_with_cone(finder, (Window){right, left, side, closed | CLOSED_RIGHT, NONE, NONE});
    if (direction_within(finder->wedge.out, left, along))
      TRY(cross_with_cone(finder, (Window){along, left, side, closed, NONE, NONE}));
    else if (!same_direction(along, left))
      continue;
    TRY(ARRAY_PUSH(tri->host, &finder->sight.seen, side_at(tri, side)->next));
    if (same_direction(along, right))
      return STATUS_OK;
    left = along;
    closed = 0;
  }
}

static Status follow_cones(GapFinder *finder) {
  Sight *sight = &finder->sight;
  const Triangulation *tri = sight->tri;
  while (!finder->is_done) {
    while (sight->seen.count > 0)
      TRY(try_vertex(finder,
                     map_origin(tri->map, side_at(tri, sight->seen.at[--sight->seen.count])->corner)));
    if (sight->windows.count == 0)
      break;
    Window window = sight->windows.at[--sight->windows.count];
    const Side *side = side_at(tri, window.side);
    TRY(host_poll_at(tri->host, tri->counters->steps++));
    if (side->tag & SIDE_WALL) {
      Point normal = turned_left(point_negated(side_direction(tri, window.side)));
      if (!map_is_frame(side->corner) && cross(window.right, normal) >= 0 && cross(normal, window.left) >= 0)
        TRY(try_wall(finder, side->corner));
    } else if (segment_distance(side->from, side_to(tri, window.side), sight->root) <=
               finder->width * LENGTH_TIE) {
      window.side = side->twin;
      TRY(cross_with_cone(finder, window));
    }
  }
  return STATUS_OK;
}

static Status look_from_corner(GapFinder *finder, Index corner) {
  const PlanarMap *map = finder->reader->tri.map;
  Wedge wedge = wedge_at(map, corner);
  bool is_free_end = same_direction(wedge.out, wedge.in),
       counts = is_free_end || cross(wedge.out, wedge.in) < 0;
  if (counts)
    TRY(reader_left_is_free(finder->reader, corner, &counts));
  if (!counts)
    return STATUS_OK;
  finder->corner = corner;
  finder->wedge = wedge;
  finder->has_tried_index = finder->is_done = false;
  finder->sight.root = map_from(map, corner);
  sight_clear(&finder->sight);
  Point right = turned_left(wedge.out), left = turned_left(point_negated(wedge.in));
  if (is_free_end) { // half a turn, in two parts
    TRY(open_cone(finder, right, point_negated(wedge.out)));
    right = point_negated(wedge.out);
  }
  TRY(open_cone(finder, right, left));
  return follow_cones(finder);
}

static bool gap_precedes(const void *first, const void *second, const void *context) {
  const GapRecord *a = first, *b = second;
  (void)context;
  if (a->width != b->width)
    return a->width < b->width;
  if (!point_equal(a->from, b->from))
    return point_less(a->from, b->from);
  return point_equal(a->to, b->to) ? a->to_id < b->to_id : point_less(a->to, b->to);
}

// A gap may have been found through two windows, or from the index as well.
static Status sort_and_drop_repeats(const Host *host, GapRecordArray *gaps) {
  Index kept = 0;
  TRY(sort_items_polling(host, gaps->at, gaps->count, sizeof *gaps->at, gap_precedes, NULL));
  for (Index i = 0; i < gaps->count; i++)
    if (kept == 0 || gap_precedes(&gaps->at[kept - 1], &gaps->at[i], NULL))
      gaps->at[kept++] = gaps->at[i];
  gaps->count = kept;
  return STATUS_OK;
}

Status list_gaps(Reader *reader, double width, GapRecordArray *gaps) {
  const PlanarMap *map = reader->tri.map;
  GapFinder finder = {.reader = reader,
                      .width = reader_steps(reader, width) * LENGTH_TIE,
                      .gaps = gaps,
                      .sight = {.tri = &reader->tri}};
  Status status = STATUS_OK;
  gaps->count = 0;
  for (Index h = 0; h < 2 * map->edges.count && status == STATUS_OK; h++) {
    status = host_poll_at(&reader->host, h);
    if (status == STATUS_OK && map_is_wall(map, h))
      status = look_from_corner(&finder, h);
  }
  sight_free(&finder.sight);
  return status == STATUS_OK ? sort_and_drop_repeats(&reader->host, gaps) : status;
}
