// Parses the arguments of CREATE VIRTUAL TABLE.
#include "ext/store/options.h"
#include "core/geometry/degrees.h"
#include "ext/base/statement.h"
#include "ext/format/number.h"

#include <math.h>
#include <string.h>

#define DEFAULT_GRID 1e-8
#define EARTH_RADIUS 6371008.8
#define OPTION_SPACES " \t\r\n\f"

// The first ones name the content's columns, and have the numbers of ContentColumn.
typedef enum {
  OPTION_CONTENT = CONTENT_COLUMNS,
  OPTION_MAP,
  OPTION_FREE,
  OPTION_GRID,
  OPTION_FORMAT,
  OPTION_SRID,
  OPTION_AUTOPREPARE,
  OPTION_DISSOLVE,
  OPTION_SNAP,
  OPTION_CLEARANCE,
  OPTION_SURFACE,
  OPTION_RADIUS,
  OPTION_EDGES,
  OPTION_COUNT
} Option;

static const struct {
  const char *name;
  bool for_map, for_sites;
  int stored_format; // that it came with
} KNOWN_OPTIONS[OPTION_COUNT] = {
    [CONTENT_GEOMETRY] = {"geometry", true, true, 1},
    [CONTENT_X] = {"x", false, true, 1},
    [CONTENT_Y] = {"y", false, true, 1},
    [CONTENT_VALUE] = {"value", false, true, 1},
    [CONTENT_ROLE] = {"role", true, false, 2},
    [OPTION_CONTENT] = {"content", true, true, 1},
    [OPTION_MAP] = {"map", false, true, 1},
    [OPTION_FREE] = {"free", true, false, 1},
    [OPTION_GRID] = {"grid", true, false, 1},
    [OPTION_FORMAT] = {"format", true, false, 1},
    [OPTION_SRID] = {"srid", true, false, 1},
    [OPTION_AUTOPREPARE] = {"autoprepare", true, false, 1},
    [OPTION_DISSOLVE] = {"dissolve", true, false, 2},
    [OPTION_SNAP] = {"snap", true, false, 2},
    [OPTION_CLEARANCE] = {"clearance", true, false, 2},
    [OPTION_SURFACE] = {"surface", true, false, 2},
    [OPTION_RADIUS] = {"radius", true, false, 2},
    [OPTION_EDGES] = {"edges", true, false, 2},
};

bool unquote(const char **text, sqlite3_str *plain) {
  const char *at = *text;
  if (!*at || !strchr("'\"`[", *at))
    return false;
  char closer = *at;
  if (closer == '[')
    closer = ']';
  for (at++; *at; at++) {
    if (*at == closer) {
      at++;
      if (closer == ']' || *at != closer)
        break;
    }
    sqlite3_str_appendchar(plain, 1, *at);
  }
  *text = at;
  return true;
}

static int read_option_value(const char *text, char **value) {
  sqlite3_str *plain = sqlite3_str_new(NULL);
  while (*text)
    if (!unquote(&text, plain))
      sqlite3_str_appendchar(plain, 1, *text++);
  return text_finish(plain, value);
}

// NAN unless the whole text is a number.
static double number_in(const char *text) {
  const char *end = text + strlen(text);
  double number;
  return end > text && number_scan(text, end, &number) == end ? number : NAN;
}

static bool find_word(const char *text, const char *const *words, int count, int *choice) {
  for (*choice = 0; *choice < count; ++*choice)
    if (sqlite3_stricmp(text, words[*choice]) == 0)
      return true;
  return false;
}

bool is_map_column(const char *name) {
  static const char *const NAMES[] = {"id", "geom",         "x1",    "y1",  "x2",      "y2",     "dx",
                                      "dy", "max_distance", "rowid", "oid", "_rowid_", "command"};
  int choice;
  return find_word(name, NAMES, sizeof NAMES / sizeof *NAMES, &choice);
}

// Returns NULL, or what was expected instead.
static const char *apply_setting(Options *options, Option option, const char *value) {
  static const char *const MODES[] = {"all", "outside", "inside"};
  static const char *const SWITCHES[] = {"0", "1", "false", "true", "off", "on"};
  static const char *const SURFACES[] = {"plane", "sphere"}, *const EDGES[] = {"lonlat", "arcs"};
  double number = number_in(value);
  int choice;
  switch (option) {
  case OPTION_FREE:
    if (!find_word(value, MODES, 3, &choice))
      return "all, outside or inside";
    options->scene.free_mode = (FreeMode)choice;
    return NULL;
  case OPTION_GRID:
    return grid_init(&options->scene.grid, number) ? NULL : "a number from 1e-100 to 1e100";
  case OPTION_FORMAT:
    return format_from_name(value, &options->format) ? NULL : FORMAT_NAMES;
  case OPTION_SRID:
    if (!(number >= -1 && number <= INT32_MAX && number == floor(number)))
      return "a whole number such as 32635";
    options->has_srid = true;
    options->srid = (int32_t)number;
    return NULL;
  case OPTION_SNAP:
  case OPTION_CLEARANCE:
    if (!(number >= 0 && isfinite(number)))
      return "a distance of 0 or more";
    *(option == OPTION_SNAP ? &options->scene.snap : &options->scene.clearance) = fabs(number);
    return NULL;
  case OPTION_SURFACE:
    if (!find_word(value, SURFACES, 2, &choice))
      return "plane or sphere";
    options->scene.surface.half_side = choice ? MOST_HALF_SIDE : 0;
    return NULL;
  case OPTION_RADIUS:
    options->scene.radius = number;
    return number >= 1e-50 && number <= 1e50 ? NULL : "a number from 1e-50 to 1e50";
  case OPTION_EDGES:
    if (!find_word(value, EDGES, 2, &choice))
      return "lonlat or arcs";
    options->scene.has_arcs = choice;
    return NULL;
  default:
    if (!find_word(value, SWITCHES, 6, &choice))
      return "0 or 1";
    *(option == OPTION_DISSOLVE ? &options->scene.dissolve : &options->scene.autoprepare) = choice % 2;
    return NULL;
  }
}

static const char *apply_option(Options *options, Option option, char **value) {
  if (option > OPTION_MAP)
    return apply_setting(options, option, *value);
  if (!**value)
    return "a name";
  if (option == (Option)CONTENT_ROLE && is_map_column(*value))
    return "a name that no other column of a map has";
  if (option == OPTION_MAP)
    options->map = *value;
  else if (option == OPTION_CONTENT)
    options->content = *value;
  else
    options->columns[option] = *value;
  *value = NULL;
  return NULL;
}

static Option find_option(TableKind kind, const char *name, size_t size) {
  Option option = 0;
  while (option < OPTION_COUNT &&
         !((kind == TABLE_MAP ? KNOWN_OPTIONS[option].for_map : KNOWN_OPTIONS[option].for_sites) &&
           strlen(KNOWN_OPTIONS[option].name) == size &&
           sqlite3_strnicmp(name, KNOWN_OPTIONS[option].name, (int)size) == 0))
    option++;
  return option;
}

static int parse_option(Options *options, TableKind kind, const char *argument, bool *given, char **error) {
  size_t size = strcspn(argument, "=" OPTION_SPACES);
  const char *equals = argument + size + strspn(argument + size, OPTION_SPACES);
  if (*equals != '=')
    return error_set(error, SQLITE_ERROR, "expected option=value, got %Q", argument);
  Option option = find_option(kind, argument, size);
  if (option == OPTION_COUNT)
    return error_set(
        error, SQLITE_ERROR, "unknown option '%.*s': expected %s", (int)size, argument,
        kind == TABLE_MAP
            ? "free, dissolve, role, snap, clearance, surface, radius, edges, grid, format, srid, "
              "content, geometry or autoprepare"
            : "map, content, geometry, x, y or value");
  if (given[option])
    return error_set(error, SQLITE_ERROR, "option %s is given twice", KNOWN_OPTIONS[option].name);
  given[option] = true;
  if (options->stored_format < KNOWN_OPTIONS[option].stored_format)
    options->stored_format = KNOWN_OPTIONS[option].stored_format;

  char *value;
  int code = read_option_value(equals + 1 + strspn(equals + 1, OPTION_SPACES), &value);
  const char *expected = code == SQLITE_OK ? apply_option(options, option, &value) : NULL;
  if (expected)
    code = error_set(error, SQLITE_ERROR, "option %s: expected %s, got %Q", KNOWN_OPTIONS[option].name,
                     expected, value);
  sqlite3_free(value);
  return code;
}

// On a sphere `grid` is the atlas's longest step, and the coordinates have a grid of their own.
static int settle_surface(SceneOptions *scene, const bool *given, char **error) {
  for (Option option = OPTION_RADIUS; option <= OPTION_EDGES; option++)
    if (given[option] && !is_sphere(scene->surface))
      return error_set(error, SQLITE_ERROR, "option %s needs surface=sphere", KNOWN_OPTIONS[option].name);
  if (!is_sphere(scene->surface))
    return SQLITE_OK;
  if (!given[OPTION_RADIUS])
    scene->radius = EARTH_RADIUS;
  if (scene->clearance > scene->radius) {
    char radius[NUMBER_TEXT_SIZE], clearance[NUMBER_TEXT_SIZE];
    number_format(scene->radius, radius);
    number_format(scene->clearance, clearance);
    return error_set(error, SQLITE_ERROR,
                     "option clearance: expected at most the sphere's radius, %s, got %s", radius, clearance);
  }
  double half_side = given[OPTION_GRID] ? ceil(scene->radius / scene->grid.step) : (double)MOST_HALF_SIDE;
  bool is_too_fine = half_side > (double)MOST_HALF_SIDE;
  if (is_too_fine || half_side < (double)LEAST_HALF_SIDE) {
    char limit[NUMBER_TEXT_SIZE], step[NUMBER_TEXT_SIZE];
    number_format(scene->radius / (double)(is_too_fine ? MOST_HALF_SIDE : LEAST_HALF_SIDE), limit);
    number_format(scene->grid.step, step);
    return error_set(error, SQLITE_ERROR,
                     "option grid: expected at %s %s on this sphere, in the unit of its radius, got %s",
                     is_too_fine ? "least" : "most", limit, step);
  }
  scene->surface.half_side = (int64_t)half_side;
  scene->grid = DEGREE_GRID;
  return SQLITE_OK;
}

int options_parse(Options *options, TableKind kind, int count, const char *const *arguments, char **error) {
  *options = (Options){.scene.autoprepare = true, .stored_format = 1};
  grid_init(&options->scene.grid, DEFAULT_GRID);
  bool given[OPTION_COUNT] = {false};
  for (int i = 0; i < count; i++)
    TRY_SQL(parse_option(options, kind, arguments[i], given, error));

  if (kind == TABLE_SITES && !options->map)
    return error_set(error, SQLITE_ERROR, "expected the option map=NAME");
  if (options->scene.dissolve && options->scene.free_mode == FREE_ALL)
    return error_set(error, SQLITE_ERROR, "option dissolve needs free=outside or free=inside");
  TRY_SQL(settle_surface(&options->scene, given, error));
  options->scene.has_roles = given[CONTENT_ROLE];
  for (ContentColumn which = 0; which < CONTENT_ROLE; which++)
    if (given[which] && !options->content)
      return error_set(error, SQLITE_ERROR, "option %s needs content=TABLE", KNOWN_OPTIONS[which].name);
  if (given[CONTENT_X] != given[CONTENT_Y] || (given[CONTENT_X] && given[CONTENT_GEOMETRY]))
    return error_set(error, SQLITE_ERROR, "expected either geometry=COLUMN, or both x=COLUMN and y=COLUMN");
  return SQLITE_OK;
}

void options_free(Options *options) {
  sqlite3_free(options->map);
  sqlite3_free(options->content);
  for (ContentColumn which = 0; which < CONTENT_COLUMNS; which++)
    sqlite3_free(options->columns[which]);
}
