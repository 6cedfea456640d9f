// Recomputes M1 to M4, and X1 to X3. The triangulation's check shows that the map is planar, and M5.
#ifndef GEODESIC_MAP_CHECK_H
#define GEODESIC_MAP_CHECK_H

#include "core/map/half_edges.h"

Status map_check(const PlanarMap *map, Faults *faults);

#endif
