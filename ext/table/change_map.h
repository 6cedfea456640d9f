// Turns the columns written to a map into a stored row: a geometry, one edge, or a permanent ray.
#ifndef GEODESIC_TABLE_CHANGE_MAP_H
#define GEODESIC_TABLE_CHANGE_MAP_H

#include "ext/table/change.h"

// Validates the columns and sets those of the change's write. It changes no row.
int change_map_row(const RowChange *change, char **error);

#endif
