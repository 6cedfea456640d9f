// Finds the corners where a path from one place to another can first turn.
//
// At sea a point has hundreds in sight, and few of them lie towards the other place. So a scan goes only as
// far as a path of a given length could, and can then be widened. Where that length is far more than the
// straight line, landmarks can tell which windows lead astray.
#ifndef GEODESIC_SCAN_H
#define GEODESIC_SCAN_H

#include "core/path/roadmap/target.h"

// The place itself, and the two hinges of its flap, where a path may turn whatever their shape.
#define MOST_VIEWPOINTS 3

typedef struct {
  Point point;
  double distance; // from the place, in steps
  Index corner;    // of a hinge
} Viewpoint;

typedef struct {
  double distance; // from the place
  Index vertex;
  uint8_t viewpoint, turn;
  Heading arrives;
} VisibleCorner;

typedef struct {
  Window window;
  double estimate; // of any path through it
  Index viewpoint;
} DeferredWindow;

// A vertex that a window's bound has passed, as scan.c explains.
typedef struct {
  Index vertex; // or NONE
  double lead;
} PassedVertex;

typedef struct EndpointScan EndpointScan;

struct EndpointScan {
  Sight sight;
  Pockets pockets;
  const EndpointScan *other;
  const Graph *graph;
  Viewpoint viewpoints[MOST_VIEWPOINTS];
  Index viewpoint_count;
  ARRAY(VisibleCorner) visible_corners; // a corner may come more than once
  ARRAY(DeferredWindow) deferred;
  ARRAY(PassedVertex) stand_ins; // scratch
  bool meets_unknown;            // it has seen a corner that the graph does not know
  const Target *goal;            // if set, it bounds all paths to the other place, and prunes the windows
  double goal_error;             // in steps
  double horizon;                // the least estimate of a deferred window, or INFINITY
  double direct;                 // the shortest way found that turns only at hinges, or INFINITY,
  Index direct_by[2];            // and its viewpoints: this scan's and the other's
};

// Begins the scans of two places, in a face where both have ends. Zeroed scans may begin.
Status scans_begin(EndpointScan scans[2], const Triangulation *tri, Index face, const Graph *graph,
                   const EndArray ends[2]);
// Afterwards the visible corners have the first turn of every shortest path that is no longer than `limit`,
// unless the count of steps has reached `until`. The horizons hold either way.
Status scans_widen(EndpointScan scans[2], double limit, uint64_t until);
// Makes a target allow for the visible corners from `first` on.
void scan_add_visible(const EndpointScan *scan, Index first, Target *target);
// Makes a target that allows for the scan's visible corners allow for its deferred windows too, and so for
// all paths. It first follows those whose vertices stand for them worse than by `tolerance`. Requires a scan
// without hinges.
Status scan_complete_target(EndpointScan *scan, double tolerance, Target *target);
// From now on, prunes by such a target of the other scan. Its landmark distances must be true to within
// `error`, between any two vertices.
void scan_prune_by(EndpointScan *scan, const Target *goal, double error);
void scan_free(EndpointScan *scan);
size_t scan_bytes(const EndpointScan *scan);

// Asks for the memory that scan_add_visible will read.
static ALWAYS_INLINE void scan_prefetch_visible(const EndpointScan *scan, Index first, const Target *target) {
  for (Index i = first; i < scan->visible_corners.count; i++)
    target_prefetch(target, scan->visible_corners.at[i].vertex);
}

#endif
