// ext/function is the SQL functions. Each reads its arguments, asks the core one question through a lease,
// and writes the answer. They hold no geometry.
//
// One description serves a function's scalar form (scalar.c) and its table form (table_valued.c):
//
//     static Status visible_scalar(sqlite3_context *context, const Call *call) {
//       bool visible;
//       TRY(scene_visible(call->map->scene, call->p, call->q, &visible));
//       sqlite3_result_int(context, visible);
//       return STATUS_OK;
//     }
//
//     const Function visible_function = {
//         .name = "geodesic_visible",
//         .parameters = {PARAMETER_P, PARAMETER_Q},
//         .required = 2,
//         .scalar = visible_scalar,
//     };
//
// It is then declared below, and listed in functions.c.
#ifndef GEODESIC_FUNCTION_H
#define GEODESIC_FUNCTION_H

#include "ext/function/answer.h"
#include "ext/function/id_filter.h"
#include "ext/table/lease.h"

// What may follow the table's name, and the field of Call that each fills.
typedef enum {
  PARAMETER_NONE,
  PARAMETER_P,         // p: two numbers or a geometry
  PARAMETER_Q,         // q: the same
  PARAMETER_DIRECTION, // direction: dx and dy
  PARAMETER_MAX,       // limit
  PARAMETER_RADIUS,    // limit
  PARAMETER_SECTOR,    // has_sector, bearing and angle
  PARAMETER_WIDTH,     // limit
  PARAMETER_DISTANCE,  // limit
  PARAMETER_SEED,      // seed
  PARAMETER_K,         // count
  PARAMETER_N,         // count
  PARAMETER_STOPS,     // spare->stops: a line or points
  PARAMETER_SITES2,    // second_lease
  PARAMETER_RANGE      // by_value, low and high
} Parameter;

#define MOST_PARAMETERS 3
// The name, and at most two arguments for each parameter.
#define MOST_ARGUMENTS (1 + 2 * MOST_PARAMETERS)

// Kept from call to call, so that a row allocates nothing.
typedef struct {
  IdArray ids;
  Shape stops;
} SpareArrays;

// A call with its arguments read. What was left out has its default.
typedef struct {
  const Host *host;
  const Map *map;
  const Lease *lease; // of that map, or of sites on it
  SpareArrays *spare;
  // These two only for a table.
  Lease *second_lease;
  const IdFilter *filters; // by id column
  Point p, q, direction;
  double limit;  // INFINITY
  int64_t seed;  // 0
  int64_t count; // 1
  bool has_q, by_value, has_sector;
  double low, high, bearing, angle;
} Call;

typedef struct {
  const char *name;
  TableKind table;
  Parameter parameters[MOST_PARAMETERS];
  int required; // how many of the parameters

  // The scalar form, if any. It sets the result, unless that is NULL or it fails.
  Status (*scalar)(sqlite3_context *context, const Call *call);

  // The table form, if any: its columns as CREATE TABLE lists them, a query that keeps the answer and sets
  // the count, and the cells of one row of that.
  const char *columns;
  Status (*fill)(const Call *call, Answer *answer);
  void (*describe)(const Answer *answer, Index row, AnswerCell *cells);
  // Optional. Once the rows so far have been read, this raises the count if there are more.
  Status (*extend)(Answer *answer);
  // If not 0, a column in which the rows ascend. Upper bounds on it in a WHERE clause reach `fill` as the
  // call's limit.
  int limited_column;
  // If set, the names of the first two columns, which hold ids and together are the key. Conditions on them
  // reach `fill` as the call's filters. The rows then have no order, and those of `extend` replace the last.
  const char *id_columns;
  // Of a listing: whether no two rows have the same first column.
  bool is_keyed;
} Function;

// A listing describes the whole map, and so takes no point.
static inline bool function_is_listing(const Function *function) {
  return function->parameters[0] != PARAMETER_P && function->parameters[0] != PARAMETER_STOPS &&
         !function->id_columns;
}

// What SQLite holds for a registered form of a function.
typedef struct {
  const Function *function;
  Catalog *catalog;
  int fewest_arguments, most_arguments;
  SpareArrays spare;
} Binding;

extern const Function ray_shoot_function, ray_distance_function, ray_trace_function, ray_fan_function;
extern const Function path_function, distance_function, route_function, prepare_function, explain_function;
extern const Function locate_function, snap_function, nearest_function, matrix_function;
extern const Function visible_function, visibility_function, reach_function, catchments_function;
extern const Function edges_function, faces_function, triangles_function, corners_function, bsp_function;
extern const Function gaps_function, stats_function;

// The scalar form of any function. Its user data is a Binding.
void scalar_call(sqlite3_context *context, int count, sqlite3_value **values);
// The table form of any function. Its client data is a Binding.
extern const sqlite3_module table_valued_module;

// Those that fit no description. Their user data is the Catalog.
void check_call(sqlite3_context *context, int count, sqlite3_value **values);
void version_call(sqlite3_context *context, int count, sqlite3_value **values);
void picture_step(sqlite3_context *context, int count, sqlite3_value **values);
void picture_final(sqlite3_context *context);

#endif
