// Locating, snapping, sites and gaps on a sphere, against trying every wall and every site. The maps are
// islands that lie apart, with their centres, vertices and walls on seams, on the cube's corners, on the
// poles and on 180 degrees. Last come bounds on the work.
#include "core/geometry/degrees.h"
#include "test/core/support/support.h"

#include <stdio.h>

#define ISLANDS 10
#define MOST_VERTICES 9
#define SITES 24
// In steps: how far rounding, and keeping off the seams, may move a wall and a point together.
#define SLACK 7.0

typedef struct {
  Vector3 centre, vertex[MOST_VERTICES + 1]; // anticlockwise, and the first again
  double radius;                             // an angle
  int count;
} Island;

// The radius is the half-side, so that distances are in steps.
typedef struct {
  SceneOptions options;
  Counters counters;
  uint64_t work_before;
  Scene *scene;
  Sites *sites;
  IdArray ids;
  NeighbourArray neighbours;
  GapRecordArray gaps;
  Random random;
  Island islands[ISLANDS];
  int64_t faces[ISLANDS + 1]; // the number seen in each island, and then in the sea; or 0
} World;

// ---- Geometry, on unit vectors

static double radius_of(const World *world) { return world->options.radius; }

static Vector3 unit_normal(Vector3 a, Vector3 b) {
  return vector3_unit(vector3_cross(a, vector3_sum(1, b, -1, a)));
}

static Vector3 foot_on_circle(Vector3 a, Vector3 b, Vector3 p) {
  Vector3 normal = unit_normal(a, b);
  return vector3_unit(vector3_sum(1, p, -vector3_dot(p, normal), normal));
}

static Vector3 nearest_on_arc(Vector3 a, Vector3 b, Vector3 p) {
  Vector3 normal = unit_normal(a, b);
  if (vector3_dot(vector3_cross(normal, a), p) > 0 && vector3_dot(vector3_cross(b, normal), p) > 0)
    return foot_on_circle(a, b, p);
  return vector3_angle(a, p) < vector3_angle(b, p) ? a : b;
}

static double shore_distance(const World *world, int number, Vector3 p) {
  const Island *island = &world->islands[number];
  double least = INFINITY;
  for (const Vector3 *v = island->vertex; v < island->vertex + island->count; v++)
    least = fmin(least, vector3_angle(nearest_on_arc(v[0], v[1], p), p));
  return least * radius_of(world);
}

static double any_shore_distance(const World *world, Vector3 p) {
  double least = INFINITY;
  for (int i = 0; i < ISLANDS; i++)
    least = fmin(least, shore_distance(world, i, p));
  return least;
}

static bool island_holds(const Island *island, Vector3 p) {
  double turned = 0;
  for (const Vector3 *v = island->vertex; v < island->vertex + island->count; v++) {
    Vector3 from = unit_normal(p, v[0]), to = unit_normal(p, v[1]);
    turned += atan2(vector3_dot(vector3_cross(from, to), p), vector3_dot(from, to));
  }
  return turned > FULL_TURN / 2;
}

// ISLANDS for the sea.
static int region_at(const World *world, Vector3 p) {
  int region = 0;
  while (region < ISLANDS && !island_holds(&world->islands[region], p))
    region++;
  return region;
}

static bool region_is_free(const World *world, int region) {
  FreeMode mode = world->options.free_mode;
  return mode == FREE_ALL || (mode == FREE_OUTSIDE) == (region == ISLANDS);
}

static double region_distance(const World *world, int region, Vector3 p) {
  return region_at(world, p) == region ? 0
         : region == ISLANDS           ? any_shore_distance(world, p)
                                       : shore_distance(world, region, p);
}

// ---- Maps and points

static double random_share(Random *random) { return (double)random_between(random, 0, 1 << 30) / (1 << 30); }

// Where the scene will take it to be.
static Vector3 as_rounded(const World *world, Vector3 v) {
  Surface surface = world->options.surface;
  return vector3_unit(vector3_of(atlas_lift(surface, atlas_from_degrees(surface, degrees_of_vector(v)))));
}

static Vector3 awkward_place(Random *random) {
  double axes[3];
  for (int i = 0; i < 3; i++)
    axes[i] = random_chance(random, 50) ? 1 : -1;
  int64_t kind = random_between(random, 0, 7), latitude = random_between(random, -POLE_STEPS, POLE_STEPS);
  if (kind < 3)
    return vector_at_degrees(
        (Point){kind ? HALF_TURN_STEPS : random_between(random, -HALF_TURN_STEPS, HALF_TURN_STEPS),
                kind == 2 ? POLE_STEPS * (int64_t)axes[0] : latitude});
  if (kind > 4) // on a seam, and not at its end
    axes[kind - 5] *= random_share(random);
  return vector3_unit((Vector3){axes[0], axes[1], axes[2]});
}

// A bearing of 0 is towards a corner of the cube, and so along the seam from any point of one.
static Vector3 away_from(Vector3 centre, double bearing, double angle) {
  Vector3 corner = {copysign(1, centre.x), copysign(1, centre.y), copysign(1, centre.z)};
  if (vector3_angle(centre, corner) < 1e-6)
    corner.x = -corner.x;
  Vector3 left = unit_normal(centre, corner), ahead = vector3_cross(left, centre);
  return vector3_sum(cos(angle), centre, sin(angle), vector3_sum(cos(bearing), ahead, sin(bearing), left));
}

// A star, or half of one. The straight side of a half goes through the centre, which may be a vertex.
static void shape_island(World *world, Island *island) {
  Random *random = &world->random;
  bool is_half = random_chance(random, 40);
  int rays = (int)random_between(random, 4, MOST_VERTICES - 1);
  double first = random_chance(random, 60) ? 0 : FULL_TURN * random_share(random);
  double apart = is_half ? FULL_TURN / 2 / (rays - 1) : FULL_TURN / rays;
  island->count = 0;
  for (int i = 0; i < rays; i++)
    island->vertex[island->count++] =
        as_rounded(world, away_from(island->centre, first + i * apart,
                                    island->radius * (0.3 + 0.7 * random_share(random))));
  if (is_half && random_chance(random, 50))
    island->vertex[island->count++] = as_rounded(world, island->centre);
  island->vertex[island->count] = island->vertex[0];
}

static bool lies_apart(const World *world, const Island *island) {
  for (const Island *other = world->islands; other < world->islands + ISLANDS; other++)
    if (other != island && other->count > 0 &&
        vector3_angle(other->centre, island->centre) < 1.05 * (other->radius + island->radius))
      return false;
  return true;
}

static void stage_ring(Scene *scene, int64_t id, const Vector3 *vertices, int count) {
  Shape shape = {0};
  begin_run(&shape, count > 2 ? RUN_SHELL : RUN_LINE);
  for (int i = 0; i < count; i++)
    add_point(&shape, degrees_of_vector(vertices[i]));
  must(scene_stage_row(scene, id, &shape));
  shape_free(&plain_host, &shape);
}

static void stage_island(World *world, int number) {
  Island *island = &world->islands[number];
  Random *random = &world->random;
  do {
    const Island *other = &world->islands[random_index(random, ISLANDS)];
    island->centre = other->count > 0 && other != island && random_chance(random, 30)
                         ? away_from(other->centre, FULL_TURN * random_share(random), 2 * other->radius)
                         : awkward_place(random);
    island->radius = random_chance(random, 70) ? 0.05 + 0.5 * random_share(random)
                                               : (double)random_between(random, 200, 900) / radius_of(world);
  } while (!lies_apart(world, island));
  shape_island(world, island);
  stage_ring(world->scene, number, island->vertex, island->count);
}

static void begin_empty(World *world, FreeMode mode, int64_t half_side, double snap) {
  *world = (World){.options = {.grid = DEGREE_GRID,
                               .free_mode = mode,
                               .snap = snap,
                               .surface = {half_side},
                               .radius = (double)half_side,
                               .has_arcs = true}};
  must(scene_create(&plain_host, &world->options, &world->counters, &world->scene));
  must(sites_create(&plain_host, &world->sites));
}

static void end_world(World *world) {
  scene_destroy(world->scene);
  sites_destroy(world->sites);
  RELEASE(&world->ids);
  RELEASE(&world->neighbours);
  RELEASE(&world->gaps);
}

static void begin_world(World *world, uint64_t seed) {
  int64_t half_side = seed % 2 ? MOST_HALF_SIDE : 1 << 16;
  begin_empty(world, (FreeMode)(seed % 3), half_side, seed % 5 < 2 ? 0 : (double)half_side / 5);
  world->random.state = seed;
  for (int i = 0; i < ISLANDS; i++)
    stage_island(world, i);
  must(scene_commit(world->scene));
}

static void move_an_island(World *world) {
  stage_island(world, (int)random_index(&world->random, ISLANDS));
  must(scene_commit(world->scene));
  for (int region = 0; region <= ISLANDS; region++)
    world->faces[region] = 0;
}

static Vector3 random_place(World *world) {
  Random *random = &world->random;
  const Island *island = &world->islands[random_index(random, ISLANDS)];
  const Vector3 *wall = &island->vertex[random_index(random, (size_t)island->count)];
  double share = random_share(random), bearing = FULL_TURN / 8 * (double)random_between(random, 0, 7);
  Vector3 choices[] = {awkward_place(random),
                       island->centre,
                       wall[0],
                       vector3_unit(vector3_sum(share, wall[0], 1 - share, wall[1])),
                       away_from(island->centre, bearing, share * 20 / radius_of(world)),
                       away_from(island->centre, bearing, share * island->radius),
                       away_from(island->centre, bearing + share, share * island->radius)};
  Vector3 place = choices[random_index(random, COUNT_OF(choices))];
  return as_rounded(world, vector3_sum(random_chance(random, 15) ? -1 : 1, place, 0, place));
}

// One that rounding leaves in no doubt about.
static Vector3 place_off_shore(World *world) {
  for (;;) {
    Vector3 place = random_place(world);
    if (any_shore_distance(world, place) > SLACK)
      return place;
  }
}

// ---- Points

static bool is_located(World *world, Vector3 p) {
  Location location;
  int region = region_at(world, p);
  REQUIRE_OK(scene_locate(world->scene, degrees_of_vector(p), &location, &world->ids));
  REQUIRE(location.kind == PLACE_FACE && location.free == region_is_free(world, region), "kind or freedom");
  world->faces[region] = world->faces[region] ? world->faces[region] : location.face;
  for (int other = 0; other <= ISLANDS; other++)
    REQUIRE(location.face > 0 && (world->faces[other] == location.face) == (other == region), "face number");
  REQUIRE_OK(scene_locate(world->scene, degrees_of_vector(p), NULL, &world->ids));
  REQUIRE(region == ISLANDS ? world->ids.count == 0 : world->ids.count == 1 && world->ids.at[0] == region,
          "the rows are wrong");
  return true;
}

// The point must also come back as free, and stay where it is.
static bool snap_is(World *world, Vector3 p, const Snap *snap, double expected) {
  Vector3 moved = as_rounded(world, vector_at_degrees(snap->point));
  REQUIRE(snap->found && fabs(snap->distance - expected) <= SLACK, "%.3f away, not %.3f", snap->distance,
          expected);
  REQUIRE(fabs(vector3_angle(p, moved) * radius_of(world) - snap->distance) <= 1,
          "the point is not that far");
  REQUIRE(expected == 0
              ? !snap->has_id
              : snap->has_id && snap->id < ISLANDS && shore_distance(world, (int)snap->id, moved) <= SLACK,
          "the id is wrong");
  Snap again;
  REQUIRE_OK(scene_snap(world->scene, snap->point, &again));
  REQUIRE(again.found && again.distance == 0 && point_equal(again.point, snap->point), "it moves again");
  return true;
}

static double free_distance(const World *world, Vector3 p) {
  return region_is_free(world, region_at(world, p)) ? 0 : any_shore_distance(world, p);
}

// The least that snap must let the ends move, for them to share a free region.
static double snap_needed(const World *world, const Vector3 ends[2]) {
  double least = INFINITY;
  for (int region = 0; region <= ISLANDS; region++) {
    double most = 0;
    for (int i = 0; i < 2; i++) {
      int own = region_at(world, ends[i]);
      most =
          fmax(most, own != region && region_is_free(world, own) ? INFINITY
                                                                 : region_distance(world, region, ends[i]));
    }
    least = region_is_free(world, region) ? fmin(least, most) : least;
  }
  return least;
}

static bool is_explained(World *world, const Vector3 ends[2]) {
  Explanation why;
  double needed = snap_needed(world, ends), snap = world->options.snap;
  REQUIRE_OK(scene_explain(world->scene, degrees_of_vector(ends[0]), degrees_of_vector(ends[1]), &why));
  REQUIRE((needed > 0 && fabs(needed - snap) <= SLACK) || why.has_path == (needed <= snap),
          "has_path is wrong");
  for (int i = 0; i < 2 && !why.has_path; i++)
    REQUIRE(fabs(why.ends[i].distance - free_distance(world, ends[i])) <= SLACK, "end %d's distance", i);
  int goal = region_at(world, ends[1]);
  return !why.toward.found || !region_is_free(world, goal) ||
         snap_is(world, ends[0], &why.toward, region_distance(world, goal, ends[0]));
}

static bool points_are_right(World *world) {
  Scene *scene = world->scene;
  for (int i = 0; i < 60; i++) {
    const Vector3 ends[2] = {place_off_shore(world), place_off_shore(world)};
    Point p = degrees_of_vector(ends[0]), q = degrees_of_vector(ends[1]);
    int goal = region_at(world, ends[1]);
    Snap snap, toward;
    REQUIRE(is_located(world, ends[0]), "locating " POINT, XY(p));
    REQUIRE_OK(scene_snap(scene, p, &snap));
    REQUIRE(snap_is(world, ends[0], &snap, free_distance(world, ends[0])), "snapping " POINT, XY(p));
    REQUIRE_OK(scene_snap_toward(scene, p, q, &toward));
    REQUIRE(!region_is_free(world, goal) ||
                snap_is(world, ends[0], &toward, region_distance(world, goal, ends[0])),
            "snapping " POINT " toward " POINT, XY(p), XY(q));
    REQUIRE(is_explained(world, ends), "explaining " POINT " to " POINT, XY(p), XY(q));
    if (i % 20 == 19)
      move_an_island(world);
  }
  return true;
}

// ---- Sites

static int compare_lengths(const void *a, const void *b) {
  return ORDER(*(const double *)a, *(const double *)b);
}

static bool lengths_agree(double a, double b) { return fabs(a - b) <= 1e-5 + 1e-12 * a; }

static bool nearest_are_right(World *world, const NearestQuery *query) {
  double by_id[SITES], sorted[SITES];
  Index count = 0;
  for (int id = 0; id < SITES; id++) {
    const Site *site = sites_find(world->sites, id);
    by_id[id] = -1;
    if (site && (!query->by_value || (site->value >= query->low && site->value <= query->high)))
      REQUIRE_OK(scene_distance(world->scene, query->from, site->point, &by_id[id]));
    if (by_id[id] >= 0 && by_id[id] <= query->max_distance)
      sorted[count++] = by_id[id];
  }
  sort_plainly(sorted, count, sizeof *sorted, compare_lengths);
  count = query->count < 0 ? count : (Index)lesser(count, query->count);
  REQUIRE_OK(sites_nearest(world->sites, world->scene, query, &world->neighbours));
  for (Index i = 0; i < world->neighbours.count && i < count; i++) {
    const Neighbour *found = &world->neighbours.at[i];
    REQUIRE(lengths_agree(found->distance, by_id[found->site.id]),
            "the site at " POINT " is %.6f away, not %.6f", XY(found->site.point), found->distance,
            by_id[found->site.id]);
    REQUIRE(point_equal(found->site.point, sites_find(world->sites, found->site.id)->point), "it has moved");
    by_id[found->site.id] = -1;
  }
  for (Index i = 0; i < world->neighbours.count && i < count; i++)
    REQUIRE(lengths_agree(world->neighbours.at[i].distance, sorted[i]), "one at %.6f is missed", sorted[i]);
  REQUIRE(world->neighbours.count == count, "%u are found, not %u", world->neighbours.count, count);
  return true;
}

static void put_site(World *world, int64_t id, Vector3 place) {
  must(sites_put(world->sites, &(Site){id, degrees_of_vector(place), (double)(id % 5)}));
}

static void note_fault(void *is_sound, const char *fault) { *(bool *)is_sound = fail("%s", fault); }

static bool sites_are_right(World *world) {
  Random *random = &world->random;
  for (int id = 0; id < SITES; id++)
    put_site(world, id, random_place(world));
  for (int i = 0; i < 12; i++) {
    Vector3 from = random_place(world);
    NearestQuery query = {degrees_of_vector(from),
                          i % 3 ? -1 : random_between(random, 1, 5),
                          i % 4 ? INFINITY : 1.9 * radius_of(world),
                          i % 5 == 0,
                          1,
                          3};
    put_site(world, random_index(random, SITES), vector3_sum(i % 2 ? -1 : 1, from, 0, from));
    sites_remove(world->sites, random_index(random, SITES));
    REQUIRE(nearest_are_right(world, &query), "from " POINT, XY(query.from));
    if (i % 6 < 5)
      continue;
    bool is_sound = true;
    REQUIRE_OK(sites_check(world->sites, world->scene, note_fault, &is_sound));
    REQUIRE(is_sound, "the sites are not sound");
    move_an_island(world);
  }
  return true;
}

// ---- Gaps

// How a line from a vertex fares as a gap. Rounding leaves some in doubt.
typedef enum { NO_GAP, MAYBE_GAP, GAP } Verdict;

static Verdict lesser_verdict(Verdict verdict, double margin, double error) {
  return (Verdict)lesser(verdict, margin < -error ? NO_GAP : margin > error ? GAP : MAYBE_GAP);
}

// Whether the island's walls at that vertex are at a right angle or more from the goal.
static Verdict vertex_faces(const World *world, const Island *island, int i, Vector3 goal) {
  Vector3 at = island->vertex[i],
          ends[2] = {island->vertex[i + 1], island->vertex[(i ? i : island->count) - 1]};
  Verdict verdict = GAP;
  for (int k = 0; k < 2; k++)
    verdict = lesser_verdict(verdict, -vector3_dot(unit_normal(at, ends[k]), unit_normal(at, goal)),
                             SLACK / radius_of(world) *
                                 (1 / sin(vector3_angle(at, ends[k])) + 1 / sin(vector3_angle(at, goal))));
  return verdict;
}

// The walls that the line starts or ends on are left out. One that it ends too near leaves it in doubt.
static Verdict line_is_clear(const World *world, Vector3 from, Vector3 to) {
  Vector3 normal = unit_normal(from, to), middle = vector3_unit(vector3_sum(1, from, 1, to));
  double error = SLACK / radius_of(world) / cos(vector3_angle(from, to) / 2);
  Verdict verdict = GAP;
  for (const Island *island = world->islands; island < world->islands + ISLANDS; island++)
    for (const Vector3 *v = island->vertex; v < island->vertex + island->count; v++) {
      double to_ends = fmin(vector3_angle(nearest_on_arc(v[0], v[1], from), from),
                            vector3_angle(nearest_on_arc(v[0], v[1], to), to));
      if (to_ends < 1e-13)
        continue;
      double apart = fmin(to_ends, fmin(vector3_angle(nearest_on_arc(from, to, v[0]), v[0]),
                                        vector3_angle(nearest_on_arc(from, to, v[1]), v[1])));
      double before = vector3_dot(normal, v[0]), after = vector3_dot(normal, v[1]);
      bool crosses = before * after < 0 && vector3_angle(vector3_sum(fabs(after), v[0], fabs(before), v[1]),
                                                         middle) < vector3_angle(from, middle);
      verdict = lesser_verdict(verdict, crosses ? -apart : apart, error);
    }
  return verdict == GAP && !region_is_free(world, region_at(world, middle)) ? NO_GAP : verdict;
}

static bool gap_joins(const World *world, const GapRecord *gap, Vector3 from, Vector3 to, double slack) {
  return vector3_angle(as_rounded(world, vector_at_degrees(gap->from)), from) * radius_of(world) <= 1 &&
         vector3_angle(as_rounded(world, vector_at_degrees(gap->to)), to) * radius_of(world) <= slack;
}

typedef struct {
  double width;
  bool *is_justified; // by gap
} GapJudge;

static int64_t gaps_met;

// Rounding turns a wall a little, and that moves the foot on it by so many `slack` steps.
static bool judge_line(const World *world, GapJudge *judge, Vector3 from, Vector3 to, const int ids[2],
                       Verdict verdict, double slack) {
  double width = vector3_angle(from, to) * radius_of(world);
  verdict = lesser_verdict(verdict, judge->width - width, SLACK);
  verdict = verdict == NO_GAP ? NO_GAP : (Verdict)lesser(verdict, line_is_clear(world, from, to));
  int listed = 0;
  for (Index i = 0; i < world->gaps.count && verdict != NO_GAP; i++) {
    const GapRecord *gap = &world->gaps.at[i];
    bool is_forward = gap_joins(world, gap, from, to, slack);
    if ((is_forward || (gap_joins(world, gap, to, from, 1) && point_less(gap->from, gap->to))) &&
        fabs(gap->width - width) <= SLACK && gap->from_id == ids[!is_forward] &&
        gap->to_id == ids[is_forward]) {
      judge->is_justified[i] = true;
      listed++;
    }
  }
  gaps_met += verdict == GAP;
  REQUIRE(verdict != GAP || listed == 1, "the gap from " POINT " to " POINT " is listed %d times",
          XY(degrees_of_vector(from)), XY(degrees_of_vector(to)), listed);
  return true;
}

static bool judge_from_vertex(const World *world, GapJudge *judge, int number, int vertex) {
  const Island *own = &world->islands[number];
  Vector3 from = own->vertex[vertex];
  for (int other = 0; other < ISLANDS; other++) {
    const Island *island = &world->islands[other];
    const int ids[2] = {number, other};
    for (int i = 0; i < island->count; i++) {
      Vector3 a = island->vertex[i], b = island->vertex[i + 1];
      if (other == number && i == vertex)
        continue;
      Verdict facing =
          (Verdict)lesser(vertex_faces(world, own, vertex, a), vertex_faces(world, island, i, from));
      REQUIRE(judge_line(world, judge, from, a, ids, facing, 1), "between vertices");
      if (other == number && (i + 1) % island->count == vertex)
        continue;
      Vector3 foot = foot_on_circle(a, b, from), normal = unit_normal(a, b);
      double slack = SLACK * (1 + tan(vector3_angle(from, foot)) / fmin(vector3_angle(a, b) / 20, 1));
      facing = lesser_verdict(
          vertex_faces(world, own, vertex, foot),
          fmin(vector3_dot(vector3_cross(normal, a), foot), vector3_dot(vector3_cross(b, normal), foot)),
          slack / radius_of(world));
      REQUIRE(judge_line(world, judge, from, foot, ids, facing, slack), "to a wall");
    }
  }
  return true;
}

static bool gaps_are_right(World *world) {
  GapJudge judge = {random_chance(&world->random, 50) ? INFINITY : radius_of(world) / 2, NULL};
  REQUIRE_OK(scene_gaps(world->scene, judge.width, &world->gaps));
  judge.is_justified = host_allocate_zeroed(&plain_host, world->gaps.count + 1, sizeof(bool));
  bool passed = true;
  for (int number = 0; number < ISLANDS; number++)
    for (int vertex = 0; vertex < world->islands[number].count && passed; vertex++)
      passed = judge_from_vertex(world, &judge, number, vertex);
  for (Index i = 0; i < world->gaps.count && passed; i++) {
    const GapRecord *gap = &world->gaps.at[i];
    passed = (judge.is_justified[i] && (i == 0 || gap[-1].width <= gap->width)) ||
             fail("the line from " POINT " to " POINT " is no gap, or is out of order", XY(gap->from),
                  XY(gap->to));
  }
  host_release(&plain_host, judge.is_justified);
  return passed;
}

// ---- Work. Each bound is far below what it would take to pass every wall.

#define CROWD 1500
#define CROWD_RADIUS 0.3
#define MOST_WORK 800
#define MOST_WORK_TO_LOCATE 80

static const Vector3 CUBE_CORNER = {0.57735026918962576, 0.57735026918962576, 0.57735026918962576};

// Evenly spread around a corner of the cube.
static Vector3 crowd_place(int number) {
  return away_from(CUBE_CORNER, 2.4 * number, CROWD_RADIUS * sqrt((double)number / CROWD));
}

static void begin_crowd(World *world, FreeMode mode) {
  begin_empty(world, mode, MOST_HALF_SIDE, MOST_HALF_SIDE);
  for (int i = 0; i < CROWD; i++) {
    Vector3 corners[3];
    for (int k = 0; k < 3; k++)
      corners[k] = away_from(crowd_place(i), i + 2 * k, 0.003);
    stage_ring(world->scene, i, corners, 3);
  }
  must(scene_commit(world->scene));
}

// For each of so many queries, since the last call.
static bool work_is_local(World *world, int queries, const char *what) {
  uint64_t work = (counters_work(&world->counters) - world->work_before) / (uint64_t)queries;
  world->work_before = counters_work(&world->counters);
  REQUIRE(work <= MOST_WORK, "%s takes %llu steps", what, (unsigned long long)work);
  return true;
}

static bool snaps_are_local(World *world, const char *what, Vector3 centre, double angle, const Point *goal) {
  Snap snap;
  world->work_before = counters_work(&world->counters);
  for (int i = 0; i < 20; i++) {
    Point point = degrees_of_vector(away_from(centre, i, angle));
    REQUIRE_OK(goal ? scene_snap_toward(world->scene, point, *goal, &snap)
                    : scene_snap(world->scene, point, &snap));
    REQUIRE(snap.found && snap.distance > 0, "%s does not move it", what);
  }
  return work_is_local(world, 20, what);
}

static bool snapping_is_local(World *world) {
  begin_crowd(world, FREE_INSIDE);
  Point goal = degrees_of_vector(CUBE_CORNER); // its island lies in three charts
  return snaps_are_local(world, "a snap near by", CUBE_CORNER, 0.004, NULL) &&
         snaps_are_local(world, "a snap from afar", CUBE_CORNER, 1.5, NULL) &&
         snaps_are_local(world, "a snap from near the antipode", CUBE_CORNER, 3, NULL) &&
         snaps_are_local(world, "a snap to a small face", CUBE_CORNER, 1, &goal);
}

// Their boxes all overlap.
static void begin_long_walls(World *world) {
  begin_empty(world, FREE_INSIDE, MOST_HALF_SIDE, 0);
  for (int i = 0; i < CROWD; i++) {
    Vector3 corners[3];
    for (int k = 0; k < 3; k++)
      corners[k] = (Vector3){1, (k ? 0.4 : -0.4) + 2e-4 * i + (k == 2) * 1e-6, k ? 0.9 : 0.1};
    stage_ring(world->scene, i, corners, 3);
  }
  must(scene_commit(world->scene));
}

static bool long_walls_are_passed_over(World *world) {
  begin_long_walls(world);
  return snaps_are_local(world, "a snap among long walls", vector3_unit((Vector3){1, 0.15, 0.5}), 0.01, NULL);
}

// Hints are of little use there, so the rows must get their index of edges.
static bool locating_is_local(World *world) {
  const int points = 4000;
  begin_long_walls(world);
  for (int i = 0; i < 2 * points; i++) {
    Point point = degrees_of_vector((Vector3){1, 0.3 * random_share(&world->random), 0.5});
    if (i == points)
      world->work_before = counters_work(&world->counters);
    REQUIRE_OK(scene_locate(world->scene, point, NULL, &world->ids));
  }
  uint64_t work = (counters_work(&world->counters) - world->work_before) / (uint64_t)points;
  REQUIRE(work <= MOST_WORK_TO_LOCATE, "a location takes %llu steps", (unsigned long long)work);
  return true;
}

static bool sites_and_gaps_are_local(World *world) {
  begin_crowd(world, FREE_OUTSIDE);
  for (int i = 0; i < CROWD; i++)
    put_site(world, i, away_from(crowd_place(i), i, 0.004));
  for (int i = 0; i <= 20; i++) {
    NearestQuery query = {degrees_of_vector(away_from(CUBE_CORNER, i, 0.005)), 2, INFINITY, false, 0, 0};
    REQUIRE_OK(sites_nearest(world->sites, world->scene, &query, &world->neighbours));
    REQUIRE(world->neighbours.count == 2, "sites are missed");
    if (i == 0) // which placed the sites
      world->work_before = counters_work(&world->counters);
  }
  REQUIRE(work_is_local(world, 20, "a search for sites"), "among islands");
  REQUIRE_OK(scene_gaps(world->scene, 0.01 * radius_of(world), &world->gaps));
  REQUIRE(world->gaps.count > CROWD / 10, "gaps are missed");
  return work_is_local(world, 3 * CROWD, "a corner's look for gaps");
}

static void try_work(const char *name, bool (*is_local)(World *)) {
  World world;
  if (!case_wanted(name))
    return;
  report_case(name, is_local(&world));
  end_world(&world);
}

static bool holds_on_random_maps(bool (*holds)(World *), int64_t maps) {
  for (int64_t i = 0; i < (is_brief() ? maps / 5 : maps * rounds()); i++) {
    World world;
    uint64_t seed = first_seed() + (uint64_t)i;
    begin_world(&world, seed);
    bool passed = holds(&world);
    end_world(&world);
    REQUIRE(passed, "seed %llu", (unsigned long long)seed);
  }
  return true;
}

int main(void) {
  if (case_wanted("points"))
    report_case("points", holds_on_random_maps(points_are_right, 90));
  if (case_wanted("sites"))
    report_case("sites", holds_on_random_maps(sites_are_right, 60));
  if (case_wanted("gaps"))
    report_case("gaps", holds_on_random_maps(gaps_are_right, 60) && (gaps_met > 100 || fail("too few gaps")));
  try_work("work-of-snapping", snapping_is_local);
  try_work("work-among-long-walls", long_walls_are_passed_over);
  try_work("work-of-locating", locating_is_local);
  try_work("work-of-sites-and-gaps", sites_and_gaps_are_local);
  return exit_status();
}
