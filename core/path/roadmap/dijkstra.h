// Dijkstra's search over the taut arcs, in whole units, for the landmarks. Nothing rests on its being exact,
// so the graph may change while it runs.
#ifndef GEODESIC_DIJKSTRA_H
#define GEODESIC_DIJKSTRA_H

#include "core/base/heap.h"
#include "core/base/pool.h"
#include "core/path/roadmap/landmarks.h"

// The share of each length that it takes.
#define SHORTENED (1 - 0x1p-15)
// On coasts one search takes about this many arcs for each vertex.
#define USUAL_ARCS_TAKEN 12

typedef struct {
  int32_t distance;
  Index to; // as in an Arc
  Index next;
  Heading arrives;
} BucketEntry;

// A zeroed one may be reset.
typedef struct {
  double unit;
  ARRAY(int32_t) distances; // by vertex
  IndexArray reached;       // the vertices that were at MOST_UNITS before
  uint64_t arcs_taken;

  // The queue: a heap for the nearest buckets, and a list for each of the rest.
  Heap nearest;
  IndexArray buckets;
  POOL(BucketEntry) entries;
  Index bucket, shift;
} Dijkstra;

void dijkstra_free(const Host *host, Dijkstra *search);
void copy_dijkstra(Copier *copier, Dijkstra *search);
size_t dijkstra_bytes(const Dijkstra *search);

// Forgets all distances, and the queue.
Status dijkstra_reset(const Host *host, Dijkstra *search, const Graph *graph, double unit);
// Makes room for the vertices that the graph has gained.
Status dijkstra_cover(const Host *host, Dijkstra *search, const Graph *graph);
// Sets out from an end, which is at that vertex or NONE. Distances found before stand, unless this
// improves on them.
Status dijkstra_start(Dijkstra *search, const Graph *graph, Sight *sight, const End *end, Index vertex);
// Settles a few vertices.
Status dijkstra_advance(const Host *host, Dijkstra *search, const Graph *graph, Counters *counters);

static inline bool dijkstra_is_done(const Dijkstra *search) {
  return search->nearest.count == 0 && search->entries.live == 0;
}

#endif
