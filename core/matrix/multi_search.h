// Searches the network from several sources at once. Each has a lane of every node's label. The paths from
// neighbours soon run together, so one pass over a link then serves them all.
#ifndef GEODESIC_MULTI_SEARCH_H
#define GEODESIC_MULTI_SEARCH_H

#include "core/base/heap.h"
#include "core/matrix/legs.h"

// On a coast, eight take a third longer for each source, and thirty-two save nothing more.
#define SOURCE_LANES 16
#define LANE_PAIRS (SOURCE_LANES / 2)

// In steps; INFINITY where none is known.
typedef struct {
  DoublePair pairs[LANE_PAIRS];
} LaneDistances;

// What a node has yet to pass on.
typedef struct {
  double key;      // the least distance that has not been, or INFINITY
  Index onward[2]; // by Turn: as a Link's, for the widest of the ways that are shortest in some lane
  bool is_touched, is_waiting;
} NodeState;

// A zeroed one may begin, always on the same network.
typedef struct {
  void *block;
  LaneDistances *labels; // by node; within `block`, and so that each starts a cache line
  ARRAY(NodeState) states;
  IndexArray touched, waiting;
  Heap queue;
  double limit; // longer paths are of no interest
  double bound; // nodes wait while all their distances are beyond it
} MultiSearch;

Status multi_search_begin(MultiSearch *search, const Host *host, const Network *network, double limit);
Status multi_search_start(MultiSearch *search, const Host *host, int lane, LegRange legs);
// The sources are about `spread` steps apart. That bears only on the time.
Status multi_search_finish(MultiSearch *search, const Triangulation *tri, const Network *network,
                           double spread);
// The shortest ways to a terminal by these legs of it. Those beyond the limit may be too long.
LaneDistances multi_search_arrivals(const MultiSearch *search, LegRange legs);
void multi_search_free(const Host *host, MultiSearch *search);

static inline double lane_distance(const LaneDistances *distances, int lane) {
  return distances->pairs[lane / 2][lane % 2];
}

#endif
