// The option `clearance`.
//
// 1. On small lattices, with and without roles and dissolving, each edit leaves ground that brute force
// accepts,
//    and the walls of a fresh scene that got the rows in another order.
// 2. Gaps at every angle are passed or shut as promised. Aligned blocks, and the ends of the range.
// 3. Failed allocations and interrupts.
// 4. Steps: a build is near-linear, and an edit is local.
#include "test/core/judge/grown.h"
#include "test/core/judge/trial.h"
#include "test/core/support/maps.h"

#include <stdio.h>

#define LATTICE 8
#define MOST_ROWS 7

static Scene *new_scene(const Host *host, const SceneOptions *options, Counters *counters) {
  Scene *scene;
  must(scene_create(host, options, counters, &scene));
  return scene;
}

static Script empty_script(FreeMode mode, double clearance) {
  Script script = {.options = scene_options(mode, 1, true)};
  script.options.clearance = clearance;
  return script;
}

static Step box_row(int64_t id, Point min, Point max) {
  Step row = {.kind = STEP_ROW, .number = id};
  begin_run(&row.shape, RUN_SHELL);
  for (int corner = 0; corner < 4; corner++)
    add_point(&row.shape, (Point){corner == 1 || corner == 2 ? max.x : min.x, corner >= 2 ? max.y : min.y});
  return row;
}

// ---- 1

typedef struct {
  const char *name;
  int64_t unit, shake, origin; // in steps
} Lattice;

static const Lattice LATTICES[] = {{"a wide lattice", 100000000, 0, 0},
                                   {"a shaken lattice", 100000000, 3, 0},
                                   {"a lattice of 200 steps", 200, 0, 0},
                                   {"a shaken lattice of 40 steps", 40, 2, 0},
                                   {"a lattice of 4 steps", 4, 0, 0},
                                   {"a corner of the range", 1000, 1, GRID_RANGE - 20000},
                                   {"half of the range", GRID_RANGE / 16, 0, -GRID_RANGE / 4}};

static void add_lattice_point(Shape *shape, const Lattice *lattice, Random *random, Point at) {
  int64_t x = random_between(random, -lattice->shake, lattice->shake);
  int64_t y = random_between(random, -lattice->shake, lattice->shake);
  add_point(shape,
            (Point){lattice->origin + at.x * lattice->unit + x, lattice->origin + at.y * lattice->unit + y});
}

static Point random_node(Random *random) {
  int64_t x = random_between(random, 0, LATTICE);
  return (Point){x, random_between(random, 0, LATTICE)};
}

// A box, a level or upright line, or any line or ring; a ring may have another as its hole.
static Shape random_shape(const Lattice *lattice, bool has_roles, Random *random) {
  Shape shape = {.role = has_roles && random_chance(random, 55)
                             ? random_chance(random, 65) ? ROLE_OPEN : ROLE_CLOSED
                             : ROLE_WALL};
  bool is_line = random_chance(random, shape.role == ROLE_OPEN ? 75 : 40);
  do {
    Point a = random_node(random), b = random_node(random);
    Point box[] = {a, {b.x, a.y}, b, {a.x, b.y}};
    bool is_aligned = random_chance(random, 55);
    Index first = is_aligned && is_line ? random_index(random, 2) : 0;
    begin_run(&shape, is_line ? RUN_LINE : shape.runs.count ? RUN_HOLE : RUN_SHELL);
    for (Index i = first, end = is_line ? first + 2 + random_index(random, 2) : 4; i < end; i++)
      add_lattice_point(&shape, lattice, random, is_aligned ? box[i] : random_node(random));
  } while (!is_line && shape.runs.count < 2 && random_chance(random, 20));
  return shape;
}

// Halves of the unit leave gaps of just twice the clearance.
static double random_clearance(const Lattice *lattice, Random *random) {
  static const double SHARES[] = {0.5, 0.5, 1, 0.25, 0.1, 0.37, 1.5, 3}, STEPS[] = {0.2, 1, 2.5, 4, 9};
  return random_chance(random, 80) ? SHARES[random_index(random, COUNT_OF(SHARES))] * (double)lattice->unit
                                   : STEPS[random_index(random, COUNT_OF(STEPS))];
}

static Script random_empty_script(const Lattice *lattice, bool has_roles, Random *random) {
  FreeMode mode = (FreeMode)random_index(random, 3);
  Script rows = empty_script(mode, random_clearance(lattice, random));
  rows.options.has_roles = has_roles;
  rows.options.dissolve = mode != FREE_ALL && random_chance(random, 40);
  for (int64_t id = 1; id <= MOST_ROWS; id++)
    PUSH(&rows.steps, (Step){.kind = STEP_ROW, .number = id});
  return rows;
}

// It removes a row, moves one of its points, changes its role, or replaces it.
static const Step *edit_some_row(Script *rows, const Lattice *lattice, Random *random) {
  Step *row = &rows->steps.at[random_index(random, rows->steps.count)];
  Shape *shape = &row->shape;
  Index choice = shape->points.count > 0 ? random_index(random, 5) : 4;
  if (choice == 0) {
    shape_free(&plain_host, shape);
  } else if (choice == 1) {
    Point *point = &shape->points.at[random_index(random, shape->points.count)];
    point->x = lattice->origin + random_between(random, 0, LATTICE) * lattice->unit;
  } else if (choice == 2 && rows->options.has_roles) {
    shape->role = (Role)random_index(random, 3);
  } else {
    shape_free(&plain_host, shape);
    *shape = random_shape(lattice, rows->options.has_roles, random);
  }
  return row;
}

static Status edit_and_commit(Scene *scene, Script *rows, const Lattice *lattice, int edits, Random *random) {
  for (int i = 0; i < edits; i++) {
    const Step *row = edit_some_row(rows, lattice, random);
    TRY(scene_stage_row(scene, row->number, &row->shape));
  }
  return scene_commit(scene);
}

static bool is_as_fresh(Scene *scene, const Script *rows) {
  Counters counters = {0};
  Scene *fresh = new_scene(&plain_host, &rows->options, &counters);
  for (Index i = rows->steps.count; i-- > 0;)
    must(scene_stage_row(fresh, rows->steps.at[i].number, &rows->steps.at[i].shape));
  must(scene_commit(fresh));
  bool is_same = scenes_have_same_walls(scene, fresh);
  scene_destroy(fresh);
  return is_same;
}

static bool follows_edits(Scene *scene, Script *rows, const Lattice *lattice, Random *random,
                          GrownTally *tally) {
  bool is_coarse = lattice->shake == 0 && lattice->unit > 1000 && rows->options.clearance > 1000;
  for (int commit = 0; commit < 6; commit++) {
    REQUIRE_OK(edit_and_commit(scene, rows, lattice, commit == 0 ? 5 : 1 + commit % 3 / 2, random));
    REQUIRE(scene_is_sound(scene) && is_as_fresh(scene, rows) &&
                judge_grown(scene, rows, is_coarse, random, tally),
            "commit %d", commit);
  }
  return true;
}

static bool passes_on_lattice(const Lattice *lattice, bool has_roles) {
  GrownTally tally = {0};
  for (uint64_t seed = first_seed(); seed < first_seed() + (uint64_t)((is_brief() ? 2 : 15) * rounds());
       seed++) {
    Random random = {.state = seed * 16 + (uint64_t)(lattice - LATTICES) * 2 + has_roles};
    Script rows = random_empty_script(lattice, has_roles, &random);
    Counters counters = {0};
    Scene *scene = new_scene(&plain_host, &rows.options, &counters);
    bool passed = follows_edits(scene, &rows, lattice, &random, &tally);
    double clearance = rows.options.clearance;
    if (!passed)
      script_print(&rows, "# ");
    scene_destroy(scene);
    script_free(&rows);
    REQUIRE(passed, "seed %d, with a clearance of %g", (int)seed, clearance);
    REQUIRE(counters.builds == 1, "seed %d took %d builds", (int)seed, (int)counters.builds);
  }
  REQUIRE(is_brief() || (tally.clear > 0 && tally.in_band > 0 && tally.paths > 0 &&
                         (!has_roles || (tally.on_open_line > 0 && tally.near_closed_row > 0))),
          "some kind of point was never tried");
  return true;
}

// ---- 2

static double distance_in(const Script *rows, Point from, Point to, Status *status) {
  Counters counters = {0};
  double distance = -1;
  Scene *scene = new_scene(&plain_host, &rows->options, &counters);
  *status = stage_and_commit(scene, rows);
  if (*status == STATUS_OK)
    *status = scene_is_sound(scene) ? scene_distance(scene, from, to, &distance) : STATUS_BROKEN;
  scene_destroy(scene);
  return distance;
}

static Point turned(double angle, double x, double y) {
  return (Point){llround(x * cos(angle) - y * sin(angle)), llround(x * sin(angle) + y * cos(angle))};
}

// Two long walls lie along one line, with a gap between. Each ends there in a point, or in a wall across.
static bool gap_is_passed(double clearance, double width, double angle, int flat_ends, bool *is_passed) {
  Script rows = empty_script(FREE_ALL, clearance);
  double size = 3 * clearance + 20;
  Point ends[] = {turned(angle, 0, 0), turned(angle, width, 0)};
  for (int i = 0; i < 2; i++) {
    Point across = turned(angle, 0, size);
    PUSH(&rows.steps, wall_row(i, ends[i], turned(angle, (i ? 100 : -100) * size, 0)));
    if (flat_ends > i)
      PUSH(&rows.steps, wall_row(2 + i, plus(ends[i], across), plus(ends[i], (Point){-across.x, -across.y})));
  }
  Status status;
  double distance = distance_in(&rows, turned(angle, 0, -3 * size), turned(angle, 0, 3 * size), &status);
  script_free(&rows);
  REQUIRE(status == STATUS_OK && distance > 0, "status %d, distance %g", (int)status, distance);
  *is_passed = distance < 20 * size;
  return true;
}

static bool gaps_are_as_promised(void) {
  static const double CLEARANCES[] = {0.3, 1, 1.4, 2.5, 3.45, 7, 19.5, 60, 333.4, 1e4, 1e9};
  Random random = {.state = first_seed()};
  for (int64_t i = 0; i < (is_brief() ? 200 : 1500) * rounds(); i++) {
    double clearance = CLEARANCES[i % (int64_t)COUNT_OF(CLEARANCES)];
    double angle = acos(-1) / 24 * (double)random_between(&random, 0, 47) +
                   (i % 2 ? (double)random_between(&random, 0, 130) / 1000 : 0);
    int flat_ends = (int)random_index(&random, 3);
    bool wide, narrow = false;
    // Rounding the gap's far end moves it by up to 0.71 of a step.
    REQUIRE(
        gap_is_passed(clearance, 2.02 * clearance + 4.71, angle, flat_ends, &wide) &&
            (clearance < 3 || gap_is_passed(clearance, 2 * clearance - 4.71, angle, flat_ends, &narrow)) &&
            ((wide && !narrow) || fail("the wide gap gives %d, and the narrow %d", wide, narrow)),
        "a clearance of %g at %.4f, with %d flat ends", clearance, angle, flat_ends);
  }
  return true;
}

static SceneStats stats_of(const Script *rows) {
  Counters counters = {0};
  SceneStats stats = {0};
  Scene *scene = new_scene(&plain_host, &rows->options, &counters);
  must(stage_and_commit(scene, rows));
  if (scene_is_sound(scene))
    scene_stats(scene, &stats);
  scene_destroy(scene);
  return stats;
}

// The streets are 3 wide. At half of that they are shut, and only the middles of their crossings stay free.
static bool aligned_blocks_join(void) {
  Script blocks = blocks_map(6, 0);
  blocks.options.clearance = 1.5 - 1e-8;
  SceneStats apart = stats_of(&blocks);
  blocks.options.clearance = 1.5;
  SceneStats touching = stats_of(&blocks);
  blocks.options.clearance = 2.2;
  SceneStats joined = stats_of(&blocks);
  script_free(&blocks);
  REQUIRE(apart.faces == 1 + 36 && apart.edges == (uint64_t)36 * 24, "apart: %d faces, %d walls",
          (int)apart.faces, (int)apart.edges);
  REQUIRE(touching.faces == 2 + 25, "touching: %d faces", (int)touching.faces);
  REQUIRE(joined.faces == 2, "joined: %d faces", (int)joined.faces);
  return true;
}

static bool gives(FreeMode mode, Point corner, double clearance, Status expected, bool has_path) {
  Script rows = empty_script(mode, clearance);
  PUSH(&rows.steps, box_row(1, (Point){corner.x - 1000, corner.y - 1000}, corner));
  Point from =
      mode == FREE_INSIDE ? (Point){corner.x - 500, corner.y - 500} : (Point){-GRID_RANGE, -GRID_RANGE};
  Status status;
  double distance = distance_in(&rows, from, plus(from, (Point){1, 0}), &status);
  script_free(&rows);
  REQUIRE(status == expected && (distance >= 0) == has_path,
          "mode %d with a clearance of %g: status %d, distance %g", (int)mode, clearance, (int)status,
          distance);
  return true;
}

static bool range_is_kept(void) {
  const Point middle = {0, 0}, end = {GRID_RANGE, GRID_RANGE},
              near_end = {GRID_RANGE - 100, GRID_RANGE - 100};
  const double range = (double)GRID_RANGE;
  return gives(FREE_INSIDE, end, 100, STATUS_OK, true) && gives(FREE_INSIDE, end, 500, STATUS_OK, false) &&
         gives(FREE_INSIDE, end, 1e300, STATUS_OK, false) &&
         gives(FREE_OUTSIDE, near_end, 100, STATUS_OK, true) &&
         gives(FREE_OUTSIDE, near_end, 101, STATUS_OUT_OF_RANGE, false) &&
         gives(FREE_OUTSIDE, middle, 0.99 * range, STATUS_OK, true) &&
         gives(FREE_ALL, middle, 1.2 * range, STATUS_OUT_OF_RANGE, false) &&
         gives(FREE_ALL, middle, 1.5 * range, STATUS_OK, false) &&
         gives(FREE_OUTSIDE, end, 1e300, STATUS_OK, false);
}

// No grown wall comes or goes, and yet all the ground changes.
static bool toggles_all_ground(Scene *scene, const Step *row) {
  for (int i = 0; i < 4; i++) {
    double distance;
    REQUIRE_OK(scene_stage_row(scene, 1, i % 2 ? &row->shape : NULL));
    REQUIRE_OK(scene_commit(scene));
    REQUIRE_OK(scene_distance(scene, (Point){50, 0}, (Point){60, 0}, &distance));
    REQUIRE(i % 2 ? distance < 0 : distance == 10, "commit %d gives %g", i, distance);
    REQUIRE(scene_is_sound(scene), "commit %d", i);
  }
  return true;
}

static bool vast_clearance_follows_edits(void) {
  Script rows = empty_script(FREE_OUTSIDE, 1e18);
  Counters counters = {0};
  PUSH(&rows.steps, box_row(1, (Point){0, 0}, (Point){10, 10}));
  Scene *scene = new_scene(&plain_host, &rows.options, &counters);
  bool passed = toggles_all_ground(scene, &rows.steps.at[0]);
  scene_destroy(scene);
  script_free(&rows);
  return passed;
}

// Rows 1 and 2 both end at one point, which is welded to row 3. The far end of that weld is the map's top.
static bool weld_passes_its_id_on(void) {
  Script rows = empty_script(FREE_ALL, 100);
  Counters counters = {0};
  PUSH(&rows.steps, wall_row(1, (Point){0, -2}, (Point){300, -900}));
  PUSH(&rows.steps, wall_row(2, (Point){0, -2}, (Point){-300, -900}));
  PUSH(&rows.steps, wall_row(3, (Point){-1000, -10}, (Point){0, 0}));
  Scene *scene = new_scene(&plain_host, &rows.options, &counters);
  must(stage_and_commit(scene, &rows));
  shape_clear(&rows.steps.at[0].shape);
  must(stage_and_commit(scene, &rows));
  bool passed = is_as_fresh(scene, &rows);
  scene_destroy(scene);
  script_free(&rows);
  return passed;
}

// ---- 3

// `is_over` says that the refused allocation was never reached.
static Status build_edit_and_ask(Watch *watch, uint64_t seed, bool *is_sound, bool *is_over) {
  const Lattice *lattice = &LATTICES[2];
  Host host = watched_host(watch);
  Random random = {.state = seed};
  Script rows = random_empty_script(lattice, seed % 2, &random);
  Counters counters = {0};
  Scene *scene;
  RayHit hit;
  Status status = scene_create(&host, &rows.options, &counters, &scene);
  for (int commit = 0; commit < 3 && status == STATUS_OK; commit++)
    status = edit_and_commit(scene, &rows, lattice, commit == 0 ? 6 : 2, &random);
  for (int64_t at = 9; at < LATTICE * lattice->unit && status == STATUS_OK; at += lattice->unit)
    status = scene_ray_shoot(scene, (Point){at, at + 5}, (Point){1, 0}, INFINITY, &hit);
  *is_over = watch->allocations < watch->refuse_from;
  watch->refuse_to = 0;
  *is_sound = status == STATUS_OK && scene_is_sound(scene);
  scene_destroy(scene);
  script_free(&rows);
  return status;
}

static bool survives_failed_allocations(void) {
  for (uint64_t seed = first_seed(); seed < first_seed() + (uint64_t)((is_brief() ? 1 : 2) * rounds());
       seed++) {
    bool is_sound, is_over = false;
    for (int64_t refused = 1; !is_over; refused += is_brief() ? 7 : 1) {
      Watch watch = {.refuse_from = refused, .refuse_to = refused};
      Status status = build_edit_and_ask(&watch, seed, &is_sound, &is_over);
      REQUIRE((is_sound || status == STATUS_NO_MEMORY) && watch.blocks == 0,
              "seed %d, allocation %d: status %d, and %d blocks are left", (int)seed, (int)refused,
              (int)status, (int)watch.blocks);
    }
  }
  return true;
}

typedef struct {
  Watch watch;
  Counters counters;
  Scene *scene;
  int64_t stops;
  uint64_t most_steps; // between two stops
} StoppedBuild;

// With `most_stops` above 0, each poll stops it, and it gives up after so many.
static Status build_with_stops(StoppedBuild *build, const Script *rows, int64_t most_stops) {
  *build = (StoppedBuild){0};
  Host host = watched_host(&build->watch);
  build->scene = new_scene(&host, &rows->options, &build->counters);
  for (Index i = 0; i < rows->steps.count; i++)
    must(scene_stage_row(build->scene, rows->steps.at[i].number, &rows->steps.at[i].shape));
  build->watch.interrupt_from = most_stops > 0;
  Status status;
  do {
    uint64_t before = build->counters.steps;
    status = scene_commit(build->scene);
    build->most_steps =
        (uint64_t)greater((int64_t)build->most_steps, (int64_t)(build->counters.steps - before));
    if (scene_can_resume(build->scene) != (status == STATUS_INTERRUPTED))
      return STATUS_BROKEN;
  } while (status == STATUS_INTERRUPTED && ++build->stops < most_stops);
  build->watch.interrupt_from = 0;
  return status;
}

static bool ends_as_undisturbed(StoppedBuild *plain, StoppedBuild *stopped) {
  uint64_t steps = plain->counters.steps;
  REQUIRE(stopped->counters.builds == 1 && stopped->counters.steps == steps, "%d builds, and %g steps for %g",
          (int)stopped->counters.builds, (double)stopped->counters.steps, (double)steps);
  REQUIRE(stopped->most_steps < steps / 16, "%g of %g steps went unpolled", (double)stopped->most_steps,
          (double)steps);
  return scene_is_sound(stopped->scene);
}

static bool resumes_build(void) {
  Script rows = islands_map(3000);
  StoppedBuild plain, stopped;
  rows.options.clearance = 2.2;
  rows.options.has_roles = true;
  PUSH(&rows.steps, wall_row(0, point_in_units(-9, -8), point_in_units(330, 300)));
  rows.steps.at[rows.steps.count - 1].shape.role = ROLE_OPEN;
  must(build_with_stops(&plain, &rows, 0));
  bool passed = build_with_stops(&stopped, &rows, INT64_MAX) == STATUS_OK &&
                ends_as_undisturbed(&plain, &stopped) && scenes_have_same_walls(plain.scene, stopped.scene);
  scene_destroy(plain.scene);
  scene_destroy(stopped.scene);
  for (int64_t stops = stopped.stops, stop = 1; passed && stop <= stops;
       stop += 1 + stops / (is_brief() ? 3 : 10)) {
    Status status = build_with_stops(&stopped, &rows, stop);
    scene_destroy(stopped.scene);
    passed =
        (status == STATUS_INTERRUPTED && stopped.watch.blocks == 0) || fail("given up at stop %d", (int)stop);
  }
  script_free(&rows);
  return passed;
}

// Takes out every `period`-th island, and stops the commit at its first polls. The last ones may be
// in an edit of the grown subdivision, which cannot go on.
static bool thins_out(StoppedBuild *build, Script *rows, Index period, uint64_t builds) {
  for (Index i = 0; i < rows->steps.count; i += period) {
    shape_clear(&rows->steps.at[i].shape);
    REQUIRE_OK(scene_stage_row(build->scene, rows->steps.at[i].number, NULL));
  }
  Status status;
  build->stops = 0;
  build->watch.interrupt_from = 1;
  while ((status = scene_commit(build->scene)) == STATUS_INTERRUPTED && scene_can_resume(build->scene))
    build->watch.interrupt_from = ++build->stops < 25;
  build->watch.interrupt_from = 0;
  REQUIRE(status == STATUS_OK && build->stops > 0, "status %d after %d stops", (int)status,
          (int)build->stops);
  REQUIRE(build->counters.builds == builds, "%d builds", (int)build->counters.builds);
  return scene_is_sound(build->scene) && is_as_fresh(build->scene, rows);
}

// First zones apart, then zones that merge, and then a change that builds the walls afresh.
static bool resumes_large_edits(void) {
  Script rows = islands_map(4800);
  StoppedBuild build;
  rows.options.clearance = 60;
  must(build_with_stops(&build, &rows, 0));
  bool passed =
      thins_out(&build, &rows, 777, 1) && thins_out(&build, &rows, 113, 1) && thins_out(&build, &rows, 2, 2);
  scene_destroy(build.scene);
  script_free(&rows);
  return passed;
}

// ---- 4

typedef struct {
  double build, edit; // steps
} GrowthCost;

// The edit takes out the first and the last row in one commit, and puts them back in another.
static bool measure_growth(Script rows, double clearance, bool dissolve, GrowthCost *cost) {
  Counters counters = {0};
  rows.options.clearance = clearance;
  rows.options.dissolve = dissolve;
  Scene *scene = new_scene(&plain_host, &rows.options, &counters);
  must(stage_and_commit(scene, &rows));
  cost->build = (double)counters.steps;
  for (int is_back = 0; is_back < 2 && rows.steps.count > 1; is_back++) {
    for (Index i = 0; i < rows.steps.count; i += rows.steps.count - 1)
      must(scene_stage_row(scene, rows.steps.at[i].number, is_back ? &rows.steps.at[i].shape : NULL));
    must(scene_commit(scene));
  }
  cost->edit = (double)counters.steps - cost->build;
  bool is_sound = scene_is_sound(scene);
  scene_destroy(scene);
  script_free(&rows);
  return is_sound && (counters.builds == 1 || fail("%d builds", (int)counters.builds));
}

static bool islands_scale(double clearance, bool dissolve) {
  GrowthCost small, large;
  int edges = is_brief() ? 600 : 1500;
  REQUIRE(measure_growth(islands_map(edges), clearance, dissolve, &small) &&
              measure_growth(islands_map(8 * edges), clearance, dissolve, &large),
          "a clearance of %g", clearance);
  REQUIRE(large.build < 13 * small.build, "8 times the walls take %.1f times the steps to grow by %g",
          large.build / small.build, clearance);
  REQUIRE(large.edit < 2.5 * small.edit, "among 8 times the walls, an edit takes %.1f times the steps at %g",
          large.edit / small.edit, clearance);
  return true;
}

static bool costs_are_local(void) { return islands_scale(2.2, false) && islands_scale(25, true); }

// Thirty times the clearance brings 900 times the walls within it, and hides nearly all of them.
static bool hidden_walls_are_cheap(void) {
  GrowthCost narrow, wide;
  int edges = is_brief() ? 2400 : 6000;
  if (!measure_growth(islands_map(edges), 2.2, false, &narrow) ||
      !measure_growth(islands_map(edges), 66, false, &wide))
    return false;
  REQUIRE(wide.build < narrow.build, "%g steps, against %g", wide.build, narrow.build);
  return true;
}

// One open line runs through a row of houses, so its long sides meet as many changed zones as there are
// houses.
static bool measure_canal(int houses, double *steps) {
  Script rows = houses_map(4 * houses);
  Counters counters = {0};
  rows.options.clearance = 0.5;
  rows.options.has_roles = true;
  Step canal = wall_row(0, point_in_units(1, -5), point_in_units(1, 10 * houses));
  canal.shape.role = ROLE_OPEN;
  // Far more houses stand by, so that the edit is small beside the map.
  for (int i = 0; i < 4 * houses; i++)
    PUSH(&rows.steps, box_row(-1 - i, point_in_units(50, 3 * i), point_in_units(53, 3 * i + 2.5)));
  Scene *scene = new_scene(&plain_host, &rows.options, &counters);
  must(stage_and_commit(scene, &rows));
  counters = (Counters){0};
  must(scene_stage_row(scene, 0, &canal.shape));
  must(scene_commit(scene));
  *steps = (double)counters.steps;
  bool is_sound = scene_is_sound(scene);
  scene_destroy(scene);
  shape_free(&plain_host, &canal.shape);
  script_free(&rows);
  return is_sound && (counters.builds == 0 || fail("the canal took a build"));
}

static bool canals_scale(void) {
  double few, many;
  if (!measure_canal(10, &few) || !measure_canal(80, &many))
    return false;
  REQUIRE(many < 16 * few, "8 times the houses take %.1f times the steps", many / few);
  return true;
}

// Long diagonals have boxes that all overlap.
static bool slats_scale(void) {
  GrowthCost small, large;
  int edges = is_brief() ? 100 : 250;
  if (!measure_growth(slats_map(edges), 10, false, &small) ||
      !measure_growth(slats_map(8 * edges), 10, false, &large))
    return false;
  REQUIRE(large.build < 20 * small.build, "8 times the walls take %.1f times the steps",
          large.build / small.build);
  return true;
}

int main(void) {
  static const struct {
    const char *name;
    bool (*passes)(void);
  } CASES[] = {{"gaps are passed or shut", gaps_are_as_promised},
               {"aligned blocks", aligned_blocks_join},
               {"the ends of the range", range_is_kept},
               {"edits under a vast clearance", vast_clearance_follows_edits},
               {"a weld that changes its row", weld_passes_its_id_on},
               {"failed allocations", survives_failed_allocations},
               {"an interrupted build", resumes_build},
               {"interrupted large edits", resumes_large_edits},
               {"the steps of builds and edits", costs_are_local},
               {"the steps of a wide clearance", hidden_walls_are_cheap},
               {"the steps of a long canal", canals_scale},
               {"the steps among long diagonals", slats_scale}};

  for (size_t i = 0; i < 2 * COUNT_OF(LATTICES); i++) {
    char name[96];
    (void)snprintf(name, sizeof name, "edits on %s%s", LATTICES[i / 2].name, i % 2 ? ", with roles" : "");
    if (case_wanted(name))
      report_case(name, passes_on_lattice(&LATTICES[i / 2], i % 2));
  }
  for (size_t i = 0; i < COUNT_OF(CASES); i++)
    if (case_wanted(CASES[i].name))
      report_case(CASES[i].name, CASES[i].passes());
  return exit_status();
}
