// A brute-force reading of the rules on a sphere whose edges are arcs. It has no charts and no grid, and
// every query looks at every wall.
//
// Rounding may move a wall or a point by up to `slack`. So the oracle gives bounds, which hold however they
// have moved: a route must be legal among walls that are that much thinner, and no longer than the shortest
// among walls that are that much thicker.
#ifndef GEODESIC_ORACLE_SPHERE_H
#define GEODESIC_ORACLE_SPHERE_H

#include "test/core/oracle/arcs.h"
#include "test/core/oracle/oracle.h"

// A vertex and a query's point may each move three steps off a seam, and be welded over two more.
#define SPHERE_SLACK_STEPS 8
// Points this close were given as one.
#define SAME_PLACE 1e-11

typedef struct {
  GreatArc arc;
  int64_t id;
  bool may_be_cut; // a ring's edge along 180, which is no wall between two polygons
} ArcWall;

typedef struct {
  Index first, count; // of the walls
  int64_t id;
  bool is_shell;
  Triple outside; // a pole
} ArcRing;

typedef struct {
  FreeMode mode;
  double slack;
  // False if the rules leave open which side of a ring is inside, or an edge is so long that rounding its
  // ends could move it by more than the slack.
  bool is_defined;
  ARRAY(ArcWall) walls;
  ARRAY(ArcRing) rings;

  // The visibility graph among the thicker walls, made on first use.
  TripleArray nodes;
  LengthArray links; // by pairs of nodes; NAN until asked for
} SphereOracle;

void sphere_oracle_build(SphereOracle *oracle, const ModelRowArray *rows, const SceneOptions *options);
void sphere_oracle_free(SphereOracle *oracle);

// How many walls are within a distance. With an id, only those of that row count.
Index sphere_walls_near(const SphereOracle *oracle, Triple point, double distance, const int64_t *id);

static inline bool sphere_is_clear(const SphereOracle *oracle, Triple point) {
  return sphere_walls_near(oracle, point, oracle->slack, NULL) == 0;
}

// Whether the point is exactly on one wall or one vertex, with no other wall or vertex within `distance`.
bool sphere_is_plainly_on_wall(const SphereOracle *oracle, Triple point, double distance);
// Whether a polygon covers the point. With an id, only those of that row count.
bool sphere_is_covered(const SphereOracle *oracle, Triple point, const int64_t *id);
bool sphere_is_free(const SphereOracle *oracle, Triple point);

// Whether a chain of arcs may be legal, as the walls have been rounded.
bool sphere_may_be_legal(const SphereOracle *oracle, const TripleArray *route);
// The shortest length among the thicker walls, from any of some points to any of others; or INFINITY.
double sphere_safe_distance(SphereOracle *oracle, const TripleArray *starts, const TripleArray *goals);

#endif
