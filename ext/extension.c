// The entry point.
#include "ext/base/statement.h"
#include "ext/function/functions.h"
#include "ext/sqlite_geodesic.h"
#include "ext/table/module.h"

#include <stdatomic.h>
#include <string.h>

SQLITE_EXTENSION_INIT1

#define OLDEST_SQLITE 3040000

// A second set of functions would not know the tables that are connected through the first set of modules.
static int find_module(sqlite3 *db, bool *found, char **error) {
  sqlite3_stmt *modules = NULL;
  int code = statement_prepare(db, &modules, error, "PRAGMA module_list");
  while (code == SQLITE_OK && !*found && statement_next(modules, &code, error)) {
    const char *name = statement_column(modules, 0, &code);
    *found = name && strcmp(name, MAP_MODULE) == 0;
  }
  sqlite3_finalize(modules);
  return code == SQLITE_AUTH ? SQLITE_OK : code;
}

static int register_all(sqlite3 *db, char **error) {
  if (sqlite3_libversion_number() < OLDEST_SQLITE)
    return error_set(error, SQLITE_ERROR, "geodesic: expected SQLite 3.40 or later, got %s",
                     sqlite3_libversion());
  bool loaded = false;
  TRY_SQL(find_module(db, &loaded, error));
  if (loaded)
    return SQLITE_OK;
  Catalog *catalog = catalog_create(db);
  if (!catalog)
    return SQLITE_NOMEM;
  // The map module comes last, so that it stands for a complete registration.
  int code = functions_register(db, catalog);
  if (code == SQLITE_OK)
    code = modules_register(catalog);
  catalog_release(catalog);
  return error_from_database(error, db, code);
}

EXPORTED int sqlite3_geodesic_init(sqlite3 *db, char **error, const sqlite3_api_routines *api) {
#ifdef SQLITE_CORE
  (void)api;
#else
  // Written once, since threads that have the library loaded are reading it.
  _Atomic(const sqlite3_api_routines *) *routines = (_Atomic(const sqlite3_api_routines *) *)&sqlite3_api;
  if (atomic_load(routines) != api)
    atomic_store(routines, api);
#endif
  char *message = NULL;
  int code = register_all(db, &message);
  if (error && code != SQLITE_OK)
    *error = message;
  else
    sqlite3_free(message);
  return code;
}
