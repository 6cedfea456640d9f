// A point that counts as on a wall may be a hair off it. So the line is tried as it is, and also as the line
// of either point's wall, if that holds the other point.
//
// From one chart to another, only the first is tried, and it ends at any vertex on a seam.
#include "core/visibility/straight.h"

// Where the line may have got to. Along a wall that it met end on, that is either side.
typedef struct {
  Touch touch[2];
  int count;
} Progress;

typedef struct {
  Reader *reader;
  const Place *to;
  Point direction;
  bool is_along; // the first point's wall
  // Whether it passes grazed vertices by, on one side of them; and if so, whether the other side might have
  // done.
  bool skips, is_in_doubt;
  bool changes_chart;
  Point3 normal; // if so
} SightLine;

static void add_touch(Progress *progress, Touch touch) {
  if (progress->count == 0 || (progress->count == 1 && progress->touch[0].side != touch.side))
    progress->touch[progress->count++] = touch;
}

// Goes on from a wall's corner, if the direction is within it or along one of its walls.
static void leave_corner(const SightLine *sight_line, Index corner, Progress *progress) {
  const Triangulation *tri = &sight_line->reader->tri;
  const PlanarMap *map = tri->map;
  Index last = map_next_wall_around(map, corner);
  if (same_direction(map_direction(map, last), sight_line->direction))
    add_touch(progress, (Touch){side_of(tri, last ^ 1), true});
  if (direction_within(map_direction(map, corner), map_direction(map, last), sight_line->direction))
    add_touch(progress,
              walk_from_corner(tri, map_corner_toward(map, map_origin(map, corner), sight_line->direction),
                               sight_line->direction, SIDE_WALL));
}

static Touch leave_place(const Triangulation *tri, const Place *from, Point direction) {
  return from->on_side ? walk_from_side(tri, from->side, from->point, direction, SIDE_WALL)
                       : walk_from_inside(tri, from->side, from->point, direction, SIDE_WALL);
}

static Status leave_wall_sides(const SightLine *sight_line, const Place *from, Progress *progress) {
  const Triangulation *tri = &sight_line->reader->tri;
  for (Index h = from->edge & ~1U; h <= (from->edge | 1); h++) {
    Index side = side_of(tri, h);
    Line line = line_through(from->point, sight_line->direction);
    Wide turn = cross(side_direction(tri, side), sight_line->direction);
    Wide at_start = line_side(&line, side_from(tri, side)), at_end = line_side(&line, side_to(tri, side));
    bool is_free;
    TRY(reader_left_is_free(sight_line->reader, h, &is_free));
    if (!is_free)
      continue;
    if (sight_line->is_along)
      add_touch(progress, walk_from_side(tri, side, from->point, sight_line->direction, SIDE_WALL));
    else if (h == from->edge && (turn > 0 || side_orient(tri, side, from->point) > 0))
      add_touch(progress, leave_place(tri, from, sight_line->direction));
    else if (h != from->edge && turn > 0 && at_start >= 0 && at_end <= 0)
      add_touch(progress, at_start == 0 || at_end == 0
                              ? (Touch){at_start == 0 ? side : side_at(tri, side)->next, true}
                              : walk_through(tri, side, &line, SIDE_WALL));
  }
  return STATUS_OK;
}

static bool is_on_line(const PlanarMap *map, Index wall, const Place *place) {
  Point a = map_from(map, wall), b = map_to(map, wall);
  return orient(a, b, place->point) == 0 ||
         (place->kind == PLACE_EDGE && orient(a, b, map_from(map, place->edge)) == 0 &&
          orient(a, b, map_to(map, place->edge)) == 0);
}

// From either end of the second point's wall, the rest of the way is along that wall.
static bool has_arrived(const SightLine *sight_line, Touch touch) {
  const Triangulation *tri = &sight_line->reader->tri;
  const Place *to = sight_line->to;
  if (touch.side == NONE)
    return true;
  if (!surface_in_one_chart(tri->surface, side_from(tri, touch.side), to->point))
    return false;
  Index corner = side_at(tri, touch.side)->corner;
  if (!touch.at_vertex)
    return side_orient(tri, touch.side, to->point) >= 0 ||
           (to->kind == PLACE_EDGE && corner / 2 == to->edge / 2);
  return dot(sight_line->direction, point_minus(side_from(tri, touch.side), to->point)) >= 0 ||
         (to->kind == PLACE_EDGE &&
          map_corner_has_wall(tri->map, map_wall_corner(tri->map, corner), to->edge));
}

// The second point if it is on the line through the vertex; if not, its wall is, and this is the nearer end.
static Point goal_on_line(const SightLine *sight_line, Point vertex) {
  const PlanarMap *map = sight_line->reader->tri.map;
  const Place *to = sight_line->to;
  if (cross(sight_line->direction, point_minus(to->point, vertex)) == 0)
    return to->point;
  return map_from(map, to->edge ^ (dot(sight_line->direction, map_direction(map, to->edge)) < 0));
}

// As leave_corner, but it keeps to the side that is clear of this corner's walls, as far as that stays clear.
static void pass_corner(SightLine *sight_line, Index corner, Progress *progress) {
  const Triangulation *tri = &sight_line->reader->tri;
  const PlanarMap *map = tri->map;
  Index last = map_next_wall_around(map, corner), side = side_at(tri, side_of(tri, last ^ 1))->next;
  Point direction = sight_line->direction, out = map_direction(map, corner), in = map_direction(map, last);
  bool on_left = false;
  if (direction_within(out, in, direction)) {
    side = corner_side_toward(tri, map_corner_toward(map, map_origin(map, corner), direction), direction);
    on_left = same_direction(out, direction) || cross(direction, in) < 0 || cross(direction, out) < 0;
    if (!on_left && same_direction(side_direction(tri, side), direction))
      side = side_at(tri, side_at(tri, side)->twin)->next;
  } else if (!same_direction(in, direction)) { // a dead end
    Index behind = same_direction(in, point_negated(direction)) ? last : corner;
    sight_line->is_in_doubt |= same_direction(map_direction(map, behind), point_negated(direction)) &&
                               face_of(tri, behind) == face_of(tri, behind ^ 1);
    return;
  }
  add_touch(progress,
            walk_beside(tri, side, direction, on_left, goal_on_line(sight_line, map_from(map, corner))));
}

static Status set_out_straight(const SightLine *sight_line, const Place *from, Progress *progress) {
  Reader *reader = sight_line->reader;
  if (from->kind == PLACE_FACE)
    add_touch(progress, leave_place(&reader->tri, from, sight_line->direction));
  else if (from->kind == PLACE_EDGE)
    TRY(leave_wall_sides(sight_line, from, progress));
  MAP_AROUND (h, reader->tri.map, from->kind == PLACE_VERTEX ? from->edge : NONE) {
    bool is_free = map_is_wall(reader->tri.map, h);
    if (is_free)
      TRY(reader_left_is_free(reader, h, &is_free));
    if (is_free)
      leave_corner(sight_line, h, progress);
  }
  return STATUS_OK;
}

static Line sight_line_near(const SightLine *sight_line, Point point) {
  Surface surface = sight_line->reader->tri.surface;
  return atlas_line(surface, sight_line->normal, atlas_chart(surface, point));
}

static void pass_portal(const SightLine *sight_line, Touch touch, Progress *progress) {
  const Triangulation *tri = &sight_line->reader->tri;
  Line line = sight_line_near(sight_line, side_from(tri, touch.side));
  SeamCrossing crossing = seams_crossing(tri, touch, &line);
  Index entered;
  if (!crossing.at_start && stretch_at(tri, crossing.stretch)->is_portal)
    add_touch(progress, seams_walk_on(tri, crossing, sight_line->normal, SIDE_WALL, &entered));
}

static Status walk_sight_line(SightLine *sight_line, const Place *from, bool *legal) {
  const Triangulation *tri = &sight_line->reader->tri;
  Progress progress = {.count = 0};
  TRY(set_out_straight(sight_line, from, &progress));
  for (uint64_t grazes = 0; progress.count > 0 && !*legal; grazes++) {
    Progress before = progress;
    progress.count = 0;
    for (int i = 0; i < before.count && !*legal; i++) {
      if (sight_line->changes_chart)
        sight_line->direction = sight_line_near(sight_line, side_from(tri, before.touch[i].side)).direction;
      *legal = has_arrived(sight_line, before.touch[i]);
      if (!*legal && sight_line->changes_chart && touch_is_on_seam(tri, before.touch[i])) {
        pass_portal(sight_line, before.touch[i], &progress);
        continue;
      }
      if (*legal || !before.touch[i].at_vertex)
        continue;
      Index corner = map_wall_corner(tri->map, side_at(tri, before.touch[i].side)->corner);
      if (sight_line->skips)
        pass_corner(sight_line, corner, &progress);
      else
        leave_corner(sight_line, corner, &progress);
    }
    tri->counters->steps++;
    TRY(host_poll_at(tri->host, grazes));
  }
  return STATUS_OK;
}

// Does nothing if another course has proved legal.
static Status try_course(SightLine sight_line, const Place *from, bool *legal) {
  sight_line.skips = true;
  TRY(*legal ? STATUS_OK : walk_sight_line(&sight_line, from, legal));
  sight_line.skips = false;
  return !*legal && sight_line.is_in_doubt ? walk_sight_line(&sight_line, from, legal) : STATUS_OK;
}

static Status try_across_charts(Reader *reader, const Place *from, const Place *to, bool *legal) {
  Surface surface = reader->tri.surface;
  SightLine sight_line = {.reader = reader,
                          .to = to,
                          .direction = atlas_direction(surface, from->point, to->point),
                          .changes_chart = true,
                          .normal = cross3(atlas_lift(surface, from->point), atlas_lift(surface, to->point))};
  *legal = false;
  return point_equal(atlas_antipode(surface, from->point), to->point)
             ? STATUS_OK
             : walk_sight_line(&sight_line, from, legal);
}

static bool circle_nears(Surface surface, Point3 normal, Point vertex) {
  Line line = atlas_line(surface, normal, atlas_chart(surface, vertex));
  return !clearly_off_line(line_side(&line, vertex) / (2 * SEAM_BEND), line.direction);
}

bool straight_is_in_doubt(const Triangulation *tri, const Place ends[2]) {
  Surface surface = tri->surface;
  bool is_backward = point_less(ends[1].point, ends[0].point);
  Point from = ends[is_backward].point, to = ends[!is_backward].point;
  if (surface_in_one_chart(surface, from, to))
    return false;
  if (point_equal(atlas_antipode(surface, from), to))
    return true;
  Point3 normal = cross3(atlas_lift(surface, from), atlas_lift(surface, to));
  for (const Place *end = ends; end < ends + 2; end++)
    if (end->kind == PLACE_EDGE && (circle_nears(surface, normal, map_from(tri->map, end->edge)) ||
                                    circle_nears(surface, normal, map_to(tri->map, end->edge))))
      return true;
  for (int chart = atlas_chart(surface, from); chart != atlas_chart(surface, to);) {
    Line line = atlas_line(surface, normal, chart);
    const SeamStretch *stretch = stretch_at(tri, seams_exit(tri, chart, &line));
    if (circle_nears(surface, normal, stretch->from) ||
        circle_nears(surface, normal, stretch_at(tri, stretch->next)->from))
      return true;
    chart = atlas_chart(surface, stretch_at(tri, stretch->twin)->from);
  }
  return false;
}

Status straight_is_legal(Reader *reader, const Place *from, const Place *to, bool *legal) {
  const PlanarMap *map = reader->tri.map;
  bool is_backward = point_less(to->point, from->point);
  const Place *ends[2] = {is_backward ? to : from, is_backward ? from : to};
  if (!surface_in_one_chart(reader->tri.surface, from->point, to->point))
    return try_across_charts(reader, ends[0], ends[1], legal);
  Point direction = point_minus(ends[1]->point, ends[0]->point);
  *legal = places_share_wall(map, from, to);
  TRY(try_course((SightLine){.reader = reader, .to = ends[1], .direction = direction}, ends[0], legal));
  for (int i = 0; i < 2; i++) {
    if (ends[i]->kind != PLACE_EDGE || !is_on_line(map, ends[i]->edge, ends[!i]))
      continue;
    Point along = map_direction(map, ends[i]->edge);
    along = dot(along, direction) > 0 ? along : point_negated(along);
    return try_course((SightLine){.reader = reader, .to = ends[1], .direction = along, .is_along = i == 0},
                      ends[0], legal);
  }
  return STATUS_OK;
}
