// A binary space partition along the map's own walls.
#ifndef GEODESIC_BSP_H
#define GEODESIC_BSP_H

#include "core/listing/fragment.h"
#include "core/reader/reader.h"

// Sorting a cell costs about as much as reading it this many times.
#define BSP_PATIENCE 24

// Each cut is followed by the others on its line, then by the cuts on its left, then by those on its right.
// With m cuts it is expected to take O(m log² m) steps, and m is expected to be O(n log n).
Status list_bsp(Reader *reader, uint64_t seed, CutArray *cuts);
// The same for walls that do not cross, cut along in the order given. A cell is sorted after `patience`
// lopsided cuts in a row, which changes nothing but the steps.
Status bsp_of_walls(const Host *host, const BspWall *walls, Index count, Index patience, Counters *counters,
                    CutArray *cuts);

#endif
