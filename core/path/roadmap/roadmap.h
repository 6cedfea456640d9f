// path/roadmap/ holds a cache for long runs of paths among islands: the graph of taut segments between
// corners (graph.h), and distances to landmarks, which bound what is left of a path (landmarks.h). This
// header builds both in slices, as small as the caller likes, and mends them after edits. route.h searches
// them, and writes nothing there.
//
//   TRY(roadmap_work(&roadmap, reader, ROADMAP_WHOLE, UINT64_MAX));
//   ...                                      // a commit
//   roadmap_follow(&roadmap, reader);
//   TRY(roadmap_work(&roadmap, reader, ROADMAP_MENDED, steps_in_a_slice));
//   if (roadmap_has_reached(&roadmap, ROADMAP_GRAPH))
//     TRY(roadmap_path(&roadmap, &search, &reader->tri, face, ends, &length, &points));
#ifndef GEODESIC_ROADMAP_H
#define GEODESIC_ROADMAP_H

#include "core/base/sort.h"
#include "core/path/roadmap/backlog.h"
#include "core/path/roadmap/landmark_builder.h"

// Each includes those before it.
typedef enum {
  ROADMAP_GRAPH,  // the graph is true to the map, and can be searched with those groups that are ready
  ROADMAP_MENDED, // every group that was filled is ready
  ROADMAP_WHOLE   // no work is left
} RoadmapGoal;

// A zeroed one has not begun. It holds no address outside itself.
typedef struct {
  uint64_t version; // of the subdivision, or 0
  Graph graph;
  Backlog backlog;
  Landmarks landmarks;
  LandmarkBuilder builder;

  // The pass over all half-edges, for the corners of the free faces that have islands.
  Index unpassed;
  ARRAY(Keyed) passed;
  Index unreviewed;     // the vertices before this one are to look again, for their dead ends
  Index next_unviewed;  // in the graph's list
  bool keeps_dead_ends; // for the builder
  bool is_packing;

  bool has_had_graph;  // so it is worth mending at once
  bool has_been_whole; // so it is worth keeping whole
  bool is_worn;        // it has been edited since the landmarks were chosen, so their bounds may be loose
  bool is_too_dense;   // so many corners see each other that it would dwarf the map; it is empty till an edit
} Roadmap;

// Leaves it zeroed.
void roadmap_free(const Host *host, Roadmap *roadmap);
// Into a zeroed one, which is left so after a failure. It is never interrupted, since under a time limit it
// might then never be made.
Status roadmap_copy(const Host *host, const Roadmap *roadmap, Roadmap *copy);
size_t roadmap_bytes(const Roadmap *roadmap);

// About how many steps of a search the whole build is worth.
uint64_t roadmap_cost(const Triangulation *tri);
// The same for its graph alone.
uint64_t roadmap_graph_cost(const Triangulation *tri);
// With more it is too dense.
Index roadmap_most_arcs(const Triangulation *tri);
// Comes after each commit, and costs about as much as listing its changes. If it missed one, or they were not
// listed, or memory fails, the roadmap is freed.
void roadmap_follow(Roadmap *roadmap, Reader *reader);
// Goes on for about that many steps, or until the goal is reached, or it proves too dense. An interrupt loses
// nothing; any other failure frees the roadmap.
Status roadmap_work(Roadmap *roadmap, Reader *reader, RoadmapGoal goal, uint64_t steps);
bool roadmap_has_reached(const Roadmap *roadmap, RoadmapGoal goal);
// By how many steps the difference between two vertices' distances to a landmark may exceed the length of the
// shortest path between them. INFINITY if that is not known, as after an edit.
double roadmap_landmark_error(const Roadmap *roadmap);
// Makes work: to look for the faces that edits have made free, or given islands. That includes any in which a
// search has met an unknown corner.
void roadmap_want_new_faces(Roadmap *roadmap);
// Makes work: that, and to choose the landmarks afresh, unless that is in hand. The old groups serve until
// each is replaced.
void roadmap_want_new_landmarks(Roadmap *roadmap);

#endif
