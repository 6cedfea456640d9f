// The scalar, aggregate and table-valued functions.
#ifndef GEODESIC_FUNCTIONS_H
#define GEODESIC_FUNCTIONS_H

#include <sqlite3ext.h>

typedef struct Connection Connection;

// The connection must outlive every call of a function. Returns an SQLite result code.
int functions_register(sqlite3 *db, Connection *connection);

#endif
