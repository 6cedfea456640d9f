// Vertices lie on a coarse lattice of degrees, or a step or so off it. So they keep falling on each other's
// segments, on the poles, and on 180 and 360.
#include "test/core/judge/drawn_rows.h"

#include "core/base/index_set.h"
#include "core/projection/ring_inside.h"

#define DRAWN_ROWS 4
#define PLACES_JUDGED 12
// Rounding and chords move a ring by less than this, in steps of latitude, beyond a few steps of the atlas.
#define RING_SLACK (STEPS_PER_DEGREE / 2000)

typedef struct {
  Random *random;
  SceneOptions options;
  Watch watch;
  Host host;
  Counters counters;
  Scene *scene, *fresh;
  EdgeRecordArray edges;
  IdArray ids;
  int64_t pitch, step; // of the lattice and of the atlas, in steps of latitude
  Point centre;
  Shape rows[DRAWN_ROWS];
} DrawnTrial;

static Point lattice_vertex(DrawnTrial *work) {
  Random *random = work->random;
  Point point = {work->centre.x + work->pitch * random_between(random, -4, 4),
                 work->centre.y + work->pitch * random_between(random, -4, 4)};
  if (random_chance(random, 20))
    point.x += FULL_TURN_STEPS * random_between(random, -1, 1);
  if (random_chance(random, 15))
    point.y += work->step * random_between(random, -6, 6) / 2;
  point.y = greater(-POLE_STEPS, lesser(POLE_STEPS, point.y));
  return point;
}

static bool joins_antipodes(const Shape *shape) {
  for (Index i = 0; i < shape->runs.count; i++) {
    const Run *run = &shape->runs.at[i];
    for (Index step = 0; step < run_segment_count(run); step++)
      if (points_are_antipodes(written_segment(shape, run, step).from, written_segment(shape, run, step).to))
        return true;
  }
  return false;
}

static void change_drawn_row(DrawnTrial *work, Shape *shape) {
  Random *random = work->random;
  if (shape->points.count > 0 && random_chance(random, 40)) {
    shape->points.at[random_index(random, shape->points.count)] = lattice_vertex(work);
  } else {
    shape_clear(shape);
    shape->role = work->options.has_roles ? (Role)random_index(random, 3) : ROLE_WALL;
    RunKind kind = random_chance(random, 30) ? RUN_LINE : RUN_SHELL;
    for (int64_t runs = random_between(random, 0, 2); runs > 0; runs--) {
      begin_run(shape, kind);
      for (int64_t points = random_between(random, 2, 5); points > 0; points--)
        add_point(shape, lattice_vertex(work));
      kind = kind == RUN_LINE ? RUN_LINE : RUN_HOLE;
    }
  }
  if (work->options.has_arcs && joins_antipodes(shape))
    shape_clear(shape);
}

static bool hash_edges(DrawnTrial *work, Scene *scene, uint64_t *sum) {
  REQUIRE_OK(scene_edges(scene, &work->edges));
  *sum = 0;
  for (const EdgeRecord *edge = work->edges.at; edge && edge < work->edges.at + work->edges.count; edge++)
    *sum += (uint64_t)hash_pair((uint64_t)edge->from.x, (uint64_t)edge->from.y) *
            hash_pair((uint64_t)edge->to.x, (uint64_t)edge->to.y);
  return true;
}

static bool equals_fresh_build(DrawnTrial *work) {
  scene_destroy(work->fresh);
  REQUIRE_OK(scene_create(&work->host, &work->options, &work->counters, &work->fresh));
  for (int id = DRAWN_ROWS; id-- > 0;)
    REQUIRE_OK(scene_stage_row(work->fresh, id, &work->rows[id]));
  REQUIRE_OK(scene_commit(work->fresh));
  uint64_t edited, built;
  REQUIRE(hash_edges(work, work->scene, &edited) && hash_edges(work, work->fresh, &built), "listing");
  REQUIRE(edited == built, "a fresh build has other edges");
  return true;
}

static bool row_encloses(const DrawnTrial *work, const Shape *shape, Point place) {
  bool is_odd = false;
  for (const Run *run = shape->runs.at; run && run < shape->runs.at + shape->runs.count; run++)
    is_odd ^= run->kind != RUN_LINE && ring_encloses(shape, run, work->options.has_arcs, place);
  return is_odd;
}

// A place that a row has wrongly must be close to that row's ring. None lies on a line of the lattice.
static bool covers_rightly(DrawnTrial *work, Point place) {
  REQUIRE_OK(scene_locate(work->scene, place, NULL, &work->ids));
  for (int id = 0; id < DRAWN_ROWS; id++) {
    const Shape *shape = &work->rows[id];
    bool is_covered = false, may_be_right = shape->runs.count > 0 && shape->runs.at[0].kind == RUN_LINE;
    for (Index i = 0; i < work->ids.count; i++)
      is_covered |= work->ids.at[i] == id;
    int64_t slack = RING_SLACK + 8 * work->step;
    for (int i = 0; i < 9; i++)
      may_be_right |= row_encloses(work, shape,
                                   (Point){place.x + (i % 3 - 1) * 4 * slack,
                                           place.y + (i / 3 - 1) * slack}) == is_covered;
    REQUIRE(may_be_right, "row %d has " POINT " wrongly", id, XY(place));
  }
  return true;
}

static void note_drawn_fault(void *is_sound, const char *fault) { *(bool *)is_sound = fail("%s", fault); }

static bool judge_drawn_commit(DrawnTrial *work) {
  for (int64_t changes = random_between(work->random, 1, 3); changes > 0; changes--) {
    Index id = random_index(work->random, DRAWN_ROWS);
    change_drawn_row(work, &work->rows[id]);
    REQUIRE_OK(scene_stage_row(work->scene, id, &work->rows[id]));
  }
  REQUIRE_OK(scene_commit(work->scene));
  bool is_sound = true;
  REQUIRE_OK(scene_check(work->scene, note_drawn_fault, &is_sound));
  bool passed = is_sound && equals_fresh_build(work);
  for (int64_t i = 0; passed && i < PLACES_JUDGED && work->options.surface.half_side == MOST_HALF_SIDE; i++) {
    int64_t north = work->centre.y + work->pitch * (i * 613 % 801 - 400) / 97;
    passed = covers_rightly(work, (Point){work->centre.x + work->pitch * (i * 377 % 809 - 400) / 101,
                                          north % (70 * STEPS_PER_DEGREE)});
  }
  return passed;
}

bool judge_drawn_rows(Random *random, int commits) {
  static const int64_t HALF_SIDES[] = {MOST_HALF_SIDE, MOST_HALF_SIDE, 6371009, 1000, LEAST_HALF_SIDE};
  static const int64_t PITCHES[] = {STEPS_PER_DEGREE / 2, 5 * STEPS_PER_DEGREE, 45 * STEPS_PER_DEGREE};
  FreeMode mode = (FreeMode)random_index(random, 3);
  SceneOptions options = sphere_options(mode, HALF_SIDES[random_index(random, COUNT_OF(HALF_SIDES))], false);
  options.has_arcs = random_chance(random, 50);
  options.has_roles = random_chance(random, 30);
  options.dissolve = mode != FREE_ALL && random_chance(random, 40);
  DrawnTrial work = {random, options, .step = (int64_t)(1 / RADIANS_PER_STEP) / options.surface.half_side};
  // The widest lattice makes thousands of chords, so under lonlat it comes seldom.
  work.pitch = PITCHES[random_index(random, options.has_arcs || random_chance(random, 15) ? 3 : 2)];
  work.centre.x = 45 * STEPS_PER_DEGREE * random_between(random, -4, 8);
  work.centre.y = 45 * STEPS_PER_DEGREE * random_between(random, -2, 2);
  work.host = watched_host(&work.watch);
  must(scene_create(&work.host, &options, &work.counters, &work.scene));
  bool passed = true;
  for (int commit = 0; commit < commits && passed; commit++)
    passed = judge_drawn_commit(&work) || fail("in commit %d", commit);
  for (int id = 0; id < DRAWN_ROWS; id++)
    shape_free(&plain_host, &work.rows[id]);
  scene_destroy(work.scene);
  scene_destroy(work.fresh);
  ARRAY_FREE(&work.host, &work.edges);
  ARRAY_FREE(&work.host, &work.ids);
  return passed && (work.watch.blocks == 0 || fail("memory leaked"));
}

Script drawn_bricks_map(int courses, int bricks) {
  const int64_t width = FULL_TURN_STEPS / bricks, height = STEPS_PER_DEGREE / 16, corners = 300;
  Script map = {.options = sphere_options(FREE_INSIDE, MOST_HALF_SIDE, false)};
  map.options.has_arcs = false;
  map.options.dissolve = true;
  for (int i = 0; i < courses * bricks; i++) {
    Step row = {.kind = STEP_ROW, .number = i};
    Point corner = {i % bricks * width + i / bricks % 2 * (width / 3), i / bricks * height};
    begin_run(&row.shape, RUN_SHELL);
    for (int k = 0; k < 4; k++)
      add_point(&row.shape, (Point){corner.x + (k == 1 || k == 2) * width, corner.y + (k >= 2) * height});
    PUSH(&map.steps, row);
  }
  Step cap = {.kind = STEP_ROW, .number = (int64_t)courses * bricks};
  begin_run(&cap.shape, RUN_SHELL);
  for (int64_t k = 0; k < corners; k++)
    add_point(&cap.shape, (Point){FULL_TURN_STEPS * k / corners, -89 * STEPS_PER_DEGREE});
  PUSH(&map.steps, cap);
  return map;
}
