// A store as a whole: its tables, its triggers and its guard.
#ifndef GEODESIC_STORE_SCHEMA_H
#define GEODESIC_STORE_SCHEMA_H

#include "ext/store/store.h"

// Reads the configuration and finds the content, unless the store is described already.
int schema_describe(Store *store, char **error);

int schema_create(Store *store, char **error);
// Restores the configuration, the log, the triggers and the guard, and makes every cache read the rows again.
int schema_rebuild(Store *store, char **error);
int schema_rename(Store *store, const char *name, char **error);
int schema_drop(Store *store, char **error);

// A table in temp reads other schemas, which its CREATE statement has not verified. If one has changed,
// SQLite reloads temp as well, and 3.40 then frees the table under construction. Only a failure is safe after
// that, and SQLITE_SCHEMA makes SQLite run the statement again. This opens a query, or leaves it
// NULL if none is needed, that keeps the schemas as they are until the caller finalizes it.
int schema_hold_all(const Store *store, sqlite3_stmt **query, char **error);

// Plans and runs a query on a name, which connects the table by SQLite's own rules. `schema` may be NULL. If
// another connection has changed the schema, SQLite notices and plans again, and `*replanned` says so.
int schema_plan_name(sqlite3 *db, const char *schema, const char *name, bool *replanned, char **error);

#endif
