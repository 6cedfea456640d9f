// Reads a call's arguments, from the left and by value, for scalar and table-valued functions alike.
//
// Messages name the argument, counting from 1, and not the function.
#ifndef GEODESIC_ARGUMENTS_H
#define GEODESIC_ARGUMENTS_H

#include "ext/format/read.h"
#include "ext/function/function.h"

#include <math.h>

// How many arguments the function can take, its table's name included.
void arguments_count_range(const Function *function, int *fewest, int *most);
// The error for a call whose arguments do not add up. It shows how the function is called.
int arguments_fail_on_count(const Function *function, int count, char **error);

// The two halves of arguments_read. The first reads every call; the second only the commonest, which are made
// by the million: a point, and then a point or a direction, all as sound numbers. It returns false for any
// other.
int arguments_read_any(const Function *function, const Lease *lease, int count, sqlite3_value **values,
                       Call *call, bool *complete, char **error);

// False if the point needs more than rounding.
static inline bool round_plain_point(const Output *map, double x, double y, Point *point) {
  return (!map->on_sphere || (fabs(x) <= 180 && fabs(y) <= 90)) && grid_round(&map->grid, x, &point->x) &&
         grid_round(&map->grid, y, &point->y);
}

static inline bool arguments_read_plain(const Function *function, int count, sqlite3_value **values,
                                        Call *call) {
  if (count < 3 || function->parameters[0] != PARAMETER_P)
    return false;
  double numbers[MOST_ARGUMENTS];
  for (int i = 1; i < count; i++) {
    int type = sqlite3_value_type(values[i]);
    if (type != SQLITE_FLOAT && type != SQLITE_INTEGER)
      return false;
    numbers[i] = sqlite3_value_double(values[i]);
  }
  const Output *map = &call->map->output;
  if (!round_plain_point(map, numbers[1], numbers[2], &call->p))
    return false;
  if (count < 5)
    return count == 3 && function->required == 1;
  if (function->parameters[1] == PARAMETER_Q) {
    call->has_q = true;
    return round_plain_point(map, numbers[3], numbers[4], &call->q);
  }
  if (function->parameters[1] != PARAMETER_DIRECTION || (count == 6 && numbers[5] < 0))
    return false;
  if (count == 6)
    call->limit = numbers[5];
  return grid_direction(&map->grid, numbers[3], numbers[4], &call->direction);
}

// Makes a call of a leased table from what follows its name. `count` is within the function's range. The call
// is not `complete` if an argument is NULL or an empty point.
static inline int arguments_read(const Function *function, const Host *host, const Lease *lease, int count,
                                 sqlite3_value **values, Call *call, bool *complete, char **error) {
  ASSERT(count >= 1 && count <= MOST_ARGUMENTS);
  // Field by field: the points are left for the readers to set.
  call->host = host;
  call->map = lease->map;
  call->lease = lease;
  call->limit = INFINITY;
  call->seed = 0;
  call->count = 1;
  call->has_q = call->by_value = call->has_sector = false;
  call->low = call->high = 0;
  *complete = arguments_read_plain(function, count, values, call);
  return *complete ? SQLITE_OK : arguments_read_any(function, lease, count, values, call, complete, error);
}

// Passes on the outcome of reading geometry for a map. An SRID other than the map's is refused.
int arguments_accept_geometry(int code, const Reading *reading, int32_t map_srid, int index, const char *name,
                              char **error);

#endif
