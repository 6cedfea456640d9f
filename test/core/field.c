// The costs of fields and of kept searches, and that they change no length.
//
// Each query goes to two scenes. The plain one does not prepare by itself, so it keeps no field.
#include "test/core/judge/trial.h"
#include "test/core/support/maps.h"
#include "test/core/support/sphere_maps.h"

#define FIELD_SLICE 80000
#define OVERSHOOT 5000 // the piece of work that ends a slice
#define FEW_SITES 5

typedef struct {
  Trial own, plain;
  Random random;
  int across; // the map's width, in its units
  uint64_t own_work, plain_work;
} Twins;

static void twins_begin(Twins *twins, Script map, int across, bool keeps_fields) {
  *twins = (Twins){.random = {.state = first_seed()}, .across = across};
  map.options.autoprepare = keeps_fields;
  trial_begin(&twins->own, &map.options);
  map.options.autoprepare = false;
  trial_begin(&twins->plain, &map.options);
  must(stage_and_commit(twins->own.scene, &map));
  must(stage_and_commit(twins->plain.scene, &map));
  script_free(&map);
}

// On a lattice of whole units, so many are on walls and corners, and many lengths tie.
static Point some_point(Twins *twins) {
  Random *random = &twins->random;
  if (is_sphere(twins->own.options.surface))
    return point_in_degrees((double)random_between(random, -36, 36) * 5,
                            (double)random_between(random, -18, 18) * 5);
  return point_in_units((double)random_between(random, 0, twins->across),
                        (double)random_between(random, 0, twins->across));
}

static void put_site(Twins *twins, int64_t id, Point point) {
  must(sites_put(twins->own.sites, &(Site){id, point, 0}));
  must(sites_put(twins->plain.sites, &(Site){id, point, 0}));
}

// The first is on free ground in every map here.
static void put_few_sites(Twins *twins) {
  put_site(twins, 0, twins->across ? point_in_units(-1, -1) : point_in_degrees(0, -90));
  for (int id = 1; id < FEW_SITES; id++)
    put_site(twins, id, some_point(twins));
}

// ---- The nearest site

static Status ask_nearest(Trial *trial, const NearestQuery *query, uint64_t *work, double *distance) {
  uint64_t before = counters_work(&trial->counters);
  Status status = sites_nearest(trial->sites, trial->scene, query, &trial->neighbours);
  *work = counters_work(&trial->counters) - before;
  *distance = status == STATUS_OK && trial->neighbours.count > 0 ? trial->neighbours.at[0].distance : -1;
  return status;
}

typedef enum { UNDISTURBED, INTERRUPTED, SHORT_OF_MEMORY } Disturbance;

static bool nearest_agrees(Twins *twins, Disturbance disturbance, int64_t turn) {
  NearestQuery query = {some_point(twins), 1, twins->across && turn % 7 == 0 ? 25 : INFINITY, false, 0, 0};
  Watch *watch = &twins->own.watch;
  uint64_t own_work, plain_work, steps = twins->own.counters.steps;
  double own, plain, to_site;
  REQUIRE_OK(ask_nearest(&twins->plain, &query, &plain_work, &plain));
  watch->interrupt_from = disturbance == INTERRUPTED ? watch->polls + 1 : 0;
  watch->refuse_from = watch->refuse_to =
      disturbance == SHORT_OF_MEMORY ? watch->allocations + 1 + turn % 40 : 0;
  Status status = ask_nearest(&twins->own, &query, &own_work, &own);
  watch->interrupt_from = watch->refuse_to = 0;
  twins->own_work += own_work;
  twins->plain_work += plain_work;
  REQUIRE(twins->own.counters.steps - steps <= plain_work + FIELD_SLICE + OVERSHOOT, "a slice of %llu steps",
          (unsigned long long)own_work);
  if (disturbance != UNDISTURBED &&
      status == (disturbance == INTERRUPTED ? STATUS_INTERRUPTED : STATUS_NO_MEMORY))
    return true;
  REQUIRE(status == STATUS_OK && lengths_agree(own, plain, 0), "status %d, and %.17g for %.17g at " POINT,
          (int)status, own, plain, XY(query.from));
  if (own < 0 || turn % 16 != 0)
    return true;
  REQUIRE_OK(
      scene_distance(twins->plain.scene, query.from, twins->own.neighbours.at[0].site.point, &to_site));
  REQUIRE(lengths_agree(own, to_site, 0), "the site is %.17g away, not %.17g", to_site, own);
  return true;
}

// Asks until the last hundred queries have taken a fraction of the plain scene's work.
static bool field_takes_over(Twins *twins, Disturbance disturbance) {
  for (int64_t round = 0; round < 10; round++) {
    twins->own_work = twins->plain_work = 0;
    for (int64_t turn = 0; turn < 100; turn++)
      if (!nearest_agrees(twins, disturbance, turn))
        return false;
    if (twins->own_work < twins->plain_work / 4)
      return true;
  }
  return fail("%llu steps, against %llu without a field", (unsigned long long)twins->own_work,
              (unsigned long long)twins->plain_work);
}

static bool nearest_follows_edits(Twins *twins) {
  put_few_sites(twins);
  REQUIRE(field_takes_over(twins, UNDISTURBED), "at first");
  put_site(twins, 1, some_point(twins));
  REQUIRE(field_takes_over(twins, UNDISTURBED), "after a site has moved");
  sites_remove(twins->own.sites, 2);
  sites_remove(twins->plain.sites, 2);
  REQUIRE(field_takes_over(twins, UNDISTURBED), "after a site has gone");
  Step wall = twins->across ? wall_row(-1, point_in_units(9, 9), point_in_units(9, twins->across - 20))
                            : wall_row(-1, point_in_degrees(2, -60), point_in_degrees(2, 60));
  for (int i = 0; i < 2; i++) {
    Scene *scene = i ? twins->plain.scene : twins->own.scene;
    must(scene_stage_row(scene, wall.number, &wall.shape));
    must(scene_commit(scene));
  }
  shape_free(&plain_host, &wall.shape);
  REQUIRE(field_takes_over(twins, UNDISTURBED), "after a new wall");
  return true;
}

// Every slice is stopped at its first poll.
static bool nearest_under_a_limit(Twins *twins) {
  put_few_sites(twins);
  return field_takes_over(twins, INTERRUPTED);
}

static bool nearest_short_of_memory(Twins *twins) {
  put_few_sites(twins);
  for (int64_t turn = 0; turn < 300; turn++)
    if (!nearest_agrees(twins, SHORT_OF_MEMORY, turn))
      return false;
  return field_takes_over(twins, UNDISTURBED);
}

// ---- Distances that share a few ends

// The sources take turns, in order or at random, and the rows' targets are new. On the plain scene each
// source is a hair further along every time.
static bool few_sources(Twins *twins, bool is_in_order) {
  Point target = {0, 0};
  for (int turn = 0; turn < 40 * FEW_SITES; turn++) {
    int64_t number = is_in_order ? turn % FEW_SITES : random_between(&twins->random, 0, FEW_SITES - 1);
    Point source = point_in_units(-1, (double)number * 37), nudge = {0, turn};
    target = is_in_order && turn % FEW_SITES > 0 ? target : point_in_units(twins->across + 9, turn);
    bool is_reversed = !is_in_order && turn % 3 == 0;
    uint64_t own_before = twins->own.counters.steps, plain_before = twins->plain.counters.steps;
    double own, plain;
    REQUIRE_OK(
        scene_distance(twins->own.scene, is_reversed ? target : source, is_reversed ? source : target, &own));
    REQUIRE_OK(scene_distance(twins->plain.scene, plus(source, nudge), plus(target, nudge), &plain));
    REQUIRE(fabs(own - plain) < 1e-5, "%.17g for %.17g", own, plain);
    twins->own_work += turn >= 30 * FEW_SITES ? twins->own.counters.steps - own_before : 0;
    twins->plain_work += turn >= 30 * FEW_SITES ? twins->plain.counters.steps - plain_before : 0;
  }
  REQUIRE(twins->own_work < twins->plain_work / 4, "%llu steps, against %llu",
          (unsigned long long)twins->own_work, (unsigned long long)twins->plain_work);
  return true;
}

static bool sources_in_the_inner_loop(Twins *twins) { return few_sources(twins, true); }

static bool sources_in_any_order(Twins *twins) { return few_sources(twins, false); }

// ---- Regions

static bool reach_is_local(Twins *twins) {
  Trial *trial = &twins->own;
  uint64_t before = counters_work(&trial->counters);
  REQUIRE_OK(scene_reach(trial->scene, point_in_units(100, 100), 30, &trial->shape));
  uint64_t work = counters_work(&trial->counters) - before;
  REQUIRE(trial->shape.points.count > 256 && work < 20 * (uint64_t)trial->shape.points.count,
          "%llu steps for %u points", (unsigned long long)work, trial->shape.points.count);
  return true;
}

static bool catchments_take(Twins *twins, Index count, double distance, uint64_t most) {
  Trial *trial = &twins->own;
  RegionRecordArray regions = {0};
  uint64_t before = counters_work(&trial->counters);
  Status status = sites_catchments(trial->sites, trial->scene, distance, &regions, &trial->shape);
  uint64_t work = counters_work(&trial->counters) - before;
  Index found = regions.count;
  ARRAY_FREE(&trial->host, &regions);
  REQUIRE(status == STATUS_OK && found == count && work < most, "status %d, %u regions, %llu steps",
          (int)status, found, (unsigned long long)work);
  return true;
}

// A few deltoids have all the sites, and from the middle all are equally far.
static bool catchments_of_a_crowd(Twins *twins) {
  for (int id = 0; id < 300; id++)
    put_site(twins, id, point_in_units(5e5 * cos(id * FULL_TURN / 300), 5e5 * sin(id * FULL_TURN / 300)));
  return catchments_take(twins, 300, INFINITY, 300 * 1000);
}

static void run_case(const char *name, Script map, int across, bool keeps_fields,
                     bool (*check)(Twins *twins)) {
  if (!case_wanted(name)) {
    script_free(&map);
    return;
  }
  Twins twins;
  twins_begin(&twins, map, across, keeps_fields);
  bool passed = check(&twins);
  passed &= trial_end(&twins.own);
  report_case(name, trial_end(&twins.plain) && passed);
}

int main(void) {
  run_case("the nearest site among islands", islands_map(1200), 200, true, nearest_follows_edits);
  run_case("the nearest site short of memory", islands_map(1200), 200, true, nearest_short_of_memory);
  run_case("sources in the inner loop", islands_map(1200), 200, false, sources_in_the_inner_loop);
  if (is_brief())
    return exit_status();
  Script snapping = blocks_map(20, 0);
  snapping.options.snap = 2;
  run_case("the nearest site among blocks", blocks_map(20, 0), 200, true, nearest_follows_edits);
  run_case("the nearest site with snap", snapping, 200, true, nearest_follows_edits);
  run_case("the nearest site on a sphere", sphere_islands_map(1500), 0, true, nearest_follows_edits);
  run_case("the nearest site under a limit", islands_map(30000), 1000, true, nearest_under_a_limit);
  run_case("sources in any order", islands_map(1200), 200, false, sources_in_any_order);
  run_case("a reach is local", islands_map(30000), 1000, false, reach_is_local);
  run_case("catchments of a crowd", disc_map(8), 0, false, catchments_of_a_crowd);
  return exit_status();
}
