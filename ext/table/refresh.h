// Brings a table's cache up to date, and that of a sites table's map, both within one snapshot.
#ifndef GEODESIC_TABLE_REFRESH_H
#define GEODESIC_TABLE_REFRESH_H

#include "ext/table/table.h"

// The connection must have been entered. A failure may call for table_should_retry. After a success the
// map's cache needs cache_unpin.
int table_refresh(Table *table, char **error);
// The same for a table that is not to be looked up again, with the retries that it may need.
int table_refresh_in_place(Table *table, char **error);

// Fails if a site in this system may not be used with the map, by declared_crs_admit. It builds the map only
// if its first row cannot tell.
int table_admit_site(Table *map, Crs crs, char **error);

#endif
