// The sphere: seeded random maps and edits against its oracle, maps that are turned, and the cost of an edit.
//
// $GEODESIC_ROUNDS, $GEODESIC_SEED and $GEODESIC_ONLY work as in lattice.c, and so does a failure.
#include "test/core/judge/trial.h"
#include "test/core/support/maps.h"
#include "test/core/support/sphere_maps.h"

#include <stdio.h>

#define COMMITS 4

static uint64_t seed_count(uint64_t usual) {
  return (uint64_t)rounds() * (is_brief() ? (usual + 4) / 5 : usual);
}

// ---- Against the oracle

static bool agrees_with_oracle(int64_t half_side, uint64_t seeds) {
  sphere_tally = (SphereTally){0};
  for (uint64_t seed = first_seed(); seed < first_seed() + seeds; seed++) {
    Random random = {.state = seed << 32 | (uint64_t)half_side};
    Script script = generate_sphere_script(&random, half_side, COMMITS);
    bool passed = trial_play_and_shrink(&script);
    script_free(&script);
    REQUIRE(passed, "seed %llu", (unsigned long long)seed);
  }
  SphereTally tally = sphere_tally;
  printf("# of %llu paths, %llu turn and %llu are pinned down\n", (unsigned long long)tally.paths,
         (unsigned long long)tally.turning, (unsigned long long)tally.pinned);
  REQUIRE(2 * tally.pinned > tally.paths && 10 * tally.turning > tally.paths,
          "too few paths put it to the test");
  return true;
}

// ---- Turned maps

typedef struct {
  Triple axis;
  double angle;
} Rotation;

static Point turned(Rotation rotation, Point degrees) {
  Triple point = triple_at(degrees);
  Triple across = blend(cos(rotation.angle), point, sin(rotation.angle), outer(rotation.axis, point));
  return degrees_at(blend(1, across, inner(rotation.axis, point) * (1 - cos(rotation.angle)), rotation.axis));
}

// A pole within an island is no harm: the ring then encloses the nearer pole, which is that one.
static Scene *turned_scene(const Script *map, Rotation rotation, Counters *counters) {
  Scene *scene;
  must(scene_create(&plain_host, &map->options, counters, &scene));
  for (Index i = 0; i < map->steps.count; i++) {
    Shape shape = copy_shape(&map->steps.at[i].shape);
    for (Index k = 0; k < shape.points.count; k++)
      shape.points.at[k] = turned(rotation, shape.points.at[k]);
    must(scene_stage_row(scene, map->steps.at[i].number, &shape));
    shape_free(&plain_host, &shape);
  }
  must(scene_commit(scene));
  return scene;
}

static bool keeps_distances(const Script *map, Scene *scene, Scene *other, Rotation rotation,
                            Random *random) {
  double step = map->options.radius / (double)map->options.surface.half_side;
  int found = 0;
  for (int i = 0; i < 20; i++) {
    const Shape *row = &map->steps.at[random_index(random, map->steps.count)].shape;
    Point from = degrees_at(random_triple(random)),
          to = i % 4 ? degrees_at(random_triple(random)) : row->points.at[0];
    double distance, expected;
    REQUIRE_OK(scene_distance(scene, from, to, &expected));
    REQUIRE_OK(scene_distance(other, turned(rotation, from), turned(rotation, to), &distance));
    REQUIRE(lengths_agree(distance, expected, SPHERE_SLACK_STEPS * step),
            "from " POINT " to " POINT " is %.17g, and when turned %.17g", XY(from), XY(to), expected,
            distance);
    found += distance > 0;
  }
  REQUIRE(found > 0, "there are no paths");
  return true;
}

// Islands, some of them joined by long walls. Every other turned map is prepared.
static bool turning_changes_nothing(uint64_t turns) {
  Script map = sphere_islands_map(900);
  Random random = {.state = first_seed()};
  Counters counters = {0};
  for (Index i = 0; i < 25; i++)
    PUSH(&map.steps, wall_row(-1 - (int64_t)i, map.steps.at[10 * i].shape.points.at[0],
                              map.steps.at[10 * i + 42].shape.points.at[1]));
  Scene *scene = turned_scene(&map, (Rotation){{0, 0, 1}, 0}, &counters);
  bool passed = true;
  for (uint64_t i = 0; passed && i < turns; i++) {
    Rotation rotation = {.axis = random_triple(&random)};
    rotation.angle = (double)random_between(&random, 1, 6283) / 1000;
    Scene *other = turned_scene(&map, rotation, &counters);
    must(i % 2 ? scene_prepare(other) : STATUS_OK);
    passed =
        keeps_distances(&map, scene, other, rotation, &random) || fail("turn %llu", (unsigned long long)i);
    scene_destroy(other);
  }
  scene_destroy(scene);
  script_free(&map);
  return passed;
}

// ---- Edits

// One that is on a seam, or very near; or one that is well clear of them.
static const Step *random_island(const Script *map, Random *random, bool is_on_seam) {
  for (;;) {
    const Step *row = &map->steps.at[random_index(random, map->steps.count)];
    Triple corner = triple_at(row->shape.points.at[0]);
    double away = chord_of(corner, onto_seam(corner)) / chord_of(corner, triple_at(row->shape.points.at[1]));
    if (is_on_seam ? away < 0.3 : away > 2)
      return row;
  }
}

// Each of some islands goes and comes back, with a ray after each edit. Gives the mean work of an edit.
static bool measure_edits(int edges, bool on_seams, double *work) {
  const Index edits = 100;
  Script map = sphere_islands_map(edges);
  Random random = {.state = 1};
  Trial trial;
  trial_begin(&trial, &map.options);
  must(stage_and_commit(trial.scene, &map));
  Counters before = trial.counters;
  for (Index i = 0; i < edits / 2; i++) {
    const Step *row = random_island(&map, &random, on_seams);
    for (int is_back = 0; is_back < 2; is_back++) {
      double distance;
      must(scene_stage_row(trial.scene, row->number, is_back ? &row->shape : NULL));
      must(scene_commit(trial.scene));
      must(scene_ray_distance(trial.scene, row->shape.points.at[0], (Point){0, 1}, INFINITY, &distance));
    }
  }
  *work = (double)(counters_work(&trial.counters) + trial.counters.rotations - counters_work(&before) -
                   before.rotations) /
          edits;
  bool passed =
      (trial.counters.builds == before.builds || fail("an edit made a build")) && scene_is_sound(trial.scene);
  script_free(&map);
  return trial_end(&trial) && passed;
}

// On a seam an edit also pays for the other walls that cross it, which are as the root of all.
static bool edits_are_small(bool on_seams) {
  const int few = 1500, many = (is_brief() ? 8 : 32) * few;
  double small, large;
  if (!measure_edits(few, on_seams, &small) || !measure_edits(many, on_seams, &large))
    return false;
  REQUIRE(large <= small * (on_seams ? sqrt((double)many / few) : pow(log(many) / log(few), 2)),
          "an edit takes %.0f steps among %d edges, and %.0f among %d", small, few, large, many);
  return true;
}

int main(void) {
  static const struct {
    int64_t half_side;
    uint64_t seeds;
  } grids[] = {{MOST_HALF_SIDE, 200}, {1000003, 50}, {4096, 50}, {LEAST_HALF_SIDE, 50}};

  for (Index i = 0; i < COUNT_OF(grids); i++) {
    char name[96];
    (void)snprintf(name, sizeof name, "random maps, with %lld steps to the radius",
                   (long long)grids[i].half_side);
    if (case_wanted(name))
      report_case(name, agrees_with_oracle(grids[i].half_side, seed_count(grids[i].seeds)));
  }
  if (case_wanted("turned maps"))
    report_case("turned maps", turning_changes_nothing(seed_count(8)));
  if (case_wanted("edits are small"))
    report_case("edits are small", edits_are_small(false));
  if (case_wanted("edits on seams are small"))
    report_case("edits on seams are small", edits_are_small(true));
  return exit_status();
}
