// Why there is no path between two points.
#ifndef GEODESIC_EXPLAIN_H
#define GEODESIC_EXPLAIN_H

#include "core/reader/reader.h"

// As scene_explain, but it names no row that an end is in. `ungrown` reads the walls as they are without the
// clearance, and is `reader` itself if there is none. `snap` is in steps.
Status explain_path(Reader *reader, Reader *ungrown, double snap, const Point ends[2],
                    Explanation *explanation);

#endif
