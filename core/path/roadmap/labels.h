// What one search over the roadmap knows of the vertices that it has reached.
#ifndef GEODESIC_LABELS_H
#define GEODESIC_LABELS_H

#include "core/path/roadmap/graph.h"

// Marks a label's `before` as no label, but a corner seen from the start.
#define FROM_START 0x80000000U

typedef struct {
  double distance;
  double estimate; // of the rest; negative until it is needed
  Index vertex, before;
  Index to_goal;   // the nearest of the goal's visible corners that is here, or NONE
  Heading arrives; // these two are as in the arc that it came by
  uint8_t turn;
  bool is_open; // it has yet to be left at this distance
} GraphLabel;

// A sparse set, so that the labels lie together and forgetting them takes no time. Zeroed, they may begin.
typedef struct {
  ARRAY(GraphLabel) all;
  IndexArray by_vertex; // anything, at a vertex without a label
} GraphLabels;

// Forgets the last search.
static inline Status labels_begin(const Host *host, GraphLabels *labels, const Graph *graph) {
  labels->all.count = 0;
  return ARRAY_ZERO_UP_TO(host, &labels->by_vertex, graph->vertices.count);
}

static inline void labels_free(const Host *host, GraphLabels *labels) {
  ARRAY_FREE(host, &labels->all);
  ARRAY_FREE(host, &labels->by_vertex);
}

// The vertex's label, which is made if there is none. Requires room for that.
static inline GraphLabel *label_of(GraphLabels *labels, Index vertex) {
  Index *number = &labels->by_vertex.at[vertex];
  if (*number >= labels->all.count || labels->all.at[*number].vertex != vertex) {
    *number = labels->all.count++;
    labels->all.at[*number] =
        (GraphLabel){.distance = INFINITY, .estimate = -1, .vertex = vertex, .to_goal = NONE};
  }
  return &labels->all.at[*number];
}

// Notes a way to the vertex. Returns whether the vertex must now be left, or left again.
static inline bool label_improve(GraphLabel *label, Index before, double distance, Arc by) {
  if (distance > label->distance * LENGTH_TIE)
    return false;
  if (distance * LENGTH_TIE < label->distance) {
    label->distance = distance;
    label->before = before;
    label->turn = (uint8_t)arc_turn(by);
    label->arrives = by.arrives;
    return label->is_open = label->turn != TURN_NONE;
  }
  if (label->turn == TURN_ANY || before == label->before)
    return false;
  label->turn = TURN_ANY; // either of two ways may be the shorter, so neither may limit the turn
  return label->is_open = true;
}

#endif
