// Brings a table's cache up to date, and that of a sites table's map, both within one snapshot.
#ifndef GEODESIC_TABLE_REFRESH_H
#define GEODESIC_TABLE_REFRESH_H

#include "ext/table/table.h"

// The connection must have been entered. A failure may call for table_should_retry.
int table_refresh(Table *table, char **error);

#endif
