// What dissolved rings and roles promise, where rounding would like to decide: each case is tried turned by
// many angles, so that nothing lies on the grid. Each is tried on a sphere too, where a seam, 180
// degrees or a pole would like to decide. And that an edit stays small.
//
// The oracle judges the same rules on lattice maps, in lattice.c.
#include "test/core/judge/trial.h"
#include "test/core/oracle/sphere.h"
#include "test/core/support/maps.h"
#include "test/core/support/sphere_maps.h"

#include <stdio.h>

// Lengths are in steps, and a detour of a few is rounding.
#define DETOUR 8
#define TILE 10000

// Where a plan's origin is.
typedef enum { IN_THE_PLANE, NEAR_A_SEAM, ON_A_SEAM, AT_A_CORNER, ON_180, AT_A_POLE, SETTING_COUNT } Setting;

typedef struct {
  Trial trial;
  Setting setting;
  Triple origin, axes[2]; // on a sphere; the first axis runs along the seam or the meridian
  Random random;
  double cosine, sine;
  Point shift;
  int64_t rows;
  uint64_t commit_steps; // of those that `distance` makes
} Plan;

static double some(Plan *plan, double low, double high) {
  return low + (high - low) * (double)random_between(&plan->random, 0, 1 << 20) / (1 << 20);
}

static void place_on_sphere(Plan *plan) {
  Triple normal = normalised(blend(1, CUBE_AXES[0], -1, CUBE_AXES[1])), along = CUBE_AXES[2];
  Triple origin = blend(1, blend(1, CUBE_AXES[0], 1, CUBE_AXES[1]),
                        plan->setting == AT_A_CORNER ? 1 : some(plan, -1, 1), along);
  if (plan->setting >= ON_180) {
    normal = (Triple){0, 1, 0};
    origin = triple_at(point_in_degrees(180, plan->setting == AT_A_POLE ? 90 : some(plan, -80, 80)));
  }
  double aside = plan->setting == ON_180 ? 0 : some(plan, -4, 4);
  if (plan->setting == NEAR_A_SEAM)
    aside = (aside + copysign(0.2, aside)) * (random_chance(&plan->random, 50) ? TILE : 100);
  plan->origin = normalised(blend(1, normalised(origin), aside / MOST_HALF_SIDE, normal));
  plan->axes[0] = normalised(outer(normal, plan->origin));
  plan->axes[1] = outer(plan->origin, plan->axes[0]);
}

static void plan_begin(Plan *plan, Setting setting, FreeMode mode, bool dissolve, uint64_t seed) {
  SceneOptions options =
      setting == IN_THE_PLANE ? scene_options(mode, 1, true) : sphere_options(mode, MOST_HALF_SIDE, true);
  options.radius = (double)options.surface.half_side;
  options.has_arcs = setting >= ON_180 || seed % 2 == 0;
  options.dissolve = dissolve;
  options.has_roles = true;
  *plan = (Plan){.setting = setting, .random.state = seed};
  trial_begin(&plan->trial, &options);
  // Angles near the axes give the longest runs of rounding that goes one way.
  double angle = (double)random_between(&plan->random, 0, 1 << 20) / (seed % 3 ? 1e5 : 1e9);
  plan->cosine = cos(angle);
  plan->sine = sin(angle);
  plan->shift = (Point){random_between(&plan->random, 0, 999), random_between(&plan->random, 0, 999)};
  if (setting != IN_THE_PLANE)
    place_on_sphere(plan);
}

static Point at(const Plan *plan, double x, double y) {
  double along = x * plan->cosine - y * plan->sine, across = x * plan->sine + y * plan->cosine;
  if (plan->setting == IN_THE_PLANE)
    return (Point){llround(along + (double)plan->shift.x / 1000),
                   llround(across + (double)plan->shift.y / 1000)};
  return degrees_at(
      normalised(blend(MOST_HALF_SIDE, plan->origin, 1, blend(along, plan->axes[0], across, plan->axes[1]))));
}

// The other way.
static void find_in_plan(const Plan *plan, Point point, double *x, double *y) {
  bool is_flat = plan->setting == IN_THE_PLANE;
  double along = is_flat ? (double)point.x : MOST_HALF_SIDE * inner(triple_at(point), plan->axes[0]);
  double across = is_flat ? (double)point.y : MOST_HALF_SIDE * inner(triple_at(point), plan->axes[1]);
  *x = along * plan->cosine + across * plan->sine;
  *y = across * plan->cosine - along * plan->sine;
}

static void stage_run(Plan *plan, int64_t id, Role role, RunKind kind, const double *xy, size_t count) {
  Shape shape = {.role = role};
  begin_run(&shape, kind);
  for (size_t i = 0; i < count; i += 2)
    add_point(&shape, at(plan, xy[i], xy[i + 1]));
  must(scene_stage_row(plan->trial.scene, id, &shape));
  shape_free(&plain_host, &shape);
}

static int64_t add_line(Plan *plan, Role role, double x1, double y1, double x2, double y2) {
  stage_run(plan, ++plan->rows, role, RUN_LINE, (double[]){x1, y1, x2, y2}, 4);
  return plan->rows;
}

static void add_box(Plan *plan, Role role, double x1, double y1, double x2, double y2) {
  stage_run(plan, ++plan->rows, role, RUN_SHELL, (double[]){x1, y1, x2, y1, x2, y2, x1, y2}, 8);
}

static double distance(Plan *plan, double x1, double y1, double x2, double y2) {
  double length;
  uint64_t before = counters_work(&plan->trial.counters);
  must(scene_commit(plan->trial.scene));
  plan->commit_steps += counters_work(&plan->trial.counters) - before;
  must(scene_distance(plan->trial.scene, at(plan, x1, y1), at(plan, x2, y2), &length));
  return length;
}

static bool is_straight(Plan *plan, double x1, double y1, double x2, double y2) {
  double length = distance(plan, x1, y1, x2, y2);
  REQUIRE(fabs(length - hypot(x2 - x1, y2 - y1)) <= DETOUR, "%g from (%g %g) to (%g %g)", length, x1, y1, x2,
          y2);
  return true;
}

// Courses of bricks, so that each corner is on the side of a tile that has no vertex there. The origin is on
// a border between two courses.
static void lay_tiles(Plan *plan) {
  for (int course = 0; course < 5; course++) {
    double x = 0;
    while (x < 5 * TILE) {
      double next = x > 3.4 * TILE ? 5 * TILE : x + some(plan, 0.002 * TILE, 1.5 * TILE);
      add_box(plan, ROLE_WALL, x - 2 * TILE, (course - 2) * TILE, next - 2 * TILE, (course - 1) * TILE);
      x = next;
    }
  }
}

static bool has_walls_only_at_rim(Plan *plan) {
  Trial *trial = &plan->trial;
  REQUIRE_OK(scene_commit(trial->scene));
  REQUIRE_OK(scene_edges(trial->scene, &trial->edges));
  for (Index i = 0; i < trial->edges.count; i++) {
    double x, y;
    find_in_plan(plan, trial->edges.at[i].from, &x, &y);
    REQUIRE(fmax(fabs(x - 0.5 * TILE), fabs(y - 0.5 * TILE)) > 2.5 * TILE - DETOUR, "a wall at (%g %g)", x,
            y);
  }
  return true;
}

static bool tiles_of_water_join(Plan *plan) {
  lay_tiles(plan);
  return has_walls_only_at_rim(plan) &&
         is_straight(plan, 100 - 2 * TILE, 200 - 2 * TILE, 3 * TILE - 300, 3 * TILE - 100);
}

static bool tiles_of_land_leave_no_crack(Plan *plan) {
  lay_tiles(plan);
  return has_walls_only_at_rim(plan);
}

// 180 and the poles have several names.
static bool is_same_place(const Plan *plan, Point a, Point b) {
  return plan->setting == IN_THE_PLANE ? point_equal(a, b)
                                       : chord_of(triple_at(a), triple_at(b)) < 0.1 / MOST_HALF_SIDE;
}

// The shores cross at the origin, which is a corner of their union.
static bool edges_close_up(Plan *plan) {
  Trial *trial = &plan->trial;
  for (int i = 0; i < 2; i++) {
    double rise = some(plan, -TILE, TILE) / (random_chance(&plan->random, 50) ? 1 : 10);
    stage_run(plan, ++plan->rows, ROLE_WALL, RUN_SHELL, (double[]){-TILE, -rise, TILE, rise, 0, 2 * TILE}, 6);
  }
  REQUIRE_OK(scene_commit(trial->scene));
  REQUIRE_OK(scene_edges(trial->scene, &trial->edges));
  for (Index i = 0; i < 2 * trial->edges.count; i++) {
    Point end = i % 2 ? trial->edges.at[i / 2].to : trial->edges.at[i / 2].from;
    int meeting = 0;
    for (const EdgeRecord *edge = trial->edges.at; edge < trial->edges.at + trial->edges.count; edge++)
      meeting += is_same_place(plan, end, edge->from) + is_same_place(plan, end, edge->to);
    REQUIRE(meeting > 1, "edge %u has a loose end", i / 2);
  }
  return true;
}

// It is parallel to the seam or the meridian.
static bool points_on_a_canal_are_free(Plan *plan) {
  plan->cosine = 1;
  plan->sine = 0;
  add_line(plan, ROLE_OPEN, -TILE, 0, TILE, 0);
  return is_straight(plan, -0.9 * TILE, 1.5, 0.9 * TILE, 1.5) &&
         is_straight(plan, -0.9 * TILE, -1.5, -0.1 * TILE, -1.5);
}

static bool canal_ends_on_the_shore(Plan *plan) {
  double rise = random_chance(&plan->random, 50) ? some(plan, -300, 300) : some(plan, -5000, 5000);
  add_box(plan, ROLE_WALL, -2 * TILE, -TILE, 0, TILE);
  add_box(plan, ROLE_WALL, TILE / 2.0, -TILE, 2 * TILE, TILE);
  REQUIRE(distance(plan, -TILE / 2.0, -rise, TILE, rise) < 0, "the lakes are joined already");
  add_line(plan, ROLE_OPEN, 0, 0, TILE / 2.0, rise);
  if (!is_straight(plan, -TILE / 4.0, -rise / 2, 0.75 * TILE, 1.5 * rise))
    return false;
  add_line(plan, ROLE_CLOSED, TILE / 4.0, -TILE, TILE / 4.0, TILE);
  REQUIRE(distance(plan, -TILE, 0, TILE, 0) < 0, "a closed line lets the canal through");
  return true;
}

// The bay opens to the right of the canal's end, at any angle from one degree up. The end may miss its head.
static bool canal_ends_at_the_head_of_a_bay(Plan *plan) {
  double width = random_chance(&plan->random, 50) ? some(plan, 0.02, 0.3) : some(plan, 0.3, 3.1),
         first = some(plan, -1.57, 1.57 - width), middle = first + width / 2, x = TILE * cos(middle) / 50,
         y = TILE * sin(middle) / 50;
  double miss = random_chance(&plan->random, 50) ? 0 : some(plan, -0.5, 0.5);
  stage_run(plan, ++plan->rows, ROLE_WALL, RUN_SHELL,
            (double[]){0, 0, TILE * cos(first), TILE * sin(first), TILE * cos(middle), TILE * sin(middle),
                       TILE * cos(first + width), TILE * sin(first + width)},
            8);
  add_box(plan, ROLE_WALL, -2 * TILE, -TILE, -TILE, TILE);
  REQUIRE(distance(plan, -1.5 * TILE, 0, 20 * x, 20 * y) < 0, "the lakes are joined already");
  int64_t canal = add_line(plan, ROLE_OPEN, -TILE, 0, miss, miss);
  for (int is_shut = 0; is_shut < 3; is_shut++) {
    double length = distance(plan, -1.5 * TILE, 0, 20 * x, 20 * y);
    REQUIRE(is_shut == 1 ? length < 0 : fabs(length - 1.9 * TILE) < 2 * DETOUR,
            "%g into a bay of %g from %g, missed by %g", length, width, first, miss);
    if (!scene_is_sound(plan->trial.scene))
      return false;
    if (is_shut == 0)
      add_line(plan, ROLE_CLOSED, -20, -100, -20, 100);
    else
      must(scene_stage_row(plan->trial.scene, canal + 1, NULL));
  }
  must(scene_stage_row(plan->trial.scene, canal, NULL));
  REQUIRE(distance(plan, -1.5 * TILE, 0, 20 * x, 20 * y) < 0, "the canal stays");
  return true;
}

static bool canal_follows_its_bends(Plan *plan) {
  double xy[40] = {-100, 0}, length = 0;
  add_box(plan, ROLE_WALL, -TILE, -TILE, 0, TILE);
  for (size_t i = 2; i < COUNT_OF(xy); i += 2) {
    xy[i] = xy[i - 2] + (i == 2 ? 200 : some(plan, 1, i % 3 ? 20 : 2000));
    xy[i + 1] = xy[i - 1] + some(plan, -1, 1) * (i % 8 ? 10 : 2000);
    length += hypot(xy[i] - xy[i - 2], xy[i + 1] - xy[i - 1]);
  }
  stage_run(plan, ++plan->rows, ROLE_OPEN, RUN_LINE, xy, COUNT_OF(xy));
  double found = distance(plan, xy[0], xy[1], xy[COUNT_OF(xy) - 2], xy[COUNT_OF(xy) - 1]);
  REQUIRE(found > 0 && found <= length + DETOUR, "%g along a canal of %g", found, length);
  return true;
}

// A hall below the x axis, and two rooms above it. The door is in the right one, and the partition meets its
// jamb.
static bool door_spares_the_partition(Plan *plan, double lean) {
  int64_t door = add_line(plan, ROLE_OPEN, 0, 0, some(plan, 30, 3000), 0);
  REQUIRE(distance(plan, 100, -100, 0.9 * TILE, 100) > 0, "the door is shut");
  REQUIRE(distance(plan, 100, -100, -0.9 * TILE, 100) < 0, "a way into the next room, with a lean of %g",
          lean);
  REQUIRE_OK(scene_stage_row(plan->trial.scene, door, NULL));
  REQUIRE(distance(plan, 100, -100, 0.9 * TILE, 100) < 0, "the door stays open");
  return true;
}

static bool door_among_lines(Plan *plan) {
  double lean = random_chance(&plan->random, 50) ? 0 : some(plan, -TILE, TILE);
  add_box(plan, ROLE_WALL, -TILE, -TILE, TILE, TILE / 4.0);
  add_line(plan, ROLE_WALL, -TILE, 0, TILE, 0);
  add_line(plan, ROLE_WALL, 0, 0, lean / 2, TILE / 4.0);
  return door_spares_the_partition(plan, lean);
}

static bool door_among_rooms(Plan *plan) {
  add_box(plan, ROLE_WALL, -TILE, -TILE, TILE, 0);
  add_box(plan, ROLE_WALL, -TILE, 0, 0, TILE);
  add_box(plan, ROLE_WALL, 0, 0, TILE, some(plan, 500, TILE));
  return door_spares_the_partition(plan, 0);
}

static bool door_across_a_wall(Plan *plan) {
  double x = some(plan, -100, 100), y = some(plan, 20, 200);
  add_box(plan, ROLE_WALL, -TILE, -TILE, TILE, 0);
  add_box(plan, ROLE_WALL, -TILE / 2.0, 0, TILE / 3.0, TILE);
  add_line(plan, ROLE_OPEN, -x, -y, x, y);
  return is_straight(plan, -5 * x, -5 * y, 5 * x, 5 * y);
}

static bool passing_line_opens_nothing(Plan *plan) {
  double miss = some(plan, 4, 7);
  stage_run(plan, ++plan->rows, ROLE_WALL, RUN_SHELL, (double[]){0, miss, TILE, TILE, -TILE, TILE}, 6);
  add_line(plan, ROLE_OPEN, -TILE, 0, TILE, 0);
  REQUIRE(distance(plan, 0, -100, 0, 1000) < 0, "a line that passes %g from a corner opens it", miss);
  return true;
}

static bool holds_at_all_angles(bool (*holds)(Plan *), Setting setting, FreeMode mode, bool dissolve) {
  uint64_t first = first_seed(),
           count = (uint64_t)rounds() * (is_brief() ? 30 : 300) / (setting == IN_THE_PLANE ? 1 : 10);
  for (uint64_t seed = first; seed < first + count; seed++) {
    Plan plan;
    plan_begin(&plan, setting, mode, dissolve, seed);
    bool passed = holds(&plan) && scene_is_sound(plan.trial.scene);
    REQUIRE(trial_end(&plan.trial) && passed, "seed %llu", (unsigned long long)seed);
  }
  return true;
}

// Those that docs/ground.md gives for the sphere.
static bool is_beyond_limits(bool (*holds)(Plan *), Setting setting) {
  return holds == canal_ends_at_the_head_of_a_bay && setting >= NEAR_A_SEAM && setting <= AT_A_CORNER;
}

// ---- Edits are small

// The steps of adding a tile, and of opening and shutting two doors that are far apart, among so many tiles.
static bool count_edits(int across, uint64_t *steps) {
  Plan plan;
  plan_begin(&plan, IN_THE_PLANE, FREE_INSIDE, true, 1);
  Trial *trial = &plan.trial;
  double middle = TILE * (across / 2.0), far = across * TILE;
  for (int x = 0; x < across; x++)
    for (int y = 0; y < across; y++) {
      add_box(&plan, ROLE_WALL, x * TILE, y * TILE, (x + 1) * TILE, (y + 1) * TILE);
      add_line(&plan, ROLE_WALL, x * TILE + 100, y * TILE + 100, x * TILE + 900, y * TILE + 100);
    }
  must(scene_commit(trial->scene));
  for (int round = 0; round < 8; round++) {
    int64_t rows = plan.rows;
    add_box(&plan, ROLE_WALL, far, middle - round * TILE, far + TILE, middle - (round - 1) * TILE);
    add_line(&plan, ROLE_OPEN, 200, 100, 300, 100);
    add_line(&plan, ROLE_OPEN, far - TILE + 200, far - TILE + 100, far - TILE + 300, far - TILE + 100);
    bool is_open = is_straight(&plan, 250, 50, 250, 150);
    must(scene_stage_row(trial->scene, rows + 2, NULL));
    must(scene_stage_row(trial->scene, rows + 3, NULL));
    if (!is_open || distance(&plan, 250, 50, 250, 150) < 300)
      return trial_end(trial) && fail("the door does not open and shut");
  }
  *steps = plan.commit_steps;
  bool passed = scene_is_sound(trial->scene) && (trial->counters.builds == 1 || fail("it was built again"));
  return trial_end(trial) && passed;
}

static bool edits_are_small(void) {
  uint64_t small = 0, large = 0;
  if (!count_edits(12, &small) || !count_edits(96, &large))
    return false;
  REQUIRE(large < 4 * small, "%g steps among 64 times the tiles, for %g", (double)large, (double)small);
  return true;
}

int main(void) {
  static const struct {
    const char *name;
    bool (*holds)(Plan *);
    FreeMode mode;
    bool dissolve;
  } cases[] = {{"tiles of water join", tiles_of_water_join, FREE_INSIDE, true},
               {"tiles of land leave no crack", tiles_of_land_leave_no_crack, FREE_OUTSIDE, true},
               {"edges close up", edges_close_up, FREE_INSIDE, true},
               {"points on a canal are free", points_on_a_canal_are_free, FREE_INSIDE, false},
               {"a canal that ends on the shore joins it", canal_ends_on_the_shore, FREE_INSIDE, false},
               {"a canal that ends at the head of a bay joins it", canal_ends_at_the_head_of_a_bay,
                FREE_INSIDE, false},
               {"a canal follows its bends", canal_follows_its_bends, FREE_INSIDE, false},
               {"a door in a line spares the partition", door_among_lines, FREE_ALL, false},
               {"a door between rooms spares the partition", door_among_rooms, FREE_INSIDE, false},
               {"a door across a wall opens it", door_across_a_wall, FREE_INSIDE, false},
               {"a line that passes a corner opens nothing", passing_line_opens_nothing, FREE_ALL, false}};

  static const char *const SETTINGS[] = {
      "", ", near a seam", ", on a seam", ", at a corner of the cube", ", on 180", ", at a pole"};

  for (Setting setting = 0; setting < SETTING_COUNT; setting++)
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
      char name[96];
      (void)snprintf(name, sizeof name, "%s%s", cases[i].name, SETTINGS[setting]);
      if (case_wanted(name) && !is_beyond_limits(cases[i].holds, setting))
        report_case(name, holds_at_all_angles(cases[i].holds, setting, cases[i].mode, cases[i].dissolve));
    }
  if (case_wanted("edits are small"))
    report_case("edits are small", edits_are_small());
  return exit_status();
}
