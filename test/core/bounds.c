// The promised bounds, read from the counters, on maps that defeat simple methods, with a 256 KB stack.
//
// Steps include scans. Other drivers have the bounds of noding (crowds.c), the auto-partition (bsp.c),
// nearest sites (nearest.c), aligned blocks (streets.c) and caches (routes.c, slices.c).
//
// Each bound has one constant for all sizes. At the largest size, anything linear is far beyond it.
// $GEODESIC_ROUNDS above 1 adds a larger size, and $GEODESIC_BRIEF keeps only the small one.
#include "test/core/judge/trial.h"
#include "test/core/support/maps.h"

#include <stdio.h>
#include <sys/resource.h>

#define ROTATIONS_PER_CHANGE 16       // times log n
#define STEPS_PER_QUERY 4             // times log^2 n
#define STEPS_PER_EDGE_PASSED 2       // times log n
#define STEPS_PER_LOCATION 12         // times log n
#define ROTATIONS_PER_PERMANENT_RAY 5 // times log n
#define LARGE_BLOCK 4096              // bytes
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
  int large_blocks; // allocated
} Bench;

static void *resize_and_note(void *context, void *block, size_t size) {
  Bench *bench = context;
  bench->large_blocks += size >= LARGE_BLOCK;
  return plain_host.resize(NULL, block, size);
}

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
  uint64_t steps = counters_work(&bench->counters) - before;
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
    uint64_t before = counters_work(&bench->counters);
    double distance;
    REQUIRE_OK(scene_distance(bench->scene, in_snake(a), in_snake(b), &distance));
    REQUIRE(lengths_agree(distance, (double)(b - a) * sqrt(2), 0), "distance %.17g over %d teeth", distance,
            (int)(b - a));
    if (!steps_are_few(bench, before))
      return false;
  }
  return true;
}

// A path over a few teeth lists each of them, and does not pay for the rest of the snake.
static bool snake_paths(Bench *bench) {
  WaypointArray path = {0};
  bool passed = true;
  for (int i = 0; passed && i < REPEATS; i++) {
    int64_t teeth = random_between(&bench->random, 2, 30),
            first = random_between(&bench->random, 0, bench->size / 2 - 32);
    uint64_t before = counters_work(&bench->counters);
    must(scene_path(bench->scene, in_snake(first), in_snake(first + teeth), &path));
    passed = (path.count == teeth + 2 || fail("%u points over %d teeth", path.count, (int)teeth)) &&
             steps_are_few(bench, before);
  }
  RELEASE(&path);
  return passed;
}

// From outside, through both ends of the lens.
static bool lens_traces(Bench *bench) {
  ContactArray contacts = {0};
  bool passed = true;
  for (int i = -1; passed && i < REPEATS; i++) { // the first finds the faces' covers
    uint64_t before = counters_work(&bench->counters);
    must(scene_ray_trace(bench->scene, point_in_units(-1e6 - 1, random_real(bench, -99, 99)), (Point){1, 0},
                         INFINITY, &contacts));
    passed = (contacts.count == 2 || fail("%u contacts", contacts.count)) &&
             (i < 0 || steps_are_few(bench, before));
  }
  RELEASE(&contacts);
  return passed;
}

// Along the lens, at the given height, from `x` to whatever is at `end`.
static bool lens_ray(Bench *bench, double x, double y, double end) {
  uint64_t before = counters_work(&bench->counters);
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
  uint64_t before = counters_work(&bench->counters);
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
    before = i == 0 ? counters_work(&bench->counters) : before;
    must(scene_locate(bench->scene, point_in_units(y + random_real(bench, 0, 1e6), y), &location, &ids));
  }
  RELEASE(&ids);
  double steps = (double)(counters_work(&bench->counters) - before) / REPEATS;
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

// Both ends are on the floor, at a vertex or between two, and the line grazes every vertex between them.
static bool floor_distances(Bench *bench) {
  for (int i = 0; i < REPEATS; i++) {
    double a = (double)random_between(&bench->random, 2, 200) / 2;
    double b = bench->size - (double)random_between(&bench->random, 2, 200) / 2, distance;
    bool is_visible;
    uint64_t before = counters_work(&bench->counters);
    REQUIRE_OK(scene_distance(bench->scene, point_in_units(a, 0), point_in_units(b, 0), &distance));
    REQUIRE(lengths_agree(distance, b - a, 0) && steps_are_few(bench, before), "a distance of %.17g",
            distance);
    before = counters_work(&bench->counters);
    REQUIRE_OK(scene_visible(bench->scene, point_in_units(a, 0), point_in_units(b, 0), &is_visible));
    REQUIRE(is_visible && steps_are_few(bench, before), "visible = %d", is_visible);
  }
  return true;
}

// From a room at one end of the lens, a thin beam runs down its whole length.
static Script slit_map(int edges) {
  static const double ROOM[][2] = {{-999000, .001}, {-999000, 50},  {-999100, 50},
                                   {-999100, -50},  {-999000, -50}, {-999000, .0009}};
  Script map = lens_map(edges);
  Step room = {.kind = STEP_ROW, .number = NEW_ID};
  begin_run(&room.shape, RUN_LINE);
  for (Index i = 0; i < COUNT_OF(ROOM); i++)
    add_point(&room.shape, point_in_units(ROOM[i][0], ROOM[i][1]));
  PUSH(&map.steps, room);
  return map;
}

// Memory that a view takes for nothing costs time that no counter shows.
static bool slit_views(Bench *bench) {
  Shape view = {0};
  bool passed = true;
  bench->large_blocks = 0;
  for (int i = 0; passed && i < REPEATS; i++) {
    uint64_t before = counters_work(&bench->counters);
    int64_t reach = INT64_MIN;
    must(scene_visibility(bench->scene, point_in_units(random_real(bench, -999090, -999080), .00095),
                          INFINITY, &view));
    for (Index j = 0; j < view.points.count; j++)
      reach = greater(reach, view.points.at[j].x);
    passed =
        (reach == point_in_units(1e6, 0).x || fail("the beam falls short")) && steps_are_few(bench, before);
  }
  shape_free(&plain_host, &view);
  REQUIRE(bench->large_blocks < REPEATS / 10, "%d large blocks of memory", bench->large_blocks);
  return passed;
}

// The path touches a share of all the vertices, and each sends out a cone.
static bool path_is_near_linear(Bench *bench, Point from, Point to, double expected, double slack) {
  uint64_t before = counters_work(&bench->counters);
  double distance;
  REQUIRE_OK(scene_distance(bench->scene, from, to, &distance));
  REQUIRE(lengths_agree(distance, expected, slack), "a distance of %.17g, not %.17g", distance, expected);
  double steps = (double)(counters_work(&bench->counters) - before);
  REQUIRE(steps <= STEPS_PER_EDGE_PASSED * bench->size * bench->log_size, "%g steps", steps);
  return true;
}

static Script round_island_map(int edges) {
  Script map = disc_map(edges);
  map.options = scene_options(FREE_OUTSIDE, map.options.grid.step, false);
  return map;
}

// Two tangents and the arc between them, which the island's edges cut a little short.
static bool past_round_island(Bench *bench) {
  double expected = 2 * sqrt(1.1e6 * 1.1e6 - 1e12) + 1e6 * (acos(-1) - 2 * acos(1 / 1.1));
  return path_is_near_linear(bench, point_in_units(-1.1e6, 0), point_in_units(1.1e6, 0), expected,
                             1e7 / bench->size / bench->size);
}

// From the first gap in the row to the last, along the houses' fronts.
static bool along_houses(Bench *bench) {
  double length = 2.5 * bench->size;
  return path_is_near_linear(bench, point_in_units(1, 5), point_in_units(1, length - 15),
                             hypot(1, 5) + length - 27 + hypot(1, 2), 0);
}

// There is a site beside each island, so no search goes far.
static bool sites_among_islands(Bench *bench) {
  Sites *sites;
  NeighbourArray found = {0};
  int across = (int)sqrt(bench->map.steps.count);
  bool passed = true;
  must(sites_create(&plain_host, &sites));
  for (int column = 0; column < across; column++)
    for (int row = 0; row < across; row++)
      must(sites_put(sites, &(Site){column * across + row, point_in_units(10 * column, 10 * row), NAN}));
  for (int i = -1; passed && i < REPEATS; i++) { // the first places the sites
    double x = 10 * (double)random_between(&bench->random, 0, across - 1),
           y = random_real(bench, 0, 10 * (across - 1));
    uint64_t before = counters_work(&bench->counters);
    must(sites_nearest(sites, bench->scene,
                       &(NearestQuery){.from = point_in_units(x, y), .count = 1, .max_distance = INFINITY},
                       &found));
    passed = ((found.count == 1 && fabs(found.at[0].distance - fabs(remainder(y, 10))) < 1e-6) ||
              fail("the wrong site")) &&
             (i < 0 || steps_are_few(bench, before));
  }
  RELEASE(&found);
  sites_destroy(sites);
  return passed;
}

// As in a convex partition, each starts at a corner of an island and ends on a wall nearby. On average, since
// one ray may move many bridges.
static bool permanent_rays(Bench *bench) {
  Counters before = bench->counters;
  int made = 0;
  for (; made < REPEATS;) {
    const Point *corners =
        bench->map.steps.at[random_index(&bench->random, bench->map.steps.count)].shape.points.at;
    PermanentRay line;
    REQUIRE_OK(scene_permanent_ray(bench->scene, corners[1], minus(corners[1], corners[0]), 30, &line));
    if (line.count == 0)
      continue;
    Step wall = wall_row(NEW_ID + made++, line.at[0], line.at[1]);
    must(scene_stage_row(bench->scene, wall.number, &wall.shape));
    shape_free(&plain_host, &wall.shape);
    REQUIRE_OK(scene_commit(bench->scene));
  }
  double rotations = (double)(bench->counters.rotations - before.rotations) / made;
  REQUIRE(bench->counters.builds == before.builds, "an edit made a build");
  REQUIRE(rotations <= ROTATIONS_PER_PERMANENT_RAY * bench->log_size, "%g rotations a ray", rotations);
  uint64_t work = counters_work(&bench->counters);
  return steps_are_few(bench, work - (work - counters_work(&before)) / REPEATS);
}

static const struct {
  const char *name;
  Script (*make)(int edges);
  bool (*check)(Bench *bench);
  int small, large;
} cases[] = {{"distances in snake", snake_map, snake_distances, 1 << 10, 1 << 16},
             {"paths in snake", snake_map, snake_paths, 1 << 10, 1 << 16},
             {"traces along lens", lens_map, lens_traces, 1 << 10, 1 << 16},
             {"rays along lens", lens_map, lens_rays, 1 << 10, 1 << 16},
             {"views through a slit", slit_map, slit_views, 1 << 10, 1 << 16},
             {"ends on a straight wall", floor_map, floor_distances, 1 << 10, 1 << 16},
             {"past a round island", round_island_map, past_round_island, 1 << 10, 1 << 15},
             {"along a row of houses", houses_map, along_houses, 1 << 10, 1 << 15},
             {"sites among islands", islands_map, sites_among_islands, 1 << 10, 1 << 15},
             {"permanent rays among islands", islands_map, permanent_rays, 1 << 10, 1 << 15},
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
  must(scene_create(&(Host){resize_and_note, plain_host.release, NULL, &bench}, &bench.map.options,
                    &bench.counters, &bench.scene));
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
