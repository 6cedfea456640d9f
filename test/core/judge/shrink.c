// Makes a failing script small, by dropping steps, runs and points for as long as it still fails.
//
// Each try runs in a child process, because a smaller script may crash or hang where the first did not.
#define _POSIX_C_SOURCE 200809L // NOLINT(bugprone-reserved-identifier)

#include "test/core/judge/trial.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#define SECONDS_TO_HANG 10
#define MOST_TRIES 3000

static bool passes_in_child(const Script *script, bool quietly) {
  (void)fflush(stdout);
  pid_t child = fork();
  if (child == 0) {
    if (quietly)
      (void)close(STDERR_FILENO);
    (void)alarm(SECONDS_TO_HANG);
    (void)take_failure();
    bool passed = trial_play(script);
    if (!passed && !quietly)
      printf("# fails with: %s\n", take_failure());
    (void)fflush(stdout);
    _exit(passed ? EXIT_SUCCESS : EXIT_FAILURE);
  }
  int status = 0;
  must(child > 0 && waitpid(child, &status, 0) == child ? STATUS_OK : STATUS_BROKEN);
  if (WIFSIGNALED(status) && !quietly)
    printf("# ends with signal %d\n", WTERMSIG(status));
  return status == 0;
}

typedef struct {
  Script *script;
  int tries;
  bool shrunk;
} Shrinker;

static bool still_fails(Shrinker *shrinker, const Script *smaller) {
  bool fails = shrinker->tries++ < MOST_TRIES && !passes_in_child(smaller, true);
  shrinker->shrunk |= fails;
  return fails;
}

static bool try_without_steps(Shrinker *shrinker, Index first, Index count) {
  Script *script = shrinker->script, smaller = {.options = script->options};
  for (Index i = 0; i < script->steps.count; i++)
    if (i < first || i >= first + count) {
      Step step = script->steps.at[i];
      step.shape = copy_shape(&step.shape);
      PUSH(&smaller.steps, step);
    }
  bool fails = still_fails(shrinker, &smaller);
  script_free(fails ? script : &smaller);
  if (fails)
    *script = smaller;
  return fails;
}

// Runs that are left with no point go too, and a polygon's first remaining ring becomes its shell.
static Shape without_points(const Shape *shape, Index first, Index count) {
  Shape rest = {.role = shape->role};
  bool has_shell = false;
  for (Index r = 0; r < shape->runs.count; r++) {
    Run run = shape->runs.at[r];
    bool begun = false;
    has_shell &= run.kind == RUN_HOLE;
    for (Index i = run.first; i < run.first + run.count; i++) {
      if (i >= first && i < first + count)
        continue;
      if (!begun)
        begin_run(&rest, run.kind == RUN_HOLE && !has_shell ? RUN_SHELL : run.kind);
      begun = true;
      has_shell = run.kind != RUN_LINE;
      add_point(&rest, shape->points.at[i]);
    }
  }
  return rest;
}

static bool try_without_points(Shrinker *shrinker, Shape *shape, Index first, Index count) {
  Shape whole = *shape;
  *shape = without_points(&whole, first, count);
  bool fails = still_fails(shrinker, shrinker->script);
  shape_free(&plain_host, fails ? &whole : shape);
  if (!fails)
    *shape = whole;
  return fails;
}

static void shrink(Script *script) {
  Shrinker shrinker = {script, 0, true};
  while (shrinker.shrunk) {
    shrinker.shrunk = false;
    for (Index count = (script->steps.count + 1) / 2; count > 0; count /= 2)
      for (Index first = 0; first < script->steps.count;)
        first += try_without_steps(&shrinker, first, count) ? 0 : count;
    for (Index i = 0; i < script->steps.count; i++) {
      Shape *shape = &script->steps.at[i].shape;
      for (Index count = shape->points.count / 2; count > 0; count /= 2)
        for (Index first = 0; first < shape->points.count;)
          first += try_without_points(&shrinker, shape, first, count) ? 0 : count;
    }
  }
}

bool trial_play_and_shrink(Script *script) {
  if (getenv("GEODESIC_ISOLATE") ? passes_in_child(script, true) : trial_play(script))
    return true;
  shrink(script);
  (void)passes_in_child(script, false);
  script_print(script, "#   ");
  return false;
}
