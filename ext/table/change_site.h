// Turns the columns written to a sites table into a stored row.
#ifndef GEODESIC_TABLE_CHANGE_SITE_H
#define GEODESIC_TABLE_CHANGE_SITE_H

#include "ext/table/change.h"

// Validates the columns and sets those of the change's write. It changes no row.
int change_site_row(const RowChange *change, char **error);

#endif
