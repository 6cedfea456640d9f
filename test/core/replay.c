// Plays scripts against the oracle: the files named ("-" for standard input), or else the kept cases below.
//
// A script that fails is shrunk and printed. support/script.h describes the text.
#include "test/core/judge/trial.h"
#include "test/core/support/maps.h"

#include <stdio.h>
#include <string.h>

// Cases that once went wrong, or that random scripts seldom reach.
static const struct {
  const char *name, *script;
} kept[] = {
    {"an empty map", "scene all 1 1  point 0 0  ray 0 0 1 0 inf  path 0 0 3 4  view 0 0 inf  view 0 0 50 "
                     "partition 1  prepare  site 1 5 5 0  nearest 1 0 0 inf nan nan"},
    {"an empty map with no free ground",
     "scene inside 1 1  point 0 0  ray 0 0 1 0 inf  path 0 0 3 4  view 0 0 inf"},
    {"a segment changes rows within one commit",
     "scene all 1 1 row 1 line 0 0 70 0 commit row 1 row 2 line 0 0 70 0"},
    {"a ray that leaves a wall near its end", "scene all 1 1 row 1 line 0 0 100 0 ray 99 2 1 100 inf"},
    {"sight along a wall to a point on another",
     "scene all 1 1 row 1 line 0 0 100 0 row 2 line 200 -50 200 50 path 50 0 200 0"},
    {"a view whose radius leaves the range", "scene all 1 1 row 1 line 0 3000000000000000 1000000000000000 "
                                             "3500000000000000 view 0 2000000000000000 5000000000000000"},
    {"a snap beside a vertex with no free corner", "scene inside 1 0 row 1 shell 0 -18 18 12 -12 12 row 2 "
                                                   "shell -12 0 6 -18 row 3 line -12 6 0 -18 point -5 -6"},
    {"a snap beside a sliver",
     "scene outside 1 0 row 27 shell 21 0 21 21 0 21 row 37 shell 3 21 21 6 point 5 19"},
    {"a clear line within a deltoid, past a vertex of its chain",
     "scene all 1e-08 1 row 10 shell 300000000 0 100000000 100000000 300000000 200000000 row 37 shell "
     "100000000 300000003 100000000 100000000 200000000 100000000 path 199999999 66666667 200000003 "
     "100000000"},
    {"a path after the sides are laid out anew",
     "scene outside 1e-08 1 row 23 line -100000005 -300000000 0 -200000000 path 400000000 -100000000 "
     "400000000 -350000000 row 6 line 0 0 -200000000 100000000 path -299999997 600000002 900000002 "
     "-575000002"},
    {"a weld of two pieces takes the id of a row that is laid over its cause",
     "scene inside 1 1 roles row 27 closed line 12 3 6 4 row 0 open line 13 1 7 3 commit row -10 closed line "
     "12 3 6 4"},
    {"a wall splits a face that has seams",
     "scene all 1e-10 0 sphere 536870912 commit row 4 shell -1469518161742 -597229345763 0 -900000000000"},
    {"antipodes see each other, whatever ties",
     "scene outside 1e-10 0 sphere 536870912 row 2 shell 1285871754 -260752986154 -163438374 -260753546636 "
     "109229974 -265155887570 row 5 line -1409613050287 208349823344 -1417889745744 210322521266 "
     "-1415977695987 212056346360 path 793816491980 -63565488251 -163438374 -260753546636 path "
     "793816491980 -63565488251 -1006183508020 63565488251"},
    {"sight along a wall, and on into another chart",
     "scene all 1e-10 0 sphere 536870912 row 1 shell 0 432097488637 -438 -118242770687 path 0 283683314746 "
     "623 729223852733"},
    {"sight that grazes a wall at a seam is the same both ways",
     "scene outside 1e-10 1 sphere 256 row 1 shell -1218659776936 -471714220929 -1169707476949 "
     "-424595945117 path -905195725466 0 -1235691182590 -484907321766"},
    {"sight where a way by a corner of the cube ties",
     "scene all 1e-10 1 sphere 536870912 row 2 shell -1417826931592 210091170904 -1417889745744 "
     "210322521266 point -1417829884480 210376896711 row 6 line -581269344515 471579726681 1799999999671 "
     "283128566019 path -1418109848272 210380548156 381715173627 -210426655198"},
    {"a long wall that is bent at seams has no turns there",
     "scene all 1e-10 0 sphere 536870912 row 3 line 190057891472 -594904689079 -921526292657 -769791738837 "
     "row 7 line -432549939173 -537553376664 -1312086334903 0 1064793872630 -518611778237 row 8 shell "
     "-868196201915 -460266058019 -407567768517 -318194530303 path -1312086337915 1869 -99736185004 "
     "-763833373849"},
    {"a corner on a seam sees one that only the other side has",
     "scene inside 1e-10 1 sphere 536870912 row 2 line -596079 639246444160 1597337 639246444160 row 6 "
     "shell 322838 639246444160 1574498 639246449362 2120833 639245492749 prepare"},
    {"and so it does past stretches that are shut",
     "scene outside 1e-10 0 sphere 536870912 row 6 shell -325499140064 598625536430 -325485526941 "
     "598632270880 row 8 shell -325493327118 598627148891 -325496173366 598626358653 -325501805942 "
     "598624797571 prepare"},
    {"a vertex on a seam keeps both its corners",
     "scene all 1e-10 0 sphere 536870912 row 1 line 794972460031 -1667 0 639246444161 -216052099787 "
     "586912725123 path 120940211043 0 0 639246444161"},
    {"a ray does not run along a wall whose end is just behind it",
     "scene all 1e-10 1 sphere 4096 row 5 shell -1411983784699 215657926855 -1418052640251 210339574130 "
     "-1421432950136 208997047932 -1419975633378 217113737791 row 4 line -1418182158966 211456356847 "
     "-1415744988130 205240790366 ray -1417940147368 210195361027 78785368953158 -61586245533518 inf"},
    {"no changing sides along a wall", "scene all 1 1  row 1 line 20 30 20 0 80 0 80 -30  path 0 0 100 0"},
};

// A long fence with a goal on it: the goal's two sides are far apart, and the map is large enough for the
// prepared search to use landmarks.
static bool plays_goals_on_a_fence(void) {
  Script script = {.options = scene_options(FREE_ALL, 1, false)};
  Step fence = {.kind = STEP_ROW, .number = 1};
  begin_run(&fence.shape, RUN_LINE);
  for (int64_t i = 0; i <= 100; i++)
    add_point(&fence.shape, (Point){1000 * i, 2000 * (i % 2)});
  PUSH(&script.steps, fence);
  for (int64_t i = 0; i < 40; i++)
    PUSH(&script.steps, wall_row(i + 2, (Point){2500 * i, i % 2 ? 5000 : -5000},
                                 (Point){2500 * i + 300, i % 2 ? 9000 + 70 * i : -9000}));
  PUSH(&script.steps, (Step){.kind = STEP_PREPARE});
  for (int64_t i = 0; i < 200; i++)
    PUSH(&script.steps, (Step){STEP_PATH, .p = {5000 * (i / 10) + 77, i / 10 % 2 ? 7000 : -7000},
                               .q = {10000 * (i % 10) + 500, 1000}});
  bool passed = trial_play(&script);
  script_free(&script);
  return passed;
}

// After edits, queries lay the sides out anew once they have paid for it. That comes here in the middle of a
// run of paths from one source, whose search is being kept.
static bool keeps_a_source_after_edits(void) {
  Script map = islands_map(12000);
  Counters counters = {0}, fresh_counters = {0};
  Scene *edited, *fresh;
  map.options.autoprepare = false;
  must(scene_create(&plain_host, &map.options, &counters, &edited));
  must(scene_create(&plain_host, &map.options, &fresh_counters, &fresh));
  must(stage_and_commit(edited, &map));
  must(stage_and_commit(fresh, &map));
  for (Index i = 0; i < map.steps.count; i += 20)
    must(scene_stage_row(edited, map.steps.at[i].number, NULL));
  must(scene_commit(edited));
  must(stage_and_commit(edited, &map));
  bool passed = true;
  for (int i = 1; passed && i < 400; i++) {
    Point source = point_in_units(300, 300), target = point_in_units(10 * (i * 7 % 61), 10 * (i * 11 % 59));
    double distance, expected;
    must(scene_distance(fresh, source, target, &expected));
    must(scene_distance(edited, source, target, &distance));
    passed =
        lengths_agree(distance, expected, 0) || fail("path %d is %.17g, not %.17g", i, distance, expected);
  }
  scene_destroy(edited);
  scene_destroy(fresh);
  script_free(&map);
  return passed;
}

static bool play_text(const char *text) {
  Script script;
  bool passed = script_parse(text, &script) && trial_play_and_shrink(&script);
  script_free(&script);
  return passed;
}

static bool play_file(const char *path) {
  FILE *file = strcmp(path, "-") == 0 ? stdin : fopen(path, "r");
  REQUIRE(file, "cannot open it");
  ARRAY(char) text = {0};
  for (int letter = getc(file); letter != EOF; letter = getc(file))
    PUSH(&text, (char)letter);
  PUSH(&text, '\0');
  (void)fclose(file);
  bool passed = play_text(text.at);
  RELEASE(&text);
  return passed;
}

int main(int count, char **arguments) {
  for (int i = 1; i < count; i++)
    report_case(arguments[i], play_file(arguments[i]));
  for (Index i = 0; count == 1 && i < COUNT_OF(kept); i++)
    report_case(kept[i].name, play_text(kept[i].script));
  if (count == 1) {
    report_case("prepared paths to both sides of a fence", plays_goals_on_a_fence());
    report_case("paths from one source after edits", keeps_a_source_after_edits());
  }
  return exit_status();
}
