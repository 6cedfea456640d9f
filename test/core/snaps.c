// The option snap, scene_snap_toward and scene_explain, on seeded random maps under edits.
//
// The judge is a brute force over the walls that a scene without snap lists. That scene is built afresh after
// each edit. So is one with snap, from the rows in reverse, which must move every point to the same place.
// Some runs refuse each allocation of each query in turn, and some interrupt it at each poll.
#include "test/core/judge/trial.h"
#include "test/core/support/generate.h"

#include <stdlib.h>

typedef enum { NO_FAULTS, REFUSED_MEMORY, INTERRUPTS } FaultKind;

typedef struct {
  SceneOptions options;
  double snap; // in steps
  FaultKind faults;
  Watch watch;
  Host host;
  Counters counters;
  Scene *scene, *fresh, *plain;
  Sites *sites;
  bool is_committed;
  ModelRowArray rows;
  ARRAY(Site) placed;
  EdgeRecordArray walls;     // of `plain`
  ARRAY(uint8_t) is_free;    // by its face numbers
  LengthArray moves[2];      // likewise
  WaypointArray path, other; // the first is the host's
  NeighbourArray neighbours; // the host's
} SnapTrial;

// What the runs have met, so that none can pass for lack of cases.
static int64_t moved_paths, passed_nearer_faces, moved_sites, faults_met;

static bool strikes_again(SnapTrial *trial, int64_t turn, Status status) {
  Watch *watch = &trial->watch;
  bool again = turn == 0 || status == (trial->faults == INTERRUPTS ? STATUS_INTERRUPTED : STATUS_NO_MEMORY);
  faults_met += again && turn > 0;
  watch->refuse_from = watch->refuse_to =
      again && trial->faults == REFUSED_MEMORY ? watch->allocations + turn + 1 : 0;
  watch->interrupt_from = again && trial->faults == INTERRUPTS ? watch->polls + turn + 1 : 0;
  return again;
}

// Asks the scene under test until no fault strikes.
#define ASK(trial, call)                                                                                     \
  do {                                                                                                       \
    Status asked = STATUS_OK;                                                                                \
    for (int64_t turn = 0; strikes_again(trial, turn, asked); turn++)                                        \
      asked = (call);                                                                                        \
    REQUIRE(asked == STATUS_OK, "status %d from %s", (int)asked, #call);                                     \
  } while (0)

// ---- The brute force

// Where a point counts as being: at a vertex, on a wall, or else in a face.
typedef struct {
  Point point;
  bool is_vertex;
  const EdgeRecord *wall;
  int64_t face;
  bool is_free;
} Standing;

static bool wall_is_lesser(const EdgeRecord *a, const EdgeRecord *b) {
  return same(a->from, b->from) ? order_of(a->to, b->to) < 0 : order_of(a->from, b->from) < 0;
}

static Standing standing_of(const SnapTrial *trial, Point point) {
  Location location;
  IdArray ids = {0};
  must(scene_locate(trial->plain, point, &location, &ids));
  RELEASE(&ids);
  Standing standing = {point, false, NULL, location.face, location.free};
  Gap least = {CLOSE_STEPS, CLOSE_STEPS, 1};
  for (Index i = 0; location.kind == PLACE_VERTEX && i < 2 * trial->walls.count; i++) {
    Point vertex = i % 2 ? trial->walls.at[i / 2].to : trial->walls.at[i / 2].from;
    int order = gap_order(gap_to_point(point, vertex), least);
    if (order < 0 || (order == 0 && (!standing.is_vertex || order_of(vertex, standing.point) < 0))) {
      least = gap_to_point(point, vertex);
      standing.point = vertex;
      standing.is_vertex = true;
    }
  }
  for (Index i = 0; location.kind == PLACE_EDGE && i < trial->walls.count; i++) {
    const EdgeRecord *wall = &trial->walls.at[i];
    int order = gap_order(gap_to_segment(point, wall->from, wall->to), least);
    if (order < 0 || (order == 0 && (!standing.wall || wall_is_lesser(wall, standing.wall)))) {
      least = gap_to_segment(point, wall->from, wall->to);
      standing.wall = wall;
    }
  }
  return standing;
}

static bool bounds_face(const EdgeRecord *wall, int64_t face) {
  return wall->left_face == face || wall->right_face == face;
}

static bool stands_by(const Standing *standing, const EdgeRecord *wall) {
  return standing->is_vertex ? same(wall->from, standing->point) || same(wall->to, standing->point)
                             : wall == standing->wall;
}

static bool touches_face(const SnapTrial *trial, const Standing *standing, int64_t face) {
  bool touches = standing->face == face;
  for (Index i = 0; i < trial->walls.count; i++)
    touches |= stands_by(standing, &trial->walls.at[i]) && bounds_face(&trial->walls.at[i], face);
  return touches;
}

static double length_to_wall(Point point, const EdgeRecord *wall) {
  return gap_length(gap_to_segment(point, wall->from, wall->to));
}

// How far the point must move to each face, or INFINITY if it may not. Returns the least.
static double list_moves(const SnapTrial *trial, const Standing *standing, double limit, LengthArray *moves) {
  double least = INFINITY;
  for (moves->count = 0; moves->count < trial->is_free.count;)
    PUSH(moves, INFINITY);
  for (Index i = 0; i < 2 * trial->walls.count; i++) {
    const EdgeRecord *wall = &trial->walls.at[i / 2];
    int64_t face = i % 2 ? wall->left_face : wall->right_face;
    double move = stands_by(standing, wall) ? 0 : length_to_wall(standing->point, wall);
    if (trial->is_free.at[face] && (stands_by(standing, wall) || move <= limit * (1 + 1e-14))) {
      moves->at[face] = fmin(moves->at[face], move);
      least = fmin(least, move);
    }
  }
  if (standing->is_free)
    moves->at[standing->face] = least = 0;
  return least;
}

// Whether `moved` is the point's nearest in the face: rounded, or beside that if it counts as elsewhere.
static bool is_nearest_in_face(const SnapTrial *trial, const Standing *standing, int64_t face, double move,
                               Point moved) {
  if (touches_face(trial, standing, face))
    return same(moved, standing->point);
  Standing result = standing_of(trial, moved);
  bool fits = false;
  for (Index i = 0; i < trial->walls.count && !fits; i++) {
    const EdgeRecord *wall = &trial->walls.at[i];
    if (!bounds_face(wall, face) || !lengths_agree(length_to_wall(standing->point, wall), move, 0))
      continue;
    Spot spot = spot_nearest(standing->point, wall->from, wall->to);
    Standing rounded = standing_of(trial, spot_round(&spot));
    fits = touches_face(trial, &rounded, face) ? same(moved, rounded.point)
                                               : within_steps(moved, wall->from, wall->to, MOVED_SLACK + 1);
  }
  return fits && touches_face(trial, &result, face);
}

// Lists both ends' moves, and gives the least total.
static double least_total(SnapTrial *trial, const Standing ends[2], const double limits[2]) {
  double nearest = 0, total = INFINITY;
  for (int end = 0; end < 2; end++)
    nearest += list_moves(trial, &ends[end], limits[end], &trial->moves[end]);
  for (Index face = 0; face < trial->is_free.count; face++)
    total = fmin(total, trial->moves[0].at[face] + trial->moves[1].at[face]);
  passed_nearer_faces += isfinite(total) && total > nearest + 1;
  return total;
}

// Whether the first `count` ends were moved into a face that has the least total.
static bool moves_fit(const SnapTrial *trial, const Standing ends[2], double total, const Point *moved,
                      int count) {
  bool fits = false;
  for (Index face = 0; face < trial->is_free.count && !fits; face++) {
    fits = lengths_agree(trial->moves[0].at[face] + trial->moves[1].at[face], total, 0);
    for (int end = 0; end < count && fits; end++)
      fits = is_nearest_in_face(trial, &ends[end], face, trial->moves[end].at[face], moved[end]);
  }
  return fits;
}

static double limit_for(const SnapTrial *trial, const Standing *end) {
  return end->is_free ? -1 : trial->snap;
}

// ---- The judges

static bool path_has_ends(const WaypointArray *path, Point from, Point to) {
  return path->count >= 2 && same(path->at[0].point, from) && same(path->at[path->count - 1].point, to);
}

static bool judge_moved_path(SnapTrial *trial, Point from, Point to, const Point moved[2]) {
  double distance, expected, slack = MOVED_SLACK * trial->options.grid.step;
  bool visible, expected_visible;
  ASK(trial, scene_distance(trial->scene, from, to, &distance));
  ASK(trial, scene_visible(trial->scene, from, to, &visible));
  must(scene_distance(trial->plain, moved[0], moved[1], &expected));
  must(scene_visible(trial->plain, moved[0], moved[1], &expected_visible));
  REQUIRE(expected >= 0 && lengths_agree(distance, expected, slack), "distance %.17g, not %.17g", distance,
          expected);
  REQUIRE(visible == expected_visible && visible == (trial->path.count == 2), "visible is %d", visible);
  must(scene_path(trial->fresh, from, to, &trial->other));
  REQUIRE(path_has_ends(&trial->other, moved[0], moved[1]), "the ends depend on history");
  must(scene_path(trial->fresh, to, from, &trial->other));
  REQUIRE(path_has_ends(&trial->other, moved[1], moved[0]), "the ends depend on their order");
  return true;
}

static bool judge_explanation(SnapTrial *trial, const Point given[2], const Standing ends[2], bool has_path) {
  Explanation why;
  ASK(trial, scene_explain(trial->scene, given[0], given[1], &why));
  REQUIRE(why.has_path == has_path, "explained with has_path = %d", why.has_path);
  for (int end = 0; end < 2 && !has_path; end++) {
    double move = list_moves(trial, &ends[end], INFINITY, &trial->moves[0]);
    EndStanding kind = ends[end].is_free                   ? END_IS_FREE
                       : move <= trial->snap * (1 + 1e-14) ? END_IS_SNAPPED
                                                           : END_IS_STRANDED;
    REQUIRE(why.ends[end].kind == kind, "end %d is of kind %d, not %d", end, why.ends[end].kind, kind);
    Snap nearest; // which the lattice's judge vouches for
    must(scene_snap(trial->plain, given[end], &nearest));
    REQUIRE(why.ends[end].distance == (nearest.found ? nearest.distance : INFINITY),
            "end %d is not %.17g from free ground", end, why.ends[end].distance);
  }
  return true;
}

static bool judge_toward(SnapTrial *trial, const Point given[2], const Standing ends[2], bool has_path) {
  double limits[2] = {ends[0].is_free && has_path ? -1 : INFINITY, limit_for(trial, &ends[1])};
  double total = least_total(trial, ends, limits);
  Snap snap = {0}, again;
  ASK(trial, scene_snap_toward(trial->scene, given[0], given[1], &snap));
  must(scene_snap_toward(trial->fresh, given[0], given[1], &again));
  REQUIRE(snap.found == isfinite(total) && again.found == snap.found, "toward: found = %d", snap.found);
  if (!snap.found)
    return true;
  REQUIRE(moves_fit(trial, ends, total, &snap.point, 1), "toward: " POINT " is not nearest", XY(snap.point));
  REQUIRE(lengths_agree(snap.distance / trial->options.grid.step, span_of(snap.point, ends[0].point), 1),
          "toward: the distance is %.17g", snap.distance);
  REQUIRE(same(snap.point, again.point) && snap.distance == again.distance && snap.has_id == again.has_id &&
              (!snap.has_id || snap.id == again.id),
          "toward: it depends on history");
  return true;
}

static bool judge_ends(SnapTrial *trial, Point from, Point to) {
  const Point given[2] = {from, to};
  const Standing ends[2] = {standing_of(trial, from), standing_of(trial, to)};
  double total = least_total(trial, ends, (double[]){limit_for(trial, &ends[0]), limit_for(trial, &ends[1])});
  ASK(trial, scene_path(trial->scene, from, to, &trial->path));
  REQUIRE((trial->path.count > 0) == isfinite(total), "%u waypoints, for a move of %g", trial->path.count,
          total);
  if (isfinite(total)) {
    const Point moved[2] = {trial->path.at[0].point, trial->path.at[trial->path.count - 1].point};
    REQUIRE(moves_fit(trial, ends, total, moved, 2), "moved to " POINT " and " POINT, XY(moved[0]),
            XY(moved[1]));
    moved_paths += total > 0;
    if (!judge_moved_path(trial, from, to, moved))
      return false;
  }
  return judge_explanation(trial, given, ends, isfinite(total)) &&
         judge_toward(trial, given, ends, isfinite(total));
}

static bool judge_origin(SnapTrial *trial, Point origin, Point direction, double max) {
  Standing standing = standing_of(trial, origin);
  Snap snap = {.point = origin};
  if (isfinite(list_moves(trial, &standing, limit_for(trial, &standing), &trial->moves[0])))
    must(scene_snap(trial->plain, origin, &snap));
  RayHit hit = {0}, expected;
  double distance = 0;
  ASK(trial, scene_ray_shoot(trial->scene, origin, direction, max, &hit));
  ASK(trial, scene_ray_distance(trial->scene, origin, direction, max, &distance));
  must(scene_ray_shoot(trial->plain, snap.point, direction, max, &expected));
  REQUIRE(hit.found == expected.found && (distance >= 0) == hit.found, "the ray has found = %d", hit.found);
  REQUIRE(!hit.found || (same(hit.point, expected.point) && lengths_agree(distance, expected.distance, 0)),
          "the ray stops at " POINT ", not " POINT, XY(hit.point), XY(expected.point));
  return true;
}

static bool judge_neighbours(SnapTrial *trial, const NearestQuery *query, const LengthArray *distances) {
  double slack = 2 * MOVED_SLACK * trial->options.grid.step, last = 0;
  const NeighbourArray *found = &trial->neighbours;
  Index matched = 0;
  for (Index i = 0; i < found->count; i++) {
    REQUIRE(found->at[i].distance >= last * (1 - 1e-12), "the sites are out of order");
    last = found->at[i].distance;
  }
  double horizon = found->count == query->count ? last : query->max_distance;
  for (Index s = 0; s < trial->placed.count; s++) {
    const Site *site = &trial->placed.at[s];
    double distance = distances->at[s];
    bool is_wanted =
        distance >= 0 && (!query->by_value || (site->value >= query->low && site->value <= query->high));
    Index times = 0;
    for (Index i = 0; i < found->count; i++) {
      if (found->at[i].site.id != site->id)
        continue;
      REQUIRE(is_wanted && ++times == 1 && same(found->at[i].site.point, site->point) &&
                  lengths_agree(found->at[i].distance, distance, slack),
              "site %lld is given at %.17g, and is at %.17g", (long long)site->id, found->at[i].distance,
              distance);
      moved_sites += !standing_of(trial, site->point).is_free;
    }
    matched += times;
    REQUIRE(times == 1 || !is_wanted || distance * (1 + 1e-12) + slack >= horizon,
            "site %lld at %.17g is missed", (long long)site->id, distance);
  }
  REQUIRE(matched == found->count && (query->count < 0 || matched <= query->count), "%u sites", found->count);
  return true;
}

static bool judge_sites(SnapTrial *trial, const NearestQuery *query) {
  LengthArray *distances = &trial->moves[0];
  ASK(trial, sites_nearest(trial->sites, trial->scene, query, &trial->neighbours));
  for (distances->count = 0; distances->count < trial->placed.count;) {
    double distance;
    must(scene_distance(trial->fresh, query->from, trial->placed.at[distances->count].point, &distance));
    PUSH(distances, distance);
  }
  return judge_neighbours(trial, query, distances);
}

// ---- Playing a script

static Scene *build_in_reverse(SnapTrial *trial, double snap) {
  SceneOptions options = trial->options;
  Scene *scene;
  options.snap = snap;
  must(scene_create(&plain_host, &options, &trial->counters, &scene));
  for (Index i = trial->rows.count; i-- > 0;)
    must(scene_stage_row(scene, trial->rows.at[i].id, &trial->rows.at[i].shape));
  must(scene_commit(scene));
  return scene;
}

static void commit(SnapTrial *trial) {
  FaceRecordArray faces = {0};
  Shape rings = {0};
  must(scene_commit(trial->scene));
  scene_destroy(trial->fresh);
  scene_destroy(trial->plain);
  trial->fresh = build_in_reverse(trial, trial->options.snap);
  trial->plain = build_in_reverse(trial, 0);
  must(scene_edges(trial->plain, &trial->walls));
  must(scene_faces(trial->plain, &faces, &rings));
  trial->is_free.count = 0;
  for (Index i = 0; i < faces.count; i++) {
    must(ARRAY_ZERO_UP_TO(&plain_host, &trial->is_free, (Index)faces.at[i].face + 1));
    trial->is_free.at[faces.at[i].face] = faces.at[i].free;
  }
  RELEASE(&faces);
  shape_free(&plain_host, &rings);
  trial->is_committed = true;
}

static void stage_row(SnapTrial *trial, const Step *step) {
  Index i = 0;
  while (i < trial->rows.count && trial->rows.at[i].id != step->number)
    i++;
  if (i == trial->rows.count)
    PUSH(&trial->rows, (ModelRow){.id = step->number});
  Shape *shape = &trial->rows.at[i].shape;
  shape_free(&plain_host, shape);
  *shape = copy_shape(&step->shape);
  shape->role = trial->options.has_roles && step->number % 4 < 3 ? (Role)llabs(step->number % 3) : ROLE_WALL;
  must(scene_stage_row(trial->scene, step->number, shape));
  trial->is_committed = false;
}

static void edit_site(SnapTrial *trial, Site site, bool is_put) {
  for (Index i = 0; i < trial->placed.count; i++)
    if (trial->placed.at[i].id == site.id)
      trial->placed.at[i] = trial->placed.at[--trial->placed.count];
  sites_remove(trial->sites, site.id);
  if (is_put) {
    PUSH(&trial->placed, site);
    must(sites_put(trial->sites, &site));
  }
}

// The end of each path becomes a site too, in place of an earlier one.
static bool take_step(SnapTrial *trial, const Step *step, Index number) {
  double max = step->amount * trial->options.grid.step;
  if (step->kind == STEP_ROW) {
    stage_row(trial, step);
    return true;
  }
  if (!trial->is_committed)
    commit(trial);
  if (step->kind == STEP_SITE || step->kind == STEP_UNSITE)
    edit_site(trial, (Site){step->number, step->p, step->amount}, step->kind == STEP_SITE);
  if (step->kind == STEP_PATH) {
    edit_site(trial, (Site){-1 - (int64_t)(number % 24), step->q, NAN}, true);
    NearestQuery query = {step->p, (int64_t)(number % 4) * 2 - 1, INFINITY, false, 0, 0};
    return judge_ends(trial, step->p, step->q) && judge_sites(trial, &query);
  }
  if (step->kind == STEP_NEAREST) {
    NearestQuery query = {step->p, step->number, max, !isnan(step->low), step->low, step->high};
    return judge_sites(trial, &query) && sites_are_sound(trial->sites, trial->scene);
  }
  return step->kind != STEP_RAY || judge_origin(trial, step->p, step->q, max);
}

static bool end_trial(SnapTrial *trial) {
  scene_destroy(trial->scene);
  scene_destroy(trial->fresh);
  scene_destroy(trial->plain);
  sites_destroy(trial->sites);
  for (Index i = 0; i < trial->rows.count; i++)
    shape_free(&plain_host, &trial->rows.at[i].shape);
  RELEASE(&trial->rows);
  RELEASE(&trial->placed);
  RELEASE(&trial->walls);
  RELEASE(&trial->is_free);
  RELEASE(&trial->moves[0]);
  RELEASE(&trial->moves[1]);
  RELEASE(&trial->other);
  ARRAY_FREE(&trial->host, &trial->path);
  ARRAY_FREE(&trial->host, &trial->neighbours);
  REQUIRE(trial->watch.blocks == 0, "%lld blocks leaked", (long long)trial->watch.blocks);
  return true;
}

// The length of some row's first segment along an axis: a whole number of lattice units, so that moves tie.
static double typical_length(const Script *script, Random *random) {
  const Shape *shape = NULL;
  for (Index i = 0; i < script->steps.count; i++)
    if (script->steps.at[i].shape.points.count > 1 && (!shape || random_chance(random, 20)))
      shape = &script->steps.at[i].shape;
  Point along = shape ? minus(shape->points.at[1], shape->points.at[0]) : (Point){0, 0};
  return (double)greater(greater(llabs(along.x), llabs(along.y)), 4);
}

// Walls may not be grown out of the range.
static bool has_room_to_grow(const Script *script) {
  bool has_room = true;
  for (Index i = 0; i < script->steps.count; i++) {
    const PointArray *points = &script->steps.at[i].shape.points;
    for (Index j = 0; j < points->count; j++)
      has_room &= greater(llabs(points->at[j].x), llabs(points->at[j].y)) < GRID_RANGE / 2;
  }
  return has_room;
}

typedef enum { PLAIN_GROUND, DISSOLVED, WITH_ROLES, WITH_CLEARANCE } GroundKind;

static bool play(const Script *script, Random *random, GroundKind ground, FaultKind faults) {
  static const double factors[] = {0.25, 1, 1, 3, 1000};
  double length = typical_length(script, random);
  SnapTrial trial = {.options = script->options, .faults = faults};
  SceneOptions *options = &trial.options;
  trial.snap = length * factors[random_index(random, COUNT_OF(factors))];
  options->snap = grid_length(&options->grid, trial.snap);
  if (options->free_mode == FREE_ALL && ground <= DISSOLVED)
    options->free_mode = random_chance(random, 50) ? FREE_INSIDE : FREE_OUTSIDE;
  options->dissolve = ground == DISSOLVED;
  options->has_roles = ground == WITH_ROLES;
  options->clearance = ground == WITH_CLEARANCE && has_room_to_grow(script)
                           ? grid_length(&options->grid, fmin(length / 16, 1e12))
                           : 0;
  trial.host = watched_host(&trial.watch);
  must(scene_create(&trial.host, options, &trial.counters, &trial.scene));
  must(sites_create(&trial.host, &trial.sites));
  bool passed = true;
  for (Index i = 0; i < script->steps.count && passed; i++)
    passed = take_step(&trial, &script->steps.at[i], i) || fail("%s", step_text(&script->steps.at[i]));
  if (passed && trial.is_committed)
    passed = sites_are_sound(trial.sites, trial.scene);
  return end_trial(&trial) && passed;
}

typedef struct {
  const char *name;
  Plan plan;
  int seeds, length;
  GroundKind ground;
  FaultKind faults;
} SnapCase;

static bool run_case(const SnapCase *run) {
  int64_t seeds = rounds() * (is_brief() ? (run->seeds + 4) / 5 : run->seeds);
  moved_paths = faults_met = 0;
  for (uint64_t seed = first_seed(); seed < first_seed() + (uint64_t)seeds; seed++)
    for (Scale scale = 0; scale < SCALE_COUNT; scale++) {
      Random random = {.state = ((seed * PLAN_COUNT + run->plan) * SCALE_COUNT + scale) * 4 + run->ground};
      Script script = generate_script(&random, run->plan, scale, run->length);
      bool passed = play(&script, &random, run->ground, run->faults);
      script_free(&script);
      REQUIRE(passed, "seed %llu, %s", (unsigned long long)seed, scale_names[scale]);
    }
  REQUIRE(moved_paths > 0 && (faults_met > 0) == (run->faults != NO_FAULTS),
          "no end moved, or no fault struck");
  return true;
}

int main(void) {
  static const SnapCase cases[] = {{"small", PLAN_SMALL, 25, 40, PLAIN_GROUND, NO_FAULTS},
                                   {"edited", PLAN_EDITS, 6, 40, PLAIN_GROUND, NO_FAULTS},
                                   {"islands", PLAN_ISLAND_EDITS, 1, 6, PLAIN_GROUND, NO_FAULTS},
                                   {"cave", PLAN_CAVE, 1, 60, PLAIN_GROUND, NO_FAULTS},
                                   {"dissolved", PLAN_EDITS, 2, 30, DISSOLVED, NO_FAULTS},
                                   {"roles", PLAN_EDITS, 2, 30, WITH_ROLES, NO_FAULTS},
                                   {"clearance", PLAN_EDITS, 1, 10, WITH_CLEARANCE, NO_FAULTS},
                                   {"refused-memory", PLAN_EDITS, 2, 20, PLAIN_GROUND, REFUSED_MEMORY},
                                   {"interrupts", PLAN_EDITS, 2, 20, PLAIN_GROUND, INTERRUPTS}};
  for (size_t i = 0; i < COUNT_OF(cases); i++)
    if (case_wanted(cases[i].name))
      report_case(cases[i].name, run_case(&cases[i]));
  if (case_wanted("all-kinds-met"))
    report_case("all-kinds-met", passed_nearer_faces > 0 && moved_sites > 0);
  return exit_status();
}
