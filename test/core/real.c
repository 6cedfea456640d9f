// Edits and queries on the real maps in $GEODESIC_DATA, against the oracle.
//
// The oracle gives the edges, faces, rays, views and locations, and says whether each path is legal. Its
// visibility graph is out of reach here, so distances are compared with those of a freshly built scene.
// Maps marked as long run only when $GEODESIC_ROUNDS is above 1.
#include "test/core/judge/trial.h"
#include "test/core/support/maps.h"

#include <stdio.h>
#include <stdlib.h>

#define EDITS 60
#define QUERIES 12
#define SITES 12
#define NEW_ROWS 20
#define FIRST_NEW_ID 1000000

static const struct {
  const char *name;
  FreeMode mode;
  bool is_long;
} maps[] = {{"aurora", FREE_INSIDE, false}, {"britain", FREE_INSIDE, false},
            {"counties", FREE_ALL, true},   {"archipelago", FREE_OUTSIDE, true},
            {"countries", FREE_ALL, true},  {"norway", FREE_OUTSIDE, true}};

// The work stays near one wall of the map, so that the queries meet the edits.
typedef struct {
  Trial trial;
  Random random;
  Point centre;
  int64_t reach;
  IndexArray nearby; // the oracle's nodes within reach
} Visit;

static void choose_neighbourhood(Visit *visit) {
  const Oracle *oracle = &visit->trial.oracle;
  visit->centre = oracle->nodes.at[random_index(&visit->random, oracle->nodes.count)].point;
  visit->nearby.count = 0;
  for (visit->reach = 1024; visit->nearby.count < 300;) {
    visit->reach += visit->reach / 2;
    visit->nearby.count = 0;
    for (Index n = 0; n < oracle->nodes.count; n++)
      if (!boxes_apart(visit->centre, visit->centre, oracle->nodes.at[n].point, oracle->nodes.at[n].point,
                       visit->reach))
        PUSH(&visit->nearby, n);
  }
}

static Point offset_within(Visit *visit, int64_t reach) {
  int64_t x = random_between(&visit->random, -reach, reach);
  return (Point){x, random_between(&visit->random, -reach, reach)};
}

// Edits renumber the nodes a little, which only shifts the choice.
static const Node *random_node(Visit *visit) {
  const Oracle *oracle = &visit->trial.oracle;
  return &oracle->nodes
              .at[visit->nearby.at[random_index(&visit->random, visit->nearby.count)] % oracle->nodes.count];
}

static Point random_point(Visit *visit) {
  if (random_chance(&visit->random, 30))
    return random_node(visit)->point;
  return plus(visit->centre, offset_within(visit, visit->reach));
}

static bool play(Visit *visit, Step step) {
  bool passed = trial_step(&visit->trial, &step);
  shape_free(&plain_host, &step.shape);
  return passed;
}

// A change to a row of the map itself: one vertex moves, or a small row goes.
static Step change_of_row(Visit *visit) {
  int64_t id = random_node(visit)->id;
  Step step = {.kind = STEP_ROW, .number = id};
  for (Index i = 0; i < visit->trial.rows.count; i++) {
    const ModelRow *row = &visit->trial.rows.at[i];
    if (row->id == id && (row->shape.points.count > 50 || random_chance(&visit->random, 50)))
      step.shape = copy_shape(&row->shape);
  }
  if (step.shape.points.count > 0) {
    Point *moved = &step.shape.points.at[random_index(&visit->random, step.shape.points.count)];
    *moved = plus(*moved, offset_within(visit, visit->reach / 8));
  }
  return step;
}

static Step random_edit(Visit *visit) {
  int64_t id = FIRST_NEW_ID + random_between(&visit->random, 1, NEW_ROWS);
  Step step = {.kind = STEP_ROW, .number = id};
  Point start = random_point(visit);
  switch (random_between(&visit->random, 0, 4)) {
  case 0:
    return wall_row(id, start, random_point(visit));
  case 1:
    begin_run(&step.shape, RUN_SHELL);
    for (int i = 0; i < 4; i++)
      add_point(&step.shape, plus(start, offset_within(visit, visit->reach / 6)));
    return step;
  case 2:
    return change_of_row(visit);
  default:
    return step;
  }
}

// Each edit is committed on its own. The oracle is too slow to follow each, and is asked after the last.
static bool edit(Visit *visit) {
  uint64_t builds = visit->trial.counters.builds;
  for (int i = 0; i < EDITS; i++) {
    if (!play(visit, random_edit(visit)))
      return false;
    REQUIRE_OK(scene_commit(visit->trial.scene));
  }
  REQUIRE(visit->trial.counters.builds == builds, "a small change made a build");
  return play(visit, (Step){.kind = STEP_COMMIT});
}

static bool query(Visit *visit) {
  for (int i = 0; i < SITES; i++)
    if (!play(visit, (Step){STEP_SITE, i, random_point(visit), .amount = i}))
      return false;
  for (int i = 0; i < QUERIES; i++) {
    Point from = random_point(visit), to = random_point(visit);
    Point direction = same(from, to) ? (Point){1, 0} : minus(to, from);
    double radius = (double)visit->reach;
    bool passed =
        play(visit, (Step){STEP_POINT, .p = from}) &&
        play(visit, (Step){STEP_RAY, .p = from, .q = direction, .amount = INFINITY}) &&
        play(visit, (Step){STEP_PATH, .p = from, .q = to}) &&
        (i % 4 != 0 || (play(visit, (Step){STEP_VIEW, .p = from, .amount = radius}) &&
                        play(visit, (Step){STEP_NEAREST, 3, from, .amount = INFINITY, .low = NAN})));
    if (!passed)
      return false;
  }
  Point origin = random_point(visit);
  return play(visit, (Step){STEP_WALL, FIRST_NEW_ID, origin, {3, 1}, .amount = INFINITY});
}

static bool visit_map(const Script *map) {
  Visit visit = {.random = {.state = first_seed()}};
  trial_begin(&visit.trial, &map->options);
  for (Index i = 0; i < map->steps.count; i++) { // directly, because a step looks for its id among all rows
    const Step *row = &map->steps.at[i];
    PUSH(&visit.trial.rows, (ModelRow){row->number, copy_shape(&row->shape)});
    must(scene_stage_row(visit.trial.scene, row->number, &row->shape));
  }
  bool passed = play(&visit, (Step){.kind = STEP_COMMIT});
  for (int64_t round = 0; passed && round < rounds(); round++) {
    choose_neighbourhood(&visit);
    passed = query(&visit) && edit(&visit) && query(&visit);
  }
  RELEASE(&visit.nearby);
  return trial_end(&visit.trial) && passed;
}

int main(void) {
  const char *folder = getenv("GEODESIC_DATA");
  for (Index i = 0; i < COUNT_OF(maps); i++) {
    char name[64];
    (void)snprintf(name, sizeof name, "%s (seed %llu)", maps[i].name, (unsigned long long)first_seed());
    if (!folder || !*folder || !case_wanted(name) || (maps[i].is_long && rounds() == 1) ||
        (i > 0 && is_brief())) {
      printf("skip %s\n", name);
      continue;
    }
    Script map;
    report_case(name, read_map(folder, maps[i].name, maps[i].mode, &map) && visit_map(&map));
    script_free(&map);
  }
  return exit_status();
}
