// Chooses the landmarks of each part of the graph, and then fills their groups, one after the other. Paths
// can use each group as soon as it is ready. The graph must have its dead ends, or the distances are too
// long.
#ifndef GEODESIC_LANDMARK_BUILDER_H
#define GEODESIC_LANDMARK_BUILDER_H

#include "core/path/roadmap/placement.h"

// Each stage but the first two waits for a search.
typedef enum {
  LANDMARKS_DONE,
  LANDMARKS_WANTED,
  LANDMARKS_NEXT_PART,   // the next vertex that no search has reached
  LANDMARKS_FROM_ANY,    // which vertices are joined to it
  LANDMARKS_FROM_MIDDLE, // where their outskirts are
  LANDMARKS_FROM_CHOSEN, // which is farthest from all landmarks so far
  LANDMARKS_FILLING      // one column's distances
} LandmarkStage;

// A zeroed one has nothing to do.
typedef struct {
  LandmarkStage stage;
  Dijkstra search;
  Index next_vertex;
  GraphPart part;
  Index part_groups, most_groups;
  LandmarkArray chosen;
  Index first_of_part, next_source; // among those
  Index column;
  Offshore offshore; // of that column
} LandmarkBuilder;

// Leaves it zeroed.
void landmark_builder_free(const Host *host, LandmarkBuilder *builder);
void copy_landmark_builder(Copier *copier, LandmarkBuilder *builder);
size_t landmark_builder_bytes(const LandmarkBuilder *builder);

// How many groups a part of that many vertices has at most.
Index landmark_groups_for(Index vertices);
// Does a little more, and counts its steps. Between calls the graph may be mended, if it reuses no vertex
// that has gone since the first. The sight's host must not interrupt. After a failure other than an
// interrupt, free the builder.
Status landmark_builder_advance(LandmarkBuilder *builder, Landmarks *landmarks, const Graph *graph,
                                Reader *reader, Sight *sight);

#endif
