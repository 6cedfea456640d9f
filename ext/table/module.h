// The two modules.
#ifndef GEODESIC_TABLE_MODULE_H
#define GEODESIC_TABLE_MODULE_H

#include "ext/table/table.h"

#define MAP_MODULE "geodesic"
#define SITES_MODULE "geodesic_sites"

int modules_register(Catalog *catalog);

#endif
