// Paths among aligned blocks, where cones run the length of the streets and many ways tie.
//
// 1. On small towns with long straight or round fronts, the oracle judges paths and nearest sites.
//    On larger maps, a whole search gives each corner the distance that the roadmap does.
//    Searches survive every failed allocation and interrupt.
// 2. On large ones, the work is near that among shifted blocks.
#include "test/core/judge/trial.h"
#include "test/core/support/maps.h"

// ---- 1. Against the oracle

#define PITCH ((int64_t)1000)
#define SITES 6

static Shape *add_block(Script *script) {
  PUSH(&script->steps, (Step){.kind = STEP_ROW, .number = script->steps.count + 1});
  Shape *shape = &script->steps.at[script->steps.count - 1].shape;
  begin_run(shape, RUN_SHELL);
  return shape;
}

static Point turned(Point point, bool is_upright) { return is_upright ? (Point){-point.y, point.x} : point; }

// Long enough for chains with trees. Some blocks are missing, some are out of line, and some streets are
// slightly bent.
static Point add_streets(Script *script, Random *random, bool is_upright) {
  int64_t columns = random_between(random, 12, 24), lines = random_between(random, 2, 3);
  int64_t width = 100 * random_between(random, 5, 9), depth = 100 * random_between(random, 3, 9);
  int64_t bend = random_chance(random, 30) ? random_between(random, -3, 3) : 0;
  int missing = random_chance(random, 50) ? 0 : 15;
  for (int64_t column = 0; column < columns; column++)
    for (int64_t line = 0; line < lines; line++) {
      if (random_chance(random, missing))
        continue;
      Shape *shape = add_block(script);
      int64_t shift = random_chance(random, missing) ? 50 * random_between(random, -6, 6) : 0;
      for (int corner = 0; corner < 4; corner++) {
        int64_t x = column * PITCH + (corner == 1 || corner == 2 ? width : 0);
        int64_t y = line * PITCH + shift + (corner >= 2 ? depth : 0) +
                    bend * x * (x - columns * PITCH) / (PITCH * PITCH);
        add_point(shape, turned((Point){x, y}, is_upright));
      }
    }
  return (Point){columns * PITCH, lines * PITCH};
}

// Above the streets.
static void add_round_block(Script *script, Random *random, Point size, bool is_upright) {
  Shape *shape = add_block(script);
  for (int64_t i = 0, corners = random_between(random, 50, 90); i < corners; i++) {
    double angle = 2 * acos(-1) * (double)i / (double)corners;
    Point point = {size.x / 2 + llround(4 * PITCH * cos(angle)),
                   size.y + 2 * PITCH + llround(2 * PITCH * sin(angle))};
    add_point(shape, turned(point, is_upright));
  }
}

// Often on a front, or in line with one.
static Point place_in_town(Random *random, Point size, bool is_upright) {
  int64_t x = 100 * random_between(random, -10, size.x / 100 + 10);
  return turned((Point){x, 100 * random_between(random, -10, size.y / 100 + 10)}, is_upright);
}

static Script town_script(Random *random) {
  Script script = {.options = scene_options(FREE_OUTSIDE, 1, false)};
  bool is_upright = random_chance(random, 50);
  Point size = add_streets(&script, random, is_upright), from = {0, 0};
  if (random_chance(random, 30)) {
    add_round_block(&script, random, size, is_upright);
    size.y += 4 * PITCH;
  }
  for (int i = 0; i < SITES; i++)
    PUSH(&script.steps, (Step){STEP_SITE, i, place_in_town(random, size, is_upright), .amount = i});
  for (int i = 0; i < 48; i++) {
    if (i % 12 < 4) // and then it repeats, so that its search is kept
      from = place_in_town(random, size, is_upright);
    if (i % 12 < 2)
      PUSH(&script.steps, (Step){STEP_NEAREST, -1, from, .amount = INFINITY, .low = NAN});
    if (i == 36)
      PUSH(&script.steps, (Step){.kind = STEP_PREPARE});
    PUSH(&script.steps, (Step){STEP_PATH, .p = from, .q = place_in_town(random, size, is_upright)});
  }
  return script;
}

static bool towns_are_right(void) {
  for (uint64_t seed = first_seed(); seed < first_seed() + (uint64_t)((is_brief() ? 2 : 12) * rounds());
       seed++) {
    Script script = town_script(&(Random){.state = seed});
    bool passed = trial_play_and_shrink(&script);
    script_free(&script);
    REQUIRE(passed, "seed %llu", (unsigned long long)seed);
  }
  return true;
}

// A cone that ends too soon spoils few distances, and mostly far from the start. The roadmap uses no rivals,
// and answers as long as no end repeats in its place.
static bool every_corner_agrees(Script map) {
  Counters counters = {0};
  Scene *searched, *prepared;
  Random random = {.state = first_seed()};
  bool passed = true;
  map.options.autoprepare = false;
  for (int i = 0; i < 2; i++) {
    must(scene_create(&plain_host, &map.options, &counters, i ? &prepared : &searched));
    must(stage_and_commit(i ? prepared : searched, &map));
  }
  must(scene_prepare(prepared));
  for (int64_t round = 0; passed && round < (is_brief() ? 1 : 12) * rounds(); round++) {
    Point from = map.steps.at[random_index(&random, map.steps.count)].shape.points.at[0];
    int turn = 0;
    for (Index row = 0; row < map.steps.count; row++)
      for (Index i = 0; passed && i < map.steps.at[row].shape.points.count; i++, turn ^= 1) {
        Point to = map.steps.at[row].shape.points.at[i];
        double got, wanted;
        must(scene_distance(searched, from, to, &got));
        must(scene_distance(prepared, turn ? from : to, turn ? to : from, &wanted));
        passed = lengths_agree(got, wanted, 0) ||
                 fail("from " POINT " to " POINT " is %.17g, not %.17g", XY(from), XY(to), got, wanted);
      }
  }
  scene_destroy(searched);
  scene_destroy(prepared);
  script_free(&map);
  return passed;
}

// Triangles of all sizes, which often cross.
static Script thicket_map(void) {
  Script map = {.options = scene_options(FREE_OUTSIDE, 1, false)};
  Random random = {.state = first_seed()};
  for (int i = 0; i < 300; i++) {
    int64_t x = random_between(&random, 0, 100 * PITCH), y = random_between(&random, 0, 100 * PITCH);
    int64_t reach = PITCH << random_between(&random, 0, 3);
    Shape *shape = add_block(&map);
    add_point(shape, (Point){x, y});
    for (int corner = 1; corner < 3; corner++) {
      int64_t across = random_between(&random, -reach, reach);
      add_point(shape, (Point){x + across, y + random_between(&random, -reach, reach)});
    }
  }
  return map;
}

// Three trips from one corner, so that the later ones keep a search. One allocation is refused, or one poll
// says stop; the trip is then made again. With `nth` at 0 nothing fails, and it notes the distances.
static bool survives(const Script *map, int64_t nth, bool is_interrupt, double expected[3],
                     bool *has_struck) {
  Watch watch = {0};
  Host host = watched_host(&watch);
  Counters counters = {0};
  Scene *scene;
  bool passed = true;
  must(scene_create(&host, &map->options, &counters, &scene));
  must(stage_and_commit(scene, map));
  watch.interrupt_from = is_interrupt ? watch.polls + nth : 0;
  watch.refuse_from = watch.refuse_to = is_interrupt ? 0 : watch.allocations + nth;
  for (int trip = 0; passed && trip < 3; trip++) {
    Point from = point_in_units(0, 0), to = point_in_units(290, 140 + 10 * trip);
    double distance = 0;
    Status status = scene_distance(scene, from, to, &distance);
    if (status == (is_interrupt ? STATUS_INTERRUPTED : STATUS_NO_MEMORY)) {
      watch.interrupt_from = 0;
      *has_struck = true;
      status = scene_distance(scene, from, to, &distance);
    }
    expected[trip] = nth == 0 ? distance : expected[trip];
    passed = (status == STATUS_OK && lengths_agree(distance, expected[trip], 0)) ||
             fail("status %d, and %.17g for %.17g", (int)status, distance, expected[trip]);
  }
  *has_struck |= !is_interrupt && watch.allocations >= watch.refuse_to;
  scene_destroy(scene);
  return passed && (watch.blocks == 0 || fail("it leaks"));
}

static bool survives_every_failure(void) {
  Script map = blocks_map(30, 0);
  double expected[3] = {0};
  bool passed = survives(&map, 0, false, expected, &(bool){false});
  for (int kind = 0; passed && kind < 2; kind++) {
    int64_t nth = 0;
    for (bool has_struck = true; passed && has_struck;) {
      has_struck = false;
      passed = survives(&map, ++nth, kind == 1, expected, &has_struck) ||
               fail("at number %d of kind %d", (int)nth, kind);
    }
    passed = passed && (nth > 3 || fail("kind %d seldom struck", kind));
  }
  script_free(&map);
  return passed;
}

// ---- 2. Work

#define TRIPS 12

typedef enum { ACROSS, SCATTERED, FROM_ONE_END, PREPARING } Task;

static Point in_a_street(Random *random, int across) {
  double x = 10 * (double)random_between(random, 0, across - 1) + 9.5;
  return point_in_units(x, (double)random_between(random, 0, 100 * (int64_t)across) / 10);
}

// For each block.
static double work_of(Task task, int across, double shift) {
  Script map = blocks_map(across, shift);
  Random random = {.state = 1};
  Counters counters = {0};
  Scene *scene;
  double distance;
  map.options.autoprepare = false;
  must(scene_create(&plain_host, &map.options, &counters, &scene));
  must(stage_and_commit(scene, &map));
  uint64_t before = counters_work(&counters);
  Point from = point_in_units(-1, -1);
  if (task == ACROSS)
    must(scene_distance(scene, from, point_in_units(10 * across, 5 * across), &distance));
  for (int i = 0; i < TRIPS && (task == SCATTERED || task == FROM_ONE_END); i++) {
    from = task == SCATTERED ? in_a_street(&random, across) : from;
    must(scene_distance(scene, from, in_a_street(&random, across), &distance));
  }
  if (task == PREPARING)
    must(scene_prepare(scene));
  scene_destroy(scene);
  script_free(&map);
  return (double)(counters_work(&counters) - before) / across / across;
}

// Among aligned blocks most steps are in the trees of long chains, and take about half the time of others.
static const struct {
  const char *name;
  Task task;
  int across;
  double most; // times the work among shifted blocks
} bounds[] = {{"a path across", ACROSS, 90, 5},
              {"scattered paths", SCATTERED, 90, 6},
              {"paths from one end", FROM_ONE_END, 90, 6},
              {"preparing", PREPARING, 44, 2}};

static bool is_like_shifted(Index which) {
  int across = bounds[which].across / (is_brief() ? 2 : 1);
  double aligned = work_of(bounds[which].task, across, 0), shifted = work_of(bounds[which].task, across, 2);
  REQUIRE(aligned <= bounds[which].most * shifted, "%g steps a block, and %g if they are shifted", aligned,
          shifted);
  return true;
}

int main(void) {
  if (case_wanted("small towns"))
    report_case("small towns", towns_are_right());
  if (case_wanted("every corner of aligned blocks"))
    report_case("every corner of aligned blocks", every_corner_agrees(blocks_map(14, 0)));
  if (case_wanted("every corner of a thicket"))
    report_case("every corner of a thicket", every_corner_agrees(thicket_map()));
  if (case_wanted("every failure") && !is_brief())
    report_case("every failure", survives_every_failure());
  for (Index i = 0; i < COUNT_OF(bounds); i++)
    if (case_wanted(bounds[i].name) && !(is_brief() && bounds[i].task == PREPARING))
      report_case(bounds[i].name, is_like_shifted(i));
  return exit_status();
}
