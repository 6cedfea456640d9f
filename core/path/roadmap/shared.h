// The roadmap of one subdivision, for any number of threads. Each may search it, and they take turns to work
// on it, so the work is done once. A search never waits: if it cannot have the roadmap, it does without.
//
//   const Roadmap *roadmap = shared_roadmap_read(shared);      // may be NULL
//   shared_roadmap_release(shared, host, roadmap);
//
//   TRY(shared_roadmap_begin_turn(shared, host, false, &own)); // so may this
//   status = roadmap_work(own, reader, ROADMAP_WHOLE, steps);
//   shared_roadmap_end_turn(shared, host);
//
// A turn writes in place if no search is in the way. Otherwise it begins a copy, the *draft*. Later turns go
// on with that, while searches keep to the old one, until the draft has got further and takes its place.
#ifndef GEODESIC_SHARED_ROADMAP_H
#define GEODESIC_SHARED_ROADMAP_H

#include "core/base/wait.h"
#include "core/path/roadmap/loader.h"

#include <stdatomic.h>

// The roadmap as the last turn left it, which is enough to decide whether to take another.
typedef struct {
  Index vertices;
  uint8_t goals; // how many it has reached
  bool has_begun : 1, has_had_graph : 1, has_been_whole : 1, is_worn : 1, is_too_dense : 1;
  bool is_draft : 1;
  bool can_search : 1; // that which searches get has reached ROADMAP_GRAPH
} RoadmapSummary;

typedef struct {
  atomic_uint readers; // how many, and a bit if no more may come
  char rest_of_line[CACHE_LINE];
  Roadmap roadmap;
} RoadmapSlot;

// A zeroed one is empty, and nobody waits for a turn on it.
typedef struct {
  Sleep sleep;
  _Atomic uint64_t summary, bytes;
  atomic_uint current; // the slot that searches get
  char rest_of_line[CACHE_LINE];
  RoadmapSlot slots[2];
  bool has_draft; // in the other slot
  atomic_bool is_taken;
  atomic_bool is_retiring;    // the other slot still has readers
  atomic_bool was_missed;     // by a search, during a turn in place
  atomic_uint turns, copiers; // that have ended; that wait for one

  // Steps that searches would have saved with a roadmap, and with fresh landmarks. They pay for those.
  _Atomic uint64_t search_steps, loose_steps;

  atomic_bool is_loading;
  RoadmapLoader loader; // for the thread that has set that
} SharedRoadmap;

// ---- For any thread. NULL stands for a roadmap that is never built.

RoadmapSummary shared_roadmap_summary(const SharedRoadmap *shared);

static inline bool summary_has_reached(RoadmapSummary summary, RoadmapGoal goal) {
  return summary.goals > goal;
}

const Roadmap *shared_roadmap_read(SharedRoadmap *shared);
// Accepts NULL for the roadmap.
void shared_roadmap_release(SharedRoadmap *shared, const Host *host, const Roadmap *roadmap);

// Gives the roadmap to write in, or NULL if it is another's turn. One who `waits` polls meanwhile, and gets
// NULL only if the other seems to have stopped. Turns must be short.
Status shared_roadmap_begin_turn(SharedRoadmap *shared, const Host *host, bool waits, Roadmap **roadmap);
void shared_roadmap_end_turn(SharedRoadmap *shared, const Host *host);

// Into an empty one. It waits for a turn, so that the copy has all the work that has been done.
Status shared_roadmap_copy(SharedRoadmap *shared, const Host *host, SharedRoadmap *copy);

// ---- For a thread that is alone with it

// As roadmap_follow.
void shared_roadmap_follow(SharedRoadmap *shared, Reader *reader);
// Leaves it empty.
void shared_roadmap_clear(SharedRoadmap *shared, const Host *host);

#endif
