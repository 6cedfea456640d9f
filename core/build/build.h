// build/ nodes and triangulates a whole map at once, about ten times quicker than edits would. The noded
// segments become walls, a sweep makes an ordinary mesh of triangles, short diagonals of it become bridges,
// and shortest paths are pulled through it.
//
//   TRY(bulk_build_create(&segments, &map, &tri, &build));
//   do
//     status = bulk_build_run(build);
//   while (status == STATUS_INTERRUPTED && still_wanted());
//   bulk_build_destroy(build);
#ifndef GEODESIC_BUILD_H
#define GEODESIC_BUILD_H

#include "core/triangulation/triangulation.h"

typedef struct BulkBuild BulkBuild;

// The map and the triangulation must hold nothing. Only the triangulation's `counters` is kept, and the work
// is counted there.
Status bulk_build_create(Segments *segments, PlanarMap *map, Triangulation *tri, BulkBuild **build);
// O(n log n), and the noding. After an interrupt it goes on from where it stopped, if nothing has been staged
// since. Once it is done, it does nothing.
Status bulk_build_run(BulkBuild *build);
// At any point. It leaves the map and the triangulation to their owner. Accepts NULL.
void bulk_build_destroy(BulkBuild *build);

#endif
