// Registers the functions with a connection.
#include "ext/function/functions.h"

#include "ext/base/error.h"
#include "ext/function/arguments.h"

// Innocuous, because they write nothing and read only this extension's tables. Not deterministic, because a
// map changes: an index on an answer would go stale.
#define FUNCTION_FLAGS (SQLITE_UTF8 | SQLITE_INNOCUOUS)

static const Function *const ALL_FUNCTIONS[] = {
    &ray_shoot_function,  &ray_distance_function, &ray_trace_function,  &path_function,
    &distance_function,   &prepare_function,      &locate_function,     &snap_function,
    &nearest_function,    &visible_function,      &visibility_function, &edges_function,
    &faces_function,      &triangles_function,    &corners_function,    &bsp_function,
    &gaps_function,       &explain_function,      &stats_function,      &reach_function,
    &catchments_function, &ray_fan_function,      &route_function,      &matrix_function,
};

static Binding *binding_create(const Function *function, Catalog *catalog) {
  Binding *binding = sqlite3_malloc64(sizeof *binding);
  if (binding) {
    *binding = (Binding){.function = function, .catalog = catalog_retain(catalog)};
    arguments_count_range(function, &binding->fewest_arguments, &binding->most_arguments);
  }
  return binding;
}

// SQLite calls it when a registration fails, too.
static void binding_destroy(void *pointer) {
  Binding *binding = pointer;
  ARRAY_FREE(&binding->catalog->connection.host, &binding->spare.ids);
  shape_free(&binding->catalog->connection.host, &binding->spare.stops);
  catalog_release(binding->catalog);
  sqlite3_free(binding);
}

// It takes any number of arguments, so that a wrong number gets a message that shows the right ones.
static int register_scalar(sqlite3 *db, Catalog *catalog, const Function *function) {
  Binding *binding = binding_create(function, catalog);
  if (!binding)
    return SQLITE_NOMEM;
  return sqlite3_create_function_v2(db, function->name, -1, FUNCTION_FLAGS, binding, scalar_call, NULL, NULL,
                                    binding_destroy);
}

static int register_table(sqlite3 *db, Catalog *catalog, const Function *function) {
  Binding *binding = binding_create(function, catalog);
  if (!binding)
    return SQLITE_NOMEM;
  return sqlite3_create_module_v2(db, function->name, &table_valued_module, binding, binding_destroy);
}

int functions_register(sqlite3 *db, Catalog *catalog) {
  for (size_t i = 0; i < sizeof ALL_FUNCTIONS / sizeof(const Function *); i++) {
    if (ALL_FUNCTIONS[i]->scalar)
      TRY_SQL(register_scalar(db, catalog, ALL_FUNCTIONS[i]));
    if (ALL_FUNCTIONS[i]->columns)
      TRY_SQL(register_table(db, catalog, ALL_FUNCTIONS[i]));
  }
  for (int count = 2; count <= 4; count++)
    TRY_SQL(sqlite3_create_function_v2(db, "geodesic_svg", count, FUNCTION_FLAGS, catalog_retain(catalog),
                                       NULL, picture_step, picture_final, catalog_release));
  TRY_SQL(sqlite3_create_function_v2(db, "geodesic_check", 1, FUNCTION_FLAGS, catalog_retain(catalog),
                                     check_call, NULL, NULL, catalog_release));
  return sqlite3_create_function_v2(db, "geodesic_version", 0, FUNCTION_FLAGS | SQLITE_DETERMINISTIC, NULL,
                                    version_call, NULL, NULL, NULL);
}
