// Noding among walls whose boxes all overlap.
//
// 1. Ten times the walls take at most 15 times the steps to build, and 25 times to insert one by one. An
// edit,
//    or a query beside a wall, takes at most 4 times the steps. By boxes alone it would be 100 and 10 times.
// 2. Small crowds, so tight that they weld and cross, are judged by the oracle as built and under edits.
#include "test/core/judge/trial.h"
#include "test/core/support/maps.h"

#include <stdio.h>

#define SAMPLES 100
#define RADIUS 1e14 // in steps

// ---- Families. Each gives wall i of n, for a size in steps.

typedef struct {
  Point from, to;
} Stick;

typedef Stick (*Family)(int i, int n, double size);

static Point polar(double radius, double turns) {
  return (Point){llround(radius * cos(2 * acos(-1) * turns)), llround(radius * sin(2 * acos(-1) * turns))};
}

// Between 0 and 1, and the same for the same arguments.
static double noise(int i, int which) {
  Random random = {.state = (uint64_t)i * 8 + (uint64_t)which};
  return (double)random_between(&random, 0, 1 << 30) / (1 << 30);
}

// A point given in a frame that is turned.
static Point turned(double along, double across, double turns) {
  return plus(polar(along, turns), polar(across, turns + 0.25));
}

static Stick slat(int i, int n, double size, double turns) {
  double across = size * i / n;
  return (Stick){turned(size * noise(i, 0) / 4, across, turns),
                 turned(size * (1 - noise(i, 1) / 4), across, turns)};
}

static Stick diagonal_slats(int i, int n, double size) { return slat(i, n, size, 0.125); }

static Stick shallow_slats(int i, int n, double size) { return slat(i, n, size, 0.01); }

static Stick steep_slats(int i, int n, double size) { return slat(i, n, size, 0.231); }

// Every other slat is a tick between its neighbours.
static Stick slats_and_ticks(int i, int n, double size) {
  double along = size * noise(i, 2), across = size * i / n;
  return i % 2 ? slat(i, n, size, 0.09)
               : (Stick){turned(along, across, 0.09), turned(along, across + size / n / 2, 0.09)};
}

static Stick slats_of_all_lengths(int i, int n, double size) {
  double length = size * pow(n, -noise(i, 0)), along = (size - length) * noise(i, 1), across = size * i / n;
  return (Stick){turned(along, across, 0.4), turned(along + length, across, 0.4)};
}

// Sixteen blocks of slats, each at its own angle.
static Stick parquet(int i, int n, double size) {
  int block = i % 16;
  Stick wall = slat(i, n, size / 12, noise(block, 3));
  Point offset = {llround(size / 4) * (block % 4), llround(size / 4) * (block / 4)};
  return (Stick){plus(wall.from, offset), plus(wall.to, offset)};
}

static Stick ring_side(int i, int n, double size, int sides) {
  int ring = i / sides;
  double radius = size * (ring + 1) * sides / n;
  return (Stick){polar(radius, 0.01 + (double)(i % sides) / sides),
                 polar(radius, 0.01 + (double)((i + 1) % sides) / sides)};
}

static Stick contours(int i, int n, double size) { return ring_side(i, n, size, 8); }

static Stick nested_triangles(int i, int n, double size) { return ring_side(i, n, size, 3); }

// The corners of one lap are a little ahead of the last's.
static Stick spiral(int i, int n, double size) {
  double turns = (1 + 1.0 / n) / 7;
  return (Stick){polar(size * (n + i) / n / 2, turns * i),
                 polar(size * (n + i + 1) / n / 2, turns * (i + 1))};
}

static Stick fan(int i, int n, double size) { return (Stick){{0, 0}, polar(size, (double)i / n)}; }

static Stick ragged_fan(int i, int n, double size) {
  return (Stick){{0, 0}, polar(size * (0.01 + noise(i, 0)), 0.1 + 0.05 * i / n)};
}

// From two hubs to the same points between them.
static Stick two_fans(int i, int n, double size) {
  return (Stick){turned(i % 2 ? size : -size, 0, 0.1), turned(0, size * (i - i % 2) / n, 0.1)};
}

// The inner ends are some ten steps apart.
static Stick converging(int i, int n, double size) {
  return (Stick){polar(2.0 * n * (1 + noise(i, 0)), (double)i / n),
                 polar(size * (1 + noise(i, 1)) / 2, (double)i / n)};
}

// Tangents to a circle: the line of each cuts all that come before it.
static Stick iris(int i, int n, double size) {
  double turns = (double)i / n;
  return (Stick){polar(size / 8, turns), turned(size / 8, size, turns)};
}

static const struct {
  const char *name;
  Family wall;
} families[] = {{"diagonal slats", diagonal_slats},
                {"shallow slats", shallow_slats},
                {"steep slats", steep_slats},
                {"slats and ticks", slats_and_ticks},
                {"slats of all lengths", slats_of_all_lengths},
                {"parquet", parquet},
                {"contours", contours},
                {"nested triangles", nested_triangles},
                {"spiral", spiral},
                {"fan", fan},
                {"ragged fan", ragged_fan},
                {"two fans", two_fans},
                {"converging", converging},
                {"iris", iris}};

// ---- 1. Steps

typedef struct {
  Family family;
  int size;
  Scene *scene;
  Counters counters;
} Crowd;

static void stage_wall(Crowd *crowd, int i) {
  Stick wall = crowd->family(i, crowd->size, RADIUS);
  Step row = wall_row(i, wall.from, wall.to);
  must(scene_stage_row(crowd->scene, i, &row.shape));
  shape_free(&plain_host, &row.shape);
}

static void stage_all(Crowd *crowd) {
  for (int i = 0; i < crowd->size; i++)
    stage_wall(crowd, i);
  must(scene_commit(crowd->scene));
}

// In order, which is the worst for a tree; and fifty to a commit, which is too few for a build.
static void insert_all(Crowd *crowd) {
  must(scene_commit(crowd->scene));
  for (int i = 0; i < crowd->size; i++) {
    stage_wall(crowd, i);
    if (i % 50 == 49 || i == crowd->size - 1)
      must(scene_commit(crowd->scene));
  }
}

static int sample_wall(const Crowd *crowd, int sample) { return (int)(noise(sample, 4) * (crowd->size - 1)); }

static void remove_and_restore(Crowd *crowd) {
  for (int sample = 0; sample < SAMPLES; sample++) {
    must(scene_stage_row(crowd->scene, sample_wall(crowd, sample), NULL));
    must(scene_commit(crowd->scene));
    stage_wall(crowd, sample_wall(crowd, sample));
    must(scene_commit(crowd->scene));
  }
}

static Point beside_sample(const Crowd *crowd, int sample, int64_t dx, int64_t dy) {
  Stick wall = crowd->family(sample_wall(crowd, sample), crowd->size, RADIUS);
  return (Point){(wall.from.x + wall.to.x) / 2 + dx, (wall.from.y + wall.to.y) / 2 + dy};
}

// Only a search of the segments can tell what a point beside a wall is on, or how far it is from free ground.
static void ask_beside_walls(Crowd *crowd) {
  IdArray ids = {0};
  for (int sample = 0; sample < SAMPLES; sample++) {
    Location location;
    Snap snap;
    must(scene_locate(crowd->scene, beside_sample(crowd, sample, 1, 0), &location, &ids));
    must(scene_snap(crowd->scene, beside_sample(crowd, sample, 10, 20), &snap));
    must(location.kind == PLACE_EDGE && snap.found && snap.distance > 0 ? STATUS_OK : STATUS_BROKEN);
  }
  RELEASE(&ids);
}

// The points to be asked get an island each, and are asked until walks to them are short.
static void stage_with_islands(Crowd *crowd) {
  for (int sample = 0; sample < SAMPLES; sample++) {
    Shape island = {0};
    begin_run(&island, RUN_SHELL);
    add_point(&island, beside_sample(crowd, sample, -100, -100));
    add_point(&island, beside_sample(crowd, sample, 100, -100));
    add_point(&island, beside_sample(crowd, sample, 0, 100));
    must(scene_stage_row(crowd->scene, -1 - sample, &island));
    shape_free(&plain_host, &island);
  }
  stage_all(crowd);
  for (int round = 0; round < 10; round++)
    ask_beside_walls(crowd);
}

static const struct {
  const char *name;
  void (*prepare)(Crowd *), (*work)(Crowd *);
  int size, most_growth;
} tasks[] = {{"building", NULL, stage_all, 4800, 15},
             {"editing", stage_all, remove_and_restore, 2400, 4},
             {"asking", stage_with_islands, ask_beside_walls, 2400, 4},
             {"growing", NULL, insert_all, 960, 25}};

static bool count_steps(Family family, Index task, int size, double *steps) {
  Crowd crowd = {.family = family, .size = size};
  SceneOptions options = scene_options(FREE_OUTSIDE, 1, true);
  must(scene_create(&plain_host, &options, &crowd.counters, &crowd.scene));
  if (tasks[task].prepare)
    tasks[task].prepare(&crowd);
  uint64_t before = crowd.counters.steps;
  tasks[task].work(&crowd);
  *steps = (double)(crowd.counters.steps - before);
  bool is_sound = scene_is_sound(crowd.scene);
  scene_destroy(crowd.scene);
  REQUIRE(crowd.counters.builds == 1, "%d builds", (int)crowd.counters.builds);
  REQUIRE(*steps >= SAMPLES, "only %g steps were counted", *steps);
  return is_sound;
}

static bool grows_slowly(Family family, Index task) {
  double small, large;
  int size = tasks[task].size * (rounds() > 1 ? 10 : 1);
  if (!count_steps(family, task, size, &small) || !count_steps(family, task, 10 * size, &large))
    return false;
  REQUIRE(large <= tasks[task].most_growth * small, "%g steps, and %g with ten times the walls", small,
          large);
  return true;
}

// ---- 2. Answers

#define TIGHT_WALLS 96

static Point shaken(Random *random, Point point, int percent) {
  return random_chance(random, percent)
             ? plus(point, (Point){random_between(random, -4, 4), random_between(random, -4, 4)})
             : point;
}

// Most are the family's. Some are cut short, and some join two others.
static Step tight_wall(Random *random, Family family, int i, double size) {
  Stick wall = family(i, TIGHT_WALLS, size),
        other = family((int)random_index(random, TIGHT_WALLS), TIGHT_WALLS, size);
  if (random_chance(random, 8))
    wall.to = spot_round(&(Spot){other.from, minus(other.to, other.from), random_between(random, 0, 8), 8});
  return wall_row(i, shaken(random, wall.from, 5), shaken(random, wall.to, 20));
}

static bool tight_crowd_is_right(Family family, uint64_t seed) {
  static const double sizes[] = {300, 1500, 1e5, 2e15};
  Random random = {.state = seed};
  double size = sizes[seed % COUNT_OF(sizes)];
  Script script = {.options = scene_options(FREE_ALL, 1, true)};
  for (int i = 0; i < TIGHT_WALLS; i++)
    PUSH(&script.steps, tight_wall(&random, family, i, size));
  for (int round = 0; round < 4; round++) {
    for (int k = 0; k < 8; k++) {
      Stick wall = family((int)random_index(&random, TIGHT_WALLS), TIGHT_WALLS, size);
      Point on = spot_round(&(Spot){wall.from, minus(wall.to, wall.from), random_between(&random, 0, 4), 4});
      PUSH(&script.steps, (Step){.kind = STEP_POINT, .p = shaken(&random, on, 90)});
    }
    for (int k = 0; k < 30 && round < 3; k++) {
      int i = (int)random_index(&random, TIGHT_WALLS);
      PUSH(&script.steps, random_chance(&random, 20) ? (Step){.kind = STEP_ROW, .number = i}
                                                     : tight_wall(&random, family, i, size));
    }
  }
  bool passed = trial_play_and_shrink(&script);
  script_free(&script);
  REQUIRE(passed, "seed %llu", (unsigned long long)seed);
  return true;
}

static bool tight_crowds_are_right(Family family) {
  uint64_t count = (uint64_t)rounds() * (is_brief() ? 1 : 4);
  for (uint64_t seed = first_seed(); seed < first_seed() + count; seed++)
    if (!tight_crowd_is_right(family, seed))
      return false;
  return true;
}

int main(void) {
  for (Index i = 0; i < COUNT_OF(families); i++) {
    char name[64];
    for (Index task = 0; task < COUNT_OF(tasks) && !is_brief(); task++) {
      (void)snprintf(name, sizeof name, "%s %s", tasks[task].name, families[i].name);
      if (case_wanted(name))
        report_case(name, grows_slowly(families[i].wall, task));
    }
    (void)snprintf(name, sizeof name, "tight %s", families[i].name);
    if (case_wanted(name))
      report_case(name, tight_crowds_are_right(families[i].wall));
  }
  return exit_status();
}
