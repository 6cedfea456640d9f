// Each vertex's distances to some landmarks, which bound what is left of a path from below.
//
// P3. In a group that is ready, along an arc, no distance grows by more than the arc's
//     length in whole units.
//
// That alone makes the bounds hold: the distances need not be true ones. So a wall that comes spoils nothing.
// Where arcs come, the distances are lowered until P3 holds again.
#ifndef GEODESIC_LANDMARKS_H
#define GEODESIC_LANDMARKS_H

#include "core/base/heap.h"
#include "core/path/roadmap/graph.h"

// Landmarks come in groups of neighbours. A path consults two groups: one past each of its ends.
#define GROUP_SIZE 16
#define MOST_GROUPS 11
// Also the distance of a vertex that no landmark reaches.
#define MOST_UNITS INT32_MAX

// From one vertex to a group, in one cache line. Parts of the graph that are not joined have their own
// landmarks, in the same places.
typedef union {
  int32_t to[GROUP_SIZE];
  LaneMask lanes[GROUP_SIZE / LANES];
} LandmarkDistances;

// A landmark out at sea, which is no vertex.
typedef struct {
  Point point;
  bool exists;
} Offshore;

typedef struct {
  Offshore offshore[GROUP_SIZE]; // by lane, of the first part that has one
  LandmarkDistances *distances;  // by vertex; aligned within `block`, or NULL
  void *block;
  bool is_filled;
  Index unverified; // once it is, the vertices before this one have yet to be held to P3
  Index taken;      // of the new arcs
} LandmarkGroup;

typedef struct {
  Index from, to;
  float length;
  float past_edit; // how far its end is, about
} NewArc;

// Zeroed, it has none.
typedef struct {
  double unit; // in steps; a power of two
  Index count, capacity;
  LandmarkGroup groups[MOST_GROUPS];
  ARRAY(NewArc) new_arcs; // that some filled group has yet to take

  // The vertices whose distances in one group were lowered, and whose arcs are yet to be followed. Each is
  // keyed by how far past the edit it lies.
  Index spreading;
  Heap queue;
  ARRAY(bool) is_queued;
  uint64_t spread; // how many so far
} Landmarks;

// Leaves them zeroed.
void landmarks_free(const Host *host, Landmarks *landmarks);
void copy_landmarks(Copier *copier, Landmarks *landmarks);
size_t landmarks_bytes(const Landmarks *landmarks);

// Has distances for that many vertices. No landmark reaches the new ones.
Status landmarks_cover(const Host *host, Landmarks *landmarks, Index vertices);
// For a vertex that is gone.
void landmarks_forget(Landmarks *landmarks, Index vertex);
// Takes a group out of use, and gives back its memory.
void landmarks_drop_group(const Host *host, Landmarks *landmarks, Index group);
// Takes a group out of use, and makes room for all its distances to be set.
Status landmarks_open_group(const Host *host, Landmarks *landmarks, Index group);
// It has any distances that are not negative. It will be ready once landmarks_mend_some has verified them.
void landmarks_close_group(Landmarks *landmarks, Index group);

// For arcs that may be new, through an edit at that distance from their start. Dead ends lower a distance
// too, which keeps it nearer the truth.
Status landmarks_note_arcs(const Host *host, Landmarks *landmarks, Index from, const ArcArray *arcs,
                           double to_edit);
// Does a little towards making each filled group ready. It drops one that is not worth the work.
Status landmarks_mend_some(const Host *host, Landmarks *landmarks, const Graph *graph, Counters *counters);

static inline bool group_is_ready(const Landmarks *landmarks, Index group) {
  const LandmarkGroup *own = &landmarks->groups[group];
  return own->is_filled && own->unverified == 0 && own->taken == landmarks->new_arcs.count &&
         (landmarks->spreading != group || landmarks->queue.count == 0);
}

// The first filled group that is not ready, or NONE.
static inline Index landmarks_unmended(const Landmarks *landmarks) {
  for (Index group = 0; group < MOST_GROUPS; group++)
    if (landmarks->groups[group].is_filled && !group_is_ready(landmarks, group))
      return group;
  return NONE;
}

// Rounded down, and cut off at MOST_UNITS.
static inline int32_t units_of(double units) { return (int32_t)(units < MOST_UNITS ? units : MOST_UNITS); }

// Whether any distance is more than that much above the other's.
static inline bool distances_exceed(const LandmarkDistances *own, const LandmarkDistances *other,
                                    int32_t length) {
  const LaneMask *a = own->lanes, *b = other->lanes;
  return sign_bits((a[0] - b[0] > length) | (a[1] - b[1] > length) | (a[2] - b[2] > length) |
                   (a[3] - b[3] > length)) != 0;
}

#endif
