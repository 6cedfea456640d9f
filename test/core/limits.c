// Maps past the stated limits are refused with their own status, in bulk and by edits, and leak nothing.
//
// Cases that need many seconds run only when $GEODESIC_ROUNDS is above 1.
#include "test/core/judge/trial.h"
#include "test/core/support/maps.h"

#include <stdio.h>

// Lines one way and lines the other, just enough of them.
static void add_mesh(Script *map) {
  int64_t lines = (int64_t)sqrt(LIMIT_CROSSINGS) + 1, end = 100 * (lines + 1);
  for (int64_t i = 1; i <= lines; i++) {
    PUSH(&map->steps, wall_row(2 * i, (Point){0, 100 * i}, (Point){end, 100 * i}));
    PUSH(&map->steps, wall_row(2 * i + 1, (Point){100 * i, 0}, (Point){100 * i, end}));
  }
}

static void add_zigzag(Script *map, int64_t id, int64_t segments) {
  Step row = {.kind = STEP_ROW, .number = id};
  begin_run(&row.shape, RUN_LINE);
  for (int64_t i = 0; i <= segments; i++)
    add_point(&row.shape, (Point){100 * i, 1000 * id + 100 * (i % 2)});
  PUSH(&map->steps, row);
}

static void add_long_line(Script *map) { add_zigzag(map, 2, LIMIT_EDGES + 1); }

static void add_two_lines(Script *map) {
  add_zigzag(map, 2, LIMIT_EDGES / 2);
  add_zigzag(map, 3, LIMIT_EDGES / 2 + 1);
}

// Lines that all cross at one point, so that each two are a close pair.
static void add_star(Script *map) {
  int64_t lines = (int64_t)sqrt(2.02 * LIMIT_CLOSE_PAIRS), length = 1000 * lines;
  for (int64_t i = 0; i < lines; i++)
    PUSH(&map->steps, wall_row(i + 2, (Point){-100 * i, 0}, (Point){100 * i, 2 * length}));
}

// Segments along one line, each over the ends of all the others.
static void add_pile(Script *map) {
  int64_t lines = (int64_t)sqrt(LIMIT_PASSAGES) + 2;
  for (int64_t i = 0; i < lines; i++)
    PUSH(&map->steps, wall_row(i + 2, (Point){100 * i, 0}, (Point){100 * (i + lines), 0}));
}

static const struct {
  const char *name;
  void (*add_rows)(Script *map);
  Status status;
  bool is_long;
} cases[] = {{"too many crossings", add_mesh, STATUS_TOO_MANY_CROSSINGS, false},
             {"too many edges", add_long_line, STATUS_TOO_MANY_EDGES, false},
             {"too many edges in two rows", add_two_lines, STATUS_TOO_MANY_EDGES, true},
             {"too much overlap", add_pile, STATUS_TOO_MUCH_OVERLAP, true},
             {"too crowded", add_star, STATUS_TOO_CROWDED, false}};

static bool is_refused(const Script *map, Status expected, bool into_built_scene) {
  Trial trial;
  trial_begin(&trial, &map->options);
  Step first = wall_row(1, (Point){-900, -900}, (Point){-800, -900});
  must(scene_stage_row(trial.scene, first.number, &first.shape));
  shape_free(&plain_host, &first.shape);
  if (into_built_scene)
    must(scene_commit(trial.scene));
  Status status = stage_and_commit(trial.scene, map);
  if (!trial_end(&trial))
    return false;
  REQUIRE(status == expected, "status %d, not %d", (int)status, (int)expected);
  REQUIRE(trial.counters.steps < LIMIT_CLOSE_PAIRS / 4, "it took %g steps", (double)trial.counters.steps);
  return true;
}

// A row that is too large by itself is refused before any of it is stored. Repeated points make no segments.
static bool is_refused_at_sight(void) {
  Script map = {.options = scene_options(FREE_ALL, 1, true)};
  add_long_line(&map);
  Shape *line = &map.steps.at[0].shape;
  Trial trial;
  trial_begin(&trial, &map.options);
  int64_t before = trial.watch.allocations;
  Status status = scene_stage_row(trial.scene, 1, line);
  int64_t allocations = trial.watch.allocations - before;
  line->points.at[1] = line->points.at[0];
  bool just_fits = !shape_is_too_large(line);
  script_free(&map);
  if (!trial_end(&trial))
    return false;
  REQUIRE(status == STATUS_TOO_MANY_EDGES, "status %d", (int)status);
  REQUIRE(allocations == 0, "%d allocations came first", (int)allocations);
  REQUIRE(just_fits, "a row at the limit is refused");
  return true;
}

int main(void) {
  if (case_wanted("one row at sight") && !is_brief())
    report_case("one row at sight", is_refused_at_sight());
  for (Index i = 0; i < COUNT_OF(cases); i++) {
    if (!case_wanted(cases[i].name) || is_brief() || (cases[i].is_long && rounds() == 1)) {
      printf("skip %s\n", cases[i].name);
      continue;
    }
    Script map = {.options = scene_options(FREE_ALL, 1, true)};
    cases[i].add_rows(&map);
    report_case(cases[i].name,
                is_refused(&map, cases[i].status, false) && is_refused(&map, cases[i].status, true));
    script_free(&map);
  }
  return exit_status();
}
