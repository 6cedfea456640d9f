// Seeded random maps on a lattice, at each scale, against the oracle: first as built, then under edits.
//
// $GEODESIC_ROUNDS multiplies the number of seeds, $GEODESIC_SEED sets the first, and $GEODESIC_ONLY picks
// cases by part of their name. A failure prints a shrunk script, which the replay driver takes.
#include "test/core/judge/trial.h"
#include "test/core/support/generate.h"

#include <stdio.h>

static const struct {
  const char *name;
  int seeds, length;
} plans[PLAN_COUNT] = {
    [PLAN_SMALL] = {"static-small", 40, 40},       [PLAN_ISLANDS] = {"static-islands", 2, 100},
    [PLAN_CHAINS] = {"static-chains", 2, 100},     [PLAN_MAZE] = {"static-maze", 4, 150},
    [PLAN_CAVE] = {"static-cave", 5, 100},         [PLAN_SLATS] = {"static-slats", 1, 60},
    [PLAN_EDITS] = {"edited-small", 5, 60},        [PLAN_ISLAND_EDITS] = {"edited-islands", 1, 25},
    [PLAN_CHAIN_EDITS] = {"edited-chains", 1, 25}, [PLAN_MAZE_EDITS] = {"edited-maze", 1, 60},
    [PLAN_CAVE_EDITS] = {"edited-cave", 1, 30},    [PLAN_SLAT_EDITS] = {"edited-slats", 1, 10}};

static bool run_seeds(Plan plan, Scale scale, bool with_ground, uint64_t first, uint64_t last) {
  for (uint64_t seed = first; seed <= last; seed++) {
    Random random = {.state = (seed * PLAN_COUNT + plan) * SCALE_COUNT + scale};
    Script script =
        (with_ground ? generate_ground_script : generate_script)(&random, plan, scale, plans[plan].length);
    bool passed = trial_play_and_shrink(&script);
    script_free(&script);
    REQUIRE(passed, "seed %llu", (unsigned long long)seed);
  }
  return true;
}

static int64_t seed_count(Plan plan) {
  return rounds() * (is_brief() ? (plans[plan].seeds + 4) / 5 : plans[plan].seeds);
}

// A brief run has a fifth of the seeds, and takes the largest maps at two scales only.
static void run_plan(Plan plan, bool with_ground) {
  for (Scale scale = 0; scale < SCALE_COUNT; scale++) {
    uint64_t first = first_seed(), last = first + (uint64_t)seed_count(plan) - 1;
    char name[96];
    (void)snprintf(name, sizeof name, "%s-%s-%s (seeds %llu to %llu)", with_ground ? "ground" : "plain",
                   plans[plan].name, scale_names[scale], (unsigned long long)first, (unsigned long long)last);
    if (case_wanted(name) && (!is_brief() || plans[plan].seeds > 2 || scale % 3 == plan % 3))
      report_case(name, run_seeds(plan, scale, with_ground, first, last));
  }
}

int main(void) {
  for (Plan plan = 0; plan < PLAN_COUNT; plan++)
    run_plan(plan, false);
  run_plan(PLAN_SMALL, true);
  run_plan(PLAN_EDITS, true);
  run_plan(PLAN_MAZE_EDITS, true);
  return exit_status();
}
