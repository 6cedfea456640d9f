// It reads the walls in the atlas, since a point that comes back in degrees has been rounded again. Every
// distance is the least over all walls, or over all of some rows' segments.
#include "test/core/judge/grown_sphere.h"

#include "core/scene/state.h"

#define MOST_GROWTH 1.01
#define LEAST_CLEARANCE 1.5
#define SLACK 2
// From an open line to the corners of its strip; and from a row to a wall that is welded to it.
#define STRIP_EXTENT 12
#define WELD_EXTENT 4
#define POINTS_TRIED 60
#define PATHS_TRIED 4

typedef struct {
  Vector3 a, b; // unit vectors
  int64_t id;
} JudgedArc;

typedef ARRAY(JudgedArc) JudgedArcs;

typedef struct {
  Scene *scene;
  Surface surface;
  double clearance, outer;
  JudgedArcs walls, grown, open_lines, closed, of_rows;
  PointArray clear_points;
  WaypointArray path;
  GrownTally *tally;
} SphereJudge;

static Vector3 place_of(const SphereJudge *judge, Point point) {
  return vector3_unit(vector3_of(atlas_lift(judge->surface, point)));
}

static Vector3 pole_of(JudgedArc arc) { return vector3_cross(arc.a, vector3_sum(1, arc.b, -1, arc.a)); }

static double angle_to_arc(Vector3 p, JudgedArc arc) {
  Vector3 pole = pole_of(arc);
  if (vector3_dot(vector3_cross(pole, arc.a), p) > 0 && vector3_dot(vector3_cross(arc.b, pole), p) > 0)
    return asin(fmin(1, fabs(vector3_dot(vector3_unit(pole), p))));
  return fmin(vector3_angle(p, arc.a), vector3_angle(p, arc.b));
}

static double angle_between_arcs(JudgedArc s, JudgedArc t) {
  double sides[] = {vector3_dot(pole_of(s), t.a), -vector3_dot(pole_of(s), t.b),
                    -vector3_dot(pole_of(t), s.a), vector3_dot(pole_of(t), s.b)};
  // Along one great circle the signs are noise, so the arcs must reach each other too.
  bool may_cross =
      vector3_angle(s.a, t.a) + vector3_angle(s.b, t.b) <= vector3_angle(s.a, s.b) + vector3_angle(t.a, t.b);
  if (may_cross && sides[0] * sides[1] > 0 && sides[1] * sides[2] > 0 && sides[2] * sides[3] > 0)
    return 0;
  return fmin(fmin(angle_to_arc(s.a, t), angle_to_arc(s.b, t)),
              fmin(angle_to_arc(t.a, s), angle_to_arc(t.b, s)));
}

// With an id, only to the arcs of that row.
static double steps_to(const SphereJudge *judge, const JudgedArcs *arcs, Vector3 a, Vector3 b,
                       const int64_t *id) {
  double least = INFINITY;
  bool is_point = a.x == b.x && a.y == b.y && a.z == b.z;
  for (Index i = 0; i < arcs->count; i++)
    if (!id || arcs->at[i].id == *id)
      least = fmin(least, is_point ? angle_to_arc(a, arcs->at[i])
                                   : angle_between_arcs((JudgedArc){a, b, 0}, arcs->at[i]));
  return least * (double)judge->surface.half_side;
}

static void list_walls(const SphereJudge *judge, const Subdivision *subdivision, JudgedArcs *arcs) {
  const PlanarMap *map = &subdivision->map;
  for (Index h = 0; h < 2 * map->edges.count; h += 2)
    if (map_is_wall(map, h) && edge_has_row(map, &subdivision->rows, h))
      PUSH(arcs, (JudgedArc){place_of(judge, map_from(map, h)), place_of(judge, map_to(map, h)),
                             subdivision_wall_id(subdivision, h)});
}

static void list_rows(SphereJudge *judge, const Script *rows) {
  for (const Step *row = rows->steps.at; row < rows->steps.at + rows->steps.count; row++) {
    const PointArray *points = &row->shape.points;
    bool is_line = points->count > 0 && row->shape.runs.at[0].kind == RUN_LINE;
    for (Index i = is_line; i < points->count; i++) {
      JudgedArc arc = {vector_at_degrees(points->at[(i + points->count - 1) % points->count]),
                       vector_at_degrees(points->at[i]), row->number};
      if (vector3_angle(arc.a, arc.b) == 0)
        continue;
      PUSH(&judge->of_rows, arc);
      if (row->shape.role == ROLE_CLOSED || (row->shape.role == ROLE_OPEN && is_line))
        PUSH(row->shape.role == ROLE_CLOSED ? &judge->closed : &judge->open_lines, arc);
    }
  }
}

static bool is_near_open_line(const SphereJudge *judge, Vector3 a, Vector3 b) {
  return steps_to(judge, &judge->open_lines, a, b, NULL) <= STRIP_EXTENT + SLACK;
}

static bool judge_wall(const SphereJudge *judge, JudgedArc wall) {
  Vector3 middle = vector3_unit(vector3_sum(1, wall.a, 1, wall.b));
  double nearest = steps_to(judge, &judge->walls, wall.a, wall.b, NULL),
         farthest = fmax(steps_to(judge, &judge->walls, middle, middle, NULL),
                         steps_to(judge, &judge->walls, wall.a, wall.a, NULL)),
         to_row = steps_to(judge, &judge->of_rows, middle, middle, &wall.id);
  REQUIRE(nearest >= judge->clearance - SLACK || is_near_open_line(judge, wall.a, wall.b),
          "it is only %.2f from a wall", nearest);
  REQUIRE(farthest <= judge->outer + SLACK, "it is %.2f from all walls", farthest);
  REQUIRE(to_row <= judge->outer + STRIP_EXTENT + WELD_EXTENT, "it is %.2f from row %d", to_row,
          (int)wall.id);
  return true;
}

// Being near a wall does not count as being on it.
static bool is_free_in(Scene *scene, const Subdivision *subdivision, Point point) {
  Reader *reader = reader_of(scene, subdivision);
  Hint hint = subdivision->locator.hints[locator_cell(&subdivision->locator, point)];
  Index side, face;
  bool is_free = false;
  must(locator_walk(&subdivision->locator, &reader->tri, &hint, point, &side, &face, &reader->overrun));
  must(reader_face_is_free(reader, face, &is_free));
  return is_free;
}

static bool judge_band_row(SphereJudge *judge, Point point, double distance) {
  RayHit hit;
  Vector3 p = place_of(judge, point);
  REQUIRE_OK(
      scene_ray_shoot(judge->scene, scene_outward(judge->scene, point), (Point){1, 0}, INFINITY, &hit));
  REQUIRE(hit.found && hit.distance == 0 && hit.has_id, "a ray from it names no row");
  double to_row = steps_to(judge, &judge->of_rows, p, p, &hit.id);
  REQUIRE(to_row <= distance + STRIP_EXTENT + WELD_EXTENT,
          "a ray names row %d, which is %.1f away and not %.1f", (int)hit.id, to_row, distance);
  return true;
}

// `is_on_open_line` says that the point is well within a strip.
static bool judge_point(SphereJudge *judge, Vector3 near, bool is_on_open_line) {
  const Ground *ground = judge->scene->ground;
  Point point = atlas_point(judge->surface, near);
  Vector3 p = place_of(judge, point);
  double distance = steps_to(judge, &judge->walls, p, p, NULL);
  bool is_free = is_free_in(judge->scene, ground->last, point);
  if (distance <= SLACK)
    return true;
  if (!is_free_in(judge->scene, ground->walls, point)) {
    REQUIRE(!is_free, "it was not free, and now is");
  } else if (distance > judge->outer + SLACK) {
    judge->tally->clear++;
    PUSH(&judge->clear_points, point);
    REQUIRE(is_free, "it is not free, %.2f from the walls", distance);
  } else if (is_on_open_line && distance > LEAST_CLEARANCE + 1) {
    double to_closed = steps_to(judge, &judge->closed, p, p, NULL);
    judge->tally->on_open_line++;
    REQUIRE(is_free ? fmax(to_closed, distance) >= judge->clearance - 2 * SLACK
                    : to_closed <= judge->outer + 2 * SLACK,
            "on an open line, %.2f from a closed row, free is %d", to_closed, is_free);
  } else if (distance < judge->clearance - SLACK && !is_near_open_line(judge, p, p)) {
    judge->tally->in_band++;
    REQUIRE(!is_free, "it is free, %.2f from a wall", distance);
    return distance > judge->clearance - 3 * SLACK || judge_band_row(judge, point, distance);
  }
  return true;
}

static double any_share(Random *random) { return (double)random_between(random, 0, 1000) / 1000; }

// Most are just inside or just outside the slack, from some point of a wall.
static Vector3 place_near_wall(const SphereJudge *judge, Random *random) {
  JudgedArc wall = judge->walls.at[random_index(random, judge->walls.count)];
  double share = fmin(1, fmax(0, 2 * any_share(random) - 0.5));
  double turn =
      random_chance(random, 50) ? FULL_TURN * any_share(random) : FULL_TURN / 2 * random_index(random, 2);
  double radii[] = {judge->clearance - SLACK - 1, judge->outer + SLACK + 1,
                    3 * (judge->outer + SLACK) * any_share(random)};
  double angle = radii[random_index(random, COUNT_OF(radii))] / (double)judge->surface.half_side;
  Vector3 foot = vector3_unit(vector3_sum(1 - share, wall.a, share, wall.b)),
          pole = vector3_unit(pole_of(wall));
  return vector3_sum(cos(angle), foot, sin(angle),
                     vector3_sum(cos(turn), pole, sin(turn), vector3_cross(pole, foot)));
}

static bool judge_points(SphereJudge *judge, Random *random) {
  for (int i = 0; i < POINTS_TRIED && judge->walls.count > 0; i++) {
    Vector3 place = place_near_wall(judge, random);
    REQUIRE(judge_point(judge, place, false), "at " POINT, XY(degrees_of_vector(place)));
  }
  for (Index i = 0; i < 8 * judge->open_lines.count; i++) {
    JudgedArc line = judge->open_lines.at[i / 8];
    double share = 0.2 + 0.6 * any_share(random);
    Vector3 place = vector3_sum(1 - share, line.a, share, line.b);
    // A line that runs along a seam has moved off it, and its strip is on that side only.
    bool is_within = atlas_depth(judge->surface, atlas_point(judge->surface, place)) > SEAM_MARGIN;
    REQUIRE(judge_point(judge, place, is_within), "at " POINT, XY(degrees_of_vector(place)));
  }
  return true;
}

static bool judge_path(SphereJudge *judge, Point from, Point to) {
  Scene *scene = judge->scene;
  REQUIRE_OK(scene_path(scene, scene_outward(scene, from), scene_outward(scene, to), &judge->path));
  bool is_plain_to_see =
      steps_to(judge, &judge->walls, place_of(judge, from), place_of(judge, to), NULL) > judge->outer + SLACK;
  REQUIRE(!is_plain_to_see || (judge->path.count > 0 && judge->path.count <= 2),
          "it has %d points, though the straight one is clear", (int)judge->path.count);
  judge->tally->paths += judge->path.count > 2;
  for (Index i = 1; i < judge->path.count; i++) {
    Vector3 a = vector_at_degrees(judge->path.at[i - 1].point),
            b = vector_at_degrees(judge->path.at[i].point);
    double kept = steps_to(judge, &judge->walls, a, b, NULL);
    // Its ends may count as on a wall that is SLACK away.
    double least = judge->clearance - (i == 1 || i + 1 == judge->path.count ? 2 * SLACK : SLACK);
    REQUIRE(kept >= least || is_near_open_line(judge, a, b), "it comes within %.2f of a wall", kept);
  }
  return true;
}

static bool judge_sphere(SphereJudge *judge, Random *random) {
  for (Index i = 0; i < judge->grown.count; i++)
    REQUIRE(judge_wall(judge, judge->grown.at[i]), "the wall from " POINT,
            XY(degrees_of_vector(judge->grown.at[i].a)));
  if (!judge_points(judge, random))
    return false;
  for (int i = 0; i < PATHS_TRIED && judge->clear_points.count > 0; i++) {
    Point from = judge->clear_points.at[random_index(random, judge->clear_points.count)];
    Point to = judge->clear_points.at[random_index(random, judge->clear_points.count)];
    REQUIRE(judge_path(judge, from, to), "the path " POINT POINT, XY(scene_outward(judge->scene, from)),
            XY(scene_outward(judge->scene, to)));
  }
  return true;
}

bool judge_grown_sphere(Scene *scene, const Script *rows, Random *random, GrownTally *tally) {
  SphereJudge judge = {.scene = scene,
                       .surface = rows->options.surface,
                       .clearance = rows->options.clearance,
                       .outer = MOST_GROWTH * fmax(rows->options.clearance, LEAST_CLEARANCE),
                       .tally = tally};
  list_walls(&judge, scene->ground->walls, &judge.walls);
  list_walls(&judge, scene->ground->last, &judge.grown);
  list_rows(&judge, rows);
  bool passed = judge_sphere(&judge, random);
  RELEASE(&judge.walls);
  RELEASE(&judge.grown);
  RELEASE(&judge.open_lines);
  RELEASE(&judge.closed);
  RELEASE(&judge.of_rows);
  RELEASE(&judge.clear_points);
  RELEASE(&judge.path);
  return passed;
}
