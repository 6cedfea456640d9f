// Scripts as text.
#include "test/core/support/script.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { HAS_NUMBER = 1, HAS_P = 2, HAS_Q = 4, HAS_AMOUNT = 8, HAS_RANGE = 16 };

static const char *const step_names[] = {"row",   "commit", "wall", "prepare", "site",      "unsite",
                                         "point", "ray",    "path", "view",    "partition", "nearest"};
static const int step_fields[] = {[STEP_ROW] = HAS_NUMBER,
                                  [STEP_WALL] = HAS_NUMBER | HAS_P | HAS_Q | HAS_AMOUNT,
                                  [STEP_SITE] = HAS_NUMBER | HAS_P | HAS_AMOUNT,
                                  [STEP_UNSITE] = HAS_NUMBER,
                                  [STEP_POINT] = HAS_P,
                                  [STEP_RAY] = HAS_P | HAS_Q | HAS_AMOUNT,
                                  [STEP_PATH] = HAS_P | HAS_Q,
                                  [STEP_VIEW] = HAS_P | HAS_AMOUNT,
                                  [STEP_PARTITION] = HAS_NUMBER,
                                  [STEP_NEAREST] = HAS_NUMBER | HAS_P | HAS_AMOUNT | HAS_RANGE};
static const char *const mode_names[] = {"all", "outside", "inside"};
static const char *const role_names[] = {"", "open", "closed"};
static const char *const run_names[] = {"line", "shell", "hole"};

SceneOptions scene_options(FreeMode mode, double step, bool autoprepare) {
  SceneOptions options = {.free_mode = mode, .autoprepare = autoprepare};
  must(grid_init(&options.grid, step) ? STATUS_OK : STATUS_BROKEN);
  return options;
}

static void lay_on_sphere(SceneOptions *options, int64_t half_side) {
  options->surface.half_side = half_side;
  options->radius = 6371008.8;
  options->has_arcs = true;
}

SceneOptions sphere_options(FreeMode mode, int64_t half_side, bool autoprepare) {
  SceneOptions options = scene_options(mode, 1e-10, autoprepare);
  lay_on_sphere(&options, half_side);
  return options;
}

void script_free(Script *script) {
  for (Index i = 0; i < script->steps.count; i++)
    shape_free(&plain_host, &script->steps.at[i].shape);
  RELEASE(&script->steps);
}

const char *step_text(const Step *step) {
  static char text[256];
  int fields = step_fields[step->kind];
  char *end = text + sprintf(text, "%s", step_names[step->kind]);
  if (fields & HAS_NUMBER)
    end += sprintf(end, " %lld", (long long)step->number);
  if (fields & HAS_P)
    end += sprintf(end, " %lld %lld", XY(step->p));
  if (fields & HAS_Q)
    end += sprintf(end, "  %lld %lld", XY(step->q));
  if (fields & HAS_AMOUNT)
    end += sprintf(end, " %.17g", step->amount);
  if (fields & HAS_RANGE)
    (void)sprintf(end, " %g %g", step->low, step->high);
  return text;
}

void script_print(const Script *script, const char *prefix) {
  const SceneOptions *options = &script->options;
  printf("%sscene %s %g %d%s%s", prefix, mode_names[options->free_mode], options->grid.step,
         options->autoprepare, options->dissolve ? " dissolve" : "", options->has_roles ? " roles" : "");
  if (is_sphere(options->surface))
    printf(" sphere %lld", (long long)options->surface.half_side);
  printf("\n");
  for (Index i = 0; i < script->steps.count; i++) {
    const Shape *shape = &script->steps.at[i].shape;
    printf("%s%s%s%s", prefix, step_text(&script->steps.at[i]), shape->role ? " " : "",
           role_names[shape->role]);
    for (Index r = 0; r < shape->runs.count; r++) {
      printf(" %s", run_names[shape->runs.at[r].kind]);
      for (Index k = 0; k < shape->runs.at[r].count; k++)
        printf(" %lld %lld ", XY(shape->points.at[shape->runs.at[r].first + k]));
    }
    printf("\n");
  }
}

#define BLANKS " \t\r\n#"

// The place of the next word among the names, or -1 with the word left unread.
static int read_name(const char **text, const char *const *names, size_t count) {
  *text += strspn(*text, BLANKS);
  size_t length = strcspn(*text, BLANKS);
  for (size_t i = 0; i < count; i++)
    if (strlen(names[i]) == length && strncmp(*text, names[i], length) == 0) {
      *text += length;
      return (int)i;
    }
  return -1;
}

static bool read_whole(const char **text, int64_t *value) {
  char *end;
  *value = strtoll(*text, &end, 10);
  bool any = end != *text;
  *text = end;
  return any;
}

static bool read_real(const char **text, double *value) {
  char *end;
  *value = strtod(*text, &end);
  bool any = end != *text;
  *text = end;
  return any;
}

static bool read_pair(const char **text, Point *point) {
  return read_whole(text, &point->x) && read_whole(text, &point->y);
}

static bool read_step(const char **text, Step *step) {
  int fields = step_fields[step->kind], kind;
  if (((fields & HAS_NUMBER) && !read_whole(text, &step->number)) ||
      ((fields & HAS_P) && !read_pair(text, &step->p)) || ((fields & HAS_Q) && !read_pair(text, &step->q)) ||
      ((fields & HAS_AMOUNT) && !read_real(text, &step->amount)) ||
      ((fields & HAS_RANGE) && !(read_real(text, &step->low) && read_real(text, &step->high))))
    return false;
  step->shape.role = (Role)(read_name(text, role_names + 1, 2) + 1);
  while (step->kind == STEP_ROW && (kind = read_name(text, run_names, COUNT_OF(run_names))) >= 0) {
    begin_run(&step->shape, (RunKind)kind);
    for (Point point; read_pair(text, &point);)
      add_point(&step->shape, point);
  }
  return true;
}

bool script_parse(const char *text, Script *script) {
  static const char *const heading[] = {"scene", "dissolve", "roles", "sphere"};
  *script = (Script){0};
  double step;
  int64_t autoprepare, half_side;
  int mode = read_name(&text, heading, 1) < 0 ? -1 : read_name(&text, mode_names, COUNT_OF(mode_names)), kind;
  REQUIRE(mode >= 0 && read_real(&text, &step) && read_whole(&text, &autoprepare), "no scene at '%.20s'",
          text);
  script->options = scene_options((FreeMode)mode, step, autoprepare != 0);
  script->options.dissolve = read_name(&text, heading + 1, 1) == 0;
  script->options.has_roles = read_name(&text, heading + 2, 1) == 0;
  if (read_name(&text, heading + 3, 1) == 0 && read_whole(&text, &half_side))
    lay_on_sphere(&script->options, half_side);
  while ((kind = read_name(&text, step_names, COUNT_OF(step_names))) >= 0) {
    PUSH(&script->steps, (Step){.kind = (StepKind)kind});
    REQUIRE(read_step(&text, &script->steps.at[script->steps.count - 1]), "no number at '%.20s'", text);
  }
  REQUIRE(*text == '\0', "no step at '%.20s'", text);
  return true;
}
