// The scalar, aggregate and table-valued functions.
#ifndef GEODESIC_FUNCTIONS_H
#define GEODESIC_FUNCTIONS_H

#include "ext/table/table.h"

// Each function keeps a reference to the catalog. Returns an SQLite result code.
int functions_register(sqlite3 *db, Catalog *catalog);

#endif
