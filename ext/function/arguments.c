// Reads a call's arguments, in whatever form they come.
#include "ext/function/arguments.h"

#include "ext/base/error.h"
#include "ext/format/number.h"

#define QUOTED(words) #words
#define TEXT_OF(macro) QUOTED(macro)

static const struct {
  const char *usage;
  int fewest, most;
} parameter_forms[] = {
    [PARAMETER_NONE] = {"", 0, 0},
    [PARAMETER_P] = {"p", 1, 2},
    [PARAMETER_Q] = {"q", 1, 2},
    [PARAMETER_DIRECTION] = {"dx, dy", 2, 2},
    [PARAMETER_MAX] = {"max", 1, 1},
    [PARAMETER_RADIUS] = {"radius", 1, 1},
    [PARAMETER_WIDTH] = {"width", 1, 1},
    [PARAMETER_DISTANCE] = {"distance", 1, 1},
    [PARAMETER_SEED] = {"seed", 1, 1},
    [PARAMETER_K] = {"k", 1, 1},
    [PARAMETER_RANGE] = {"low, high", 2, 2},
    [PARAMETER_N] = {"n", 1, 1},
    [PARAMETER_STOPS] = {"geom", 1, 1},
    [PARAMETER_SECTOR] = {"bearing, angle", 2, 2},
    [PARAMETER_SITES2] = {"sites2", 1, 1},
};

void arguments_count_range(const Function *function, int *fewest, int *most) {
  *fewest = *most = 1;
  for (int i = 0; i < MOST_PARAMETERS; i++) {
    *fewest += i < function->required ? parameter_forms[function->parameters[i]].fewest : 0;
    *most += parameter_forms[function->parameters[i]].most;
  }
}

int arguments_fail_on_count(const Function *function, int count, char **error) {
  sqlite3_str *usage = sqlite3_str_new(NULL);
  sqlite3_str_appendall(usage, function->table == TABLE_SITES ? "sites" : "map");
  int listed = 0;
  for (; listed < MOST_PARAMETERS && function->parameters[listed] != PARAMETER_NONE; listed++)
    sqlite3_str_appendf(usage, listed < function->required ? ", %s" : " [, %s",
                        parameter_forms[function->parameters[listed]].usage);
  sqlite3_str_appendchar(usage, listed - function->required, ']');
  char *text = sqlite3_str_finish(usage);
  if (!text)
    return SQLITE_NOMEM;
  int code =
      error_set(error, SQLITE_ERROR, "expected the arguments (%s)%s, got %d argument%s", text,
                function->parameters[0] == PARAMETER_P ? ", where a point is x, y or one geometry" : "",
                count, count == 1 ? "" : "s");
  sqlite3_free(text);
  return code;
}

static int fail_on_reading(int code, const Reading *reading, int index, const char *name, char **error) {
  return code == SQLITE_ERROR
             ? error_set(error, code, "argument %d (%s): %s", index + 1, name, reading->error)
             : code;
}

int arguments_accept_geometry(int code, const Reading *reading, int32_t map_srid, int index, const char *name,
                              char **error) {
  TRY_SQL(fail_on_reading(code, reading, index, name, error));
  if (crs_matches(reading->crs, map_srid))
    return SQLITE_OK;
  return error_set(error, SQLITE_ERROR, "argument %d (%s): mixed SRIDs: expected the map's %d, got %d",
                   index + 1, name, map_srid, reading->crs.srid);
}

// ---- Single arguments

typedef struct {
  const Function *function;
  const Lease *lease;
  sqlite3_value **values;
  int count, next;
  const Output *map;
  bool *complete;
  char **error;
} ArgumentReader;

static int require_another(const ArgumentReader *arguments) {
  if (arguments->next < arguments->count)
    return SQLITE_OK;
  return arguments_fail_on_count(arguments->function, arguments->count, arguments->error);
}

static int take_number_argument(ArgumentReader *arguments, const char *name, double *number) {
  TRY_SQL(require_another(arguments));
  Reading reading;
  int index = arguments->next++;
  return fail_on_reading(read_number(arguments->values[index], number, &reading), &reading, index, name,
                         arguments->error);
}

// Refuses the number just taken.
static int fail_on_number(ArgumentReader *arguments, const char *name, const char *expected, double number) {
  char text[NUMBER_TEXT_SIZE];
  number_format(number, text);
  return error_set(arguments->error, SQLITE_ERROR, "argument %d (%s): expected %s, got %s", arguments->next,
                   name, expected, text);
}

static int take_coordinate_argument(ArgumentReader *arguments, const char *name, Axis axis, int64_t *steps) {
  TRY_SQL(require_another(arguments));
  Reading reading;
  int index = arguments->next++,
      code = read_coordinate(arguments->map, axis, arguments->values[index], steps, &reading);
  return fail_on_reading(code, &reading, index, name, arguments->error);
}

static int take_integer_argument(ArgumentReader *arguments, const char *name, int64_t *integer) {
  double number = 0;
  TRY_SQL(take_number_argument(arguments, name, &number));
  sqlite3_value *value = arguments->values[arguments->next - 1];
  if (sqlite3_value_type(value) == SQLITE_INTEGER)
    *integer = sqlite3_value_int64(value);
  else if (number == floor(number) && fabs(number) < 0x1p63)
    *integer = (int64_t)number;
  else
    return fail_on_number(arguments, name, "a whole number", number);
  return SQLITE_OK;
}

// ---- Parameters

typedef struct {
  const char *point, *x, *y;
} PointNames;

// Passes on the outcome of reading the geometry just taken, unless that is in another system than the map.
static int admit_geometry(ArgumentReader *arguments, int code, const Reading *reading, const char *name) {
  int32_t srid = arguments->map->srid;
  int index = arguments->next - 1;
  char **error = arguments->error;
  TRY_SQL(arguments_accept_geometry(code, reading, srid, index, name, error));
  if (!reading->crs.srid || srid_is_defined(srid))
    return SQLITE_OK;
  code = lease_admit_point(arguments->lease, reading->crs, error);
  return code == SQLITE_ERROR ? error_set(error, code, "argument %d (%s): %s", index + 1, name, *error)
                              : code;
}

static int take_geometry_argument(ArgumentReader *arguments, const Call *call, const char *name,
                                  Point *point) {
  Reading reading;
  bool present = false;
  int code = read_point_argument(call->host, arguments->map, arguments->values[arguments->next++], &present,
                                 point, &reading);
  *arguments->complete = *arguments->complete && present;
  return admit_geometry(arguments, code, &reading, name);
}

static int take_stops_argument(ArgumentReader *arguments, const Call *call, const char *name) {
  Reading reading;
  Shape *stops = &call->spare->stops;
  int code = read_stops(call->host, arguments->map, arguments->values[arguments->next++], stops, &reading);
  *arguments->complete = *arguments->complete && stops->points.count > 0;
  return admit_geometry(arguments, code, &reading, name);
}

static int take_point_argument(ArgumentReader *arguments, const Call *call, const PointNames *names,
                               Point *point) {
  bool is_geometry = false;
  TRY_SQL(require_another(arguments));
  TRY_SQL(value_is_geometry(arguments->values[arguments->next], &is_geometry));
  if (is_geometry)
    return take_geometry_argument(arguments, call, names->point, point);
  TRY_SQL(take_coordinate_argument(arguments, names->x, AXIS_X, &point->x));
  TRY_SQL(take_coordinate_argument(arguments, names->y, AXIS_Y, &point->y));
  *point = point_within_range(arguments->map, *point);
  return SQLITE_OK;
}

static int take_direction_argument(ArgumentReader *arguments, Point *direction) {
  double dx = 0, dy = 0;
  TRY_SQL(take_number_argument(arguments, "dx", &dx));
  TRY_SQL(take_number_argument(arguments, "dy", &dy));
  if (grid_direction(&arguments->map->grid, dx, dy, direction))
    return SQLITE_OK;
  char dx_text[NUMBER_TEXT_SIZE], dy_text[NUMBER_TEXT_SIZE];
  number_format(dx, dx_text);
  number_format(dy, dy_text);
  return error_set(
      arguments->error, SQLITE_ERROR,
      "arguments %d and %d (dx, dy): expected a direction that is finite and not zero, got %s, %s",
      arguments->next - 1, arguments->next, dx_text, dy_text);
}

static int take_sector_arguments(ArgumentReader *arguments, Call *call) {
  call->has_sector = true;
  TRY_SQL(take_number_argument(arguments, "bearing", &call->bearing));
  if (!isfinite(call->bearing))
    return fail_on_number(arguments, "bearing", "a finite number of degrees", call->bearing);
  TRY_SQL(take_number_argument(arguments, "angle", &call->angle));
  return call->angle >= 0 && call->angle <= 360
             ? SQLITE_OK
             : fail_on_number(arguments, "angle", "0 to 360 degrees", call->angle);
}

static int take_sites_argument(ArgumentReader *arguments, Lease *second) {
  const Lease *first = arguments->lease;
  TRY_SQL(lease_take(second, first->catalog, TABLE_SITES, arguments->values[arguments->next++],
                     arguments->error));
  if (second->map == first->map)
    return SQLITE_OK;
  const Store *maps[2] = {&first->map_table->store, &second->map_table->store};
  return error_set(arguments->error, SQLITE_ERROR,
                   "expected sites on one map, got %s on %s.%s and %s on %s.%s", first->name, maps[0]->schema,
                   maps[0]->name, second->name, maps[1]->schema, maps[1]->name);
}

static int take_parameter(ArgumentReader *arguments, Parameter parameter, Call *call) {
  static const PointNames p = {"p", "x of p", "y of p"}, q = {"q", "x of q", "y of q"};
  const char *name = parameter_forms[parameter].usage;
  switch (parameter) {
  case PARAMETER_P:
    return take_point_argument(arguments, call, &p, &call->p);
  case PARAMETER_Q:
    call->has_q = true;
    return take_point_argument(arguments, call, &q, &call->q);
  case PARAMETER_DIRECTION:
    return take_direction_argument(arguments, &call->direction);
  case PARAMETER_MAX:
  case PARAMETER_WIDTH:
  case PARAMETER_DISTANCE:
    TRY_SQL(take_number_argument(arguments, name, &call->limit));
    return call->limit >= 0 ? SQLITE_OK
                            : fail_on_number(arguments, name, "a distance of 0 or more", call->limit);
  case PARAMETER_RADIUS:
    TRY_SQL(take_number_argument(arguments, "radius", &call->limit));
    return call->limit > 0 ? SQLITE_OK
                           : fail_on_number(arguments, "radius", "a distance above 0", call->limit);
  case PARAMETER_SECTOR:
    return take_sector_arguments(arguments, call);
  case PARAMETER_SEED:
    return take_integer_argument(arguments, "seed", &call->seed);
  case PARAMETER_K:
    TRY_SQL(take_integer_argument(arguments, "k", &call->count));
    return call->count >= -1 ? SQLITE_OK
                             : fail_on_number(arguments, "k", "a count, or -1 for all", (double)call->count);
  case PARAMETER_N:
    TRY_SQL(take_integer_argument(arguments, name, &call->count));
    return call->count >= 1 && call->count <= LIMIT_FAN_RAYS
               ? SQLITE_OK
               : fail_on_number(arguments, name, "a count from 1 to " TEXT_OF(LIMIT_FAN_RAYS),
                                (double)call->count);
  case PARAMETER_STOPS:
    return take_stops_argument(arguments, call, name);
  case PARAMETER_SITES2:
    return take_sites_argument(arguments, call->second_lease);
  case PARAMETER_RANGE:
    call->by_value = true;
    TRY_SQL(take_number_argument(arguments, "low", &call->low));
    return take_number_argument(arguments, "high", &call->high);
  default:
    return SQLITE_OK;
  }
}

int arguments_read_any(const Function *function, const Lease *lease, int count, sqlite3_value **values,
                       Call *call, bool *complete, char **error) {
  ArgumentReader arguments = {function, lease, values, count, 1, &call->map->output, complete, error};
  // A NULL could stand for a geometry or for one number, so nothing after it can be placed.
  *complete = false;
  for (int i = 1; i < count; i++)
    if (sqlite3_value_type(values[i]) == SQLITE_NULL)
      return SQLITE_OK;
  *complete = true;
  for (int i = 0; i < MOST_PARAMETERS && (arguments.next < count || i < function->required); i++)
    TRY_SQL(take_parameter(&arguments, function->parameters[i], call));
  return arguments.next == count ? SQLITE_OK : arguments_fail_on_count(function, count, error);
}
