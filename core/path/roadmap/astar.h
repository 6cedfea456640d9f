// A* over the roadmap, between the corners that the two ends of a path see.
#ifndef GEODESIC_ASTAR_H
#define GEODESIC_ASTAR_H

#include "core/path/roadmap/labels.h"
#include "core/path/roadmap/roadmap.h"
#include "core/path/roadmap/scan.h"

// Scratch for one search at a time. A zeroed one is ready.
typedef struct {
  GraphLabels labels;
  EndpointScan scans[2]; // from the start and from the goal
  // Arcs yet to be taken: a bound on any path by it, the vertex before, the arc.
  Heap due, deferred;
} RoadmapSearch;

// The shortest path within a face with islands, where both places have ends. The straight line must not be
// legal. If `points` is not NULL, it gets the turns. Requires ROADMAP_GRAPH. The length is NAN if an end
// sees a corner that the graph does not know.
Status roadmap_path(const Roadmap *roadmap, RoadmapSearch *search, const Triangulation *tri, Index face,
                    const EndArray ends[2], double *length, PointArray *points);
void roadmap_search_free(const Host *host, RoadmapSearch *search);
size_t roadmap_search_bytes(const RoadmapSearch *search);

#endif
