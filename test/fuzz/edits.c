// libFuzzer target: the input makes the choices of a lattice script, whose every answer the oracle judges.
// Some inputs make the options and rows of a sphere instead.
#include "test/core/judge/drawn_rows.h"
#include "test/core/judge/trial.h"
#include "test/core/support/generate.h"

#include <stdio.h>
#include <stdlib.h>

// About what one commit and its queries take, so that a longer input is a longer script.
#define BYTES_PER_COMMIT 64
#define MOST_SPHERE_COMMITS 8

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  Random random = {.bytes = data, .bytes_left = size};
  int commits = 1 + (int)lesser((int64_t)size / BYTES_PER_COMMIT, 30);
  if (random_chance(&random, 15)) {
    if (judge_drawn_rows(&random, (int)lesser(commits, MOST_SPHERE_COMMITS)))
      return 0;
    printf("not ok: %s\n", take_failure());
    (void)fflush(stdout);
    abort();
  }
  Plan plan = PLAN_EDITS;
  if (random_chance(&random, 10))
    plan = (Plan)random_between(&random, PLAN_ISLAND_EDITS, PLAN_CAVE_EDITS);
  Scale scale = (Scale)random_index(&random, SCALE_COUNT);
  Script script =
      (random_chance(&random, 40) ? generate_ground_script : generate_script)(&random, plan, scale, commits);
  if (getenv("GEODESIC_PRINT")) // to turn an input that crashes into a script for the replay driver
    script_print(&script, "");
  (void)fflush(stdout);
  if (!trial_play(&script)) {
    printf("not ok: %s\n", take_failure());
    script_print(&script, "#   ");
    (void)fflush(stdout);
    abort();
  }
  script_free(&script);
  return 0;
}
