// A prepared map through edits. Its twin gets the same edits, and is never prepared.
//
// 1. After random edits of every kind, in both surfaces, the two give the same lengths, and the roadmap is
//    sound. Edits may come while it is being built, mended or renewed.
// 2. A small edit costs a small part of preparing, and leaves paths as quick as they were.
// 3. Where an edit leaves the landmarks' bounds loose, they are renewed by themselves, in slices.
// 4. Far from land, fresh landmarks prune the scans from the ends.
// 5. New islands out at sea leave the bounds tight.
#include "core/geometry/degrees.h"
#include "test/core/judge/sound.h"
#include "test/core/support/maps.h"

#include <stdio.h>

#define MOST_SLICE 200000 // a slice for mending, one for other work, and the pieces that end them

typedef struct {
  Scene *scenes[2]; // the prepared one first
  Counters counters[2];
  Random random;
  Point origin, cell; // of a lattice
  int across;
  uint64_t steps[2]; // of the last trip
  int paths;
} Twins;

static void twins_begin(Twins *twins, const SceneOptions *options) {
  for (int i = 0; i < 2; i++) {
    must(scene_create(&plain_host, options, &twins->counters[i], &twins->scenes[i]));
    must(scene_commit(twins->scenes[i]));
  }
}

static void twins_end(Twins *twins) {
  scene_destroy(twins->scenes[0]);
  scene_destroy(twins->scenes[1]);
}

static Point on_lattice(const Twins *twins, double x, double y) {
  return (Point){twins->origin.x + llround(x * (double)twins->cell.x),
                 twins->origin.y + llround(y * (double)twins->cell.y)};
}

// With no points, it removes the row.
static void stage(Twins *twins, int64_t id, RunKind kind, Role role, const Point *points, int count) {
  Shape shape = {.role = role};
  must(count ? shape_begin_run(&plain_host, &shape, kind) : STATUS_OK);
  for (int i = 0; i < count; i++)
    must(shape_add_point(&plain_host, &shape, points[i]));
  for (int i = 0; i < 2; i++)
    must(scene_stage_row(twins->scenes[i], id, &shape));
  shape_free(&plain_host, &shape);
}

static void commit(Twins *twins) {
  for (int i = 0; i < 2; i++)
    must(scene_commit(twins->scenes[i]));
}

static bool trip(Twins *twins, Point from, Point to) {
  double lengths[2];
  for (int i = 0; i < 2; i++) {
    uint64_t before = twins->counters[i].steps;
    REQUIRE_OK(scene_distance(twins->scenes[i], from, to, &lengths[i]));
    twins->steps[i] = twins->counters[i].steps - before;
  }
  twins->paths += lengths[1] > 0;
  REQUIRE(fabs(lengths[0] - lengths[1]) <= 1e-12 * fabs(lengths[1]),
          "from " POINT " to " POINT " is %.17g, not %.17g", XY(from), XY(to), lengths[0], lengths[1]);
  return true;
}

static double between(Twins *twins, double low, double high) {
  return low + (high - low) * (double)random_between(&twins->random, 0, 1 << 20) / (1 << 20);
}

// On the lattice, so that walls touch, overlap and line up; or anywhere.
static Point near_point(Twins *twins, double x, double y, double reach, bool is_aligned) {
  x += between(twins, -reach, reach);
  y += between(twins, -reach, reach);
  return is_aligned ? on_lattice(twins, round(x), round(y)) : on_lattice(twins, x, y);
}

static Point any_point(Twins *twins, bool is_aligned) {
  return near_point(twins, twins->across / 2.0, twins->across / 2.0, twins->across * 0.6, is_aligned);
}

// ---- Random edits

static void stage_random_row(Twins *twins, const SceneOptions *options, int64_t id, bool is_aligned) {
  Point points[4];
  double x = between(twins, 0, twins->across), y = between(twins, 0, twins->across);
  double reach = random_chance(&twins->random, 8) ? twins->across / 2.0 : 1.5;
  int count = (int)random_between(&twins->random, 2, 4);
  for (int i = 0; i < count; i++)
    points[i] = near_point(twins, x, y, reach, is_aligned);
  Role role = options->has_roles && random_chance(&twins->random, 20)
                  ? (Role)random_between(&twins->random, ROLE_OPEN, ROLE_CLOSED)
                  : ROLE_WALL;
  stage(twins, id, count > 2 ? RUN_SHELL : RUN_LINE, role, points, count);
}

// A polygon over everything, which makes other faces free without changing a wall near them.
static void stage_blanket(Twins *twins, bool is_there) {
  double low = -twins->across * 0.3, high = twins->across * 1.3;
  const Point corners[] = {on_lattice(twins, low, low), on_lattice(twins, high, low),
                           on_lattice(twins, high, high), on_lattice(twins, low, high)};
  stage(twins, -1, RUN_SHELL, ROLE_WALL, corners, is_there ? 4 : 0);
}

static bool survives_edits(Twins *twins, const SceneOptions *options, bool is_aligned) {
  const int rows = 60;
  stage_blanket(twins, options->free_mode == FREE_INSIDE || random_chance(&twins->random, 20));
  for (int id = 0; id < rows; id++)
    stage_random_row(twins, options, id, is_aligned);
  commit(twins);
  REQUIRE_OK(scene_prepare(twins->scenes[0]));
  for (int round = 0; round < 20; round++) {
    do {
      int64_t id = random_between(&twins->random, 0, rows);
      if (random_chance(&twins->random, 10))
        stage_blanket(twins, random_chance(&twins->random, 40));
      else if (random_chance(&twins->random, 40))
        stage(twins, id, RUN_LINE, ROLE_WALL, NULL, 0);
      else
        stage_random_row(twins, options, id, is_aligned);
      commit(twins);
    } while (random_chance(&twins->random, 30));
    for (int i = 0; i < 6; i++) {
      Point from = any_point(twins, is_aligned && i % 2);
      if (!trip(twins, from, any_point(twins, is_aligned && i % 3)))
        return false;
    }
    if (!scene_is_sound(twins->scenes[0]))
      return false;
    if (random_chance(&twins->random, 5))
      REQUIRE_OK(scene_prepare(twins->scenes[0]));
  }
  return true;
}

// On a sphere, the lattice lies over a corner of the cube, or over a third of the world.
static bool random_maps(bool on_sphere) {
  int paths = 0, maps = is_brief() ? 3 : 24 * (int)rounds();
  for (int i = 0; i < maps; i++) {
    Twins twins = {
        .random = {.state = first_seed() + (uint64_t)i}, .cell = point_in_units(1, 1), .across = 24};
    FreeMode mode = i % 4 == 3 ? FREE_ALL : FREE_OUTSIDE;
    SceneOptions options =
        on_sphere ? sphere_options(mode, MOST_HALF_SIDE, false) : scene_options(mode, 1e-9, false);
    options.has_roles = i % 3 == 1;
    if (on_sphere) {
      int64_t cell = i % 4 < 2 ? STEPS_PER_DEGREE / 100 : 4 * STEPS_PER_DEGREE;
      Point middle = degrees_of_vector(i % 4 < 2 ? (Vector3){1, 1, 1} : vector_at_degrees((Point){0, 0}));
      twins.cell = (Point){cell, cell};
      twins.origin = (Point){middle.x - 12 * cell, middle.y - 12 * cell};
    }
    twins_begin(&twins, &options);
    bool holds = survives_edits(&twins, &options, i % 2 == 0);
    twins_end(&twins);
    REQUIRE(holds, "on map %d", i);
    paths += twins.paths;
  }
  REQUIRE(paths > 30 * maps, "only %d trips had a path", paths);
  return true;
}

// ---- Costs, among islands of which one lies in each cell of the lattice

static void stage_island(Twins *twins, int64_t id, double x, double y) {
  Point points[3];
  for (int i = 0; i < 3; i++)
    points[i] =
        near_point(twins, x + 0.3 * cos(i * FULL_TURN / 3), y + 0.3 * sin(i * FULL_TURN / 3), 0.15, false);
  stage(twins, id, RUN_SHELL, ROLE_WALL, points, 3);
}

// Returns the steps of preparing.
static uint64_t begin_islands(Twins *twins, int across) {
  *twins = (Twins){.random = {.state = first_seed()}, .cell = point_in_units(1, 1), .across = across};
  SceneOptions options = scene_options(FREE_OUTSIDE, 1e-9, false);
  twins_begin(twins, &options);
  for (int i = 0; i < across * across; i++)
    stage_island(twins, i, i % across + 0.5, floor((double)i / across) + 0.5);
  commit(twins);
  uint64_t before = twins->counters[0].steps;
  must(scene_prepare(twins->scenes[0]));
  return twins->counters[0].steps - before;
}

// Between the left and right edges. Adds up the steps of the prepared twin.
static bool cross_over(Twins *twins, int trips, uint64_t *steps) {
  Random random = {.state = 1};
  *steps = 0;
  for (int i = 0; i < trips; i++) {
    Point from = on_lattice(twins, 1, (double)random_between(&random, 0, twins->across));
    if (!trip(twins, from,
              on_lattice(twins, twins->across - 1, (double)random_between(&random, 0, twins->across))))
      return false;
    *steps += twins->steps[0];
  }
  return true;
}

static bool small_edits_are_cheap(Twins *twins) {
  const uint64_t edits = 60;
  uint64_t preparing = begin_islands(twins, 40), fresh, mending = 0, worn;
  if (!cross_over(twins, 30, &fresh))
    return false;
  for (int i = 0; i < (int)edits; i++) {
    if (i % 2)
      stage(twins, random_between(&twins->random, 0, 40 * 40 - 1), RUN_LINE, ROLE_WALL, NULL, 0);
    else
      stage_island(twins, -i - 1, round(between(twins, 2, 38)), round(between(twins, 2, 38)));
    commit(twins);
    if (!trip(twins, on_lattice(twins, 0, i % 40), on_lattice(twins, 40, 40 - i % 37)))
      return false;
    mending += twins->steps[0];
  }
  REQUIRE(mending < edits * preparing / 80, "%g steps an edit, and %g to prepare",
          (double)mending / (double)edits, (double)preparing);
  if (!cross_over(twins, 30, &worn))
    return false;
  REQUIRE(worn < fresh + fresh / 2, "%g steps, and %g before the edits", (double)worn, (double)fresh);
  return scene_is_sound(twins->scenes[0]);
}

// They lie between the old islands and the landmarks offshore.
static bool outlying_islands_keep_bounds(Twins *twins) {
  uint64_t worn, fresh;
  (void)begin_islands(twins, 40);
  for (int i = 0; i < 12; i++) {
    stage_island(twins, -i - 1, i % 2 ? -6 : 46, 3.3 * i);
    commit(twins);
  }
  for (int pass = 0; pass < 3; pass++) {
    uint64_t *steps = pass == 2 ? &fresh : &worn;
    if (pass == 2)
      REQUIRE_OK(scene_prepare(twins->scenes[0]));
    *steps = 0;
    for (int i = 0; i < 40; i++) {
      if (!trip(twins, on_lattice(twins, -3 - pass * 0.01, i),
                on_lattice(twins, 43 + pass * 0.01, i * 7 % 40)))
        return false;
      *steps += twins->steps[0];
    }
    if (pass == 1 && !scene_is_sound(twins->scenes[0]))
      return false;
  }
  REQUIRE(worn < fresh + fresh / 4, "%g steps, and %g when prepared again", (double)worn, (double)fresh);
  return true;
}

// Edits go on meanwhile. Taking the barrier away then makes distances shrink all over the map.
static bool loose_landmarks_are_renewed(Twins *twins) {
  uint64_t preparing = begin_islands(twins, 30), loose, steps = 0, spent = 0;
  const Point barrier[] = {on_lattice(twins, 15, -40), on_lattice(twins, 15, 29)};
  stage(twins, -1, RUN_LINE, ROLE_WALL, barrier, 2);
  commit(twins);
  if (!cross_over(twins, 4, &loose) || !cross_over(twins, 8, &loose))
    return false;
  for (int i = 0; i == 0 || steps > loose / 3; i++) {
    REQUIRE(spent < 6 * preparing, "trips still take %g steps, and took %g", (double)steps, (double)loose);
    stage_island(twins, -2, i % 30, 3);
    commit(twins);
    if (!trip(twins, on_lattice(twins, 0, i % 30), on_lattice(twins, 30, i % 29)))
      return false;
    REQUIRE(twins->steps[0] < MOST_SLICE + 2 * loose, "one call took %g steps", (double)twins->steps[0]);
    if (!cross_over(twins, 8, &steps))
      return false;
    spent += steps;
  }
  stage(twins, -1, RUN_LINE, ROLE_WALL, NULL, 0);
  commit(twins);
  return cross_over(twins, 20, &steps) && scene_is_sound(twins->scenes[0]);
}

// The way round a barrier is long, so by the straight line alone the ends would look at all that they see. An
// edit far away shows what that takes.
static bool landmarks_prune_scans(Twins *twins) {
  *twins = (Twins){.random = {.state = first_seed()}, .cell = point_in_units(1, 1), .across = 1500};
  SceneOptions options = scene_options(FREE_OUTSIDE, 1e-9, false);
  twins_begin(twins, &options);
  for (int i = 0; i < 3000; i++)
    stage_island(twins, i, i % 2 ? between(twins, 1, 8) : between(twins, -8, -1), i * 0.5);
  const Point barrier[] = {on_lattice(twins, 0, -2), on_lattice(twins, 0, 1502)};
  stage(twins, -1, RUN_LINE, ROLE_WALL, barrier, 2);
  commit(twins);
  REQUIRE_OK(scene_prepare(twins->scenes[0]));
  uint64_t steps[2] = {0, 0};
  for (int is_worn = 0; is_worn < 2; is_worn++) {
    for (int i = -1; i < 10; i++) {
      if (!trip(twins, on_lattice(twins, -200 - i, 400 + 70 * i), on_lattice(twins, 250 + i, 1000 - 60 * i)))
        return false;
      steps[is_worn] += i < 0 ? 0 : twins->steps[0];
    }
    stage_island(twins, -2, 4, 750);
    commit(twins);
  }
  REQUIRE(2 * steps[0] < steps[1], "%g steps, and %g unpruned", (double)steps[0], (double)steps[1]);
  return true;
}

static void run_cost_case(const char *name, bool (*holds)(Twins *twins)) {
  Twins twins;
  if (!case_wanted(name))
    return;
  report_case(name, holds(&twins));
  twins_end(&twins);
}

int main(void) {
  if (case_wanted("random edits in the plane"))
    report_case("random edits in the plane", random_maps(false));
  if (case_wanted("random edits on a sphere"))
    report_case("random edits on a sphere", random_maps(true));
  if (!is_brief()) {
    run_cost_case("small edits are cheap", small_edits_are_cheap);
    run_cost_case("loose landmarks are renewed", loose_landmarks_are_renewed);
    run_cost_case("outlying islands keep the bounds", outlying_islands_keep_bounds);
    run_cost_case("landmarks prune scans", landmarks_prune_scans);
  }
  return exit_status();
}
