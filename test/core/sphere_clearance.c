// The option `clearance` on a sphere, against brute force by arcs.
//
// 1. On small maps about a seam, a corner of the cube, a pole and 180, each edit leaves ground that keeps the
//    promises, and the walls of a fresh scene that got the rows in another order.
// 2. Failed allocations and interrupts.
// 3. Steps: a build is near-linear, and an edit is local.
//
// The radius is the half-side, so lengths are in steps.
#include "test/core/judge/grown_sphere.h"
#include "test/core/judge/sound.h"
#include "test/core/support/maps.h"

#include "core/geometry/degrees.h"

#include <stdio.h>

#define MOST_ROWS 6

typedef struct {
  const char *name;
  int64_t half_side;
  double extent; // of the map about its middle, in radians
} Scale;

static const Scale SCALES[] = {{"a hemisphere", MOST_HALF_SIDE, 0.7},
                               {"a sea", MOST_HALF_SIDE, 0.03},
                               {"a few thousand steps", MOST_HALF_SIDE, 4e-6},
                               {"a hundred steps", MOST_HALF_SIDE, 2e-7},
                               {"a coarse grid", 3000, 0.5}};

typedef struct {
  Script rows;
  Random random;
  Vector3 middle, across, along; // the last two are as long as the extent
} Globe;

static double share_between(Random *random, double low, double high) {
  return low + (high - low) * (double)random_between(random, 0, 1 << 20) / (1 << 20);
}

static Script empty_globe(FreeMode mode, int64_t half_side, double clearance) {
  Script rows = {.options = scene_options(mode, 1, true)};
  rows.options.grid = DEGREE_GRID;
  rows.options.surface.half_side = half_side;
  rows.options.radius = (double)half_side;
  rows.options.has_arcs = true;
  rows.options.clearance = clearance;
  return rows;
}

// One line of the map's lattice runs along the seam or the meridian that its middle is on.
static void globe_begin(Globe *globe, const Scale *scale, bool has_roles, uint64_t seed) {
  static const double SHARES[] = {0.01, 0.04, 0.125, 0.125, 0.25, 0.6, 1.4}, STEPS[] = {0.2, 2.5, 4, 9, 40};
  Random *random = &globe->random;
  *random = (Random){.state = seed};
  const Vector3 pole = vector_at_degrees((Point){0, POLE_STEPS});
  const Vector3 places[][2] = {{{1, 1, 1}, {1, 1, 0}},
                               {{-1, 1, -1}, {0, 1, 0}},
                               {{1, share_between(random, -1, 1), -1}, {0, 1, 0}},
                               {{share_between(random, -1, 1), -1, 1}, {0.3, 0.2, 0.9}},
                               {pole, {1, 0, 0}},
                               {vector_at_degrees((Point){HALF_TURN_STEPS, POLE_STEPS / 9}), pole}};
  const Vector3 *place = places[seed % COUNT_OF(places)];
  globe->middle = vector3_unit(place[0]);
  globe->across = vector3_sum(scale->extent, vector3_unit(vector3_cross(place[0], place[1])), 0, pole);
  globe->along = vector3_cross(globe->middle, globe->across);
  double clearance = random_chance(random, 80) ? SHARES[random_index(random, COUNT_OF(SHARES))] *
                                                     scale->extent * (double)scale->half_side
                                               : STEPS[random_index(random, COUNT_OF(STEPS))];
  FreeMode mode = (FreeMode)random_index(random, 3);
  globe->rows = empty_globe(mode, scale->half_side, clearance);
  globe->rows.options.has_roles = has_roles;
  globe->rows.options.dissolve = mode != FREE_ALL && random_chance(random, 40);
  for (int64_t id = 1; id <= MOST_ROWS; id++)
    PUSH(&globe->rows.steps, (Step){.kind = STEP_ROW, .number = id});
}

static Vector lattice_node(Random *random) {
  double x = (double)random_between(random, -4, 4) / 4;
  return (Vector){x, (double)random_between(random, -4, 4) / 4};
}

// It removes a row, changes its role, or replaces it with a box, or any line or ring.
static const Step *edit_globe(Globe *globe) {
  Random *random = &globe->random;
  Step *row = &globe->rows.steps.at[random_index(random, MOST_ROWS)];
  Role role = globe->rows.options.has_roles && random_chance(random, 55)
                  ? random_chance(random, 65) ? ROLE_OPEN : ROLE_CLOSED
                  : ROLE_WALL;
  Index choice = row->shape.points.count > 0 ? random_index(random, 4) : 3;
  if (choice != 0)
    shape_clear(&row->shape);
  row->shape.role = role;
  if (choice < 2)
    return row;
  bool is_line = random_chance(random, role == ROLE_OPEN ? 75 : 40), is_box = random_chance(random, 55);
  Vector a = lattice_node(random), b = lattice_node(random), box[] = {a, {b.x, a.y}, b, {a.x, b.y}};
  begin_run(&row->shape, is_line ? RUN_LINE : RUN_SHELL);
  for (Index i = 0, count = is_line ? 2 + random_index(random, 2) : 4; i < count; i++) {
    Vector at = is_box ? box[i] : lattice_node(random);
    add_point(&row->shape, degrees_of_vector(vector3_sum(
                               1, globe->middle, 1, vector3_sum(at.x, globe->across, at.y, globe->along))));
  }
  return row;
}

static Status edit_and_commit(Scene *scene, Globe *globe, int edits) {
  for (int i = 0; i < edits; i++) {
    const Step *row = edit_globe(globe);
    TRY(scene_stage_row(scene, row->number, &row->shape));
  }
  return scene_commit(scene);
}

static Scene *scene_of(const Script *rows, Counters *counters) {
  Scene *scene;
  must(scene_create(&plain_host, &rows->options, counters, &scene));
  for (Index i = rows->steps.count; i-- > 0;)
    must(scene_stage_row(scene, rows->steps.at[i].number, &rows->steps.at[i].shape));
  must(scene_commit(scene));
  return scene;
}

static bool is_as_fresh(Scene *scene, const Script *rows) {
  Counters counters = {0};
  Scene *fresh = scene_of(rows, &counters);
  bool is_same = scenes_have_same_walls(scene, fresh);
  scene_destroy(fresh);
  return is_same;
}

// ---- 1

static bool follows_edits(Scene *scene, Globe *globe, GrownTally *tally) {
  for (int commit = 0; commit < 4; commit++) {
    REQUIRE_OK(edit_and_commit(scene, globe, commit == 0 ? 5 : 1 + commit % 2));
    REQUIRE(scene_is_sound(scene) && judge_grown_sphere(scene, &globe->rows, &globe->random, tally) &&
                is_as_fresh(scene, &globe->rows),
            "commit %d", commit);
  }
  return true;
}

static bool passes_at_scale(const Scale *scale, bool has_roles) {
  GrownTally tally = {0};
  for (uint64_t seed = first_seed(); seed < first_seed() + (uint64_t)((is_brief() ? 2 : 12) * rounds());
       seed++) {
    Globe globe;
    Counters counters = {0};
    Scene *scene;
    globe_begin(&globe, scale, has_roles, seed * 101 + (uint64_t)(scale - SCALES) * 2 + has_roles);
    must(scene_create(&plain_host, &globe.rows.options, &counters, &scene));
    bool passed = follows_edits(scene, &globe, &tally);
    double clearance = globe.rows.options.clearance;
    if (!passed)
      script_print(&globe.rows, "# ");
    scene_destroy(scene);
    script_free(&globe.rows);
    REQUIRE(passed, "seed %d, with a clearance of %g", (int)seed, clearance);
  }
  REQUIRE(is_brief() || (tally.clear > 0 && tally.in_band > 0 && tally.paths > 0 &&
                         (!has_roles || tally.on_open_line > 0)),
          "some kind of point was never tried");
  return true;
}

// ---- 2

static Status build_and_edit(Watch *watch, bool *is_sound) {
  Globe globe;
  Host host = watched_host(watch);
  Counters counters = {0};
  Scene *scene;
  globe_begin(&globe, &SCALES[1], true, 6);
  Status status = scene_create(&host, &globe.rows.options, &counters, &scene);
  for (int commit = 0; commit < 3 && status == STATUS_OK; commit++)
    status = edit_and_commit(scene, &globe, commit == 0 ? 5 : 2);
  int64_t allocations = watch->allocations;
  watch->refuse_from = watch->refuse_to = 0;
  *is_sound = status != STATUS_OK || scene_is_sound(scene);
  watch->allocations = allocations;
  scene_destroy(scene);
  script_free(&globe.rows);
  return status;
}

static bool survives_failed_allocations(void) {
  Watch whole = {0};
  bool is_sound;
  REQUIRE_OK(build_and_edit(&whole, &is_sound));
  for (int64_t refused = 1; refused <= whole.allocations;
       refused += 1 + whole.allocations / (is_brief() ? 20 : 150 * rounds())) {
    Watch watch = {.refuse_from = refused, .refuse_to = refused};
    Status status = build_and_edit(&watch, &is_sound);
    REQUIRE((status == STATUS_OK || status == STATUS_NO_MEMORY) && is_sound && watch.blocks == 0,
            "allocation %d gives status %d, and leaves %d blocks", (int)refused, (int)status,
            (int)watch.blocks);
  }
  return true;
}

// Triangles every tenth of a degree, in a square about a corner of the cube. The first is at that corner.
static Script islands_about_corner(int across, double degrees_clear) {
  Script rows = empty_globe(FREE_OUTSIDE, MOST_HALF_SIDE, degrees_clear * FULL_TURN / 360 * MOST_HALF_SIDE);
  const int64_t apart = STEPS_PER_DEGREE / 10;
  Point corner = degrees_of_vector((Vector3){1, 1, -1});
  for (int i = 0; i < across * across; i++) {
    Point at = {corner.x + apart * ((i + across / 2) % across - across / 2),
                corner.y + apart * ((i / across + across / 2) % across - across / 2)};
    Step row = {.kind = STEP_ROW, .number = i};
    begin_run(&row.shape, RUN_SHELL);
    add_point(&row.shape, at);
    add_point(&row.shape, point_plus(at, (Point){apart / 3, apart / 20}));
    add_point(&row.shape, point_plus(at, (Point){apart / 10, apart / 4}));
    PUSH(&rows.steps, row);
  }
  return rows;
}

// The commit is stopped at every poll.
static bool ends_as_fresh(const Script *rows, int *stops) {
  Watch watch = {0};
  Host host = watched_host(&watch);
  Counters counters = {0};
  Scene *scene;
  Status status;
  must(scene_create(&host, &rows->options, &counters, &scene));
  for (Index i = 0; i < rows->steps.count; i++)
    must(scene_stage_row(scene, rows->steps.at[i].number, &rows->steps.at[i].shape));
  watch.interrupt_from = 1;
  for (*stops = 0; (status = scene_commit(scene)) == STATUS_INTERRUPTED && scene_can_resume(scene);)
    ++*stops;
  watch.interrupt_from = 0;
  bool passed = status == STATUS_OK ? scene_is_sound(scene) && is_as_fresh(scene, rows)
                                    : fail("status %d", (int)status);
  scene_destroy(scene);
  return passed;
}

static bool resumes_build(void) {
  Script rows = islands_about_corner(10, 0.03);
  int stops = 0;
  bool passed = ends_as_fresh(&rows, &stops) && (stops > 10 || fail("only %d stops", stops));
  script_free(&rows);
  return passed;
}

// ---- 3

// The edit takes out an island that is off the seams, and puts it back.
static void count_growth(int across, double *build, double *edit) {
  Script rows = islands_about_corner(across, 0.03);
  const Step *row = &rows.steps.at[2 * across + 1];
  Counters counters = {0};
  Scene *scene = scene_of(&rows, &counters);
  *build = (double)counters.steps;
  for (int is_back = 0; is_back < 2; is_back++) {
    must(scene_stage_row(scene, row->number, is_back ? &row->shape : NULL));
    must(scene_commit(scene));
  }
  *edit = (double)counters.steps - *build;
  scene_destroy(scene);
  script_free(&rows);
}

static bool costs_are_local(void) {
  double build[2], edit[2];
  count_growth(is_brief() ? 7 : 10, &build[0], &edit[0]);
  count_growth(is_brief() ? 21 : 30, &build[1], &edit[1]);
  REQUIRE(build[1] < 15 * build[0], "9 times the walls take %.1f times the steps", build[1] / build[0]);
  REQUIRE(edit[1] < 2.5 * edit[0], "among 9 times the walls, an edit takes %.1f times the steps",
          edit[1] / edit[0]);
  return true;
}

int main(void) {
  static const struct {
    const char *name;
    bool (*passes)(void);
  } CASES[] = {{"failed allocations", survives_failed_allocations},
               {"an interrupted build", resumes_build},
               {"the steps of builds and edits", costs_are_local}};

  for (size_t i = 0; i < 2 * COUNT_OF(SCALES); i++) {
    char name[96];
    (void)snprintf(name, sizeof name, "edits on %s%s", SCALES[i / 2].name, i % 2 ? ", with roles" : "");
    if (case_wanted(name))
      report_case(name, passes_at_scale(&SCALES[i / 2], i % 2));
  }
  for (size_t i = 0; i < COUNT_OF(CASES); i++)
    if (case_wanted(CASES[i].name))
      report_case(CASES[i].name, CASES[i].passes());
  return exit_status();
}
