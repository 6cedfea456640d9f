// Finds a vertex's arcs, by looking from it.
#ifndef GEODESIC_ARC_FINDER_H
#define GEODESIC_ARC_FINDER_H

#include "core/path/roadmap/graph.h"

// Set `sight.tri`, and zero the rest.
typedef struct {
  Sight sight;
  // What the last look found.
  ArcArray arcs[2];   // by Turn, in no order, and with the dead ends
  IndexArray unknown; // corners in sight, which may have arcs once they are known
  Horizon horizon;
  // What arcs_merge made.
  ArcArray merged;
  Index to_right;
  ArcArray sorted; // scratch
} ArcFinder;

void arc_finder_free(ArcFinder *finder);
// Finds the arcs that leave by those headings. It does not poll the host.
Status arcs_find(ArcFinder *finder, const Graph *graph, Index vertex, HeadingRange headings);
// Puts those in order with the vertex's arcs that leave by other headings.
Status arcs_merge(ArcFinder *finder, const Graph *graph, Index vertex, HeadingRange headings,
                  bool with_dead_ends);

// The headings by which a taut path can leave a corner that is not on a seam. The widest turn is that of a
// path that arrives along one of its walls, and may leave along the other.
static inline HeadingRange taut_headings(const Wedge *wedge, Turn turn) {
  return turn == TURN_LEFT ? headings_between(heading_of(point_negated(wedge->out)), heading_of(wedge->in))
                           : headings_between(heading_of(wedge->out), heading_of(point_negated(wedge->in)));
}

#endif
