// The caches for paths among islands, on maps too large for the oracle: each gives the lengths of the plain
// search, which the lattice driver judges, and in fewer steps.
#include "test/core/judge/trial.h"
#include "test/core/support/caches.h"
#include "test/core/support/maps.h"

#include <stdio.h>
#include <stdlib.h>

#define TRIPS 200

typedef struct {
  const Script *map;
  Scene *scene;
  Counters counters;
  Point ends[TRIPS][2];
  double lengths[TRIPS];
  WaypointArray path;
} Voyage;

typedef struct {
  Point min, max;
} Extent;

// A vertex, the middle of an edge, or anywhere in the box.
static Point random_end(const Script *map, Extent box, Random *random) {
  const PointArray *points = &map->steps.at[random_index(random, map->steps.count)].shape.points;
  Index vertex = random_index(random, points->count - 1);
  if (random_chance(random, 15))
    return points->at[vertex];
  if (random_chance(random, 15))
    return (Point){(points->at[vertex].x + points->at[vertex + 1].x) / 2,
                   (points->at[vertex].y + points->at[vertex + 1].y) / 2};
  int64_t x = random_between(random, box.min.x, box.max.x);
  return (Point){x, random_between(random, box.min.y, box.max.y)};
}

static Extent box_around(const Script *map) {
  Extent box = {{INT64_MAX, INT64_MAX}, {INT64_MIN, INT64_MIN}};
  for (Index row = 0; row < map->steps.count; row++)
    for (Index i = 0; i < map->steps.at[row].shape.points.count; i++) {
      Point p = map->steps.at[row].shape.points.at[i];
      box.min = (Point){p.x < box.min.x ? p.x : box.min.x, p.y < box.min.y ? p.y : box.min.y};
      box.max = (Point){p.x > box.max.x ? p.x : box.max.x, p.y > box.max.y ? p.y : box.max.y};
    }
  Point margin = {(box.max.x - box.min.x) / 10, (box.max.y - box.min.y) / 10};
  return (Extent){minus(box.min, margin), plus(box.max, margin)};
}

static void begin(Voyage *voyage, const Script *map, bool autoprepare) {
  SceneOptions options = map->options;
  Random random = {.state = first_seed()};
  Extent box = box_around(map);
  options.autoprepare = autoprepare;
  *voyage = (Voyage){.map = map};
  must(scene_create(&plain_host, &options, &voyage->counters, &voyage->scene));
  must(stage_and_commit(voyage->scene, map));
  for (int i = 0; i < 2 * TRIPS; i++) {
    Point *end = &voyage->ends[i / 2][i % 2];
    Snap snap;
    do {
      *end = random_end(map, box, &random);
      must(scene_snap(voyage->scene, *end, &snap));
    } while (snap.distance > 0);
  }
}

static bool measure(Voyage *voyage, uint64_t *steps) {
  uint64_t before = voyage->counters.steps;
  for (int i = 0; i < TRIPS; i++)
    REQUIRE_OK(scene_distance(voyage->scene, voyage->ends[i][0], voyage->ends[i][1], &voyage->lengths[i]));
  *steps = voyage->counters.steps - before;
  return true;
}

static bool trip_agrees(Voyage *voyage, Point from, Point to, double expected) {
  const WaypointArray *path = &voyage->path;
  REQUIRE_OK(scene_path(voyage->scene, from, to, &voyage->path));
  double length = path->count ? path->at[path->count - 1].distance : -1, legs = path->count ? 0 : -1;
  for (Index i = 1; i < path->count; i++)
    legs += grid_length(&voyage->map->options.grid, span_of(path->at[i - 1].point, path->at[i].point));
  REQUIRE(fabs(length - expected) <= 1e-12 * fabs(expected) &&
              fabs(legs - expected) <= 1e-12 * fabs(expected),
          "from " POINT " to " POINT " is %.17g, and by its legs %.17g, not %.17g", XY(from), XY(to), length,
          legs, expected);
  return true;
}

static bool measure_again(Voyage *voyage, uint64_t *steps) {
  uint64_t before = voyage->counters.steps;
  for (int i = 0; i < TRIPS; i++)
    if (!trip_agrees(voyage, voyage->ends[i][0], voyage->ends[i][1], voyage->lengths[i]))
      return false;
  *steps = voyage->counters.steps - before;
  return true;
}

static bool are_fewer(uint64_t steps, uint64_t plain, uint64_t times) {
  REQUIRE(steps * times <= plain, "%llu steps against %llu", (unsigned long long)steps,
          (unsigned long long)plain);
  return true;
}

static bool prepared(Voyage *voyage) {
  uint64_t plain, steps;
  if (!measure(voyage, &plain))
    return false;
  REQUIRE_OK(scene_prepare(voyage->scene));
  return measure_again(voyage, &steps) && are_fewer(steps, plain, 4);
}

static bool prepared_by_itself(Voyage *voyage) {
  uint64_t plain, steps = UINT64_MAX;
  if (!measure(voyage, &plain))
    return false;
  for (int run = 0; run < 50 && steps > plain / 4; run++)
    if (!measure_again(voyage, &steps))
      return false;
  return are_fewer(steps, plain, 4);
}

// From the start of the longest trip. The plain lengths are each taken as if no other had been.
static bool one_to_many(Voyage *voyage) {
  uint64_t plain = 0, steps;
  int longest = 0;
  if (!measure(voyage, &steps))
    return false;
  for (int i = 0; i < TRIPS; i++)
    longest = voyage->lengths[i] > voyage->lengths[longest] ? i : longest;
  Point source = voyage->ends[longest][0];
  for (int i = 0; i < TRIPS; i++) {
    forget_ends(voyage->scene);
    voyage->ends[i][0] = source;
    uint64_t before = voyage->counters.steps;
    REQUIRE_OK(scene_distance(voyage->scene, source, voyage->ends[i][1], &voyage->lengths[i]));
    plain += voyage->counters.steps - before;
  }
  return measure_again(voyage, &steps) && are_fewer(steps, plain, 2);
}

// The roadmap answers the first runs, and then gives way to one whole search.
static bool prepared_one_to_many(Voyage *voyage) {
  uint64_t first, steps;
  if (!one_to_many(voyage))
    return false;
  REQUIRE_OK(scene_prepare(voyage->scene));
  forget_ends(voyage->scene);
  if (!measure_again(voyage, &first))
    return false;
  for (int run = 0; run < 5; run++)
    if (!measure_again(voyage, &steps))
      return false;
  REQUIRE(steps < first, "%llu steps, and at first %llu", (unsigned long long)steps,
          (unsigned long long)first);
  return true;
}

static bool left_unprepared(Voyage *voyage) {
  uint64_t steps;
  SceneStats before, after;
  if (!measure(voyage, &steps))
    return false;
  scene_stats(voyage->scene, &before);
  REQUIRE_OK(scene_prepare(voyage->scene));
  scene_stats(voyage->scene, &after);
  REQUIRE(after.bytes < 2 * before.bytes, "%llu bytes", (unsigned long long)after.bytes);
  steps = voyage->counters.steps;
  REQUIRE_OK(scene_prepare(voyage->scene));
  REQUIRE(voyage->counters.steps == steps, "it tried again");
  return measure_again(voyage, &steps);
}

// Posts on a circle, which all see each other.
static Script posts_map(int posts) {
  Script script = {.options = scene_options(FREE_ALL, 1e-8, false)};
  for (int i = 0; i < posts; i++) {
    double angle = 2 * acos(-1) * i / posts;
    Point foot = point_in_units(1e6 * cos(angle), 1e6 * sin(angle));
    PUSH(&script.steps, wall_row(i + 1, foot, plus(foot, point_in_units(0.01, 0.02))));
  }
  return script;
}

static void run_case(const char *what, const char *where, const Script *map, bool (*check)(Voyage *voyage)) {
  char name[96];
  (void)snprintf(name, sizeof name, "%s in %s (seed %llu)", what, where, (unsigned long long)first_seed());
  if (!case_wanted(name))
    return;
  Voyage voyage;
  begin(&voyage, map, check == prepared_by_itself);
  report_case(name, check(&voyage));
  RELEASE(&voyage.path);
  scene_destroy(voyage.scene);
}

static void run_cases(const char *where, Script map) {
  run_case("prepared", where, &map, prepared);
  run_case("one to many", where, &map, one_to_many);
  script_free(&map);
}

static void run_real(const char *name, FreeMode mode) {
  const char *folder = getenv("GEODESIC_DATA");
  Script map;
  if (!folder || !*folder) {
    printf("skip %s\n", name);
  } else if (read_map(folder, name, mode, &map)) {
    run_cases(name, map);
  } else {
    report_case(name, false);
    script_free(&map);
  }
}

int main(void) {
  Script islands = islands_map(3000), posts = posts_map(400);
  run_case("prepared by itself", "islands", &islands, prepared_by_itself);
  run_case("prepared, one to many", "islands", &islands, prepared_one_to_many);
  run_case("too dense to prepare", "posts", &posts, left_unprepared);
  script_free(&posts);
  run_cases("islands", islands);
  if (!is_brief())
    run_real("aurora", FREE_INSIDE);
  if (rounds() > 1)
    run_real("archipelago", FREE_OUTSIDE);
  return exit_status();
}
