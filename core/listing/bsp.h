// A binary space partition along the map's own walls.
#ifndef GEODESIC_BSP_H
#define GEODESIC_BSP_H

#include "core/reader/reader.h"

Status list_bsp(Reader *reader, uint64_t seed, CutArray *cuts);

#endif
