// scene_gaps against a brute force over the listed walls, on seeded random maps under edits.
#include "test/core/judge/trial.h"
#include "test/core/support/generate.h"

typedef struct {
  EdgeRecordArray walls;
  FaceRecordArray faces;
  Shape rings;
  GapRecordArray expected; // with widths in steps
} GapJudge;

// The corner of a vertex that holds a direction: its wall clockwise, `first`, and its wall anticlockwise.
typedef struct {
  Point first, last;
  int64_t face, id;
} Corner;

static int64_t gaps_met;

// Whether, turning anticlockwise from `start`, a comes before b.
static bool comes_sooner(Point start, Point a, Point b) {
  bool a_wraps = angle_order(a, start) < 0, b_wraps = angle_order(b, start) < 0;
  return a_wraps != b_wraps ? b_wraps : angle_order(a, b) < 0;
}

static Corner corner_toward(const GapJudge *judge, Point vertex, Point direction) {
  Corner corner = {.face = -1, .id = INT64_MAX};
  for (Index i = 0; i < judge->walls.count; i++) {
    const EdgeRecord *wall = &judge->walls.at[i];
    bool leaves = same(wall->from, vertex), is_only = corner.face < 0;
    if (!leaves && !same(wall->to, vertex))
      continue;
    Point along = minus(leaves ? wall->to : wall->from, vertex);
    if (is_only || comes_sooner(direction, along, corner.last))
      corner.last = along;
    if (is_only || comes_sooner(direction, corner.first, along)) {
      corner.first = along;
      corner.face = leaves ? wall->left_face : wall->right_face;
    }
    corner.id = lesser(corner.id, wall->id);
  }
  return corner;
}

static bool corner_faces(const Corner *corner, Point direction) {
  return dot_of(corner->first, direction) <= 0 && dot_of(corner->last, direction) <= 0;
}

static bool is_reflex(const Corner *corner) {
  return same(corner->first, corner->last) || cross_of(corner->first, corner->last) < 0;
}

static bool is_free(const GapJudge *judge, int64_t face) {
  for (Index i = 0; i < judge->faces.count; i++)
    if (judge->faces.at[i].face == face)
      return judge->faces.at[i].free;
  return false;
}

static bool lies_between(const Spot *from, const Spot *to, const Spot *point) {
  return spot_turn(from, to, point) == 0 && spot_order(from, point) * spot_order(point, to) > 0;
}

static bool is_clear(const GapJudge *judge, Point start, const Spot *to) {
  Spot from = spot_at(start);
  for (Index i = 0; i < judge->walls.count; i++) {
    Spot a = spot_at(judge->walls.at[i].from), b = spot_at(judge->walls.at[i].to);
    if (boxes_apart(start, spot_round(to), a.base, b.base, 1))
      continue;
    if (lies_between(&from, to, &a) || lies_between(&from, to, &b) ||
        (spot_turn(&from, to, &a) * spot_turn(&from, to, &b) < 0 &&
         spot_turn(&a, &b, &from) * spot_turn(&a, &b, to) < 0))
      return false;
  }
  return true;
}

static void expect_if_gap(GapJudge *judge, Point from, Point direction, Spot to, double width, int64_t id) {
  Corner corner = corner_toward(judge, from, direction);
  if (corner_faces(&corner, direction) && is_reflex(&corner) && is_free(judge, corner.face) &&
      is_clear(judge, from, &to))
    PUSH(&judge->expected, (GapRecord){from, spot_round(&to), width, corner.id, id});
}

static void expect_from_vertex(GapJudge *judge, const PointArray *vertices, Point from, double most) {
  for (Index i = 0; i < vertices->count; i++) {
    Point to = vertices->at[i];
    if (same(from, to) || span_of(from, to) > most)
      continue;
    Corner corner = corner_toward(judge, to, minus(from, to));
    if (corner_faces(&corner, minus(from, to)) && (!is_reflex(&corner) || order_of(from, to) < 0))
      expect_if_gap(judge, from, minus(to, from), spot_at(to), span_of(from, to), corner.id);
  }
  for (Index i = 0; i < judge->walls.count; i++) {
    const EdgeRecord *wall = &judge->walls.at[i];
    Point along = minus(wall->to, wall->from);
    int side = turn_of(wall->from, wall->to, from);
    if (side == 0 || dot_of(along, minus(from, wall->from)) <= 0 || dot_of(along, minus(from, wall->to)) >= 0)
      continue;
    double width = gap_length(gap_to_segment(from, wall->from, wall->to));
    if (width <= most)
      expect_if_gap(judge, from, (Point){side * along.y, -side * along.x},
                    spot_nearest(from, wall->from, wall->to), width, wall->id);
  }
}

static int by_point(const void *a, const void *b) { return order_of(*(const Point *)a, *(const Point *)b); }

static void expect_gaps(GapJudge *judge, double most) {
  PointArray ends = {0}, vertices = {0};
  for (Index i = 0; i < 2 * judge->walls.count; i++)
    PUSH(&ends, i % 2 ? judge->walls.at[i / 2].to : judge->walls.at[i / 2].from);
  SORT(&ends, by_point);
  for (Index i = 0; i < ends.count; i++)
    if (i == 0 || !same(ends.at[i - 1], ends.at[i]))
      PUSH(&vertices, ends.at[i]);
  judge->expected.count = 0;
  for (Index i = 0; i < vertices.count; i++)
    expect_from_vertex(judge, &vertices, vertices.at[i], most * (1 + 1e-14));
  RELEASE(&ends);
  RELEASE(&vertices);
}

static bool gaps_agree(const GapRecord *expected, const GapRecord *gap, double step) {
  return same(expected->from, gap->from) && same(expected->to, gap->to) &&
         expected->from_id == gap->from_id && expected->to_id == gap->to_id &&
         lengths_agree(expected->width, gap->width / step, 0);
}

static bool gaps_fit(const GapRecordArray *expected, const GapRecordArray *gaps, double step) {
  for (Index e = 0; e < expected->count; e++) {
    Index i = 0;
    while (i < gaps->count && !gaps_agree(&expected->at[e], &gaps->at[i], step))
      i++;
    REQUIRE(i < gaps->count, "the gap from " POINT " to " POINT " is missed", XY(expected->at[e].from),
            XY(expected->at[e].to));
  }
  REQUIRE(gaps->count == expected->count, "%u gaps, not %u", gaps->count, expected->count);
  for (Index i = 1; i < gaps->count; i++)
    REQUIRE(gaps->at[i - 1].width <= gaps->at[i].width, "gap %u is out of order", i);
  gaps_met += gaps->count;
  return true;
}

// Refuses each allocation in turn, until the listing needs no more.
static bool list_despite_faults(Scene *scene, Watch *watch, double width, GapRecordArray *gaps) {
  Status status = STATUS_NO_MEMORY;
  for (int64_t turn = 1; status == STATUS_NO_MEMORY; turn++) {
    watch->refuse_from = watch->refuse_to = watch->allocations + turn;
    status = scene_gaps(scene, width, gaps);
  }
  watch->refuse_from = watch->refuse_to = 0;
  REQUIRE(status == STATUS_OK, "status %d", (int)status);
  return true;
}

// With no limit, and then with just the width of one of those gaps.
static bool judge_gaps(Scene *scene, const Host *host, Random *random, double step) {
  GapJudge judge = {0};
  GapRecordArray gaps = {0};
  must(scene_edges(scene, &judge.walls));
  must(scene_faces(scene, &judge.faces, &judge.rings));
  bool passed = true;
  double most = INFINITY;
  for (int round = 0; round < 2 && passed; round++) {
    expect_gaps(&judge, most / step);
    passed = list_despite_faults(scene, host->context, most, &gaps) && gaps_fit(&judge.expected, &gaps, step);
    most = gaps.count > 0 ? gaps.at[random_index(random, gaps.count)].width : step;
  }
  ARRAY_FREE(host, &gaps);
  ARRAY_FREE(host, &judge.walls);
  ARRAY_FREE(host, &judge.faces);
  shape_free(host, &judge.rings);
  RELEASE(&judge.expected);
  return passed;
}

static bool play(const Script *script, Random *random) {
  Watch watch = {0};
  Host host = watched_host(&watch);
  Counters counters = {0};
  Scene *scene;
  bool passed = true, is_staged = true;
  must(scene_create(&host, &script->options, &counters, &scene));
  for (Index i = 0; i < script->steps.count && passed; i++) {
    const Step *step = &script->steps.at[i];
    if (step->kind == STEP_ROW) {
      must(scene_stage_row(scene, step->number, &step->shape));
    } else if (is_staged) {
      must(scene_commit(scene));
      passed = judge_gaps(scene, &host, random, script->options.grid.step);
    }
    is_staged = step->kind == STEP_ROW;
  }
  scene_destroy(scene);
  REQUIRE(watch.blocks == 0, "%lld blocks leaked", (long long)watch.blocks);
  return passed;
}

static bool run_seeds(Plan plan, int count, int length) {
  int64_t seeds = rounds() * (is_brief() ? (count + 4) / 5 : count);
  gaps_met = 0;
  for (uint64_t seed = first_seed(); seed < first_seed() + (uint64_t)seeds; seed++)
    for (Scale scale = 0; scale < SCALE_COUNT; scale += is_brief() && count == 1 ? 3 : 1) {
      Random random = {.state = (seed * PLAN_COUNT + plan) * SCALE_COUNT + scale};
      Script script = generate_script(&random, plan, scale, length);
      bool passed = play(&script, &random);
      script_free(&script);
      REQUIRE(passed, "seed %llu, %s", (unsigned long long)seed, scale_names[scale]);
    }
  REQUIRE(gaps_met > 0, "no map had a gap");
  return true;
}

int main(void) {
  static const struct {
    const char *name;
    Plan plan;
    int seeds, length;
  } cases[] = {{"small", PLAN_SMALL, 40, 1},  {"edited", PLAN_EDITS, 3, 20}, {"islands", PLAN_ISLANDS, 1, 1},
               {"chains", PLAN_CHAINS, 1, 1}, {"maze", PLAN_MAZE, 2, 1},     {"cave", PLAN_CAVE, 1, 1}};

  for (size_t i = 0; i < COUNT_OF(cases); i++)
    if (case_wanted(cases[i].name))
      report_case(cases[i].name, run_seeds(cases[i].plan, cases[i].seeds, cases[i].length));
  return exit_status();
}
