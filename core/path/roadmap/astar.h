// A* over the roadmap's graph, from the corners that one end of a path sees to those that the other sees.
#ifndef GEODESIC_ASTAR_H
#define GEODESIC_ASTAR_H

#include "core/base/heap.h"
#include "core/path/roadmap/labels.h"
#include "core/path/roadmap/scan.h"

// An arc by which a path may go on from a label.
typedef struct {
  float bound;  // the distance to its end; once it is weighed, with an estimate of the rest
  Index vertex; // at its end
  Index before, slot;
} ListedArc;

// Scratch for one search at a time. A zeroed one is ready.
typedef struct {
  GraphLabels labels;
  Heap queue; // of labels
  ARRAY(ListedArc) listed;
  IndexArray due; // among those
  Index last;     // the label at which the path that was found leaves the graph, or NONE
} Astar;

// Seeks the shortest path from one scan's place to the other's, and lowers `cutoff` to its length if it is
// shorter. The target allows for all the visible corners of `to`.
Status astar_search(Astar *astar, const Landmarks *landmarks, const EndpointScan *from,
                    const EndpointScan *to, const Target *target, double *cutoff);
// Lists the path that it found, backwards, from viewpoint to viewpoint.
Status astar_list_points(const Astar *astar, const EndpointScan *from, const EndpointScan *to,
                         PointArray *points);
void astar_free(const Host *host, Astar *astar);
size_t astar_bytes(const Astar *astar);

#endif
