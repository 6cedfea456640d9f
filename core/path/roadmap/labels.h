// What one search over the roadmap knows of its vertices.
#ifndef GEODESIC_LABELS_H
#define GEODESIC_LABELS_H

#include "core/base/heap.h"
#include "core/path/roadmap/graph.h"

// Marks a label's `before` as no vertex, but a corner seen from the start.
#define FROM_START 0x80000000U

// It counts only if `stamp` is that of the search in progress.
typedef struct {
  double distance;
  double estimate; // of the rest; negative until it is needed
  uint32_t stamp;
  Index before;
  Index to_goal; // the nearest of the goal's visible corners that is here, or NONE
  uint16_t turn; // these two are as in the arc that it came by
  Heading arrives;
} GraphLabel;

// Zeroed, they may begin.
typedef struct {
  ARRAY(GraphLabel) by_vertex;
  Heap queue;
  uint32_t stamp;
} GraphLabels;

// Forgets the last search.
static inline Status labels_begin(const Host *host, GraphLabels *labels, const Graph *graph) {
  if (labels->stamp == UINT32_MAX)
    labels->by_vertex.count = labels->stamp = 0;
  labels->stamp++;
  labels->queue.count = 0;
  return ARRAY_ZERO_UP_TO(host, &labels->by_vertex, graph->vertices.count);
}

static inline void labels_free(const Host *host, GraphLabels *labels) {
  ARRAY_FREE(host, &labels->by_vertex);
  ARRAY_FREE(host, &labels->queue);
}

static inline GraphLabel *label_touch(const GraphLabels *labels, Index vertex) {
  GraphLabel *label = &labels->by_vertex.at[vertex];
  if (label->stamp != labels->stamp) {
    label->stamp = labels->stamp;
    label->distance = INFINITY;
    label->estimate = -1;
    label->to_goal = NONE;
  }
  return label;
}

// Notes a way to the vertex. Returns whether the vertex must now be left, or left again.
static inline bool label_improve(GraphLabel *label, Index before, double distance, Arc by) {
  if (distance > label->distance * LENGTH_TIE)
    return false;
  if (distance * LENGTH_TIE < label->distance) {
    label->distance = distance;
    label->before = before;
    label->turn = (uint16_t)arc_turn(by);
    label->arrives = by.arrives;
    return label->turn != TURN_NONE;
  }
  if (label->turn == TURN_ANY || before == label->before)
    return false;
  label->turn = TURN_ANY; // either of two ways may be the shorter, so neither may limit the turn
  return true;
}

#endif
