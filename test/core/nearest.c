// Nearest sites in faces without islands, on maps too large for the oracle.
//
// 1. The descent of the metric tree, the spread, and their race each give what measuring every site gives,
//    while sites come and go.
// 2. The work grows slowly with the face and with the sites, however they lie.
#include "core/nearest/site_index.h"
#include "test/core/support/maps.h"

#include <stdio.h>

typedef struct World World;

typedef struct {
  const char *name;
  Script (*make)(int edges);
  Point (*site)(World *world), (*query)(World *world);
} Layout;

struct World {
  const Layout *layout;
  int edges;
  Script map;
  Counters counters;
  Scene *scene;
  Sites *sites;
  int64_t ids; // those in use are below this
  Random random;
  NeighbourArray found;
  ARRAY(double) distances;
};

// ---- Layouts

static double share(World *world) { return (double)random_between(&world->random, 0, 1 << 30) / (1 << 30); }

static Point at_tooth(World *world, int64_t tooth) {
  double x = 0.1 + 0.8 * share(world);
  return point_in_units((double)tooth + x, (tooth % 2 ? 2 - 2 * x : 2 * x) + 0.1 + 0.8 * share(world));
}

static Point at_near_end(World *world) { return at_tooth(world, 0); }

static Point at_far_end(World *world) { return at_tooth(world, world->edges / 2 - 2); }

// Some are at a vertex, and some on a wall.
static Point along_snake(World *world) {
  const Point *corners = world->map.steps.at[0].shape.points.at;
  Index i = random_index(&world->random, (size_t)world->edges - 1);
  if (random_chance(&world->random, 10))
    return corners[i];
  if (random_chance(&world->random, 10))
    return (Point){(corners[i].x + corners[i + 1].x) / 2, (corners[i].y + corners[i + 1].y) / 2};
  return at_tooth(world, random_between(&world->random, 0, world->edges / 2 - 2));
}

// Many coincide, and many more are exactly as far on the other side.
static Point on_middle_line(World *world) {
  return point_in_units((double)random_between(&world->random, 0, 40) + 0.5, 1.5);
}

static Point polar(double radius, double turns) {
  return point_in_units(radius * cos(FULL_TURN * turns), radius * sin(FULL_TURN * turns));
}

static Point on_circle(World *world) { return polar(9e5, share(world)); }

static Point near_centre(World *world) {
  double radius = share(world);
  return polar(radius, share(world));
}

static Point in_lens(World *world) {
  double t = 2 * share(world) - 1;
  return point_in_units(1e6 * t, (2 * share(world) - 1) * (99 + 1e5 * t * t));
}

static const Layout FAR_END = {"the far end of snake", snake_map, at_far_end, at_near_end},
                    ALONG = {"all of snake", snake_map, along_snake, along_snake},
                    TIED = {"ties in snake", snake_map, on_middle_line, on_middle_line},
                    CIRCLE = {"a circle in disc", disc_map, on_circle, near_centre},
                    LENS = {"lens", lens_map, in_lens, in_lens};

// Values run from 0 to 99, and a few sites have none.
static void put_site(World *world, int64_t id) {
  Point point = world->layout->site(world);
  must(sites_put(world->sites, &(Site){id, point, id % 17 == 16 ? NAN : (double)(id % 100)}));
}

static void world_begin(World *world, const Layout *layout, int edges, int sites) {
  *world = (World){layout, edges, layout->make(edges), .ids = sites, .random = {.state = first_seed()}};
  world->map.options.autoprepare = false; // or a field would answer in place of the two methods
  must(scene_create(&plain_host, &world->map.options, &world->counters, &world->scene));
  must(stage_and_commit(world->scene, &world->map));
  must(sites_create(&plain_host, &world->sites));
  for (int id = 0; id < sites; id++)
    put_site(world, id);
}

static void world_end(World *world) {
  sites_destroy(world->sites);
  scene_destroy(world->scene);
  script_free(&world->map);
  RELEASE(&world->found);
  RELEASE(&world->distances);
}

// ---- 1. Answers

static int compare_distances(const void *a, const void *b) {
  return ORDER(*(const double *)a, *(const double *)b);
}

static bool is_close(double a, double b) { return fabs(a - b) <= 1e-12 * fmax(a, b); }

static double distance_to(World *world, const NearestQuery *query, const Site *site) {
  double distance = -1;
  if (site && (!query->by_value || (site->value >= query->low && site->value <= query->high)))
    must(scene_distance(world->scene, query->from, site->point, &distance));
  return distance <= query->max_distance ? distance : -1;
}

static void measure_all(World *world, const NearestQuery *query) {
  world->distances.count = 0;
  for (int64_t id = 0; id < world->ids; id++) {
    double distance = distance_to(world, query, sites_find(world->sites, id));
    if (distance >= 0)
      PUSH(&world->distances, distance);
  }
  SORT(&world->distances, compare_distances);
}

static bool answer_is_right(World *world, const NearestQuery *query) {
  const NeighbourArray *found = &world->found;
  REQUIRE_OK(sites_nearest(world->sites, world->scene, query, &world->found));
  int64_t wanted = query->count < 0 ? world->distances.count : lesser(query->count, world->distances.count);
  REQUIRE(found->count == wanted, "%u sites, not %d", found->count, (int)wanted);
  for (Index i = 0; i < found->count; i++) {
    const Neighbour *neighbour = &found->at[i];
    double own = distance_to(world, query, sites_find(world->sites, neighbour->site.id));
    REQUIRE(is_close(neighbour->distance, own) && is_close(own, world->distances.at[i]),
            "number %u is said to be at %.17g, is at %.17g, and should be at %.17g", i, neighbour->distance,
            own, world->distances.at[i]);
    for (Index j = 0; j < i; j++)
      REQUIRE(found->at[j].site.id != neighbour->site.id, "site %d came twice", (int)neighbour->site.id);
  }
  return true;
}

// The credit decides which method runs: see core/nearest/nearest.c.
static bool each_method_is_right(World *world, const NearestQuery *query) {
  static const int64_t CREDITS[] = {INT64_MIN / 2, INT64_MAX / 2, 0};
  measure_all(world, query);
  for (Index i = 0; i < COUNT_OF(CREDITS); i++) {
    world->sites->spread_credit = CREDITS[i];
    REQUIRE(answer_is_right(world, query), "from " POINT " with a credit of %g", XY(query->from),
            (double)CREDITS[i]);
  }
  return true;
}

static NearestQuery random_query(World *world) {
  NearestQuery query = {world->layout->query(world), 1, INFINITY, false, 0, 0};
  if (random_chance(&world->random, 50))
    query.count = random_chance(&world->random, 10) ? -1 : random_between(&world->random, 2, 20);
  if (random_chance(&world->random, 40)) {
    query.by_value = true;
    query.low = (double)random_between(&world->random, -5, 99);
    query.high = query.low + (double)random_between(&world->random, -1, 30);
  }
  if (random_chance(&world->random, 20)) { // somewhere among the sites, and not on one
    must(scene_distance(world->scene, query.from, world->layout->site(world), &query.max_distance));
    query.max_distance = query.max_distance * (1 + 1e-9) + 1e-6;
  }
  return query;
}

static void note_fault(void *is_sound, const char *fault) { *(bool *)is_sound = fail("%s", fault); }

// The sites dwindle and then multiply, so that clusters are dissolved and formed again.
static bool answers_are_right(const Layout *layout) {
  World world;
  int queries = (is_brief() ? 20 : 100) * (int)rounds();
  bool passed = true;
  world_begin(&world, layout, 512, 300);
  for (int i = 0; passed && i < queries; i++) {
    for (int change = 0; change < 30; change++) {
      int64_t id = random_between(&world.random, 0, world.ids - 1);
      if (random_chance(&world.random, 2 * i < queries ? 85 : 15))
        sites_remove(world.sites, id);
      else
        put_site(&world, id);
    }
    NearestQuery query = random_query(&world);
    passed = each_method_is_right(&world, &query);
    if (i % 10 == 9)
      must(sites_check(world.sites, world.scene, note_fault, &passed));
  }
  passed = passed && (world.sites->clusters.clusters.live > 1 || fail("no cluster was split"));
  world_end(&world);
  return passed;
}

// ---- 2. Work

#define QUERIES 200

typedef enum { PLAIN, IN_RANGE, CHANGING, WAYS } Way;

static const char *const WAY_NAMES[] = {"plainly", "in a range of values", "as sites come and go"};

// The mean for a query each way, once earlier ones have formed the clusters; and for a distance.
typedef struct {
  double query[WAYS], distance;
} Work;

static double mean_work(World *world, Way way, int queries) {
  uint64_t before = counters_work(&world->counters);
  for (int i = 0; i < queries; i++) {
    if (way == CHANGING)
      put_site(world, random_between(&world->random, 0, world->ids - 1));
    NearestQuery query = {world->layout->query(world), 1, INFINITY, way == IN_RANGE, 1, 1};
    must(sites_nearest(world->sites, world->scene, &query, &world->found));
    must(world->found.count == 1 ? STATUS_OK : STATUS_BROKEN);
  }
  return (double)(counters_work(&world->counters) - before) / queries;
}

static Work work_of(const Layout *layout, int edges, int sites) {
  World world;
  Work work;
  world_begin(&world, layout, edges, sites);
  for (Way way = PLAIN; way < WAYS; way++) {
    (void)mean_work(&world, way, QUERIES + sites / 2);
    work.query[way] = mean_work(&world, way, QUERIES);
  }
  uint64_t before = counters_work(&world.counters);
  for (int i = 0; i < QUERIES; i++) {
    Point from = layout->query(&world);
    must(scene_distance(world.scene, from, layout->site(&world), &work.distance));
  }
  work.distance = (double)(counters_work(&world.counters) - before) / QUERIES;
  world_end(&world);
  return work;
}

static bool grows_at_most(double times, Work small, Work large) {
  for (Way way = PLAIN; way < WAYS; way++)
    REQUIRE(large.query[way] <= times * small.query[way], "%s, %g steps grew to %g", WAY_NAMES[way],
            small.query[way], large.query[way]);
  return true;
}

static bool face_counts_little(void) {
  return grows_at_most(3, work_of(&FAR_END, 1 << 10, 100),
                       work_of(&FAR_END, is_brief() ? 1 << 14 : 1 << 16, 100));
}

static bool sites_count_little(const Layout *layout) {
  return grows_at_most(10, work_of(layout, 1 << 12, 100), work_of(layout, 1 << 12, 10000));
}

static bool costs_few_distances(void) {
  for (int sites = 3; sites <= (is_brief() ? 30 : 30000); sites *= 10) {
    Work work = work_of(&ALONG, 1 << 14, sites);
    for (Way way = PLAIN; way < WAYS; way++)
      REQUIRE(work.query[way] <= 20 * work.distance, "%d sites %s take %g steps, and a distance %g", sites,
              WAY_NAMES[way], work.query[way], work.distance);
  }
  return true;
}

// The one site in the range is the farthest of all, so no bound on distance can rule the others out.
static bool rare_value_is_found_at_once(void) {
  World world;
  world_begin(&world, &ALONG, 1 << 10, is_brief() ? 2000 : 10000);
  must(sites_put(world.sites, &(Site){-1, at_far_end(&world), -1}));
  world.sites->spread_credit = INT64_MIN / 2;
  uint64_t work = 0;
  for (int i = 0; i < 2; i++) { // the first forms the clusters
    uint64_t before = counters_work(&world.counters);
    must(sites_nearest(world.sites, world.scene,
                       &(NearestQuery){at_near_end(&world), 1, INFINITY, true, -1, -1}, &world.found));
    work = counters_work(&world.counters) - before;
  }
  bool is_found = world.found.count == 1 && world.found.at[0].site.id == -1;
  world_end(&world);
  REQUIRE(is_found && work <= 200, "found = %d, in %d steps", is_found, (int)work);
  return true;
}

static void run_case(const char *what, const Layout *layout, bool (*check)(const Layout *layout)) {
  char name[96];
  (void)snprintf(name, sizeof name, "%s, %s", what, layout->name);
  if (case_wanted(name))
    report_case(name, check(layout));
}

int main(void) {
  const Layout layouts[] = {FAR_END, CIRCLE, ALONG, TIED, LENS};
  for (Index i = 0; i < COUNT_OF(layouts); i++)
    run_case("answers", &layouts[i], answers_are_right);
  if (!is_brief()) {
    run_case("100 times the sites", &FAR_END, sites_count_little);
    run_case("100 times the sites", &CIRCLE, sites_count_little);
  }
  if (case_wanted("a longer face"))
    report_case("a longer face", face_counts_little());
  if (case_wanted("a few distances"))
    report_case("a few distances", costs_few_distances());
  if (case_wanted("a rare value"))
    report_case("a rare value", rare_value_is_found_at_once());
  return exit_status();
}
