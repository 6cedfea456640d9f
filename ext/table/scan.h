// The methods that read a table's rows. They build nothing, so they work on a map that is too large or has a
// malformed row.
#ifndef GEODESIC_TABLE_SCAN_H
#define GEODESIC_TABLE_SCAN_H

#include "ext/base/sqlite.h"

int scan_best_index(sqlite3_vtab *vtab, sqlite3_index_info *info);
int scan_open(sqlite3_vtab *vtab, sqlite3_vtab_cursor **cursor);
int scan_close(sqlite3_vtab_cursor *cursor);
int scan_filter(sqlite3_vtab_cursor *cursor, int plan, const char *unused, int count, sqlite3_value **values);
int scan_next(sqlite3_vtab_cursor *cursor);
int scan_eof(sqlite3_vtab_cursor *cursor);
int scan_column(sqlite3_vtab_cursor *cursor, sqlite3_context *context, int column);
int scan_rowid(sqlite3_vtab_cursor *cursor, sqlite3_int64 *rowid);

#endif
