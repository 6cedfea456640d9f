// The scalar, aggregate and table-valued functions.
#ifndef GEODESIC_FUNCTIONS_H
#define GEODESIC_FUNCTIONS_H

#include "ext/connection.h"

// Each function keeps a reference to the connection. Returns an SQLite result code.
int functions_register(sqlite3 *db, Connection *connection);

#endif
