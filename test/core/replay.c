// Plays scripts against the oracle: the files named ("-" for standard input), or else the kept cases below.
//
// A script that fails is shrunk and printed. support/script.h describes the text.
#include "test/core/judge/trial.h"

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
    {"no changing sides along a wall", "scene all 1 1  row 1 line 20 30 20 0 80 0 80 -30  path 0 0 100 0"},
};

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
  return exit_status();
}
