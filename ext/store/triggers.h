// The triggers that write a content table's log, and the guard: an empty index that makes SQLite refuse
// sqlite3_blob_write, which fires no trigger.
//
// They are plain SQL, so that programs without the extension can write to the table. The log has no
// constraint, so no ON CONFLICT policy of the writer can lose an entry.
#ifndef GEODESIC_STORE_TRIGGERS_H
#define GEODESIC_STORE_TRIGGERS_H

#include "ext/store/store.h"

// Creates the triggers as for a table called `name`. The content must be described.
int triggers_create(Store *store, const char *name, char **error);
int triggers_drop(Store *store, char **error);
// Creates the guard, unless it is there or the content is foreign.
int triggers_guard(Store *store, char **error);
int triggers_drop_guard(Store *store, char **error);
// Fills in the names that the triggers use, which follow renames. Leaves them NULL if the triggers are gone.
int triggers_read_names(const Store *store, Content *names, char **error);
// Fails unless they are all there and watch the right columns. Sets `loses_rows`. The content must be
// described.
int triggers_verify(Store *store, char **error);
// Fails if they do more than new ones would. They then still log every change, but may be in the user's way.
// They must have been verified.
int triggers_check_current(const Store *store, char **error);

#endif
