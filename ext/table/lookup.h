// From a name to a table.
#ifndef GEODESIC_TABLE_LOOKUP_H
#define GEODESIC_TABLE_LOOKUP_H

#include "ext/table/table.h"

// The table is good until the next SQL runs, unless retained. It is of either kind; `wanted` is for messages.
int table_find(Catalog *catalog, const char *name, const char *wanted, Table **table, char **error);
// The map that a sites table names, or a map itself. It is good while the table is.
int table_find_map(Table *table, Table **map, char **error);
// The grid, format and srid of that map, without building it.
int table_output(Table *table, Output *output, char **error);
// Whether to try again, after work on a table has ended with `code`. If so, it clears the message.
bool table_should_retry(Table *table, int *code, int *attempts, char **error);

#endif
