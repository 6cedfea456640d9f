// Large maps, as scripts of rows on the default grid.
#define _POSIX_C_SOURCE 200809L // NOLINT(bugprone-reserved-identifier)

#include "test/core/support/maps.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define STEPS_IN_UNIT 1e8

Point point_in_units(double x, double y) {
  return (Point){llround(x * STEPS_IN_UNIT), llround(y * STEPS_IN_UNIT)};
}

Step wall_row(int64_t id, Point from, Point to) {
  Step step = {.kind = STEP_ROW, .number = id};
  begin_run(&step.shape, RUN_LINE);
  add_point(&step.shape, from);
  add_point(&step.shape, to);
  return step;
}

static Script empty_map(FreeMode mode) {
  return (Script){.options = scene_options(mode, 1 / STEPS_IN_UNIT, true)};
}

// Valid until the next row is added.
static Shape *add_polygon(Script *script) {
  int64_t id = script->steps.count + 1;
  PUSH(&script->steps, (Step){.kind = STEP_ROW, .number = id});
  Shape *shape = &script->steps.at[id - 1].shape;
  begin_run(shape, RUN_SHELL);
  return shape;
}

Script snake_map(int edges) {
  Script script = empty_map(FREE_INSIDE);
  Shape *shape = add_polygon(&script);
  for (int i = 0; i < edges; i++) {
    int x = i < edges / 2 ? i : edges - 1 - i;
    add_point(shape, point_in_units(x, 2 * (x % 2) + (i >= edges / 2)));
  }
  return script;
}

Script lens_map(int edges) {
  Script script = empty_map(FREE_INSIDE);
  Shape *shape = add_polygon(&script);
  for (int way = 1; way >= -1; way -= 2)
    for (int i = 0; i <= edges / 2; i++) {
      double t = way * (4.0 * i / edges - 1);
      add_point(shape, point_in_units(1e6 * t, -way * (100 + 1e5 * t * t)));
    }
  return script;
}

Script disc_map(int edges) {
  Script script = empty_map(FREE_INSIDE);
  Shape *shape = add_polygon(&script);
  for (int i = 0; i < edges; i++) {
    double angle = 2 * acos(-1) * i / edges;
    add_point(shape, point_in_units(1e6 * cos(angle), 1e6 * sin(angle)));
  }
  return script;
}

Script slats_map(int edges) {
  Script script = empty_map(FREE_ALL);
  Random random = {.state = 1};
  for (int i = 0; i < edges; i++) {
    double x = 1e6 * i / edges, low = (double)random_between(&random, 0, 99999);
    double high = (double)random_between(&random, 900000, 999999);
    PUSH(&script.steps, wall_row(i + 1, point_in_units(x + low, low), point_in_units(x + high, high)));
  }
  return script;
}

Script islands_map(int edges) {
  Script script = empty_map(FREE_OUTSIDE);
  Random random = {.state = 1};
  int across = (int)sqrt(edges / 3.0);
  for (int i = 0; i < across * across; i++) {
    Shape *shape = add_polygon(&script);
    int column = i % across, row = i / across;
    for (int corner = 0; corner < 3; corner++) {
      double x = (double)random_between(&random, 1, 4) + (corner == 1 ? 5 : 0);
      double y = (double)random_between(&random, 1, 4) + (corner == 2 ? 5 : 0);
      add_point(shape, point_in_units(10 * column + x, 10 * row + y));
    }
  }
  return script;
}

static void add_square(Script *script, double x, double y, double size) {
  Shape *shape = add_polygon(script);
  for (int corner = 0; corner < 4; corner++)
    add_point(shape,
              point_in_units(x + (corner == 1 || corner == 2 ? size : 0), y + (corner >= 2 ? size : 0)));
}

Script houses_map(int edges) {
  Script script = empty_map(FREE_OUTSIDE);
  for (int i = 0; i < edges / 4; i++)
    add_square(&script, 0, 10 * i, 3);
  return script;
}

Script floor_map(int edges) {
  Script script = empty_map(FREE_INSIDE);
  Shape *shape = add_polygon(&script);
  for (int x = 0; x <= edges; x++)
    add_point(shape, point_in_units(x, 0));
  add_point(shape, point_in_units(edges, 10));
  add_point(shape, point_in_units(0, 10));
  return script;
}

Script blocks_map(int across, double shift) {
  Script script = empty_map(FREE_OUTSIDE);
  Random random = {.state = 1};
  for (int column = 0; column < across; column++)
    for (int row = 0; row < across; row++) {
      double x = 10 * column + shift * (double)random_between(&random, 0, 1000000) / 1e6;
      add_square(&script, x, 10 * row + shift * (double)random_between(&random, 0, 1000000) / 1e6, 7);
    }
  return script;
}

void read_wkt(const char *text, Shape *shape) {
  bool is_polygon = strstr(text, "POLYGON") != NULL;
  for (const char *next = text; *next;) {
    char *end;
    double x = strtod(next, &end);
    if (end == next) {
      next++;
      continue;
    }
    if (next[-1] == '(')
      begin_run(shape, !is_polygon ? RUN_LINE : next[-2] == '(' ? RUN_SHELL : RUN_HOLE);
    add_point(shape, point_in_units(x, strtod(end, &end)));
    next = end;
  }
}

bool read_map(const char *folder, const char *name, FreeMode mode, Script *script) {
  char path[4096];
  *script = empty_map(mode);
  (void)snprintf(path, sizeof path, "%s/%s.tsv.gz", folder, name);
  // The shell takes the path from the environment, so that no character in it needs quoting.
  FILE *pipe = setenv("GEODESIC_MAP", path, 1) == 0 ? popen("gzip -dc < \"$GEODESIC_MAP\"", "r") : NULL;
  REQUIRE(pipe, "cannot run gzip");
  char *line = NULL;
  for (size_t size = 0; getline(&line, &size, pipe) > 0;) {
    char *text;
    Step step = {.kind = STEP_ROW, .number = strtoll(line, &text, 10)};
    read_wkt(text, &step.shape);
    PUSH(&script->steps, step);
  }
  free(line);
  REQUIRE(pclose(pipe) == 0 && script->steps.count > 0, "cannot read %s", path);
  return true;
}

Status stage_and_commit(Scene *scene, const Script *script) {
  for (Index i = 0; i < script->steps.count; i++)
    if (script->steps.at[i].kind == STEP_ROW)
      TRY(scene_stage_row(scene, script->steps.at[i].number, &script->steps.at[i].shape));
  return scene_commit(scene);
}
