// Every distance here is the least over all walls, or over all of a row's segments.
#include "test/core/judge/grown.h"

#include "test/core/oracle/exact.h"
#include "test/core/support/maps.h"

#include <stdlib.h>

// The promise: the ground is blocked out to the clearance, and free from this many times it, within the
// slack.
// A clearance of under a step counts as one.
#define MOST_GROWTH 1.01
#define SLACK 2
// From an open line to the corners of its strip; and from a row to a wall that is welded to it.
#define STRIP_EXTENT 10
#define WELD_EXTENT 4
// The sides of a wedge may be rounded together where it is under a step wide. This allows for a sharp one.
#define LONGEST_TIP 1000
#define POINTS_TRIED 60
#define PATHS_TRIED 4

typedef struct {
  const Script *rows;
  double clearance, outer;
  Scene *scene, *plain;
  EdgeRecordArray grown, walls;
  FaceRecordArray faces;
  Shape rings;
  IdArray ids;
  WaypointArray path;
  PointArray clear_points;
  GrownTally *tally;
} GrownJudge;

// From p, moved by half of `shift`, to the segment.
static double distance_from(Point p, Point shift, Point a, Point b) {
  long double x = (long double)(p.x - a.x) + (long double)shift.x / 2, dx = (long double)(b.x - a.x);
  long double y = (long double)(p.y - a.y) + (long double)shift.y / 2, dy = (long double)(b.y - a.y);
  long double along = dx == 0 && dy == 0 ? 0 : (x * dx + y * dy) / (dx * dx + dy * dy);
  along = along < 0 ? 0 : along > 1 ? 1 : along;
  x -= along * dx;
  y -= along * dy;
  return sqrt((double)(x * x + y * y));
}

static const Point UNMOVED = {0, 0};

static Point way_between(Point a, Point b) { return (Point){b.x - a.x, b.y - a.y}; }

static int side_of_line(Point a, Point b, Point p) {
  Wide area = (Wide)(b.x - a.x) * (p.y - a.y) - (Wide)(b.y - a.y) * (p.x - a.x);
  return ORDER(area, 0);
}

static double distance_between(Point a, Point b, Point c, Point d) {
  if (side_of_line(a, b, c) * side_of_line(a, b, d) < 0 && side_of_line(c, d, a) * side_of_line(c, d, b) < 0)
    return 0;
  return fmin(fmin(distance_from(a, UNMOVED, c, d), distance_from(b, UNMOVED, c, d)),
              fmin(distance_from(c, UNMOVED, a, b), distance_from(d, UNMOVED, a, b)));
}

static double distance_to_walls(const GrownJudge *judge, Point p, Point shift) {
  double least = INFINITY;
  for (Index i = 0; i < judge->walls.count; i++)
    least = fmin(least, distance_from(p, shift, judge->walls.at[i].from, judge->walls.at[i].to));
  return least;
}

static double segment_to_walls(const GrownJudge *judge, Point a, Point b) {
  double least = INFINITY;
  for (Index i = 0; i < judge->walls.count; i++)
    least = fmin(least, distance_between(a, b, judge->walls.at[i].from, judge->walls.at[i].to));
  return least;
}

typedef enum { OF_ROW, OF_OPEN_LINES, OF_CLOSED_ROWS } RowChoice;

static double segment_to_rows(const GrownJudge *judge, Point a, Point b, RowChoice choice, int64_t id) {
  double least = INFINITY;
  for (Index i = 0; i < judge->rows->steps.count; i++) {
    const Shape *shape = &judge->rows->steps.at[i].shape;
    if (choice == OF_ROW ? judge->rows->steps.at[i].number != id
                         : shape->role != (choice == OF_OPEN_LINES ? ROLE_OPEN : ROLE_CLOSED))
      continue;
    for (const Run *run = shape->runs.at; run && run < shape->runs.at + shape->runs.count; run++) {
      const Point *points = shape->points.at + run->first;
      for (Index j = run->kind == RUN_LINE;
           j < run->count && (run->kind == RUN_LINE || choice != OF_OPEN_LINES); j++) {
        Point before = points[(j + run->count - 1) % run->count];
        if (before.x != points[j].x || before.y != points[j].y)
          least = fmin(least, distance_between(a, b, before, points[j]));
      }
    }
  }
  return least;
}

static bool is_near_open_line(const GrownJudge *judge, Point a, Point b) {
  return segment_to_rows(judge, a, b, OF_OPEN_LINES, 0) <= STRIP_EXTENT + SLACK;
}

static bool face_is_free(const GrownJudge *judge, int64_t face) {
  for (Index i = 0; i < judge->faces.count; i++)
    if (judge->faces.at[i].face == face)
      return judge->faces.at[i].free;
  return false;
}

static bool parts_the_ground(const GrownJudge *judge, const EdgeRecord *edge) {
  return face_is_free(judge, edge->left_face) != face_is_free(judge, edge->right_face);
}

static bool judge_grown_wall(const GrownJudge *judge, const EdgeRecord *edge, bool is_coarse) {
  Point a = edge->from, b = edge->to;
  double nearest = segment_to_walls(judge, a, b),
         farthest = fmax(distance_to_walls(judge, a, way_between(a, b)),
                         fmax(distance_to_walls(judge, a, UNMOVED), distance_to_walls(judge, b, UNMOVED)));
  double to_row = segment_to_rows(judge, a, b, OF_ROW, edge->id);
  bool is_at_strip = is_near_open_line(judge, a, b);
  bool is_tip = distance_from(a, UNMOVED, b, b) <= LONGEST_TIP;
  REQUIRE(is_at_strip || nearest >= judge->clearance - SLACK, "it is only %.2f from a wall", nearest);
  REQUIRE(farthest <= judge->outer + SLACK, "it is %.2f from all walls", farthest);
  REQUIRE(to_row <= judge->outer + STRIP_EXTENT + WELD_EXTENT, "it is %.2f from row %d", to_row,
          (int)edge->id);
  REQUIRE(is_at_strip || judge->clearance <= SLACK || !face_is_free(judge, edge->left_face) ||
              !face_is_free(judge, edge->right_face),
          "it is free on both sides");
  REQUIRE(!is_coarse || is_at_strip || is_tip || parts_the_ground(judge, edge),
          "it has the same ground on both sides");
  return true;
}

// By the parity of the walls above the point, so that being near one does not count as being on it.
static bool is_free_by_listing(const GrownJudge *judge, Point p) {
  bool is_free = face_is_free(judge, 0);
  for (Index i = 0; i < judge->grown.count; i++) {
    const EdgeRecord *edge = &judge->grown.at[i];
    if (edge->from.x <= p.x && p.x < edge->to.x && side_of_line(edge->from, edge->to, p) < 0)
      is_free ^= parts_the_ground(judge, edge);
  }
  return is_free;
}

static bool judge_band_row(GrownJudge *judge, Point p, double distance) {
  RayHit hit;
  REQUIRE_OK(scene_ray_shoot(judge->scene, p, (Point){1, 0}, INFINITY, &hit));
  REQUIRE(hit.found && hit.distance == 0 && hit.has_id, "a ray from it names no row");
  double to_row = segment_to_rows(judge, p, p, OF_ROW, hit.id);
  REQUIRE(to_row <= distance + STRIP_EXTENT + WELD_EXTENT,
          "a ray names row %d, which is %.1f away and not %.1f", (int)hit.id, to_row, distance);
  return true;
}

static bool judge_on_open_line(GrownJudge *judge, Point p, double distance, bool is_free, bool is_in_face) {
  double to_closed = segment_to_rows(judge, p, p, OF_CLOSED_ROWS, 0);
  if (to_closed > judge->outer + SLACK) {
    judge->tally->on_open_line++;
    REQUIRE(is_free, "it is on an open line, and not free");
  } else if (fmax(to_closed, distance) < judge->clearance - SLACK) {
    judge->tally->near_closed_row++;
    REQUIRE(!is_free, "it is free, %.2f from a closed row", to_closed);
    return !is_in_face || judge_band_row(judge, p, to_closed);
  }
  return true;
}

// `is_on_open_line` says that the point is well within a strip.
static bool judge_grown_point(GrownJudge *judge, Point p, bool is_on_open_line) {
  Location before, after;
  double distance = distance_to_walls(judge, p, UNMOVED);
  bool is_free = is_free_by_listing(judge, p);
  REQUIRE_OK(scene_locate(judge->plain, p, &before, &judge->ids));
  REQUIRE_OK(scene_locate(judge->scene, p, &after, &judge->ids));
  REQUIRE(after.kind != PLACE_FACE || after.free == is_free, "the listings and its location differ");
  if (before.kind == PLACE_FACE && !before.free) {
    REQUIRE(!is_free, "it was not free, and now is");
  } else if (distance > judge->outer + SLACK) {
    judge->tally->clear++;
    PUSH(&judge->clear_points, p);
    REQUIRE(is_free, "it is not free, %.2f from the walls", distance);
  } else if (is_on_open_line && distance > 2 * SLACK) {
    return judge_on_open_line(judge, p, distance, is_free, after.kind == PLACE_FACE);
  } else if (distance < judge->clearance - SLACK && !is_near_open_line(judge, p, p)) {
    judge->tally->in_band++;
    REQUIRE(!is_free, "it is free, %.2f from a wall", distance);
    return after.kind != PLACE_FACE || judge_band_row(judge, p, distance);
  }
  return true;
}

static Point point_between(Point a, Point b, double share) {
  return (Point){a.x + llround((double)(b.x - a.x) * share), a.y + llround((double)(b.y - a.y) * share)};
}

static double random_share(Random *random) { return (double)random_between(random, 0, 1000) / 1000; }

// Most are just inside or just outside the slack, from some point of a wall.
static Point point_near_wall(const GrownJudge *judge, Random *random) {
  const EdgeRecord *wall = &judge->walls.at[random_index(random, judge->walls.count)];
  Point foot = point_between(wall->from, wall->to, fmin(1, fmax(0, 2 * random_share(random) - 0.5)));
  double angle = random_chance(random, 50)
                     ? 6.283 * random_share(random)
                     : atan2((double)(wall->to.x - wall->from.x), (double)(wall->from.y - wall->to.y));
  double radii[] = {judge->clearance - SLACK - 1, judge->outer + SLACK + 1,
                    3 * (judge->outer + SLACK) * random_share(random)};
  double radius = radii[random_index(random, COUNT_OF(radii))] * (random_chance(random, 50) ? 1 : -1);
  return plus(foot, (Point){llround(radius * cos(angle)), llround(radius * sin(angle))});
}

static bool judge_points_near_walls(GrownJudge *judge, Random *random) {
  for (int i = 0; i < POINTS_TRIED && judge->walls.count > 0; i++) {
    Point p = point_near_wall(judge, random);
    REQUIRE(llabs(p.x) > GRID_RANGE || llabs(p.y) > GRID_RANGE || judge_grown_point(judge, p, false),
            "at " POINT, XY(p));
  }
  return true;
}

static bool judge_open_lines(GrownJudge *judge, Random *random) {
  for (Index i = 0; i < judge->rows->steps.count; i++) {
    const Shape *shape = &judge->rows->steps.at[i].shape;
    bool is_open_line =
        shape->role == ROLE_OPEN && shape->runs.count == 1 && shape->runs.at[0].kind == RUN_LINE;
    for (Index j = 0; is_open_line && j < 8 * (shape->points.count - 1); j++) {
      Point a = shape->points.at[j / 8], b = shape->points.at[j / 8 + 1],
            p = point_between(a, b, random_share(random));
      if (fmin(distance_from(p, UNMOVED, a, a), distance_from(p, UNMOVED, b, b)) > 2 * SLACK)
        REQUIRE(judge_grown_point(judge, p, true), "at " POINT, XY(p));
    }
  }
  return true;
}

static bool judge_grown_path(GrownJudge *judge, Point from, Point to) {
  double distance, before;
  REQUIRE_OK(scene_path(judge->scene, from, to, &judge->path));
  REQUIRE_OK(scene_distance(judge->plain, from, to, &before));
  bool is_plain_to_see = segment_to_walls(judge, from, to) > judge->outer + SLACK;
  REQUIRE(judge->path.count > 0 || !is_plain_to_see, "there is none, though the straight one is clear");
  if (judge->path.count == 0)
    return true;
  judge->tally->paths += judge->path.count > 2;
  distance = judge->path.at[judge->path.count - 1].distance;
  REQUIRE(before >= 0 && distance >= before * (1 - 1e-12) - 4 * SLACK, "it takes %g, and took %g", distance,
          before);
  for (Index i = 1; i < judge->path.count; i++) {
    Point a = judge->path.at[i - 1].point, b = judge->path.at[i].point;
    double kept = segment_to_walls(judge, a, b);
    // Its ends may count as on a wall that is SLACK away.
    double least = judge->clearance - (i == 1 || i + 1 == judge->path.count ? 2 * SLACK : SLACK);
    REQUIRE(kept >= least || is_near_open_line(judge, a, b), "it comes within %.2f of a wall", kept);
  }
  return true;
}

static bool judge_all(GrownJudge *judge, bool is_coarse, Random *random) {
  REQUIRE_OK(stage_and_commit(judge->plain, judge->rows));
  REQUIRE_OK(scene_edges(judge->plain, &judge->walls));
  REQUIRE_OK(scene_edges(judge->scene, &judge->grown));
  REQUIRE_OK(scene_faces(judge->scene, &judge->faces, &judge->rings));
  for (const EdgeRecord *edge = judge->grown.at; edge && edge < judge->grown.at + judge->grown.count; edge++)
    REQUIRE(judge_grown_wall(judge, edge, is_coarse), "the wall " POINT POINT, XY(edge->from), XY(edge->to));
  if (!judge_points_near_walls(judge, random) || !judge_open_lines(judge, random))
    return false;
  for (int i = 0; i < PATHS_TRIED && judge->clear_points.count > 0; i++) {
    Point from = judge->clear_points.at[random_index(random, judge->clear_points.count)];
    Point to = judge->clear_points.at[random_index(random, judge->clear_points.count)];
    REQUIRE(judge_grown_path(judge, from, to), "the path " POINT POINT, XY(from), XY(to));
  }
  return true;
}

bool judge_grown(Scene *scene, const Script *rows, bool is_coarse, Random *random, GrownTally *tally) {
  SceneOptions options = rows->options;
  GrownJudge judge = {.rows = rows,
                      .clearance = options.clearance,
                      .outer = MOST_GROWTH * fmax(options.clearance, 1),
                      .scene = scene,
                      .tally = tally};
  Counters counters = {0};
  options.clearance = 0;
  must(scene_create(&plain_host, &options, &counters, &judge.plain));
  bool passed = judge_all(&judge, is_coarse, random);
  scene_destroy(judge.plain);
  RELEASE(&judge.grown);
  RELEASE(&judge.walls);
  RELEASE(&judge.faces);
  RELEASE(&judge.ids);
  RELEASE(&judge.path);
  RELEASE(&judge.clear_points);
  shape_free(&plain_host, &judge.rings);
  return passed;
}

static int compare_walls(const void *one, const void *other) {
  const EdgeRecord *a = one, *b = other;
  int64_t first[] = {a->from.x, a->from.y, a->to.x, a->to.y, a->id},
          second[] = {b->from.x, b->from.y, b->to.x, b->to.y, b->id};
  for (size_t i = 0; i < COUNT_OF(first); i++)
    if (first[i] != second[i])
      return ORDER(first[i], second[i]);
  return 0;
}

bool scenes_have_same_walls(Scene *one, Scene *other) {
  EdgeRecordArray a = {0}, b = {0};
  must(scene_edges(one, &a));
  must(scene_edges(other, &b));
  SORT(&a, compare_walls);
  SORT(&b, compare_walls);
  bool is_same = a.count == b.count || fail("%d walls, and not %d", (int)a.count, (int)b.count);
  for (Index i = 0; i < a.count && is_same; i++)
    is_same =
        compare_walls(&a.at[i], &b.at[i]) == 0 || fail("the wall from " POINT " differs", XY(a.at[i].from));
  RELEASE(&a);
  RELEASE(&b);
  return is_same;
}
