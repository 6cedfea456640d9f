// The costs of snapping, explaining and listing gaps, read from the counters, at two sizes of map. Each bound
// has one constant for both, and at the larger anything linear is far beyond it.
#include "test/core/support/maps.h"

#include <math.h>
#include <stdio.h>

#define WORK_PER_SNAP 40   // times log n
#define WORK_PER_CORNER 60 // likewise
#define REPEATS 50
#define FAR 1e6 // in the map's units: beyond all of the islands

typedef struct {
  Script map;
  int size;
  Watch watch;
  Host host;
  Counters counters;
  Scene *scene;
  uint64_t work_before;
} SnapBench;

static void open_map(SnapBench *bench, Script map, FreeMode mode, double snap) {
  bench->map = map;
  bench->map.options.free_mode = mode;
  bench->map.options.snap = snap;
  must(scene_create(&bench->host, &bench->map.options, &bench->counters, &bench->scene));
  must(stage_and_commit(bench->scene, &bench->map));
  bench->work_before = counters_work(&bench->counters);
}

// Since the last call.
static bool work_is_within(SnapBench *bench, double times_log) {
  uint64_t work = counters_work(&bench->counters) - bench->work_before;
  bench->work_before += work;
  REQUIRE((double)work <= times_log * log2(bench->size), "%.1f times the work allowed",
          (double)work / (times_log * log2(bench->size)));
  return true;
}

static void add_row(Script *map, const char *text) {
  Step row = {.kind = STEP_ROW, .number = -1 - (int64_t)map->steps.count};
  read_wkt(text, &row.shape);
  PUSH(&map->steps, row);
}

// Blocks of land, and far to their left an island with a pond.
static Script blocks_and_pond(int size) {
  Script map = blocks_map((int)sqrt(size / 4.0), 0);
  add_row(&map, "POLYGON((-9000 0,-8990 0,-8990 10,-9000 10),(-8996 4,-8994 4,-8994 6,-8996 6))");
  return map;
}

static Point on_block(const SnapBench *bench, int number) {
  int across = (int)sqrt(bench->size / 4.0) - 1;
  return point_in_units(number * 7 % across * 10 + 2, number * 13 % across * 10 + 3);
}

// However wide snap is, a search ends at the face that it needs.
static bool near_ends_are_cheap(SnapBench *bench) {
  open_map(bench, blocks_and_pond(bench->size), FREE_OUTSIDE, FAR);
  for (int i = 0; i < REPEATS; i++) {
    Point p = on_block(bench, i), q = {p.x - point_in_units(1, 0).x, p.y};
    double distance;
    REQUIRE_OK(scene_distance(bench->scene, p, q, &distance));
    REQUIRE(distance == 0, "distance %g", distance);
    REQUIRE_OK(scene_ray_distance(bench->scene, p, (Point){1, 0}, INFINITY, &distance));
  }
  return work_is_within(bench, 3 * REPEATS * WORK_PER_SNAP);
}

// Every wall is nearer than the pond, so only a walk round the pond is quick.
static bool small_far_face_is_cheap(SnapBench *bench) {
  Point pond = point_in_units(-8995, 5);
  open_map(bench, blocks_and_pond(bench->size), FREE_OUTSIDE, 3);
  for (int i = 0; i < REPEATS; i++) {
    Snap snap;
    Explanation why;
    REQUIRE_OK(scene_snap_toward(bench->scene, on_block(bench, i), pond, &snap));
    REQUIRE(snap.found && snap.point.x == point_in_units(-8994, 0).x, "it is not moved to the pond");
    REQUIRE_OK(scene_explain(bench->scene, on_block(bench, i), pond, &why));
    REQUIRE(!why.has_path && why.toward.distance == snap.distance, "it is explained wrongly");
  }
  return work_is_within(bench, 4 * REPEATS * WORK_PER_SNAP);
}

// A fan of rays from land moves its origin once.
static bool fan_is_moved_once(SnapBench *bench) {
  open_map(bench, blocks_and_pond(bench->size), FREE_OUTSIDE, 3);
  double distance;
  REQUIRE_OK(scene_ray_distance(bench->scene, on_block(bench, 1), (Point){1, 0}, INFINITY, &distance));
  bench->work_before = counters_work(&bench->counters);
  for (int i = 0; i < 10 * REPEATS; i++)
    REQUIRE_OK(scene_ray_distance(bench->scene, on_block(bench, 1), (Point){100, i}, INFINITY, &distance));
  return work_is_within(bench, REPEATS);
}

// With a wide snap the search is from the shore: one from land would visit every site's copy in the pond.
static bool search_sites(SnapBench *bench, Sites *sites, NeighbourArray *found) {
  bool is_wide = bench->map.options.snap == FAR;
  NearestQuery query = {.from = on_block(bench, 0), .count = 1, .max_distance = INFINITY};
  for (int i = 0; i < bench->size / 8; i++)
    REQUIRE_OK(sites_put(sites, &(Site){i, on_block(bench, i), NAN}));
  REQUIRE_OK(sites_nearest(sites, bench->scene, &query, found));
  if (!work_is_within(bench, bench->size / 8.0 * WORK_PER_SNAP))
    return false;
  for (int i = 0; i < REPEATS; i++) {
    Point site = on_block(bench, i);
    site.y++;
    query.from = (Point){site.x - (is_wide ? point_in_units(2, 0).x : 0), site.y};
    REQUIRE_OK(sites_put(sites, &(Site){-1, site, NAN}));
    REQUIRE_OK(sites_nearest(sites, bench->scene, &query, found));
    REQUIRE(found->count == 1 && found->at[0].distance == 0, "the new site is not found");
  }
  return work_is_within(bench, 3 * REPEATS * WORK_PER_SNAP);
}

// Sites are moved once, and not again when another is added.
static bool sites_are_moved_once(SnapBench *bench, double snap) {
  Sites *sites;
  NeighbourArray found = {0};
  open_map(bench, blocks_and_pond(bench->size), FREE_OUTSIDE, snap);
  must(sites_create(&bench->host, &sites));
  bool passed = search_sites(bench, sites, &found);
  sites_destroy(sites);
  ARRAY_FREE(&bench->host, &found);
  return passed;
}

static bool sites_with_narrow_snap(SnapBench *bench) { return sites_are_moved_once(bench, 3); }

// Each has every wall within snap, but only two faces.
static bool sites_with_wide_snap(SnapBench *bench) { return sites_are_moved_once(bench, FAR); }

// The first point to be moved passes every wall.
static bool long_search_is_interrupted(SnapBench *bench) {
  Sites *sites;
  NeighbourArray found = {0};
  open_map(bench, blocks_and_pond(4 * bench->size), FREE_OUTSIDE, FAR);
  must(sites_create(&bench->host, &sites));
  bench->watch.interrupt_from = bench->watch.polls + 1;
  Status status =
      sites_nearest(sites, bench->scene,
                    &(NearestQuery){.from = on_block(bench, 0), .count = 1, .max_distance = 1}, &found);
  sites_destroy(sites);
  ARRAY_FREE(&bench->host, &found);
  REQUIRE(status == STATUS_INTERRUPTED, "status %d", (int)status);
  return true;
}

static bool gaps_are_cheap(SnapBench *bench, Script map, FreeMode mode, double width) {
  GapRecordArray gaps = {0};
  open_map(bench, map, mode, 0);
  Status status = scene_gaps(bench->scene, width, &gaps);
  ARRAY_FREE(&bench->host, &gaps);
  REQUIRE(status == STATUS_OK, "status %d", (int)status);
  return work_is_within(bench, (double)bench->size * WORK_PER_CORNER);
}

// Two combs, whose tips lie on arcs that bulge at each other. Each tip faces all of the other comb.
static Script combs_map(int edges) {
  Script map = {.options = scene_options(FREE_ALL, 1e-8, false)};
  Step frame = {.kind = STEP_ROW, .number = -1};
  int teeth = edges / 4;
  begin_run(&frame.shape, RUN_SHELL);
  for (int i = 0; i < 2 * teeth; i++) {
    double side = i < teeth ? -1 : 1, x = side * (teeth / 2.0 - i % teeth), tip = side * (5 + x * x / teeth);
    add_point(&frame.shape, point_in_units(x, tip));
    add_point(&frame.shape, point_in_units(x - side / 2, tip + side * 9));
  }
  PUSH(&map.steps, frame);
  return map;
}

static bool gaps_of_combs(SnapBench *bench) {
  return gaps_are_cheap(bench, combs_map(bench->size), FREE_INSIDE, 0.1);
}

static bool gaps_of_lens(SnapBench *bench) {
  return gaps_are_cheap(bench, lens_map(bench->size), FREE_ALL, INFINITY);
}

static bool gaps_of_slats(SnapBench *bench) {
  return gaps_are_cheap(bench, slats_map(bench->size), FREE_ALL, 2);
}

static bool gaps_of_islands(SnapBench *bench) {
  return gaps_are_cheap(bench, islands_map(bench->size), FREE_OUTSIDE, 12);
}

static bool gaps_of_houses(SnapBench *bench) {
  return gaps_are_cheap(bench, houses_map(bench->size), FREE_OUTSIDE, 8);
}

static bool gaps_of_blocks(SnapBench *bench) {
  return gaps_are_cheap(bench, blocks_map((int)sqrt(bench->size / 4.0), 1), FREE_OUTSIDE, 25);
}

int main(void) {
  static const struct {
    const char *name;
    bool (*run)(SnapBench *);
  } cases[] = {{"near-ends", near_ends_are_cheap},   {"small-far-face", small_far_face_is_cheap},
               {"fan", fan_is_moved_once},           {"sites", sites_with_narrow_snap},
               {"sites-wide", sites_with_wide_snap}, {"interrupt", long_search_is_interrupted},
               {"gaps-combs", gaps_of_combs},        {"gaps-lens", gaps_of_lens},
               {"gaps-slats", gaps_of_slats},        {"gaps-islands", gaps_of_islands},
               {"gaps-houses", gaps_of_houses},      {"gaps-blocks", gaps_of_blocks}};

  for (size_t i = 0; i < COUNT_OF(cases); i++)
    for (int size = 2048; size <= (is_brief() ? 2048 : 32768); size *= 16) {
      char name[64];
      (void)snprintf(name, sizeof name, "%s-%d", cases[i].name, size);
      if (!case_wanted(name))
        continue;
      SnapBench bench = {.size = size};
      bench.host = watched_host(&bench.watch);
      report_case(name, cases[i].run(&bench));
      scene_destroy(bench.scene);
      script_free(&bench.map);
    }
  return exit_status();
}
