// Hints and walks.
#include "core/location/locator.h"

#include "core/map/edge_index.h"
#include "core/triangulation/walk.h"

#define LONG_WALK 24
#define STALE_WALK 6 // a hint this far off is moved to the point just found
// Small maps get four hints an edge, up to this many; large ones get one for two edges.
#define GENEROUS_HINTS (1 << 17)

typedef struct {
  Index side; // the way into the deltoid reached
  Line line;
  Index steps;
  bool crossed_wall;
} Walk;

// Goes on until the deltoid holds the point, or the walk has taken `most_steps`.
static inline bool walk_on(const Triangulation *tri, Walk *walk, Point point, Index most_steps) {
  while (walk->steps++ < most_steps) {
    Index exit = deltoid_exit(tri, walk->side, walk->line).side;
    if (side_orient(tri, exit, point) >= 0)
      return true;
    walk->crossed_wall |= side_at(tri, exit)->tag & SIDE_WALL;
    walk->side = side_at(tri, exit)->twin;
    deltoid_prefetch(tri, walk->side);
  }
  return false;
}

// Sets out from the middle of a side that does not point at the point.
static inline Walk walk_from_hint(const Triangulation *tri, Index side, Point point) {
  Wide offset;
  while ((offset = side_orient(tri, side, point)) == 0)
    side = side_at(tri, side)->next;
  Point a = point_minus(point, side_from(tri, side)), b = point_minus(point, side_to(tri, side));
  Line line = line_through(point, (Point){a.x + b.x, a.y + b.y});
  if (offset > 0)
    return (Walk){side, line, 0, false};
  return (Walk){side_at(tri, side)->twin, line, 0, side_at(tri, side)->tag & SIDE_WALL};
}

static Status finish_long_walk(const Triangulation *tri, Walk *walk, Point point, uint64_t *overrun) {
  if (edge_index_is_complete(tri->map)) {
    Index above = edge_index_above(tri->map, point, &tri->counters->steps);
    *walk = (Walk){side_of(tri, above), line_through(point, (Point){0, -1}), walk->steps, true};
  }
  bool arrived = walk_on(tri, walk, point, tri->sides.count + 2 * LONG_WALK);
  *overrun += walk->steps;
  return arrived ? STATUS_OK : STATUS_BROKEN;
}

static inline bool can_start_from(const Triangulation *tri, Index side) {
  return side < tri->sides.count && side_at(tri, side)->twin != NONE && side_at(tri, side)->next != NONE;
}

// For a hint whose side is gone: sets out from its corner, which mostly still sees the point.
static Walk walk_from_old_corner(const Triangulation *tri, Index corner, Point point) {
  const PlanarMap *map = tri->map;
  corner = map_is_live(map, corner) ? corner : 0;
  Point direction = point_minus(point, map_from(map, corner));
  if (!point_equal(direction, (Point){0, 0})) {
    corner = map_corner_toward(map, map_origin(map, corner), direction);
    Touch touch = walk_from_corner(tri, corner, direction, STOP_SOON);
    if (!touch.at_vertex && side_orient(tri, touch.side, point) < 0)
      return (Walk){side_at(tri, touch.side)->twin, line_through(point, direction), 0, true};
    return walk_from_hint(tri, touch.side, point);
  }
  return walk_from_hint(tri, side_of(tri, corner), point);
}

Status locator_walk(const Locator *locator, const Triangulation *tri, Hint *hint, Point point, Index *side,
                    Index *face, uint64_t *overrun) {
  bool usable = hint->side < tri->sides.count &&
                (deltoid_prefetch(tri, hint->side), can_start_from(tri, hint->side)) &&
                side_at(tri, hint->side)->corner == hint->corner;
  Walk walk =
      usable ? walk_from_hint(tri, hint->side, point) : walk_from_old_corner(tri, hint->corner, point);
  if (!walk_on(tri, &walk, point, LONG_WALK))
    TRY(finish_long_walk(tri, &walk, point, overrun));
  tri->counters->steps += walk.steps;
  *side = walk.side;
  if (!usable || walk.steps > STALE_WALK) {
    *hint = (Hint){walk.side, side_at(tri, walk.side)->corner, hint->face,
                   usable && !walk.crossed_wall ? hint->version : 0};
    walk.crossed_wall = false;
  }
  if (face && !walk.crossed_wall && hint->version != locator->version)
    *hint = (Hint){hint->side, hint->corner, side_face(tri, hint->side), locator->version};
  if (face)
    *face = walk.crossed_wall ? side_face(tri, walk.side) : hint->face;
  return STATUS_OK;
}

static Status index_if_due(const Locator *locator) {
  PlanarMap *map = locator->tri->map;
  return locator->overrun > locator_index_cost(map) ? edge_index_extend(map, NONE) : STATUS_OK;
}

Status locator_find(Locator *locator, Point point, Index *side) {
  TRY(index_if_due(locator));
  return locator_walk(locator, locator->tri, &locator->hints[locator_cell(locator, point)], point, side, NULL,
                      &locator->overrun);
}

void locator_renumber(Locator *locator, const Index *moved_to, Index count) {
  for (Hint *hint = locator->hints; hint < locator->hints + locator_cells(locator); hint++)
    hint->side = hint->side < count ? moved_to[hint->side] : NONE;
}

void locator_note_edit(Locator *locator) {
  if (++locator->version != 0)
    return;
  locator->version = 1;
  for (Index i = 0; i < locator_cells(locator); i++)
    locator->hints[i].version = 0;
}

static void size_grid(Locator *locator) {
  const PlanarMap *map = locator->tri->map;
  Box box = BOX_EMPTY;
  for (Index vertex = FRAME_CORNERS; vertex < map->leaving.count; vertex++)
    if (map->leaving.at[vertex] != NONE)
      box = box_union(box, box_at(map_point(map, vertex)));
  if (box_is_empty(box))
    box = box_at((Point){0, 0});
  double cells = (double)greater(map->edges.live / 2, lesser(4 * (int64_t)map->edges.live, GENEROUS_HINTS));
  double width = (double)(box.max.x - box.min.x + 1), height = (double)(box.max.y - box.min.y + 1);
  locator->origin = box.min;
  locator->cells_per_step = fmin(fmin(sqrt(cells / (width * height)), cells / fmax(width, height)), 1);
  locator->columns = (Index)ceil(width * locator->cells_per_step);
  locator->rows = (Index)ceil(height * locator->cells_per_step);
}

static int64_t cell_centre(const Locator *locator, int64_t origin, Index cell) {
  return lesser(origin + (int64_t)((cell + 0.5) / locator->cells_per_step), GRID_RANGE);
}

Point locator_centre(const Locator *locator) {
  return (Point){cell_centre(locator, locator->origin.x, locator->columns / 2),
                 cell_centre(locator, locator->origin.y, locator->rows / 2)};
}

Status locator_begin(Locator *locator, Triangulation *tri) {
  *locator = (Locator){.tri = tri, .version = 1, .built_for = tri->map->edges.live};
  size_grid(locator);
  locator->hints = host_allocate(tri->host, locator_cells(locator), sizeof(Hint));
  return locator->hints ? STATUS_OK : STATUS_NO_MEMORY;
}

// Each hint is found from the one before, back and forth along the rows. If walks are so long that the index
// would cost less, hints are of little use, and the rest are left to be set by queries.
static Status fill_hints(Locator *locator, Index end) {
  const Triangulation *tri = locator->tri;
  const Index columns = locator->columns;
  while (locator->filled < end) {
    Index row = locator->filled / columns, along = locator->filled % columns;
    Index column = row % 2 ? columns - 1 - along : along;
    Hint *hint = &locator->hints[row * columns + column];
    *hint = along > 0 ? hint[row % 2 ? 1 : -1]
            : row > 0 ? *(hint - columns)
                      : (Hint){side_of(tri, 0), 0, NONE, 0};
    if (locator->overrun <= locator_index_cost(tri->map)) {
      Point centre = {cell_centre(locator, locator->origin.x, column),
                      cell_centre(locator, locator->origin.y, row)};
      Index side, face;
      TRY(locator_walk(locator, tri, hint, centre, &side, &face, &locator->overrun));
      *hint = (Hint){side, side_at(tri, side)->corner, face, locator->version};
    }
    TRY(host_poll_at(tri->host, locator->filled++));
  }
  return STATUS_OK;
}

Status locator_fill(Locator *locator, Index most) {
  Counters *counters = locator->tri->counters;
  uint64_t steps = counters->steps; // these walks are no query's
  Status status = fill_hints(locator, (Index)lesser((int64_t)locator->filled + most, locator_cells(locator)));
  counters->steps = steps;
  return status;
}

void locator_free(Locator *locator) {
  if (locator->hints)
    host_release(locator->tri->host, locator->hints);
  *locator = (Locator){0};
}
