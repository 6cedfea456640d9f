// Reads a call's arguments, from the left and by value, for scalar and table-valued functions alike.
//
// Messages name the argument, counting from 1, and not the function.
#ifndef GEODESIC_ARGUMENTS_H
#define GEODESIC_ARGUMENTS_H

#include "ext/format/read.h"
#include "ext/function/function.h"

// How many arguments the function can take, its table's name included.
void arguments_count_range(const Function *function, int *fewest, int *most);
// The error for a call whose arguments do not add up. It shows how the function is called.
int arguments_fail_on_count(const Function *function, int count, char **error);

// Reads what follows the name into a call that has its host and map. `count` is at most MOST_ARGUMENTS. The
// call is not `complete` if an argument is NULL or an empty point.
int arguments_read(const Function *function, int count, sqlite3_value **values, Call *call, bool *complete,
                   char **error);

// Passes on the outcome of reading geometry for a map. An SRID other than the map's is refused.
int arguments_accept_geometry(int code, const Reading *reading, int32_t map_srid, int index, const char *name,
                              char **error);

#endif
