// build/ triangulates a whole map at once, about ten times quicker than edits would. A sweep makes an
// ordinary mesh of triangles, short diagonals of it become bridges, and shortest paths are pulled through it.
//
//   TRY(map_build(&map, &segments));
//   TRY(triangulation_build(&tri, &map, &counters));
#ifndef GEODESIC_BUILD_H
#define GEODESIC_BUILD_H

#include "core/triangulation/triangulation.h"

// Adds the bridges to a map that has none, and triangulates it. O(n log n).
Status triangulation_build(Triangulation *tri, PlanarMap *map, Counters *counters);

#endif
