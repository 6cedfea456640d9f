// Fans, routes and matrices: each gives the answers of the single queries, which other drivers judge, and
// does less work.
#include "test/core/judge/trial.h"
#include "test/core/support/generate.h"
#include "test/core/support/maps.h"
#include "test/core/support/sphere_maps.h"

#include <stdio.h>

#define MOST_SITES 48
#define ROUTE_STOPS 4
#define COMMITS_BETWEEN_CHECKS 5

typedef struct {
  SceneOptions options;
  Scene *scene;
  Counters counters;
  MatrixEntryArray block, entries;
} Bench;

static void open_bench(Bench *bench, SceneOptions options) {
  *bench = (Bench){.options = options};
  must(scene_create(&plain_host, &options, &bench->counters, &bench->scene));
}

static void open_map(Bench *bench, Script map) {
  map.options.autoprepare = false;
  open_bench(bench, map.options);
  must(stage_and_commit(bench->scene, &map));
  script_free(&map);
}

static void close_bench(Bench *bench) {
  scene_destroy(bench->scene);
  RELEASE(&bench->block);
  RELEASE(&bench->entries);
}

static double work_done(const Bench *bench) { return (double)counters_work(&bench->counters); }

// Leaves all the entries in the bench.
static bool read_matrix(Bench *bench, const SiteArray *sources, const SiteArray *targets, double max) {
  Matrix *matrix;
  Index largest = 0;
  bench->entries.count = 0;
  Status status = scene_matrix_begin(bench->scene, sources, targets, max, &matrix);
  while (status == STATUS_OK &&
         (status = scene_matrix_next(bench->scene, matrix, &bench->block)) == STATUS_OK &&
         bench->block.count > 0) {
    for (Index i = 0; i < bench->block.count; i++)
      PUSH(&bench->entries, bench->block.at[i]);
    largest = bench->block.count > largest ? bench->block.count : largest;
  }
  matrix_destroy(matrix);
  REQUIRE_OK(status);
  REQUIRE(largest <= 2048, "a block of %u entries", largest);
  return true;
}

// ---- Answers

// A site's id is its index. The single distances are asked afterwards, so that they warm nothing.
static bool matrix_agrees(Bench *bench, const SiteArray *sources, const SiteArray *targets, double max) {
  double found[MOST_SITES][MOST_SITES];
  bool is_listed[MOST_SITES][MOST_SITES] = {{false}};
  if (!read_matrix(bench, sources, targets, max))
    return false;
  for (const MatrixEntry *entry = bench->entries.at; entry < bench->entries.at + bench->entries.count;
       entry++) {
    REQUIRE(!is_listed[entry->source][entry->target], "a pair comes twice");
    is_listed[entry->source][entry->target] = true;
    found[entry->source][entry->target] = entry->distance;
  }
  for (Index i = 0; i < sources->count; i++)
    for (Index j = 0; j < targets->count; j++) {
      Point from = sources->at[i].point, to = targets->at[j].point;
      double distance;
      REQUIRE_OK(scene_distance(bench->scene, from, to, &distance));
      bool is_wanted = isinf(max) || (distance >= 0 && distance <= max);
      REQUIRE(is_listed[i][j] ? lengths_agree(found[i][j], distance, 0) || found[i][j] == distance
                              : !is_wanted || lengths_agree(distance, max, 0),
              "from " POINT " to " POINT " the matrix has %.17g, not %.17g", XY(from), XY(to),
              is_listed[i][j] ? found[i][j] : NAN, distance);
      REQUIRE(!is_listed[i][j] || isinf(max) || (found[i][j] >= 0 && found[i][j] <= max), "past the maximum");
    }
  return true;
}

// Square and oblong, and with the distance of some pair as the maximum.
static bool matrices_agree(Bench *bench, const SiteArray *sites, Random *random) {
  SiteArray fewer = {sites->at, sites->count - sites->count / 4, 0};
  bool is_tall = random_chance(random, 50);
  if (!matrix_agrees(bench, sites, sites, INFINITY))
    return false;
  double max = fabs(bench->entries.at[random_index(random, bench->entries.count)].distance);
  return matrix_agrees(bench, is_tall ? sites : &fewer, is_tall ? &fewer : sites,
                       random_chance(random, 50) ? max : INFINITY);
}

// Of the rays, only those along the axes have a direction that can be written exactly on either surface.
static bool fan_agrees(Bench *bench, Point origin, Index quarter, double max, RayEndArray *ends) {
  static const Point AXES[] = {{0, 1}, {1, 0}, {0, -1}, {-1, 0}};
  double mean, sum = 0;
  REQUIRE_OK(scene_ray_fan(bench->scene, origin, 4 * quarter, max, ends));
  REQUIRE_OK(scene_ray_fan_mean(bench->scene, origin, 4 * quarter, max, &mean));
  for (Index i = 0; i < ends->count; i++)
    sum += ends->at[i].distance;
  REQUIRE(lengths_agree(mean, sum / ends->count, 0), "the mean from " POINT " is %.17g", XY(origin), mean);
  for (Index i = 0; i < 4; i++) {
    RayHit hit;
    const RayEnd *end = &ends->at[i * quarter];
    REQUIRE_OK(scene_ray_shoot(bench->scene, origin, AXES[i], max, &hit));
    REQUIRE(end->is_hit == hit.found && end->has_id == hit.has_id && (!hit.has_id || end->id == hit.id) &&
                lengths_agree(end->distance, hit.found ? hit.distance : max, 0) &&
                (!hit.found || same(end->point, hit.point)),
            "ray %u of a fan from " POINT " differs", i * quarter, XY(origin));
  }
  return true;
}

// With snap, only a route of two stops must be the same as a path.
static bool route_agrees(Bench *bench, const Site *sites, Route *route) {
  Point points[ROUTE_STOPS];
  PointArray stops = {points, bench->options.snap > 0 ? 2 : ROUTE_STOPS, 0};
  double sum = 0, leg = 0;
  for (Index i = 0; i < stops.count; i++)
    points[i] = sites[i].point;
  REQUIRE_OK(scene_route(bench->scene, &stops, route));
  for (Index i = 1; i < stops.count && leg >= 0; i++) {
    REQUIRE_OK(scene_distance(bench->scene, points[i - 1], points[i], &leg));
    sum += leg;
  }
  Index last = route->path.count - 1;
  REQUIRE(leg < 0 ? route->path.count == 0
                  : route->path.count > 0 && lengths_agree(route->path.at[last].distance, sum, 0) &&
                        route->legs.at[last] == stops.count - 2,
          "the route from " POINT " by " POINT " differs", XY(points[0]), XY(points[1]));
  return true;
}

static bool batches_agree(Bench *bench, const SiteArray *sites, Random *random) {
  if (!matrices_agree(bench, sites, random))
    return false;
  RayEndArray ends = {0};
  Route route = {0};
  bool agree = true;
  for (Index i = 0; i + ROUTE_STOPS <= sites->count && agree; i++) {
    double max =
        i % 2 ? INFINITY : fabs(bench->entries.at[random_index(random, bench->entries.count)].distance);
    agree = fan_agrees(bench, sites->at[i].point, 1 + random_index(random, 18), max, &ends) &&
            route_agrees(bench, &sites->at[i], &route);
  }
  RELEASE(&ends);
  RELEASE(&route.path);
  RELEASE(&route.legs);
  return agree;
}

// The sites are where the script's own queries are, so most are on or beside walls.
static SiteArray sites_of_script(const Script *script) {
  SiteArray sites = {0};
  for (const Step *step = script->steps.at; step < script->steps.at + script->steps.count; step++)
    for (int end = 0;
         end < (step->kind == STEP_PATH ? 2 : step->kind >= STEP_POINT && step->kind <= STEP_VIEW); end++)
      if (sites.count < MOST_SITES) {
        Site site = {sites.count, end ? step->q : step->p, 0};
        PUSH(&sites, site);
      }
  return sites;
}

static bool play_edits(Bench *bench, const Script *script, const SiteArray *sites, Random *random) {
  Index commits = 0;
  for (const Step *step = script->steps.at; step < script->steps.at + script->steps.count; step++) {
    if (step->kind != STEP_ROW)
      continue;
    REQUIRE_OK(scene_stage_row(bench->scene, step->number, &step->shape));
    if (step + 1 < script->steps.at + script->steps.count && step[1].kind == STEP_ROW)
      continue;
    REQUIRE_OK(scene_commit(bench->scene));
    if (commits++ % COMMITS_BETWEEN_CHECKS == 0 && !batches_agree(bench, sites, random))
      return false;
  }
  return true;
}

// Half the maps are given a snap, of about the distance between two sites.
static bool script_agrees(Script script, Random *random) {
  SiteArray sites = sites_of_script(&script);
  Bench bench;
  if (sites.count >= ROUTE_STOPS && random_chance(random, 50))
    script.options.snap = is_sphere(script.options.surface)
                              ? script.options.radius / 4
                              : span_of(sites.at[0].point, sites.at[1].point) * script.options.grid.step / 2;
  open_bench(&bench, script.options);
  bool agrees = sites.count < ROUTE_STOPS || play_edits(&bench, &script, &sites, random);
  close_bench(&bench);
  RELEASE(&sites);
  script_free(&script);
  return agrees;
}

static uint64_t last_seed(uint64_t usual) {
  return first_seed() + (is_brief() ? (usual + 7) / 8 : usual) * (uint64_t)rounds() - 1;
}

static bool plane_agrees(Plan plan, bool with_ground, int length, uint64_t seeds) {
  for (uint64_t seed = first_seed(); seed <= last_seed(seeds); seed++) {
    Random random = {.state = seed * PLAN_COUNT + plan};
    Script script =
        (with_ground ? generate_ground_script : generate_script)(&random, plan, seed % SCALE_COUNT, length);
    REQUIRE(script_agrees(script, &random), "seed %llu", (unsigned long long)seed);
  }
  return true;
}

static bool sphere_agrees(int64_t half_side, uint64_t seeds) {
  for (uint64_t seed = first_seed(); seed <= last_seed(seeds); seed++) {
    Random random = {.state = seed << 32 | (uint64_t)half_side};
    REQUIRE(script_agrees(generate_sphere_script(&random, half_side, 6), &random), "seed %llu",
            (unsigned long long)seed);
  }
  return true;
}

// ---- Work

static SiteArray scattered_sites(Index count, double width, Random *random) {
  SiteArray sites = {0};
  int64_t most = point_in_units(width, 0).x;
  for (Index i = 0; i < count; i++) {
    int64_t x = random_between(random, 0, most);
    PUSH(&sites, (Site){i, {x, random_between(random, 0, most)}, 0});
  }
  return sites;
}

// The work of a matrix of scattered sites among 900 islands, over that of single paths from its first few
// targets to every source. Each has a new scene.
static double work_of_matrix(Index source_count, Index target_count, double max, Index single_targets) {
  Random random = {.state = first_seed()};
  SiteArray sources = scattered_sites(source_count, 300, &random);
  SiteArray targets = scattered_sites(target_count, 300, &random);
  Bench together, apart;
  double distance;
  open_map(&together, islands_map(2700));
  open_map(&apart, islands_map(2700));
  double built = work_done(&apart);
  bool is_read = read_matrix(&together, &sources, &targets, max);
  for (Index i = 0; i < single_targets * source_count; i++)
    must(scene_distance(apart.scene, targets.at[i / source_count].point, sources.at[i % source_count].point,
                        &distance));
  double ratio = (work_done(&together) - built) / (work_done(&apart) - built);
  close_bench(&together);
  close_bench(&apart);
  RELEASE(&sources);
  RELEASE(&targets);
  return is_read ? ratio : INFINITY;
}

static bool is_within(const char *what, double ratio, double most) {
  printf("# %s: %.2f\n", what, ratio);
  REQUIRE(ratio <= most, "%s is %.2f, which is over %g", what, ratio, most);
  return true;
}

static bool matrices_save_work(void) {
  return is_within("5 by 5, over its single paths", work_of_matrix(5, 5, INFINITY, 5), 0.7) &&
         is_within("1,000 by 2, over its single paths", work_of_matrix(1000, 2, INFINITY, 2), 1.5) &&
         is_within("100 by 100, over the paths from eight", work_of_matrix(100, 100, INFINITY, 8), 7) &&
         is_within("4,000 by 4,000 within 3, over the paths from one", work_of_matrix(4000, 4000, 3, 1), 35);
}

// Sixteen sites in a corner of a prepared map, against others there: one pass over the graph serves them all.
static bool neighbours_share_a_search(void) {
  Random random = {.state = first_seed()};
  SiteArray sources = scattered_sites(16, 40, &random), targets = scattered_sites(40, 40, &random);
  Bench bench;
  open_map(&bench, islands_map(2700));
  must(scene_prepare(bench.scene));
  Matrix *matrix;
  must(scene_matrix_begin(bench.scene, &sources, &targets, INFINITY, &matrix));
  double start = work_done(&bench);
  must(scene_matrix_next(bench.scene, matrix, &bench.block));
  double work = (work_done(&bench) - start) / 2700;
  Index entries = bench.block.count;
  matrix_destroy(matrix);
  close_bench(&bench);
  RELEASE(&sources);
  RELEASE(&targets);
  REQUIRE(entries == 16 * 40, "the first block has %u entries", entries);
  return is_within("steps for each edge", work, 40);
}

// Only the triangulation's own walks and searches scan sides, so once rays are packed hardly any are scanned.
static bool rays_keep_to_packed_deltoids(void) {
  Random random = {.state = first_seed()};
  SiteArray origins = scattered_sites(40000, 30, &random);
  Bench bench;
  double distance, scanned[2];
  open_map(&bench, islands_map(27));
  for (int turn = 0; turn < 2; turn++) {
    uint64_t before = bench.counters.scanned;
    for (Index i = 0; i < origins.count; i++)
      must(turn ? scene_ray_fan_mean(bench.scene, origins.at[i].point, 7, INFINITY, &distance)
                : scene_ray_distance(bench.scene, origins.at[i].point, (Point){3, 7}, INFINITY, &distance));
    scanned[turn] = (double)(bench.counters.scanned - before) / origins.count;
  }
  close_bench(&bench);
  RELEASE(&origins);
  return is_within("sides scanned for a ray", scanned[0], 0.7) &&
         is_within("sides scanned for a fan", scanned[1], 0.7);
}

int main(void) {
  static const struct {
    const char *name;
    Plan plan;
    bool with_ground;
    int length;
    uint64_t seeds;
  } plans[] = {{"a few rows", PLAN_SMALL, false, 60, 48},
               {"islands", PLAN_ISLANDS, false, 60, 24},
               {"chains", PLAN_CHAINS, false, 60, 12},
               {"mazes", PLAN_MAZE, false, 60, 12},
               {"edited islands", PLAN_ISLAND_EDITS, false, 12, 12},
               {"edited ground", PLAN_EDITS, true, 12, 24}};

  for (Index i = 0; i < COUNT_OF(plans); i++)
    if (case_wanted(plans[i].name))
      report_case(plans[i].name,
                  plane_agrees(plans[i].plan, plans[i].with_ground, plans[i].length, plans[i].seeds));
  if (case_wanted("a sphere"))
    report_case("a sphere", sphere_agrees(MOST_HALF_SIDE, 16));
  if (case_wanted("a coarse sphere"))
    report_case("a coarse sphere", sphere_agrees(4096, 8));
  if (case_wanted("matrices save work"))
    report_case("matrices save work", matrices_save_work());
  if (case_wanted("neighbours share a search"))
    report_case("neighbours share a search", neighbours_share_a_search());
  if (case_wanted("rays keep to packed deltoids"))
    report_case("rays keep to packed deltoids", rays_keep_to_packed_deltoids());
  return exit_status();
}
