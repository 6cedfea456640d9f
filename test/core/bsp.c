// The auto-partition's sorted cells: they give the same cuts as reading every cell whole, survive any
// failure, and hold the steps to O(m log m) on each family of the benchmark. The judge of partitions tests
// the cuts.
#include "core/listing/bsp.h"
#include "test/core/support/maps.h"

#include <stdio.h>

#define STEPS_PER_CUT 8 // times log m
#define MOST_GROWTH 20  // for ten times the walls
#define ALWAYS_SORT 0
#define NEVER_SORT NONE

typedef ARRAY(BspWall) Walls;

static void add_wall(Walls *walls, Point a, Point b) {
  int64_t id = walls->count;
  if (!point_equal(a, b))
    PUSH(walls, point_less(a, b) ? (BspWall){a, b, id} : (BspWall){b, a, id});
}

static void shuffle(Walls *walls, Random *random) {
  for (Index i = walls->count; i > 1; i--) {
    Index other = random_index(random, i);
    BspWall held = walls->at[other];
    walls->at[other] = walls->at[i - 1];
    walls->at[i - 1] = held;
  }
}

// ---- Families, each of about n walls

static double between_0_and_1(Random *random) {
  return (double)random_between(random, 0, 1 << 30) / (1 << 30);
}

static Point polar(double radius, double turns) {
  return point_in_units(radius * cos(FULL_TURN * turns), radius * sin(FULL_TURN * turns));
}

static void add_script(Walls *walls, Script script) {
  for (Index i = 0; i < script.steps.count; i++) {
    const Shape *shape = &script.steps.at[i].shape;
    for (Index j = shape->runs.at[0].kind == RUN_LINE; j < shape->points.count; j++)
      add_wall(walls, shape->points.at[(j > 0 ? j : shape->points.count) - 1], shape->points.at[j]);
  }
  script_free(&script);
}

static void add_snake(Walls *walls, int n) { add_script(walls, snake_map(n)); }

static void add_lens(Walls *walls, int n) { add_script(walls, lens_map(n)); }

static void add_disc(Walls *walls, int n) { add_script(walls, disc_map(n)); }

static void add_slats(Walls *walls, int n) { add_script(walls, slats_map(n)); }

static void add_ring(Walls *walls, const Point corners[4]) {
  for (int i = 0; i < 4; i++)
    add_wall(walls, corners[i], corners[(i + 1) % 4]);
}

static void add_planks(Walls *walls, int n) {
  Walls slats = {0};
  add_slats(&slats, n / 4);
  int64_t width = point_in_units(2e6 / n, 0).x;
  for (Index i = 0; i < slats.count; i++) {
    Point a = slats.at[i].from, b = slats.at[i].to;
    add_ring(walls, (Point[]){a, {a.x + width, a.y}, {b.x + width, b.y}, b});
  }
  RELEASE(&slats);
}

static void add_spiral(Walls *walls, int n) {
  for (int i = 0; i < n / 2; i++)
    for (int offset = 0; offset <= 90; offset += 90) {
      double from = 1 + i / 128.0, to = 1 + (i + 1) / 128.0;
      add_wall(walls, polar(100 * from + offset, from), polar(100 * to + offset, to));
    }
}

static void add_contours(Walls *walls, int n) {
  for (int ring = 0; ring < n / 32; ring++)
    for (int i = 0; i < 32; i++)
      add_wall(walls, polar(10 + ring, i / 32.0), polar(10 + ring, (i + 1) % 32 / 32.0));
}

static void add_fan(Walls *walls, int n) {
  for (int i = 0; i < n; i++)
    add_wall(walls, (Point){0, 0}, polar(1e6, (double)i / n));
}

static void add_floor(Walls *walls, int n) {
  for (int i = 0; i < n; i++)
    add_wall(walls, point_in_units(i, 0), point_in_units(i + 1, 0));
  add_wall(walls, point_in_units(0, 0), point_in_units(0, 10));
  add_wall(walls, point_in_units(0, 10), point_in_units(n, 10));
  add_wall(walls, point_in_units(n, 10), point_in_units(n, 0));
}

static void add_squares(Walls *walls, int columns, int lines) {
  for (int64_t x = 0; x < 10 * (int64_t)columns; x += 10)
    for (int64_t y = 0; y < 10 * (int64_t)lines; y += 10)
      add_ring(walls, (Point[]){{x, y}, {x + 7, y}, {x + 7, y + 7}, {x, y + 7}});
}

static void add_houses(Walls *walls, int n) { add_squares(walls, 1, n / 4); }

static void add_blocks(Walls *walls, int n) { add_squares(walls, (int)sqrt(n / 4.0), (int)sqrt(n / 4.0)); }

static void add_sticks(Walls *walls, int n) {
  Random random = {.state = 1};
  for (int x = 0, side = (int)sqrt(n); x < side; x++)
    for (int y = 0; y < side; y++) {
      Point ends[2];
      for (int end = 0; end < 2; end++) {
        double across = between_0_and_1(&random);
        ends[end] = point_in_units(x + 0.9 * across, y + 0.9 * between_0_and_1(&random));
      }
      add_wall(walls, ends[0], ends[1]);
    }
}

// Long tangents of one circle. The middle cell keeps a piece of each, and every cut crosses some.
static void add_turbine(Walls *walls, int n) {
  for (int i = 0; i < n; i++) {
    Point root = polar(1e6, (double)i / n);
    add_wall(walls, root, (Point){root.x - 3 * root.y, root.y + 3 * root.x});
  }
}

// Both sides of a cut may be in convex position.
static void add_discs(Walls *walls, int n) {
  Walls disc = {0};
  add_disc(&disc, n / 4);
  for (int64_t copy = 0, pitch = point_in_units(3e6, 0).x; copy < 4; copy++)
    for (Index i = 0; i < disc.count; i++) {
      Point shift = {copy % 2 * pitch, copy / 2 * pitch};
      add_wall(walls, point_minus(disc.at[i].from, shift), point_minus(disc.at[i].to, shift));
    }
  RELEASE(&disc);
}

typedef struct {
  const char *name;
  void (*add)(Walls *walls, int n);
  bool needs_sorting; // to meet the bound
  bool is_erratic;    // its steps differ twofold or more from one order to another
} Family;

static const Family families[] = {
    {"snake", add_snake, false, false},       {"lens", add_lens, true, false},
    {"disc", add_disc, true, false},          {"slats", add_slats, false, false},
    {"planks", add_planks, false, true},      {"spiral", add_spiral, false, false},
    {"contours", add_contours, false, false}, {"fan", add_fan, false, false},
    {"floor", add_floor, false, false},       {"houses", add_houses, false, false},
    {"blocks", add_blocks, false, false},     {"sticks", add_sticks, false, false},
    {"turbine", add_turbine, true, true},     {"discs", add_discs, true, false}};

// ---- The same cuts

static uint64_t partition(const Walls *walls, Index patience, CutArray *cuts) {
  Counters counters = {0};
  must(bsp_of_walls(&plain_host, walls->at, walls->count, patience, &counters, cuts));
  return counters.steps;
}

static bool are_same_cuts(const CutArray *got, const CutArray *wanted) {
  REQUIRE(got->count == wanted->count, "%u cuts, not %u", got->count, wanted->count);
  for (Index i = 0; i < got->count; i++) {
    const Cut *a = &got->at[i], *b = &wanted->at[i];
    REQUIRE(a->parent == b->parent && a->side == b->side && a->id == b->id && point_equal(a->from, b->from) &&
                point_equal(a->to, b->to),
            "cut %u is " POINT POINT ", not " POINT POINT, i, XY(a->from), XY(a->to), XY(b->from), XY(b->to));
  }
  return true;
}

// Shuffles the walls, and frees them.
static bool sorting_changes_nothing(Walls *walls, Random *random) {
  static const Index patiences[] = {ALWAYS_SORT, 1, BSP_PATIENCE};
  CutArray plain = {0}, sorted = {0};
  shuffle(walls, random);
  partition(walls, NEVER_SORT, &plain);
  bool passed = true;
  for (Index i = 0; passed && i < COUNT_OF(patiences); i++) {
    partition(walls, patiences[i], &sorted);
    passed = are_same_cuts(&sorted, &plain) || fail("patience %u", patiences[i]);
  }
  RELEASE(&plain);
  RELEASE(&sorted);
  RELEASE(walls);
  return passed;
}

static bool same_cuts_in_families(Random *random) {
  for (Index i = 0; i < COUNT_OF(families); i++) {
    Walls walls = {0};
    families[i].add(&walls, 1000);
    REQUIRE(sorting_changes_nothing(&walls, random), "%s", families[i].name);
  }
  return true;
}

// A few steps across, where rounding a cut end moves it past others; and across the whole range. Crossings
// would only spoil the bound, so they are left in.
static bool same_cuts_on_lattices(Random *random) {
  for (int64_t round = 0; round < rounds() * (is_brief() ? 300 : 3000); round++) {
    int64_t reach = random_between(random, 1, 12), unit = random_chance(random, 80) ? 1 : GRID_RANGE / reach;
    int64_t height = random_chance(random, 50) && unit == 1 ? 1000 : reach;
    Walls walls = {0};
    for (int64_t i = random_between(random, 1, 40); i > 0; i--) {
      Point ends[2];
      for (int end = 0; end < 2; end++) {
        ends[end].x = unit * random_between(random, -reach, reach);
        ends[end].y = unit * random_between(random, -height, height);
      }
      add_wall(&walls, ends[0], ends[1]);
    }
    REQUIRE(sorting_changes_nothing(&walls, random), "round %lld", (long long)round);
  }
  return true;
}

// ---- Failures

static bool fails_cleanly(const Walls *walls, Watch watch, Status expected, Watch *after) {
  Host host = watched_host(&watch);
  Counters counters = {0};
  CutArray cuts = {0};
  Status status = bsp_of_walls(&host, walls->at, walls->count, 2, &counters, &cuts);
  ARRAY_FREE(&host, &cuts);
  *after = watch;
  REQUIRE(status == expected && watch.blocks == 0, "status %d, with %lld blocks left", (int)status,
          (long long)watch.blocks);
  return true;
}

static bool survives_every_failure(Random *random) {
  Walls walls = {0};
  add_turbine(&walls, 300);
  shuffle(&walls, random);
  Watch whole, unused;
  bool passed =
      fails_cleanly(&walls, (Watch){0}, STATUS_OK, &whole) && (whole.polls > 5 || fail("it seldom polls"));
  for (int64_t i = 1; passed && i <= whole.allocations; i++)
    passed =
        fails_cleanly(&walls, (Watch){.refuse_from = i, .refuse_to = INT64_MAX}, STATUS_NO_MEMORY, &unused);
  for (int64_t i = 1; passed && i <= whole.polls; i++)
    passed = fails_cleanly(&walls, (Watch){.interrupt_from = i}, STATUS_INTERRUPTED, &unused);
  RELEASE(&walls);
  return passed;
}

// ---- The bound

typedef struct {
  double steps, allowed;
} Cost;

// The mean over some orders.
static Cost cost_of(const Family *family, int n, Index patience, int orders, Random *random) {
  Walls walls = {0};
  CutArray cuts = {0};
  Cost cost = {0};
  family->add(&walls, n);
  for (int order = 0; order < orders; order++) {
    shuffle(&walls, random);
    cost.steps += (double)partition(&walls, patience, &cuts) / orders;
    cost.allowed += STEPS_PER_CUT * cuts.count * log2(cuts.count) / orders;
  }
  RELEASE(&walls);
  RELEASE(&cuts);
  return cost;
}

// The bound is on the expected steps, so the means must be of enough orders to stand for those.
static bool meets_the_bound(const Family *family, Random *random) {
  int n = is_brief() ? 1000 : 4000, orders = family->is_erratic ? 16000 / n : 3;
  Cost small = cost_of(family, n, BSP_PATIENCE, family->is_erratic ? 4 * orders : orders, random),
       large = cost_of(family, 10 * n, BSP_PATIENCE, orders, random);
  REQUIRE(large.steps <= large.allowed, "%g steps, where %g are allowed", large.steps, large.allowed);
  REQUIRE(large.steps <= MOST_GROWTH * small.steps, "%g steps grew to %g", small.steps, large.steps);
  if (family->needs_sorting) {
    Cost unsorted = cost_of(family, 3000, NEVER_SORT, 3, random);
    REQUIRE(unsorted.steps > unsorted.allowed, "the bound holds without sorting, so it tests nothing");
  }
  return true;
}

// Through the map, so that the patience in use is the one tested.
static bool map_meets_the_bound(void) {
  Script map = disc_map(10000);
  Counters counters = {0};
  CutArray cuts = {0};
  Scene *scene;
  must(scene_create(&plain_host, &map.options, &counters, &scene));
  must(stage_and_commit(scene, &map));
  uint64_t before = counters.steps;
  must(scene_bsp(scene, first_seed(), &cuts));
  double steps = (double)(counters.steps - before), count = cuts.count;
  RELEASE(&cuts);
  scene_destroy(scene);
  script_free(&map);
  REQUIRE(count == 10000 && steps > count && steps <= STEPS_PER_CUT * count * log2(count),
          "%g steps for %g cuts", steps, count);
  return true;
}

int main(void) {
  static const struct {
    const char *name;
    bool (*run)(Random *random);
  } cases[] = {{"same cuts in the families", same_cuts_in_families},
               {"same cuts on lattices", same_cuts_on_lattices},
               {"every failure", survives_every_failure}};

  for (Index i = 0; i < COUNT_OF(cases); i++)
    if (case_wanted(cases[i].name))
      report_case(cases[i].name, cases[i].run(&(Random){.state = first_seed()}));
  for (Index i = 0; i < COUNT_OF(families); i++) {
    char name[64];
    (void)snprintf(name, sizeof name, "steps in %s", families[i].name);
    if (case_wanted(name))
      report_case(name, meets_the_bound(&families[i], &(Random){.state = first_seed()}));
  }
  if (case_wanted("steps through a map"))
    report_case("steps through a map", map_meets_the_bound());
  return exit_status();
}
