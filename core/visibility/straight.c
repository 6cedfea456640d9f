// The line is walked from vertex to vertex, on both sides of a wall where it may be on either.
#include "core/visibility/straight.h"

#include "core/triangulation/walk.h"

// Where the line may have got to. Along a wall that it met end on, that is either side.
typedef struct {
  Touch touch[2];
  int count;
} Progress;

typedef struct {
  Reader *reader;
  const Place *to;
  Point direction;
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

static Status leave_wall_sides(const SightLine *sight_line, const Place *from, bool along,
                               Progress *progress) {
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
    if (along)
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

// A point that counts as on a wall is on its line too. If so is the other point, that line is the sight_line.
static bool follow_wall_line(const PlanarMap *map, const Place *on_wall, const Place *other,
                             Point *direction) {
  if (on_wall->kind != PLACE_EDGE || !is_on_line(map, on_wall->edge, other))
    return false;
  Point along = map_direction(map, on_wall->edge);
  *direction = dot(along, *direction) > 0 ? along : point_negated(along);
  return true;
}

static bool has_arrived(const SightLine *sight_line, Touch touch) {
  const Triangulation *tri = &sight_line->reader->tri;
  const Place *to = sight_line->to;
  if (touch.at_vertex)
    return dot(sight_line->direction, point_minus(side_from(tri, touch.side), to->point)) >= 0;
  return side_orient(tri, touch.side, to->point) >= 0 ||
         (to->kind == PLACE_EDGE && side_at(tri, touch.side)->corner / 2 == to->edge / 2);
}

Status straight_is_legal(Reader *reader, const Place *from, const Place *to, bool *legal) {
  const Triangulation *tri = &reader->tri;
  const PlanarMap *map = tri->map;
  SightLine sight_line = {reader, to, point_minus(to->point, from->point)};
  Progress progress = {.count = 0};
  *legal = places_share_wall(map, from, to);
  if (*legal)
    return STATUS_OK;
  bool along = follow_wall_line(map, from, to, &sight_line.direction);
  if (!along)
    (void)follow_wall_line(map, to, from, &sight_line.direction);
  if (from->kind == PLACE_FACE)
    add_touch(&progress, leave_place(tri, from, sight_line.direction));
  else if (from->kind == PLACE_EDGE)
    TRY(leave_wall_sides(&sight_line, from, along, &progress));
  MAP_AROUND (h, map, from->kind == PLACE_VERTEX ? from->edge : NONE) {
    bool is_free = map_is_wall(map, h);
    if (is_free)
      TRY(reader_left_is_free(reader, h, &is_free));
    if (is_free)
      leave_corner(&sight_line, h, &progress);
  }
  for (uint64_t grazes = 0; progress.count > 0 && !*legal; grazes++) {
    Progress before = progress;
    progress.count = 0;
    for (int i = 0; i < before.count && !*legal; i++) {
      *legal = has_arrived(&sight_line, before.touch[i]);
      if (!*legal && before.touch[i].at_vertex)
        leave_corner(&sight_line, map_wall_corner(map, side_at(tri, before.touch[i].side)->corner),
                     &progress);
    }
    TRY(host_poll_at(&reader->host, grazes));
  }
  return STATUS_OK;
}
