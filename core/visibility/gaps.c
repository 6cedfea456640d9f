// Each reflex corner looks out between the normals of its two walls, as far as the width. What it sees is
// only a candidate: facing.h decides.
#include "core/visibility/gaps.h"

#include "core/base/sort.h"
#include "core/geometry/degrees.h"
#include "core/reader/nearest_walls.h"
#include "core/visibility/facing.h"

// A cone falls on all of a long chain that is in its way, however far off. So before it enters a deltoid that
// has one, the walls within the width are taken from their index instead, if they are no more than this.
#define MOST_WALLS_LISTED 128
// On a sphere a cone's bounds are rounded, so they are first turned outward by this angle.
#define CONE_MARGIN 1e-8

typedef struct {
  GapSource source;
  double reach; // in steps: nothing further off can end a gap
  Sight sight;  // from the corner
  bool has_tried_index, is_done;
} GapFinder;

static Status try_wall_and_ends(const GapSource *source, Index wall) {
  const PlanarMap *map = source->reader->tri.map;
  TRY(gap_try_wall(source, wall));
  TRY(gap_try_vertex(source, map_origin(map, wall)));
  return gap_try_vertex(source, map_origin(map, wall ^ 1));
}

static Status try_listed_walls(GapFinder *finder, NearestWalls *walls, Index most) {
  const GapSource *source = &finder->source;
  TRY(nearest_walls_begin(walls, source->reader, source->point));
  for (Index count = 0; count < most; count++) {
    Index wall;
    TRY(nearest_walls_next(walls, finder->reach, &wall));
    finder->is_done = wall == NONE;
    if (finder->is_done)
      break;
    TRY(try_wall_and_ends(source, wall));
  }
  return STATUS_OK;
}

static Status try_index(GapFinder *finder, Index most) {
  NearestWalls walls;
  finder->has_tried_index = true;
  Status status = try_listed_walls(finder, &walls, most);
  nearest_walls_free(&walls);
  return status;
}

static Status cross_with_cone(GapFinder *finder, Window cone) {
  if (!(side_at(finder->sight.tri, cone.side)->tag & SIDE_SMALL) && !finder->has_tried_index)
    TRY(try_index(finder, MOST_WALLS_LISTED));
  return finder->is_done ? STATUS_OK : sight_cross(&finder->sight, cone);
}

// Sends out the cone between two directions, bounds included, which are less than half a turn apart. The
// sides that leave the corner divide it, and are taken clockwise.
static Status open_cone(GapFinder *finder, Point right, Point left) {
  const Triangulation *tri = finder->sight.tri;
  Point out = map_direction(tri->map, finder->source.corner);
  Index side = side_at(tri, side_of(tri, map_next_wall_around(tri->map, finder->source.corner) ^ 1))->next;
  for (uint32_t closed = CLOSED_LEFT;; side = side_at(tri, side_at(tri, side)->twin)->next) {
    Point along = side_direction(tri, side);
    tri->counters->scanned++;
    if (direction_within(out, right, along))
      return cross_with_cone(finder, (Window){right, left, side, closed | CLOSED_RIGHT, NONE, NONE});
    if (direction_within(out, left, along))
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

// In the plane only a perpendicular within the window can be a gap. On a sphere the wall may be bent, and so
// hide its own end.
static Status try_seen_wall(const GapFinder *finder, const Window *window) {
  const Triangulation *tri = finder->sight.tri;
  Index wall = side_at(tri, window->side)->corner;
  if (is_sphere(tri->surface))
    return try_wall_and_ends(&finder->source, wall);
  Point normal = turned_left(point_negated(side_direction(tri, window->side)));
  bool holds = !map_is_frame(wall) && cross(window->right, normal) >= 0 && cross(normal, window->left) >= 0;
  return holds ? gap_try_wall(&finder->source, wall) : STATUS_OK;
}

static Status follow_cones(GapFinder *finder) {
  Sight *sight = &finder->sight;
  const Triangulation *tri = sight->tri;
  while (!finder->is_done) {
    while (sight->seen.count > 0)
      TRY(gap_try_vertex(&finder->source,
                         map_origin(tri->map, side_at(tri, sight->seen.at[--sight->seen.count])->corner)));
    if (sight->windows.count == 0)
      break;
    Window window = sight->windows.at[--sight->windows.count];
    const Side *side = side_at(tri, window.side);
    TRY(host_poll_at(tri->host, tri->counters->steps++));
    if (side->tag & SIDE_WALL) {
      TRY(try_seen_wall(finder, &window));
    } else if (surface_segment_distance(tri->surface, side->from, side_to(tri, window.side), sight->root) <=
               finder->reach * LENGTH_TIE) {
      window.side = side->twin;
      TRY(cross_with_cone(finder, window));
    }
  }
  return STATUS_OK;
}

// At a right angle to a wall that leaves the point, on the wall's left or right.
static Point wall_normal(Surface surface, Point point, Point wall, bool on_left) {
  if (!is_sphere(surface))
    return turned_left(on_left ? wall : point_negated(wall));
  Vector3 left = vector3_unit(vector3_of(atlas_normal(surface, point, wall)));
  Vector3 along = vector3_cross(left, vector3_unit(vector3_of(atlas_lift(surface, point))));
  return chart_direction(surface, point, vector3_sum(on_left ? 1 : -1, left, CONE_MARGIN, along));
}

static Status look_from_corner(GapFinder *finder, Index corner) {
  const Triangulation *tri = finder->sight.tri;
  const GapSource *source = &finder->source;
  bool has_gaps;
  TRY(gap_source_move(&finder->source, corner, &has_gaps));
  if (!has_gaps)
    return STATUS_OK;
  if (point_is_on_seam(tri, source->point)) // its wedge is only a part; and only rounding puts a corner there
    return try_index(finder, NONE);
  finder->has_tried_index = finder->is_done = false;
  finder->sight.root = source->point;
  sight_clear(&finder->sight);
  Point right = wall_normal(tri->surface, source->point, source->wedge.out, true),
        left = wall_normal(tri->surface, source->point, source->wedge.in, false);
  if (cross(right, left) <= 0) { // half a turn, in two parts
    TRY(open_cone(finder, right, point_negated(source->wedge.out)));
    right = point_negated(source->wedge.out);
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
  GapFinder finder = {
      .source = {.reader = reader, .width = reader_steps(reader, width) * LENGTH_TIE, .gaps = gaps},
      .sight = {.tri = &reader->tri}};
  finder.reach = finder.source.width + (is_sphere(reader->tri.surface) ? GAP_ROUNDING : 0);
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
