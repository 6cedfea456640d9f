// Best-first search over cones of sight, with a new root at each corner where a taut path can turn. It labels
// every wall's corner that it sees with the shortest way found to it.
#ifndef GEODESIC_SEARCH_H
#define GEODESIC_SEARCH_H

#include "core/base/heap.h"
#include "core/path/roots.h"
#include "core/visibility/sight.h"

typedef struct {
  Window window; // or a run
  Index root;
} Cone;

typedef struct Search Search;

typedef struct {
  bool goes_straight; // it labels only what the start sees
  bool skips_pockets; // other than those opened
  // If set, the search heads for this one's start, and ends at the best corner that it has settled.
  const Search *goal;
  // If set, shown each window, on portals too, and each corner seen. The search then goes on in order of
  // distance.
  Status (*on_window)(void *context, const Root *root, const Window *window);
  // If set with on_window, shown each cone that ends at its root's antipode, with the side it came in by.
  Status (*on_antipode)(void *context, const Root *root, const Window *cone);
  Status (*on_corner)(void *context, Index corner, double distance);
  bool may_run_ahead; // of that order, by a few steps at a time, which is quicker
  void *context;
} SearchPlan;

struct Search {
  SearchPlan plan;
  Sight sight;
  Heap queue;
  ARRAY(Root) roots;
  ARRAY(Label) labels; // by half-edge
  POOL(Cone) cones;
  Index start; // the root last added as one
  uint32_t stamp;
  Pockets pockets;
  uint64_t steps;
  double settled; // the goal's labels up to here are final
  double best;    // the shortest way to the goal so far, or INFINITY,
  Index meeting;  // and the corner where it meets the goal's search
};

// A zeroed search may begin.
Status search_begin(Search *search, const Triangulation *tri, const SearchPlan *plan, Point start);
// Adds a further start. Labels are then those of the nearest.
Status search_add_start(Search *search, Point start);
// Sets out from one of the last start's ends.
Status search_start(Search *search, const End *end);
// Takes one step. After an interrupt the search is still whole, and may go on.
Status search_advance(Search *search);
// Goes on until nothing can improve on `best`.
Status search_finish(Search *search);
// Appends the turns on the way to a labelled corner, from the corner back to the start.
Status search_append_way_back(const Search *search, Index corner, PointArray *points);
void search_free(Search *search);
size_t search_bytes(const Search *search);

static inline const Label *search_label(const Search *search, Index corner) {
  return search->labels.at[corner].stamp == search->stamp ? &search->labels.at[corner] : NULL;
}

// A lower bound on the distance of all that is still to be found.
static inline double search_horizon(const Search *search) { return heap_least(&search->queue); }

#endif
