// The shortest path by way of the roadmap: scans from its two ends, and a search between what they see.
#ifndef GEODESIC_ROUTE_H
#define GEODESIC_ROUTE_H

#include "core/path/roadmap/astar.h"
#include "core/path/roadmap/roadmap.h"

// Scratch for one path at a time. A zeroed one is ready.
typedef struct {
  EndpointScan scans[2]; // from the start and from the goal
  Astar astar;
} RoadmapSearch;

// The shortest path within a face with islands, where both places have ends. The straight line must not be
// legal. If `points` is not NULL, it gets the turns. Requires ROADMAP_GRAPH. The length is NAN if an end
// sees a corner that the graph does not know.
Status roadmap_path(const Roadmap *roadmap, RoadmapSearch *search, const Triangulation *tri, Index face,
                    const EndArray ends[2], double *length, PointArray *points);
void roadmap_search_free(const Host *host, RoadmapSearch *search);
size_t roadmap_search_bytes(const RoadmapSearch *search);

#endif
