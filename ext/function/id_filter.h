// The conditions of a WHERE clause on a column of ids, passed on so that they narrow a function's work.
// SQLite tests them again, so a filter may let too much through, but never too little.
#ifndef GEODESIC_ID_FILTER_H
#define GEODESIC_ID_FILTER_H

#include "core/geometry/records.h"
#include "ext/base/sqlite.h"

#define MOST_ID_COLUMNS 2

// The list is reused, and its owner frees it.
typedef struct {
  int64_t low, high; // inclusive
  bool has_list;
  IdArray list; // ascending and distinct
} IdFilter;

// Asks for the conditions on the first MOST_ID_COLUMNS, after the `arguments` already asked for, and lowers
// the plan's cost. The plan's idxStr gets a letter for each.
int id_filters_plan(sqlite3_index_info *plan, int arguments);
// Takes that idxStr, and a value for each of its letters.
int id_filters_read(const Host *host, const char *letters, sqlite3_value **values,
                    IdFilter filters[MOST_ID_COLUMNS]);

#endif
