// What every driver needs: memory, seeded choices, and the "ok" / "not ok" lines.
#ifndef GEODESIC_TEST_SUPPORT_H
#define GEODESIC_TEST_SUPPORT_H

#include "core/scene.h"

// ---- The tests' own memory. Running out of it ends the process.

extern const Host plain_host;

void must(Status status);
void sort_plainly(void *items, size_t count, size_t size, int (*compare)(const void *, const void *));

#define COUNT_OF(items) (sizeof(items) / sizeof *(items))
#define PUSH(array, ...) must(ARRAY_PUSH(&plain_host, array, __VA_ARGS__))
#define RELEASE(array) ARRAY_FREE(&plain_host, array)
#define SORT(array, compare) sort_plainly((array)->at, (array)->count, sizeof *(array)->at, compare)
#define ORDER(a, b) (((a) > (b)) - ((a) < (b)))

void begin_run(Shape *shape, RunKind kind);
void add_point(Shape *shape, Point point);
Shape copy_shape(const Shape *shape);

// ---- The core's memory: counted, and refused on demand.

typedef struct {
  int64_t blocks, allocations, polls;
  int64_t refuse_from, refuse_to; // these allocations fail, counting from 1
  int64_t interrupt_from;         // this poll and all later ones say stop; 0 for none
} Watch;

Host watched_host(Watch *watch);

// ---- Choices, from a seed or from a fuzzer's bytes. Bytes that have run out read as zero.

typedef struct {
  uint64_t state;
  const uint8_t *bytes;
  size_t bytes_left;
} Random;

// Both bounds are included.
int64_t random_between(Random *random, int64_t low, int64_t high);
Index random_index(Random *random, size_t count);
bool random_chance(Random *random, int percent);

// ---- Verdicts

// Notes why a case failed, before any reason noted earlier, and returns false.
bool fail(const char *format, ...) __attribute__((format(printf, 1, 2)));
// The reasons noted since the last call.
const char *take_failure(void);

#define REQUIRE(condition, ...)                                                                              \
  do {                                                                                                       \
    if (!(condition)) {                                                                                      \
      (void)fail(__VA_ARGS__);                                                                               \
      return false;                                                                                          \
    }                                                                                                        \
  } while (0)

#define REQUIRE_OK(call)                                                                                     \
  do {                                                                                                       \
    Status outcome = (call);                                                                                 \
    REQUIRE(outcome == STATUS_OK, "status %d from %s", (int)outcome, #call);                                 \
  } while (0)

// For printing a point: printf("at " POINT, XY(p)).
#define POINT "(%lld %lld)"
#define XY(point) (long long)(point).x, (long long)(point).y

// Whether $GEODESIC_ONLY, if set, is part of the case's name.
bool case_wanted(const char *name);
void report_case(const char *name, bool passed);
// What main returns.
int exit_status(void);
// $GEODESIC_SEED, the first seed of a run.
uint64_t first_seed(void);
// $GEODESIC_ROUNDS, which multiplies the length of a run.
int64_t rounds(void);
// Whether $GEODESIC_BRIEF asks for a short run, as under a sanitizer or an emulator.
bool is_brief(void);

#endif
