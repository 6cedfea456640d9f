// The sites' index through edits of the walls.
//
//   1. After each random edit it is sound, and answers as one placed afresh, with snap and on a sphere too.
//   2. An edit costs steps for the sites near the next search: not for all, nor for all in a large deltoid.
//   3. An interrupt does not make it start again.
#include "test/core/judge/trial.h"
#include "test/core/support/generate.h"
#include "test/core/support/maps.h"
#include "test/core/support/sphere_maps.h"

#define MOST_SITES 150

typedef struct {
  Watch watch;
  Host host;
  Script map;
  Counters counters;
  Scene *scene;
  Sites *sites;
  Random random;
} Town;

static void town_begin(Town *town, Script map, Random random) {
  *town = (Town){.map = map, .random = random};
  town->host = watched_host(&town->watch);
  must(scene_create(&town->host, &map.options, &town->counters, &town->scene));
  must(sites_create(&town->host, &town->sites));
}

static bool town_end(Town *town) {
  sites_destroy(town->sites);
  scene_destroy(town->scene);
  script_free(&town->map);
  REQUIRE(town->watch.blocks == 0, "%d blocks leaked", (int)town->watch.blocks);
  return true;
}

// ---- 1. Random edits

// At a vertex of any row, past or to come, or between two, and perhaps a few steps nearer the origin.
static Point point_by_walls(Town *town) {
  Point ends[2];
  const Shape *shape = NULL;
  for (int i = 0; i < 2; i++) {
    for (int tries = 0; !shape || shape->points.count == 0; tries++) {
      if (tries == 100)
        return (Point){0, 0};
      shape = &town->map.steps.at[random_index(&town->random, town->map.steps.count)].shape;
    }
    ends[i] = shape->points.at[random_index(&town->random, shape->points.count)];
    shape = random_chance(&town->random, 50) ? shape : NULL;
  }
  int64_t share = random_between(&town->random, 0, 4), most = random_chance(&town->random, 50) ? 0 : 4;
  Point at = {ends[0].x + (ends[1].x - ends[0].x) * share / 4,
              ends[0].y + (ends[1].y - ends[0].y) * share / 4};
  at.x -= ORDER(at.x, 0) * random_between(&town->random, 0, most);
  at.y -= ORDER(at.y, 0) * random_between(&town->random, 0, most);
  return at;
}

static void put_site_by_walls(Town *town, int64_t id) {
  must(sites_put(town->sites, &(Site){id, point_by_walls(town), (double)(id % 4)}));
}

// A search for all of them leaves none displaced.
static bool answers_as_fresh(Town *town) {
  NearestQuery query = {.from = point_by_walls(town),
                        .count = random_chance(&town->random, 30) ? -1 : random_between(&town->random, 1, 3),
                        .max_distance = INFINITY,
                        .by_value = random_chance(&town->random, 30)};
  Sites *fresh;
  NeighbourArray found = {0}, right = {0};
  must(sites_copy(town->sites, &fresh));
  must(sites_nearest(town->sites, town->scene, &query, &found));
  must(sites_nearest(fresh, town->scene, &query, &right));
  bool agrees = found.count == right.count;
  for (Index i = 0; i < found.count && agrees; i++)
    agrees = lengths_agree(found.at[i].distance, right.at[i].distance, 0);
  sites_destroy(fresh);
  ARRAY_FREE(&town->host, &found);
  ARRAY_FREE(&town->host, &right);
  return agrees;
}

static bool follows_edits(Town *town) {
  for (int64_t id = 0; id < MOST_SITES; id++)
    put_site_by_walls(town, id);
  for (Index i = 0; i < town->map.steps.count; i++) {
    const Step *step = &town->map.steps.at[i];
    if (step->kind != STEP_ROW)
      continue;
    REQUIRE_OK(scene_stage_row(town->scene, step->number, &step->shape));
    REQUIRE_OK(scene_commit(town->scene));
    if (random_chance(&town->random, 30))
      put_site_by_walls(town, random_between(&town->random, 0, MOST_SITES));
    if (random_chance(&town->random, 10))
      continue;
    REQUIRE(answers_as_fresh(town), "other distances than those of a fresh index at step %u", i);
    REQUIRE(sites_are_sound(town->sites, town->scene), "at step %u", i);
  }
  return true;
}

static Script random_script(Random *random, bool on_sphere, bool has_snap) {
  Scale scale = (Scale)random_index(random, SCALE_COUNT);
  Script map = on_sphere                   ? generate_sphere_script(random, MOST_HALF_SIDE, 5)
               : random_chance(random, 70) ? generate_script(random, PLAN_EDITS, scale, 8)
                                           : generate_ground_script(random, PLAN_EDITS, scale, 8);
  if (has_snap)
    map.options.snap = ldexp(map.options.grid.step, (int)random_between(random, 0, on_sphere ? 24 : 30));
  return map;
}

static void try_random_edits(const char *name, bool on_sphere, bool has_snap) {
  if (!case_wanted(name))
    return;
  bool passed = true;
  uint64_t count = (uint64_t)rounds() * (on_sphere ? 3 : 10) * (is_brief() ? 1 : 5);
  for (uint64_t seed = first_seed(); passed && seed < first_seed() + count; seed++) {
    Random random = {.state = seed};
    Script map = random_script(&random, on_sphere, has_snap);
    Town town;
    town_begin(&town, map, random);
    passed = follows_edits(&town);
    passed = (town_end(&town) && passed) || fail("seed %llu", (unsigned long long)seed);
  }
  report_case(name, passed);
}

// ---- 2. Cost

#define MANY_SITES 10000
#define EDITS 20

// Within the map's islands.
static Point point_in_town(Town *town) {
  double x = (double)random_between(&town->random, 0, 300000) / 1000;
  double y = (double)random_between(&town->random, 0, 300000) / 1000;
  return is_sphere(town->map.options.surface) ? point_in_degrees(x - 150, y / 3 - 50) : point_in_units(x, y);
}

static Status ask_nearest(Town *town, Point from) {
  NeighbourArray found = {0};
  Status status = sites_nearest(town->sites, town->scene,
                                &(NearestQuery){.from = from, .count = 1, .max_distance = INFINITY}, &found);
  ARRAY_FREE(&town->host, &found);
  return status;
}

static Status add_short_wall(Town *town, Point at) {
  Step wall = wall_row(-1, at, (Point){at.x + 100000, at.y + 70000});
  Status status = scene_stage_row(town->scene, -1, &wall.shape);
  shape_free(&plain_host, &wall.shape);
  return status == STATUS_OK ? scene_commit(town->scene) : status;
}

static void settle_town(Town *town) {
  must(stage_and_commit(town->scene, &town->map));
  for (int64_t id = 0; id < MANY_SITES; id++)
    must(sites_put(town->sites, &(Site){id, point_in_town(town), 0}));
}

// With that many commits before each search.
static bool edits_are_cheap(Town *town, int commits) {
  settle_town(town);
  uint64_t before = counters_work(&town->counters), after_edits = 0;
  REQUIRE_OK(ask_nearest(town, point_in_town(town)));
  uint64_t placing = counters_work(&town->counters) - before;
  for (int i = 0; i < EDITS; i++) {
    Point at = point_in_town(town);
    for (int commit = 1; commit < commits; commit++)
      REQUIRE_OK(add_short_wall(town, point_in_town(town)));
    REQUIRE_OK(add_short_wall(town, at));
    before = counters_work(&town->counters);
    REQUIRE_OK(ask_nearest(town, at));
    after_edits += counters_work(&town->counters) - before;
  }
  REQUIRE(after_edits / EDITS < placing / 20, "%d steps after an edit, and %d to place all",
          (int)(after_edits / EDITS), (int)placing);
  return sites_are_sound(town->sites, town->scene);
}

// ---- 3. Interrupts

static Status ask_until_poll(Town *town, int poll) {
  town->watch.interrupt_from = town->watch.polls + poll;
  Status status = ask_nearest(town, point_in_town(town));
  town->watch.interrupt_from = 0;
  return status;
}

// Each request is stopped at that poll. An edit comes while some sites are placed and others wait.
static bool outlasts_interrupts(Town *town, int poll) {
  settle_town(town);
  uint64_t before = counters_work(&town->counters);
  REQUIRE(ask_until_poll(town, poll) == STATUS_INTERRUPTED, "the first request was not stopped");
  REQUIRE_OK(add_short_wall(town, point_in_town(town)));
  for (int requests = 0; ask_until_poll(town, poll) != STATUS_OK; requests++)
    REQUIRE(requests < 200, "the sites are never placed");
  uint64_t placing = counters_work(&town->counters) - before;
  REQUIRE(sites_are_sound(town->sites, town->scene), "once they are placed");
  REQUIRE_OK(add_short_wall(town, point_in_town(town)));
  REQUIRE(ask_until_poll(town, 1) == STATUS_INTERRUPTED, "following the edit was not stopped");
  before = counters_work(&town->counters);
  REQUIRE_OK(ask_nearest(town, point_in_town(town)));
  uint64_t again = counters_work(&town->counters) - before;
  REQUIRE(again < placing / 20, "%d steps after that, and %d to place all", (int)again, (int)placing);
  return answers_as_fresh(town) && sites_are_sound(town->sites, town->scene);
}

static void try_town(const char *name, Script (*make)(int), int edges, double snap, bool (*test)(Town *, int),
                     int number) {
  if (!case_wanted(name))
    return;
  Script map = make(edges);
  map.options.snap = snap;
  Town town;
  town_begin(&town, map, (Random){.state = 1});
  bool passed = test(&town, number);
  report_case(name, town_end(&town) && passed);
}

int main(void) {
  try_random_edits("sites through edits", false, false);
  try_random_edits("sites through edits with snap", false, true);
  try_random_edits("sites through edits on a sphere", true, false);
  try_random_edits("sites through edits on a sphere with snap", true, true);
  try_town("an edit among many sites", islands_map, 3000, 0, edits_are_cheap, 1);
  try_town("an edit among many sites in open ground", islands_map, 30, 0, edits_are_cheap, 1);
  try_town("several commits among many sites", islands_map, 3000, 0, edits_are_cheap, 3);
  try_town("an edit among many sites with snap", islands_map, 3000, 0.01, edits_are_cheap, 1);
  try_town("an edit among many sites on a sphere", sphere_islands_map, 3000, 0, edits_are_cheap, 1);
  try_town("sites are placed through interrupts", islands_map, 3000, 0, outlasts_interrupts, 2);
  try_town("sites are placed through interrupts with snap", islands_map, 3000, 0.5, outlasts_interrupts, 100);
  return exit_status();
}
