// Staging and bulk builds that are interrupted again and again, and go on each time.
//
// 1. Stopped at every k-th poll, they end with the map that an undisturbed build makes, for no more steps.
// 2. A scene that is destroyed at any poll leaks nothing.
// 3. An allocation that fails after an interrupt ends the build, and leaks nothing.
#include "test/core/judge/drawn_rows.h"
#include "test/core/judge/trial.h"
#include "test/core/support/maps.h"

#include <stdio.h>
#include <string.h>

typedef struct {
  const Script *before; // committed first, undisturbed; may be NULL
  const Script *rows;
} Task;

typedef struct {
  Trial trial;
  int64_t period;     // of interrupts, in polls; 0 for none
  int64_t most_stops; // at which it gives up
  int64_t stops;
  uint64_t most_steps; // between two stops
} Attempt;

static void run_begin(Attempt *run, const Task *task, int64_t period, int64_t most_stops) {
  *run = (Attempt){.period = period, .most_stops = most_stops};
  trial_begin(&run->trial, &task->rows->options);
  if (task->before)
    must(stage_and_commit(run->trial.scene, task->before));
  run->trial.counters = (Counters){0};
  run->trial.watch.polls = run->trial.watch.allocations = 0;
  run->trial.watch.interrupt_from = period;
}

static bool goes_on(Attempt *run, Status status) {
  if (status != STATUS_INTERRUPTED || ++run->stops == run->most_stops)
    return false;
  run->trial.watch.interrupt_from = run->trial.watch.polls + run->period;
  return true;
}

static Status run_task(Attempt *run, const Task *task) {
  Scene *scene = run->trial.scene;
  Status status = STATUS_OK;
  for (Index i = 0; i < task->rows->steps.count; i++) {
    const Step *row = &task->rows->steps.at[i];
    do
      status = scene_stage_row(scene, row->number, &row->shape);
    while (goes_on(run, status));
    TRY(status);
  }
  do {
    uint64_t before = run->trial.counters.steps;
    status = scene_commit(scene);
    run->most_steps =
        (uint64_t)greater((int64_t)run->most_steps, (int64_t)(run->trial.counters.steps - before));
    if (scene_can_resume(scene) != (status == STATUS_INTERRUPTED))
      return STATUS_BROKEN;
  } while (goes_on(run, status));
  run->trial.watch.interrupt_from = 0;
  return status;
}

static bool same_points(const PointArray *a, const PointArray *b) {
  return a->count == b->count && memcmp(a->at, b->at, a->count * sizeof *a->at) == 0;
}

static bool ends_alike(const Task *task, Attempt *plain, Attempt *stopped) {
  REQUIRE_OK(run_task(stopped, task));
  Trial *a = &plain->trial, *b = &stopped->trial;
  REQUIRE(stopped->stops > 0, "it was never stopped");
  REQUIRE(b->counters.builds == 1, "%d builds", (int)b->counters.builds);
  REQUIRE(b->counters.steps == a->counters.steps, "%g steps, not %g", (double)b->counters.steps,
          (double)a->counters.steps);
  REQUIRE(stopped->period > 1 || stopped->most_steps < a->counters.steps / 8, "%g of %g steps went unpolled",
          (double)stopped->most_steps, (double)a->counters.steps);
  for (Index i = 0; i < task->rows->steps.count; i++)
    REQUIRE(scene_row_matches(b->scene, task->rows->steps.at[i].number, &task->rows->steps.at[i].shape),
            "row %d differs", (int)i);
  REQUIRE_OK(scene_deltoids(b->scene, &b->deltoids, &b->shape));
  REQUIRE(same_points(&a->shape.points, &b->shape.points), "the deltoids differ");
  return scene_is_sound(b->scene);
}

static bool resumes(const Task *task) {
  static const int64_t periods[] = {1, 2, 7, 40};
  Attempt plain, stopped;
  run_begin(&plain, task, 0, 0);
  must(run_task(&plain, task));
  Counters built = plain.trial.counters;
  must(scene_deltoids(plain.trial.scene, &plain.trial.deltoids, &plain.trial.shape));
  plain.trial.counters = built;
  bool passed = true;
  for (Index i = 0; passed && i < (is_brief() ? 1 : COUNT_OF(periods)); i++) {
    run_begin(&stopped, task, periods[i], 0);
    passed = ends_alike(task, &plain, &stopped) || fail("with a period of %d", (int)periods[i]);
    passed &= trial_end(&stopped.trial);
  }
  return trial_end(&plain.trial) && passed;
}

static int64_t stride(int64_t count) { return 1 + count / (is_brief() ? 5 : 25 * rounds()); }

static bool can_be_dropped(const Task *task) {
  Attempt run;
  run_begin(&run, task, 1, 0);
  must(run_task(&run, task));
  int64_t stops = run.stops, allocations = run.trial.watch.allocations;
  REQUIRE(trial_end(&run.trial), "when finished");
  for (int64_t stop = 1; stop <= stops; stop += stride(stops)) {
    run_begin(&run, task, 1, stop);
    Status status = run_task(&run, task);
    REQUIRE(trial_end(&run.trial) && status == STATUS_INTERRUPTED, "status %d at stop %d", (int)status,
            (int)stop);
  }
  // The last allocations are the build's. Those that only give memory back may fail unnoticed.
  for (int64_t last = 0; last < 150 && last < allocations; last += stride(150)) {
    run_begin(&run, task, 1, 0);
    run.trial.watch.refuse_from = run.trial.watch.refuse_to = allocations - last;
    Status status = run_task(&run, task);
    bool is_right = status == STATUS_OK ? scene_is_sound(run.trial.scene) : status == STATUS_NO_MEMORY;
    REQUIRE(trial_end(&run.trial) && is_right, "status %d at allocation %d", (int)status,
            (int)(allocations - last));
  }
  return true;
}

static void try_task(const char *name, Task task) {
  char full[96];
  (void)snprintf(full, sizeof full, "resuming %s", name);
  if (case_wanted(full))
    report_case(full, resumes(&task));
  (void)snprintf(full, sizeof full, "dropping %s", name);
  if (case_wanted(full))
    report_case(full, can_be_dropped(&task));
}

// Slats, some walls across them all, and many short ones that end a step from a slat.
static Script tangle_map(int slats) {
  Script map = slats_map(slats);
  for (int i = 0; i < slats; i++) {
    Point end = plus(map.steps.at[i].shape.points.at[0], (Point){1, -1});
    PUSH(&map.steps, wall_row(slats + 1 + i, end, plus(end, (Point){1000, -3000})));
  }
  for (int i = 0; i < 3; i++)
    PUSH(&map.steps, wall_row(-1 - i, point_in_units(0, 4e5 + i), point_in_units(2e6, 6e5 - i)));
  return map;
}

// Every other vertex moves, in the second half of the one row.
static Script dented_disc_map(int edges) {
  Script map = disc_map(edges);
  for (int i = edges / 2; i < edges; i += 2)
    map.steps.at[0].shape.points.at[i].y += 1000000;
  return map;
}

int main(void) {
  Script islands = islands_map(12000), tangle = tangle_map(1500), disc = disc_map(15000),
         dented = dented_disc_map(15000);
  try_task("islands", (Task){NULL, &islands});
  try_task("a tangle", (Task){NULL, &tangle});
  try_task("one long row", (Task){NULL, &disc});
  try_task("a changed row", (Task){&disc, &dented});
  try_task("replaced rows", (Task){&tangle, &islands});
  Script bricks = drawn_bricks_map(4, 400);
  try_task("bricks in degrees", (Task){NULL, &bricks});
  script_free(&bricks);
  Script ground = islands_map(4500), slats = tangle_map(400);
  ground.options.dissolve = true;
  ground.options.free_mode = FREE_OUTSIDE;
  try_task("dissolved islands", (Task){NULL, &ground});
  ground.options.has_roles = true;
  for (Index i = 0; i < ground.steps.count; i++)
    ground.steps.at[i].shape.role = (Role)(i % 3);
  try_task("replaced rows with roles", (Task){&slats, &ground});
  script_free(&ground);
  script_free(&slats);
  script_free(&islands);
  script_free(&tangle);
  script_free(&disc);
  script_free(&dented);
  return exit_status();
}
