// The promised bounds, read from the counters, on maps that defeat simple methods, with a 256 KB stack.
//
// Each bound has one constant for all sizes. At the largest size, anything linear is far beyond it.
// $GEODESIC_ROUNDS above 1 adds a larger size, and $GEODESIC_BRIEF keeps only the small one.
#include "test/core/judge/trial.h"
#include "test/core/support/maps.h"

#include <stdio.h>
#include <sys/resource.h>

#define ROTATIONS_PER_CHANGE 16 // times log n
#define STEPS_PER_QUERY 8       // times log^2 n
#define STEPS_PER_LOCATION 12   // times log n
#define REPEATS 100
#define MOST_TO_MEASURE_OFTEN 4096 // edges: the height takes linear time to find
#define NEW_ID 1000000
#define STACK_BYTES (256 << 10)

typedef struct {
  Script map;
  int size;
  double log_size;
  Scene *scene;
  Counters counters;
  Random random;
} Bench;

static double random_real(Bench *bench, double low, double high) {
  return low + (high - low) * (double)random_between(&bench->random, 0, 1 << 30) / (1 << 30);
}

static bool is_low(const Bench *bench) {
  SceneStats stats;
  scene_stats(bench->scene, &stats);
  REQUIRE(stats.height > 0 && (double)stats.height <= 2 * log2((double)stats.edges) + 2,
          "height %d with %d edges", (int)stats.height, (int)stats.edges);
  return true;
}

// Sets a row, which changes at most `changes` edges and bridges.
static bool edit_is_cheap(Bench *bench, int64_t id, const Shape *shape, int changes) {
  Counters before = bench->counters;
  REQUIRE_OK(scene_stage_row(bench->scene, id, shape));
  REQUIRE_OK(scene_commit(bench->scene));
  uint64_t rotations = bench->counters.rotations - before.rotations;
  REQUIRE(bench->counters.builds == before.builds, "an edit made a build");
  REQUIRE((double)rotations <= ROTATIONS_PER_CHANGE * (1 + changes) * bench->log_size,
          "%llu rotations for %d changes", (unsigned long long)rotations, changes);
  return bench->size > MOST_TO_MEASURE_OFTEN || is_low(bench);
}

static bool steps_are_few(const Bench *bench, uint64_t before) {
  uint64_t steps = bench->counters.steps - before;
  REQUIRE((double)steps <= STEPS_PER_QUERY * bench->log_size * bench->log_size, "%llu steps",
          (unsigned long long)steps);
  return true;
}

// A point on the middle line of the snake, at the given tooth.
static Point in_snake(int64_t tooth) { return point_in_units((double)tooth + 0.5, 1.5); }

// Between teeth a and b the path has two end legs to the nearest tips, and goes from tip to tip between.
static bool snake_distances(Bench *bench) {
  for (int i = 0; i < REPEATS; i++) {
    int64_t a = random_between(&bench->random, 0, bench->size / 8);
    int64_t b = random_between(&bench->random, bench->size / 4, bench->size / 2 - 2);
    uint64_t before = bench->counters.steps;
    double distance;
    REQUIRE_OK(scene_distance(bench->scene, in_snake(a), in_snake(b), &distance));
    REQUIRE(lengths_agree(distance, (double)(b - a) * sqrt(2), 0), "distance %.17g over %d teeth", distance,
            (int)(b - a));
    if (!steps_are_few(bench, before))
      return false;
  }
  return true;
}

// Along the lens, at the given height, from `x` to whatever is at `end`.
static bool lens_ray(Bench *bench, double x, double y, double end) {
  uint64_t before = bench->counters.steps;
  double distance;
  REQUIRE_OK(scene_ray_distance(bench->scene, point_in_units(x, y), (Point){1, 0}, INFINITY, &distance));
  REQUIRE(fabs(distance - (end - x)) < 1e-6, "a ray of %.17g, not %.17g", distance, end - x);
  return steps_are_few(bench, before);
}

static bool lens_rays(Bench *bench) {
  for (int i = 0; i < REPEATS; i++) {
    double x = random_real(bench, -9.9e5, 0);
    if (!lens_ray(bench, x, random_real(bench, -99, 99), 1e6))
      return false;
  }
  return true;
}

// A wall with free ends needs a bridge, and one from end to end splits two edges and the face.
static bool lens_walls(Bench *bench) {
  bool passed = true;
  for (int i = 0; passed && i < REPEATS; i++) {
    double end = i % 2 ? 1e6 : random_real(bench, 8e5, 9.9e5), y = random_real(bench, -50, 50);
    Step wall = wall_row(NEW_ID, point_in_units(-end, y), point_in_units(end, y));
    int changes = i % 2 ? 7 : 2;
    passed = edit_is_cheap(bench, NEW_ID, &wall.shape, changes) && lens_ray(bench, -9e5, 70, 1e6) &&
             edit_is_cheap(bench, NEW_ID, NULL, changes) && lens_ray(bench, -9e5, y, 1e6);
    shape_free(&plain_host, &wall.shape);
  }
  return passed;
}

static bool disc_ray(Bench *bench) {
  uint64_t before = bench->counters.steps;
  double distance, angle = random_real(bench, 0, 7);
  REQUIRE_OK(scene_ray_distance(bench->scene, (Point){5, 7}, point_in_units(cos(angle), sin(angle)), INFINITY,
                                &distance));
  REQUIRE(distance >= 0 && distance <= 1e6 + 1, "a ray of %.17g", distance);
  return steps_are_few(bench, before);
}

static bool disc_chords(Bench *bench) {
  const PointArray *rim = &bench->map.steps.at[0].shape.points;
  bool passed = true;
  for (int i = 0; passed && i < REPEATS; i++) {
    Index a = random_index(&bench->random, rim->count), b = random_index(&bench->random, rim->count);
    Step chord = wall_row(NEW_ID, rim->at[a], rim->at[b]);
    passed = edit_is_cheap(bench, NEW_ID, &chord.shape, 1) && disc_ray(bench) &&
             edit_is_cheap(bench, NEW_ID, NULL, 1) && disc_ray(bench);
    shape_free(&plain_host, &chord.shape);
  }
  return passed;
}

// Two edges go and two come, with perhaps a bridge.
static bool moved_vertices(Bench *bench) {
  Shape *ring = &bench->map.steps.at[0].shape;
  for (int i = 0; i < 20; i++) {
    Point *vertex = &ring->points.at[random_index(&bench->random, ring->points.count)];
    *vertex = (Point){vertex->x - vertex->x / 1000, vertex->y - vertex->y / 1000};
    if (!edit_is_cheap(bench, 1, ring, 5))
      return false;
  }
  return true;
}

// On average, once walks have proved long.
static bool locations_are_quick(Bench *bench) {
  IdArray ids = {0};
  Location location;
  uint64_t before = 0;
  for (int i = -bench->size; i < REPEATS; i++) {
    double y = random_real(bench, 2e5, 8e5);
    before = i == 0 ? bench->counters.steps : before;
    must(scene_locate(bench->scene, point_in_units(y + random_real(bench, 0, 1e6), y), &location, &ids));
  }
  RELEASE(&ids);
  double steps = (double)(bench->counters.steps - before) / REPEATS;
  REQUIRE(steps <= STEPS_PER_LOCATION * bench->log_size, "%g steps a location", steps);
  return true;
}

// Slats go and come back, and location stays quick.
static bool slats_locations(Bench *bench) {
  if (!locations_are_quick(bench))
    return false;
  for (int i = 0; i < 20; i++) {
    const Step *slat = &bench->map.steps.at[random_index(&bench->random, bench->map.steps.count)];
    REQUIRE_OK(scene_stage_row(bench->scene, slat->number, NULL));
    REQUIRE_OK(scene_commit(bench->scene));
    REQUIRE_OK(scene_stage_row(bench->scene, slat->number, &slat->shape));
    REQUIRE_OK(scene_commit(bench->scene));
  }
  return locations_are_quick(bench);
}

// A small island comes and goes among many: three edges, and the few bridges near it.
static bool island_edits(Bench *bench) {
  bool passed = true;
  for (int i = 0; passed && i < REPEATS; i++) {
    const Step *island = &bench->map.steps.at[random_index(&bench->random, bench->map.steps.count)];
    passed = edit_is_cheap(bench, island->number, NULL, 12) &&
             edit_is_cheap(bench, island->number, &island->shape, 12);
  }
  return passed;
}

static const struct {
  const char *name;
  Script (*make)(int edges);
  bool (*check)(Bench *bench);
  int small, large;
} cases[] = {{"distances in snake", snake_map, snake_distances, 1 << 10, 1 << 16},
             {"rays along lens", lens_map, lens_rays, 1 << 10, 1 << 16},
             {"walls along lens", lens_map, lens_walls, 1 << 10, 1 << 16},
             {"chords in disc", disc_map, disc_chords, 1 << 10, 1 << 16},
             {"moving one vertex", disc_map, moved_vertices, 1 << 10, 100000},
             {"location in slats", slats_map, slats_locations, 1 << 9, 1 << 12},
             {"islands come and go", islands_map, island_edits, 1 << 10, 1 << 15}};

static void run_case(Index which, int size) {
  char name[64];
  (void)snprintf(name, sizeof name, "%s, %d edges", cases[which].name, size);
  if (!case_wanted(name))
    return;
  Bench bench = {cases[which].make(size), size, log2(size), .random = {.state = first_seed()}};
  must(scene_create(&plain_host, &bench.map.options, &bench.counters, &bench.scene));
  must(stage_and_commit(bench.scene, &bench.map));
  Counters built = bench.counters;
  bool passed = is_low(&bench) && cases[which].check(&bench) && is_low(&bench) && scene_is_sound(bench.scene);
  if (passed && bench.counters.steps == built.steps && bench.counters.rotations == built.rotations)
    passed = fail("nothing was counted");
  report_case(name, passed);
  scene_destroy(bench.scene);
  script_free(&bench.map);
}

int main(void) {
  must(setrlimit(RLIMIT_STACK, &(struct rlimit){STACK_BYTES, STACK_BYTES}) == 0 ? STATUS_OK : STATUS_BROKEN);
  for (Index i = 0; i < COUNT_OF(cases); i++) {
    run_case(i, cases[i].small);
    if (!is_brief())
      run_case(i, cases[i].large);
    if (rounds() > 1)
      run_case(i, 4 * cases[i].large);
  }
  return exit_status();
}
