// The stretches are listed afresh whenever a commit touches a seam, which takes time linear in their number.
#include "core/subdivision/seams.h"

#include "core/geometry/proximity.h"

static Point across_seam(Surface surface, int chart, Point point) {
  return atlas_lower(surface, chart, atlas_lift(surface, point));
}

// The edge that leaves a vertex towards a point along the outline, or NONE.
static Index edge_toward(const PlanarMap *map, Index vertex, Point goal) {
  MAP_AROUND (h, map, vertex == NONE ? NONE : map->leaving.at[vertex])
    if (map_is_wall(map, h) && same_direction(map_direction(map, h), point_minus(goal, map_from(map, h))))
      return h;
  return NONE;
}

// Follows one side of a square, and beside it the other side of that seam.
static Status list_stretches(Seams *seams, const PlanarMap *map, Point start, Point goal) {
  Surface surface = map->segments->surface;
  int chart = atlas_chart(surface, start), beyond = atlas_chart_beyond(surface, start, goal);
  Point far_goal = across_seam(surface, beyond, goal);
  Index own = edge_toward(map, segments_find_vertex(map->segments, start), goal);
  Index other =
      edge_toward(map, segments_find_vertex(map->segments, across_seam(surface, beyond, start)), far_goal);
  for (Point at = start; !point_equal(at, goal);) {
    if (own == NONE || other == NONE)
      return STATUS_BROKEN;
    TRY(ARRAY_PUSH(map->host, &seams->stretches, (SeamStretch){.from = at, .edge = own}));
    Point own_end = map_to(map, own), other_end = across_seam(surface, chart, map_to(map, other));
    at = distance_squared(start, own_end) < distance_squared(start, other_end) ? own_end : other_end;
    if (point_equal(at, own_end))
      own = edge_toward(map, map_origin(map, own ^ 1), goal);
    if (point_equal(at, other_end))
      other = edge_toward(map, map_origin(map, other ^ 1), far_goal);
  }
  return STATUS_OK;
}

static Index find_stretch(const Seams *seams, Surface surface, Point point) {
  int chart = atlas_chart(surface, point);
  int64_t position = square_position(surface, point);
  Index low = seams->first[chart], high = seams->first[chart + 1];
  while (high - low > 1) {
    Index middle = low + (high - low) / 2;
    *(square_position(surface, seams->stretches.at[middle].from) <= position ? &low : &high) = middle;
  }
  return low;
}

// Counts the parts that run over an edge: the polygon that bounds the free ground, and those of rows.
static void count_owners(const PlanarMap *map, const Rows *rows, Index h, Index *boundaries, Index *of_rows) {
  const Segments *segments = map->segments;
  *boundaries = *of_rows = 0;
  BAG_EACH (pieces, &map->bags, map->edges.at[h / 2].segments) {
    const Segment *segment = &segments->segments.at[bag_first(&map->bags, pieces)];
    *of_rows += (segment->flags & SEGMENT_WELD) != 0;
    BAG_EACH (owners, &segments->bags, segment->flags & SEGMENT_WELD ? NONE : segment->owners) {
      Index part = bag_first(&segments->bags, owners);
      *boundaries += part == rows->boundary;
      *of_rows += part != rows->boundary && part != rows->outlines;
    }
  }
}

bool edge_has_row(const PlanarMap *map, const Rows *rows, Index h) {
  Index boundaries, of_rows;
  count_owners(map, rows, h, &boundaries, &of_rows);
  return of_rows > 0;
}

// The ground between the squares is not free, so a boundary along the outline has free ground inside.
static bool is_portal(const PlanarMap *map, const Rows *rows, Index h, Index beyond) {
  Index boundaries[2], of_rows[2];
  count_owners(map, rows, h, &boundaries[0], &of_rows[0]);
  count_owners(map, rows, beyond, &boundaries[1], &of_rows[1]);
  return of_rows[0] + of_rows[1] == 0 && boundaries[0] == boundaries[1];
}

static void link_stretches(Seams *seams, const PlanarMap *map, const Rows *rows, int chart) {
  Surface surface = map->segments->surface;
  SeamStretch *all = seams->stretches.at;
  Index first = seams->first[chart], last = seams->first[chart + 1] - 1;
  for (Index i = first; i <= last; i++) {
    all[i].next = i == last ? first : i + 1;
    all[i].previous = i == first ? last : i - 1;
    Point end = all[all[i].next].from;
    all[i].twin = find_stretch(seams, surface,
                               across_seam(surface, atlas_chart_beyond(surface, all[i].from, end), end));
    all[i].is_portal = is_portal(map, rows, all[i].edge, all[all[i].twin].edge);
  }
}

Status seams_glue(Seams *seams, const PlanarMap *map, const Rows *rows) {
  Surface surface = map->segments->surface;
  seams->stretches.count = 0;
  for (int chart = 0; chart < CHARTS; chart++) {
    for (int side = 0; side < SQUARE_SIDES; side++)
      TRY(list_stretches(seams, map, square_corner(surface, chart, side),
                         square_corner(surface, chart, side + 1)));
    seams->first[chart + 1] = seams->stretches.count;
  }
  for (int chart = 0; chart < CHARTS; chart++)
    link_stretches(seams, map, rows, chart);
  return STATUS_OK;
}

Status seams_check(const Seams *seams, const PlanarMap *map, const Rows *rows, Faults *faults) {
  Seams fresh = {0};
  Status status = seams_glue(&fresh, map, rows);
  bool is_whole = status == STATUS_OK && fresh.stretches.count == seams->stretches.count;
  for (int chart = 0; chart <= CHARTS; chart++)
    is_whole &= fresh.first[chart] == seams->first[chart];
  if (status != STATUS_NO_MEMORY)
    expect(faults, is_whole, "E1: the # stretches do not go round the squares", seams->stretches.count);
  for (Index i = 0; is_whole && i < fresh.stretches.count; i++) {
    const SeamStretch *held = &seams->stretches.at[i], *right = &fresh.stretches.at[i];
    expect(faults,
           point_equal(held->from, right->from) && held->edge == right->edge && held->twin == right->twin &&
               held->next == right->next && held->previous == right->previous,
           "E1: stretch # is out of place", i);
    expect(faults, held->is_portal == right->is_portal, "E2: stretch # is wrongly open or shut", i);
  }
  ARRAY_FREE(map->host, &fresh.stretches);
  return status == STATUS_NO_MEMORY ? status : STATUS_OK;
}

Index seams_find(const Triangulation *tri, Point point) {
  ASSERT(atlas_depth(tri->surface, point) == 0);
  return find_stretch(tri->seams, tri->surface, point);
}

// The stretch that starts at the same point in the next chart. Two steps lead back, or three at a corner of
// the cube.
static Index stretch_around(const Triangulation *tri, Index stretch) {
  return stretch_at(tri, stretch_at(tri, stretch)->twin)->next;
}

// ---- Walls

// Counts the rows' walls that leave a stretch's start, in any chart, and gives one that is not `other_than`.
static int walls_at(const Triangulation *tri, const Rows *rows, Index first, Index other_than, Index *wall) {
  int count = 0;
  Index stretch = first;
  *wall = NONE;
  do {
    MAP_AROUND (h, tri->map, stretch_starts_edge(tri, stretch) ? stretch_at(tri, stretch)->edge : NONE)
      if (edge_has_row(tri->map, rows, h)) {
        count++;
        *wall = h == other_than ? *wall : h;
      }
  } while ((stretch = stretch_around(tri, stretch)) != first);
  return count;
}

static Index only_other_wall(const Triangulation *tri, const Rows *rows, Index h) {
  Point end = map_to(tri->map, h);
  Index wall;
  return point_is_on_seam(tri, end) && walls_at(tri, rows, seams_find(tri, end), h ^ 1, &wall) == 2 ? wall
                                                                                                    : NONE;
}

// A few steps along a seam, or across a corner of the cube.
static bool is_too_short_for_direction(const Triangulation *tri, Index h) {
  Point from = map_from(tri->map, h), to = map_to(tri->map, h);
  return point_is_on_seam(tri, from) && point_is_on_seam(tri, to) && point_distance(from, to) <= 2 * REACH;
}

// Derived walls may have a true corner on a seam.
Index seams_continuation(const Triangulation *tri, const Rows *rows, Index h) {
  const PlanarMap *map = tri->map;
  Index next = only_other_wall(tri, rows, h), beyond = next;
  if (next == NONE || is_too_short_for_direction(tri, h))
    return next;
  if (is_too_short_for_direction(tri, next))
    beyond = only_other_wall(tri, rows, next);
  return beyond == NONE ||
                 arcs_are_nearly_straight(tri->surface, map_from(map, h), map_to(map, h), map_to(map, beyond))
             ? next
             : NONE;
}

// Rounding could make a ring of a few steps that has all its vertices on seams.
Index seams_last_piece(const Triangulation *tri, const Rows *rows, Index h) {
  Index last = h;
  for (Index next; (next = seams_continuation(tri, rows, last)) != NONE; last = next)
    if (next == h)
      return h;
  return last;
}

// ---- Lines

// Between two points of one seam, of which just the second is left of the line.
static Index stretch_crossed(const Triangulation *tri, Point right, Point left, const Line *line) {
  Index low = seams_find(tri, right), high = stretch_at(tri, seams_find(tri, left))->previous + 1;
  while (high - low > 1) {
    Index middle = low + (high - low) / 2;
    *(line_side(line, stretch_at(tri, middle)->from) <= 0 ? &low : &high) = middle;
  }
  return low;
}

Index seams_exit(const Triangulation *tri, int chart, const Line *line) {
  int side = 0;
  while (side < SQUARE_SIDES - 1 && (line_side(line, square_corner(tri->surface, chart, side)) > 0 ||
                                     line_side(line, square_corner(tri->surface, chart, side + 1)) <= 0))
    side++;
  return stretch_crossed(tri, square_corner(tri->surface, chart, side),
                         square_corner(tri->surface, chart, side + 1), line);
}

SeamCrossing seams_crossing(const Triangulation *tri, Touch touch, const Line *line) {
  Point start = side_from(tri, touch.side);
  if (touch.at_vertex)
    return (SeamCrossing){seams_find(tri, start), true};
  Index stretch = stretch_crossed(tri, start, side_to(tri, touch.side), line);
  return (SeamCrossing){stretch, line_side(line, stretch_at(tri, stretch)->from) == 0};
}

Index seams_wall_met(const Triangulation *tri, const Rows *rows, SeamCrossing crossing) {
  const SeamStretch *stretch = stretch_at(tri, crossing.stretch);
  Index wall = NONE;
  if ((crossing.at_start && walls_at(tri, rows, crossing.stretch, NONE, &wall) > 0) || stretch->is_portal)
    return wall;
  const Index sides[2] = {stretch->edge, stretch_beyond(tri, crossing.stretch)};
  for (int i = 0; i < 2; i++)
    if (edge_has_row(tri->map, rows, sides[i]))
      return sides[i];
  for (Index back = crossing.stretch, ahead = stretch->next; ahead != crossing.stretch;
       back = stretch_at(tri, back)->previous, ahead = stretch_at(tri, ahead)->next)
    if (walls_at(tri, rows, back, NONE, &wall) > 0 || walls_at(tri, rows, ahead, NONE, &wall) > 0)
      break;
  return wall;
}

static Line line_at_stretch(const Triangulation *tri, Point3 normal, Index stretch) {
  return atlas_line(tri->surface, normal, atlas_chart(tri->surface, stretch_at(tri, stretch)->from));
}

// Whether the line goes into the square from the stretch's start.
static bool enters_at(const Triangulation *tri, Point3 normal, Index stretch) {
  Point direction = line_at_stretch(tri, normal, stretch).direction;
  const SeamStretch *own = stretch_at(tri, stretch);
  return cross(map_direction(tri->map, own->edge), direction) > 0 &&
         cross(map_direction(tri->map, stretch_at(tri, own->previous)->edge), direction) > 0;
}

Touch seams_walk_on(const Triangulation *tri, SeamCrossing crossing, Point3 normal, uint32_t stop,
                    Index *entered) {
  Index stretch =
      crossing.at_start ? stretch_around(tri, crossing.stretch) : stretch_at(tri, crossing.stretch)->twin;
  while (crossing.at_start && stretch != crossing.stretch && !enters_at(tri, normal, stretch))
    stretch = stretch_around(tri, stretch);
  Line line = line_at_stretch(tri, normal, stretch);
  *entered = stretch_at(tri, stretch)->edge;
  if (!crossing.at_start || !stretch_starts_edge(tri, stretch))
    return walk_through(tri, side_of(tri, *entered), &line, stop);
  *entered = map_corner_toward(tri->map, map_origin(tri->map, *entered), line.direction);
  return walk_from_corner(tri, *entered, line.direction, stop);
}

// ---- Corners. A part is named by the stretch that starts at its point, and by its own half-edge.

typedef struct {
  Index stretch, corner; // the corner is NONE in the middle of an edge
} CornerPart;

// Moves on to the next part clockwise, through the stretch that leaves the point. False if that is no way.
static bool turn_clockwise(const Triangulation *tri, CornerPart *part) {
  const SeamStretch *leaving = stretch_at(tri, part->stretch), *arriving = stretch_at(tri, leaving->twin);
  if (!leaving->is_portal || (part->corner != NONE && part->corner != leaving->edge))
    return false;
  *part = (CornerPart){arriving->next, NONE};
  if (stretch_starts_edge(tri, part->stretch))
    part->corner = map_wall_corner(tri->map, map_next(tri->map, arriving->edge));
  return true;
}

// The same the other way, through the stretch that arrives.
static bool turn_anticlockwise(const Triangulation *tri, CornerPart *part) {
  const SeamStretch *arriving = stretch_at(tri, stretch_at(tri, part->stretch)->previous);
  if (!arriving->is_portal ||
      (part->corner != NONE && map_next_wall_around(tri->map, part->corner) != (arriving->edge ^ 1)))
    return false;
  *part =
      (CornerPart){arriving->twin,
                   stretch_starts_edge(tri, arriving->twin) ? stretch_at(tri, arriving->twin)->edge : NONE};
  return true;
}

static void add_corner_part(const Triangulation *tri, SeamCorner *whole, CornerPart part) {
  const SeamStretch *stretch = stretch_at(tri, part.stretch);
  ASSERT(whole->count < MOST_CORNER_PARTS);
  whole->parts[whole->count++] = part.corner == NONE
                                     ? (End){stretch->from, END_ON_SIDE, side_of(tri, stretch->edge), NONE}
                                     : (End){stretch->from, END_CORNER, part.corner, NONE};
  whole->first = part.corner < whole->first ? part.corner : whole->first;
}

SeamCorner seams_corner(const Triangulation *tri, Index corner) {
  const CornerPart own = {seams_find(tri, map_from(tri->map, corner)), corner};
  SeamCorner whole = {.first = NONE};
  CornerPart part = own;
  do
    add_corner_part(tri, &whole, part);
  while (turn_clockwise(tri, &part) && part.corner != corner);
  if (whole.count == 1 || part.corner != corner)
    for (part = own; turn_anticlockwise(tri, &part);)
      add_corner_part(tri, &whole, part);
  return whole;
}
