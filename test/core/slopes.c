// Walls along a few lines, with vertices that are on those lines but for rounding, and query points likewise.
// There a hair decides whether a point is seen, and shadows are thinner than a step.
//
// The judges hold sight to be symmetric, and to mean a path with no turn; and every view to be a valid
// polygon.
#include "test/core/judge/trial.h"

#include <stdio.h>

#define LINES 2
#define STATIONS 18 // along each line
#define LATTICE 12

typedef struct {
  Point from, to;
} Slope;

static Point station(Slope slope, int64_t number) {
  Spot spot = {slope.from, minus(slope.to, slope.from), number, STATIONS};
  return spot_round(&spot);
}

static Point lattice_point(Random *random, int64_t unit) {
  int64_t x = random_between(random, 1, LATTICE - 1);
  return (Point){x * unit, random_between(random, 1, LATTICE - 1) * unit};
}

static Shape *add_row(Script *script, RunKind kind) {
  int64_t id = script->steps.count + 1;
  PUSH(&script->steps, (Step){.kind = STEP_ROW, .number = id});
  Shape *shape = &script->steps.at[script->steps.count - 1].shape;
  begin_run(shape, kind);
  return shape;
}

// Screens and shores, end to end or with gaps, and branches to either side.
static void add_walls(Script *script, Random *random, Slope slope, int64_t unit) {
  for (int64_t at = random_between(random, 0, 3); at < STATIONS; at += random_between(random, 0, 3)) {
    bool is_shore = random_chance(random, 30);
    Shape *shape = add_row(script, is_shore ? RUN_SHELL : RUN_LINE);
    add_point(shape, station(slope, at));
    for (int64_t edges = random_between(random, 1, 4); edges > 0 && at < STATIONS; edges--)
      add_point(shape, station(slope, at = lesser(at + random_between(random, 1, 3), STATIONS)));
    Point aside = {random_between(random, -1, 1) * unit / 2, random_between(random, -1, 1) * unit / 2};
    if (is_shore) {
      add_point(shape, plus(shape->points.at[0], aside));
    } else if (random_chance(random, 40)) {
      Point foot = shape->points.at[random_index(random, shape->points.count)];
      shape = add_row(script, RUN_LINE);
      add_point(shape, foot);
      add_point(shape, plus(foot, aside));
    }
  }
}

static Script slopes_script(Random *random, int64_t unit) {
  Script script = {.options = scene_options(random_chance(random, 50) ? FREE_OUTSIDE : FREE_ALL, 1, false)};
  Slope slopes[LINES];
  Shape *frame = add_row(&script, RUN_LINE);
  for (int i = 0; i <= 4; i++)
    add_point(frame, (Point){(i == 1 || i == 2) * unit * LATTICE, (i == 2 || i == 3) * unit * LATTICE});
  int64_t lines = random_between(random, 1, LINES);
  for (int i = 0; i < lines; i++) {
    slopes[i].from = lattice_point(random, unit);
    slopes[i].to = lattice_point(random, unit);
    slopes[i].from.x *= random_chance(random, 50); // joined to the frame, so that some faces have no islands
    add_walls(&script, random, slopes[i], unit);
  }
  for (int i = 0; i < 60; i++) {
    Slope slope = slopes[random_between(random, 0, lines - 1)];
    Step step = {.kind = i % 6 ? STEP_PATH : STEP_VIEW,
                 .p = station(slope, random_between(random, 0, STATIONS)),
                 .amount = INFINITY};
    step.q = station(slope, random_between(random, 0, STATIONS));
    PUSH(&script.steps, i == 40 ? (Step){.kind = STEP_PREPARE} : step);
  }
  return script;
}

static bool run_seeds(int64_t unit) {
  for (uint64_t seed = first_seed(); seed < first_seed() + (uint64_t)((is_brief() ? 10 : 100) * rounds());
       seed++) {
    Random random = {.state = seed ^ (uint64_t)unit << 20};
    Script script = slopes_script(&random, unit);
    bool passed = trial_play_and_shrink(&script);
    script_free(&script);
    REQUIRE(passed, "seed %llu", (unsigned long long)seed);
  }
  return true;
}

int main(void) {
  // With the last, the stations are exactly on their lines.
  const int64_t units[] = {100000000, 1000, 100000000000000, 1000 * STATIONS};
  for (Index i = 0; i < COUNT_OF(units); i++) {
    char name[64];
    (void)snprintf(name, sizeof name, "slopes on a lattice of %lld steps", (long long)units[i]);
    if (case_wanted(name))
      report_case(name, run_seeds(units[i]));
  }
  return exit_status();
}
