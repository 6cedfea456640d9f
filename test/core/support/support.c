// What every driver needs: memory, seeded choices, and the "ok" / "not ok" lines.
#include "test/core/support/support.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void *plain_resize(void *context, void *block, size_t size) {
  (void)context;
  return realloc(block, size);
}

static void plain_release(void *context, void *block) {
  (void)context;
  free(block);
}

const Host plain_host = {plain_resize, plain_release, NULL, NULL};

void must(Status status) {
  if (status != STATUS_OK) {
    printf("not ok setting up: status %d\n", (int)status);
    exit(EXIT_FAILURE);
  }
}

void sort_plainly(void *items, size_t count, size_t size, int (*compare)(const void *, const void *)) {
  if (count > 1)
    qsort(items, count, size, compare);
}

void begin_run(Shape *shape, RunKind kind) { must(shape_begin_run(&plain_host, shape, kind)); }

void add_point(Shape *shape, Point point) { must(shape_add_point(&plain_host, shape, point)); }

Shape copy_shape(const Shape *shape) {
  Shape copy = {.role = shape->role};
  for (Index r = 0; r < shape->runs.count; r++) {
    Run run = shape->runs.at[r];
    begin_run(&copy, run.kind);
    for (Index i = 0; i < run.count; i++)
      add_point(&copy, shape->points.at[run.first + i]);
  }
  return copy;
}

static void *watched_resize(void *context, void *block, size_t size) {
  Watch *watch = context;
  watch->allocations++;
  if (watch->allocations >= watch->refuse_from && watch->allocations <= watch->refuse_to)
    return NULL;
  watch->blocks += block == NULL;
  return realloc(block, size);
}

static void watched_release(void *context, void *block) {
  Watch *watch = context;
  watch->blocks--;
  free(block);
}

static bool watched_interrupted(void *context) {
  Watch *watch = context;
  watch->polls++;
  return watch->interrupt_from > 0 && watch->polls >= watch->interrupt_from;
}

Host watched_host(Watch *watch) {
  return (Host){watched_resize, watched_release, watched_interrupted, watch};
}

// A number from which one of `span` choices can be taken. The seeded generator is SplitMix64.
static uint64_t draw(Random *random, uint64_t span) {
  if (random->bytes) {
    uint64_t value = 0;
    for (uint64_t rest = span - 1; rest > 0 && random->bytes_left > 0; rest >>= 8, random->bytes_left--)
      value = value << 8 | *random->bytes++;
    return value;
  }
  uint64_t value = random->state += 0x9e3779b97f4a7c15U;
  value = (value ^ value >> 30) * 0xbf58476d1ce4e5b9U;
  value = (value ^ value >> 27) * 0x94d049bb133111ebU;
  return value ^ value >> 31;
}

int64_t random_between(Random *random, int64_t low, int64_t high) {
  if (high <= low)
    return low;
  uint64_t span = (uint64_t)(high - low) + 1;
  return low + (int64_t)(draw(random, span) % span);
}

Index random_index(Random *random, size_t count) {
  return (Index)random_between(random, 0, (int64_t)count - 1);
}

bool random_chance(Random *random, int percent) { return random_between(random, 0, 99) >= 100 - percent; }

static char failure[2048];
static bool failure_is_taken, any_case_failed;

bool fail(const char *format, ...) {
  char earlier[sizeof failure / 2], reason[sizeof failure / 4];
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(reason, sizeof reason, format, arguments);
  va_end(arguments);
  (void)snprintf(earlier, sizeof earlier, "%.1000s", failure_is_taken ? "" : failure);
  (void)snprintf(failure, sizeof failure, "%s%s%s", reason, earlier[0] ? ": " : "", earlier);
  failure_is_taken = false;
  return false;
}

const char *take_failure(void) {
  const char *reasons = failure_is_taken ? "" : failure;
  failure_is_taken = true;
  return reasons;
}

bool case_wanted(const char *name) {
  const char *only = getenv("GEODESIC_ONLY");
  return !only || strstr(name, only);
}

void report_case(const char *name, bool passed) {
  const char *reasons = take_failure();
  if (passed)
    printf("ok %s\n", name);
  else
    printf("not ok %s: %s\n", name, reasons);
  (void)fflush(stdout);
  any_case_failed |= !passed;
}

int exit_status(void) { return any_case_failed ? EXIT_FAILURE : EXIT_SUCCESS; }

static int64_t setting(const char *name) {
  const char *text = getenv(name);
  int64_t value = text ? strtoll(text, NULL, 10) : 0;
  return value > 0 ? value : 1;
}

uint64_t first_seed(void) { return (uint64_t)setting("GEODESIC_SEED"); }

bool is_brief(void) {
  const char *text = getenv("GEODESIC_BRIEF");
  return text && *text && *text != '0';
}

int64_t rounds(void) { return setting("GEODESIC_ROUNDS"); }
