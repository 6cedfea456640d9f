// Registers the functions with a connection.
#include "ext/function/functions.h"

#include "ext/error.h"
#include "ext/function/arguments.h"

// Innocuous, because they write nothing and read only this extension's tables. Not deterministic, because a
// map changes: an index on an answer would go stale.
#define FLAGS (SQLITE_UTF8 | SQLITE_INNOCUOUS)

static const Function *const functions[] = {
    &ray_shoot_function, &ray_distance_function, &ray_trace_function,  &path_function,
    &distance_function,  &prepare_function,      &locate_function,     &snap_function,
    &nearest_function,   &visible_function,      &visibility_function, &edges_function,
    &faces_function,     &triangles_function,    &corners_function,    &bsp_function,
    &stats_function,
};

static Binding *binding_create(const Function *function, Connection *connection) {
  Binding *binding = sqlite3_malloc(sizeof *binding);
  if (binding) {
    *binding = (Binding){.function = function, .connection = connection_retain(connection)};
    arguments_count_range(function, &binding->fewest_arguments, &binding->most_arguments);
  }
  return binding;
}

// SQLite calls it when a registration fails, too.
static void binding_destroy(void *pointer) {
  Binding *binding = pointer;
  ARRAY_FREE(&binding->connection->host, &binding->spare_ids);
  connection_release(binding->connection);
  sqlite3_free(binding);
}

// It takes any number of arguments, so that a wrong number gets a message that shows the right ones.
static int register_scalar(sqlite3 *db, Connection *connection, const Function *function) {
  Binding *binding = binding_create(function, connection);
  if (!binding)
    return SQLITE_NOMEM;
  return sqlite3_create_function_v2(db, function->name, -1, FLAGS, binding, scalar_call, NULL, NULL,
                                    binding_destroy);
}

static int register_table(sqlite3 *db, Connection *connection, const Function *function) {
  Binding *binding = binding_create(function, connection);
  if (!binding)
    return SQLITE_NOMEM;
  return sqlite3_create_module_v2(db, function->name, &table_valued_module, binding, binding_destroy);
}

int functions_register(sqlite3 *db, Connection *connection) {
  for (size_t i = 0; i < sizeof functions / sizeof(const Function *); i++) {
    if (functions[i]->scalar)
      TRY_SQL(register_scalar(db, connection, functions[i]));
    if (functions[i]->columns)
      TRY_SQL(register_table(db, connection, functions[i]));
  }
  for (int count = 2; count <= 3; count++)
    TRY_SQL(sqlite3_create_function_v2(db, "geodesic_svg", count, FLAGS, connection_retain(connection), NULL,
                                       picture_step, picture_final, connection_release));
  TRY_SQL(sqlite3_create_function_v2(db, "geodesic_check", 1, FLAGS, connection_retain(connection),
                                     check_call, NULL, NULL, connection_release));
  return sqlite3_create_function_v2(db, "geodesic_version", 0, FLAGS | SQLITE_DETERMINISTIC, NULL,
                                    version_call, NULL, NULL, NULL);
}
