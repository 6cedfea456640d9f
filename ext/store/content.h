// Finds the content table, its key and its columns.
#ifndef GEODESIC_STORE_CONTENT_H
#define GEODESIC_STORE_CONTENT_H

#include "ext/store/store.h"

// Decides which schema the content of a table in temp is in. That is done once, when the table is created.
int content_find_schema(Store *store, char **error);
// Fills in the content's table, key, columns and srid. The configuration must have been read.
int content_describe(Store *store, char **error);

#endif
