// Whether a straight line is a legal path. It may graze corners and run along walls, but it keeps to its
// side: at each vertex it must leave by the corner that it came in by.
#include "core/path/ends.h"

#include "core/triangulation/walk.h"

// Where the line may have got to. Along a wall that it met end on, that is either side.
typedef struct {
  Touch touch[2];
  int count;
} Progress;

typedef struct {
  Scene *scene;
  const Place *to;
  Point direction;
} Course;

static void add_touch(Progress *progress, Touch touch) {
  if (progress->count == 0 || (progress->count == 1 && progress->touch[0].side != touch.side))
    progress->touch[progress->count++] = touch;
}

// Goes on from a wall's corner, if the direction is within it or along one of its walls.
static void leave_corner(const Course *course, Index corner, Progress *progress) {
  const Triangulation *tri = &course->scene->tri;
  const PlanarMap *map = tri->map;
  Index last = map_next_wall_around(map, corner);
  if (same_direction(map_direction(map, last), course->direction))
    add_touch(progress, (Touch){side_of(tri, last ^ 1), true});
  if (direction_within(map_direction(map, corner), map_direction(map, last), course->direction))
    add_touch(progress,
              walk_from_corner(tri, map_corner_toward(map, map_origin(map, corner), course->direction),
                               course->direction, SIDE_WALL));
}

static Touch leave_place(const Triangulation *tri, const Place *from, Point direction) {
  return from->on_side ? walk_from_side(tri, from->side, from->point, direction, SIDE_WALL)
                       : walk_from_inside(tri, from->side, from->point, direction, SIDE_WALL);
}

static Status leave_wall(const Course *course, const Place *from, bool along, Progress *progress) {
  const Triangulation *tri = &course->scene->tri;
  for (Index h = from->edge & ~1U; h <= (from->edge | 1); h++) {
    Index side = side_of(tri, h);
    Line line = line_through(from->point, course->direction);
    Wide turn = cross(side_direction(tri, side), course->direction);
    Wide at_start = line_side(&line, side_from(tri, side)), at_end = line_side(&line, side_to(tri, side));
    bool is_free;
    TRY(scene_left_is_free(course->scene, h, &is_free));
    if (!is_free)
      continue;
    if (along)
      add_touch(progress, walk_from_side(tri, side, from->point, course->direction, SIDE_WALL));
    else if (h == from->edge && (turn > 0 || side_orient(tri, side, from->point) > 0))
      add_touch(progress, leave_place(tri, from, course->direction));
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

// A point that counts as on a wall is on its line too. If so is the other point, that line is the course.
static bool follow_wall_line(const PlanarMap *map, const Place *on_wall, const Place *other,
                             Point *direction) {
  if (on_wall->kind != PLACE_EDGE || !is_on_line(map, on_wall->edge, other))
    return false;
  Point along = map_direction(map, on_wall->edge);
  *direction = dot(along, *direction) > 0 ? along : point_negated(along);
  return true;
}

static bool has_arrived(const Course *course, Touch touch) {
  const Triangulation *tri = &course->scene->tri;
  const Place *to = course->to;
  if (touch.at_vertex)
    return dot(course->direction, point_minus(side_from(tri, touch.side), to->point)) >= 0;
  return side_orient(tri, touch.side, to->point) >= 0 ||
         (to->kind == PLACE_EDGE && side_at(tri, touch.side)->corner / 2 == to->edge / 2);
}

Status straight_is_legal(Scene *scene, const Place *from, const Place *to, bool *legal) {
  const Triangulation *tri = &scene->tri;
  const PlanarMap *map = tri->map;
  Course course = {scene, to, point_minus(to->point, from->point)};
  Progress progress = {.count = 0};
  *legal = places_share_wall(map, from, to);
  if (*legal)
    return STATUS_OK;
  bool along = follow_wall_line(map, from, to, &course.direction);
  if (!along)
    (void)follow_wall_line(map, to, from, &course.direction);
  if (from->kind == PLACE_FACE)
    add_touch(&progress, leave_place(tri, from, course.direction));
  else if (from->kind == PLACE_EDGE)
    TRY(leave_wall(&course, from, along, &progress));
  MAP_AROUND (h, map, from->kind == PLACE_VERTEX ? from->edge : NONE) {
    bool is_free = map_is_wall(map, h);
    if (is_free)
      TRY(scene_left_is_free(scene, h, &is_free));
    if (is_free)
      leave_corner(&course, h, &progress);
  }
  for (uint64_t grazes = 0; progress.count > 0 && !*legal; grazes++) {
    Progress before = progress;
    progress.count = 0;
    for (int i = 0; i < before.count && !*legal; i++) {
      *legal = has_arrived(&course, before.touch[i]);
      if (!*legal && before.touch[i].at_vertex)
        leave_corner(&course, map_wall_corner(map, side_at(tri, before.touch[i].side)->corner), &progress);
    }
    TRY(host_poll_at(&scene->host, grazes));
  }
  return STATUS_OK;
}
