// A condition's letter is 'a', plus its IdCondition, plus ID_CONDITIONS for each column before its own.
#include "ext/function/id_filter.h"

#include "core/base/sort.h"
#include "core/geometry/box.h"
#include "ext/base/error.h"

#include <math.h>

// Rows found together cost far less than as many found apart. So an equality is given a modest share: a join
// then looks ids up only for a few rows, and otherwise reads the function once.
#define SHARE_FOR_EQUALITY (1.0 / 32)
#define SHARE_FOR_BOUND 0.75

typedef enum { ID_EQUAL, ID_IN, ID_AT_LEAST, ID_ABOVE, ID_AT_MOST, ID_BELOW, ID_CONDITIONS } IdCondition;

// ID_CONDITIONS if it is none.
static IdCondition condition_of(sqlite3_index_info *plan, int constraint) {
  switch (plan->aConstraint[constraint].op) {
  case SQLITE_INDEX_CONSTRAINT_EQ:
  case SQLITE_INDEX_CONSTRAINT_IS:
    return sqlite3_vtab_in(plan, constraint, -1) ? ID_IN : ID_EQUAL;
  case SQLITE_INDEX_CONSTRAINT_GE:
    return ID_AT_LEAST;
  case SQLITE_INDEX_CONSTRAINT_GT:
    return ID_ABOVE;
  case SQLITE_INDEX_CONSTRAINT_LE:
    return ID_AT_MOST;
  case SQLITE_INDEX_CONSTRAINT_LT:
    return ID_BELOW;
  default:
    return ID_CONDITIONS;
  }
}

int id_filters_plan(sqlite3_index_info *plan, int arguments) {
  char *letter = plan->idxStr = sqlite3_malloc64((size_t)plan->nConstraint + 1);
  if (!letter)
    return SQLITE_NOMEM;
  plan->needToFreeIdxStr = true;
  bool has_list[MOST_ID_COLUMNS] = {false};
  for (int i = 0; i < plan->nConstraint; i++) {
    int column = plan->aConstraint[i].iColumn;
    IdCondition condition = condition_of(plan, i);
    if (!plan->aConstraint[i].usable || column < 0 || column >= MOST_ID_COLUMNS ||
        condition == ID_CONDITIONS || (condition <= ID_IN && has_list[column]))
      continue;
    has_list[column] |= condition <= ID_IN;
    if (condition == ID_IN)
      (void)sqlite3_vtab_in(plan, i, true);
    plan->aConstraintUsage[i].argvIndex = ++arguments;
    plan->estimatedCost *= condition <= ID_IN ? SHARE_FOR_EQUALITY : SHARE_FOR_BOUND;
    *letter++ = (char)('a' + column * ID_CONDITIONS + (int)condition);
  }
  *letter = '\0';
  return SQLITE_OK;
}

// The ids next to a value on either side, which are the same if it is one. What is no number is beyond all.
typedef struct {
  int64_t floor, ceiling;
  bool is_id;
} NearestIds;

static int64_t id_within_range(double whole) {
  return whole >= 0x1p63 ? INT64_MAX : whole <= -0x1p63 ? INT64_MIN : (int64_t)whole;
}

// SQLite's own reading of text is used, since that is what it will compare. It must not be asked of a copy
// of the value: recent versions then crash, since a copy has no connection.
static NearestIds nearest_ids(sqlite3_value *value) {
  int type = sqlite3_value_numeric_type(value);
  double number = type == SQLITE_FLOAT ? sqlite3_value_double(value) : INFINITY;
  if (type == SQLITE_INTEGER)
    return (NearestIds){sqlite3_value_int64(value), sqlite3_value_int64(value), true};
  return (NearestIds){id_within_range(floor(number)), id_within_range(ceil(number)),
                      number == floor(number) && number >= -0x1p63 && number < 0x1p63};
}

static int add_to_id_list(const Host *host, sqlite3_value *value, IdFilter *filter) {
  NearestIds ids = nearest_ids(value);
  return !ids.is_id || ARRAY_PUSH(host, &filter->list, ids.floor) == STATUS_OK ? SQLITE_OK : SQLITE_NOMEM;
}

static int read_id_list(const Host *host, sqlite3_value *list, IdFilter *filter) {
  sqlite3_value *value;
  int code = sqlite3_vtab_in_first(list, &value);
  for (; code == SQLITE_OK; code = sqlite3_vtab_in_next(list, &value))
    TRY_SQL(add_to_id_list(host, value, filter));
  filter->list.count = sort_distinct_ids(filter->list.at, filter->list.count);
  return code == SQLITE_DONE ? SQLITE_OK : code;
}

static int read_id_condition(const Host *host, IdCondition condition, sqlite3_value *value,
                             IdFilter *filter) {
  filter->has_list |= condition <= ID_IN;
  if (condition <= ID_IN)
    return condition == ID_IN ? read_id_list(host, value, filter) : add_to_id_list(host, value, filter);
  NearestIds ids = nearest_ids(value);
  if (condition <= ID_ABOVE)
    filter->low =
        greater(filter->low, ids.ceiling + (condition == ID_ABOVE && ids.is_id && ids.ceiling < INT64_MAX));
  else
    filter->high =
        lesser(filter->high, ids.floor - (condition == ID_BELOW && ids.is_id && ids.floor > INT64_MIN));
  return SQLITE_OK;
}

int id_filters_read(const Host *host, const char *letters, sqlite3_value **values,
                    IdFilter filters[MOST_ID_COLUMNS]) {
  for (int column = 0; column < MOST_ID_COLUMNS; column++) {
    filters[column] = (IdFilter){INT64_MIN, INT64_MAX, false, filters[column].list};
    filters[column].list.count = 0;
  }
  for (int i = 0; letters[i]; i++) {
    int code = letters[i] - 'a';
    TRY_SQL(read_id_condition(host, (IdCondition)(code % ID_CONDITIONS), values[i],
                              &filters[code / ID_CONDITIONS]));
  }
  return SQLITE_OK;
}
