// xUpdate. A write builds nothing; the next query catches up.
#ifndef GEODESIC_TABLE_UPDATE_H
#define GEODESIC_TABLE_UPDATE_H

#include "ext/base/sqlite.h"

int table_update(sqlite3_vtab *vtab, int count, sqlite3_value **values, sqlite3_int64 *rowid);

#endif
