// Carries a cone of sight across one deltoid.
//
// A cone is open: a line of sight ends at the first vertex on it, and a path that goes straight on past that
// vertex counts as turning there. So only the bound that continues the path into a root is closed.
//
// On a sphere, directions are those at the root, in its chart, wherever the deltoid is. A cone ends at the
// root's antipode, where its bounds meet again.
#ifndef GEODESIC_CONE_H
#define GEODESIC_CONE_H

#include "core/visibility/pockets.h"

enum {
  CLOSED_RIGHT = 1,
  CLOSED_LEFT = 2,
  CLOSED_AHEAD = 4 // by a stretch of a seam that is no portal
};

// The directions from `right` round to `left`, less than half a turn, which leave a deltoid by `side`.
typedef struct {
  Point right, left;
  Index side;
  uint32_t closed;
  Index right_vertex, left_vertex; // a side that starts at the vertex that the bound has passed, or NONE
} Window;

// A run stands for the windows on many whole sides of one long chain, such as the fronts along a straight
// street, so that a search can put them off or drop them together. It is written as a Window from the first
// side's start to the last side's end. Its `side` is the one at the nearer end. The chain bends away from the
// root, so every direction in the run crosses that side's line before it leaves the deltoid.
//
//        .--.--.--.--.--.--.--.     the chain
//       /       _ . - '
//      /_ . - '
//   root
typedef Window SideRun;

typedef struct {
  Point offset; // from the root
  Index side;
} RingVertex;

// Each call appends to `windows` and to `seen`.
typedef struct {
  const Triangulation *tri;
  const Pockets *pockets; // if set, a root at a corner does not look into those that are closed
  bool makes_runs;        // if not set, or on a sphere, `runs` stays empty
  bool keeps_antipode;    // if not set, `at_antipode` stays empty
  bool keeps_portals;     // likewise `at_portals`
  Point root;
  ARRAY(Window) windows;
  ARRAY(SideRun) runs;                  // the vertices at their ends are in `seen`, and not those between
  ARRAY(Window) at_antipode;            // cones that nothing stopped, with the sides by which they came in
  ARRAY(Window) at_portals;             // windows on seams, as they were before they were carried on
  IndexArray seen;                      // sides that start at a vertex in sight
  RingVertex ring[2 * SHORT_CHAIN + 1]; // scratch
} Sight;

// The direction from the root to a vertex.
static inline Point sight_offset(const Sight *sight, Point vertex) {
  return surface_direction(sight->tri->surface, sight->root, vertex);
}

// `cone->side` is the side by which it enters a deltoid, or on which the root is. O(log n) for the cone and
// for each window that it makes.
Status cone_cross(Sight *sight, const Window *cone);
// For a root within the deltoid, and a cone that falls wholly on the chain after that of `cone->side`.
Status cone_fall_on_chain(Sight *sight, const Window *cone);
// Makes windows of the run's few nearest sides, and a new run of the rest. O(log n).
Status cone_open_run(Sight *sight, const SideRun *run);

static inline bool run_is_nearer_on_right(const SideRun *run) { return run->side == run->right_vertex; }

#endif
