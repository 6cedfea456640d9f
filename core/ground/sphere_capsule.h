// The capsules of walls on a sphere, as convex polygons in each chart that they reach.
//
// A disc is no circle in a chart, and its shape changes from place to place. So a capsule is the hull of two
// polygons, one about each end of the wall, with their corners rounded each for itself. It is clipped to the
// chart's square, and the two charts at a seam round the same crossings.
//
// Ground at one distance from a great circle ends on a small circle, which a straight side can follow only so
// far. So a long wall is swept in pieces.
#ifndef GEODESIC_SPHERE_CAPSULE_H
#define GEODESIC_SPHERE_CAPSULE_H

#include "core/ground/convex.h"

// Between unit vectors. It is under half a turn, and its normal is zero if it is a point.
typedef struct {
  Vector3 from, to, normal;
} SweptArc;

// Requires ends in one chart.
SweptArc swept_arc(Surface surface, SegmentEnds ends);
Index wall_piece_count(Surface surface, SegmentEnds wall);
// The same whichever way the wall is given.
SweptArc wall_piece(Surface surface, SegmentEnds wall, Index piece, Index count);

// An angle, in the forms that are quick to compare with.
typedef struct {
  double sine, chord_squared;
} AngleLimit;

typedef struct {
  Surface surface;
  double tangent; // of its radius
  double reach;   // no point of a capsule is farther from its wall, in steps
  AngleLimit inner, outer;
  Vector3 north; // its polygon has a side that faces there
} SphereDisc;

// The radius is in steps, and at most a little over the half-side. A capsule reaches that far less 0.6 of a
// step, and holds its wall with over half a step to spare.
void sphere_disc_init(SphereDisc *disc, Surface surface, double radius);

// It has no corners if the capsule covers none of the chart's square.
void sphere_capsule(const SphereDisc *disc, const SweptArc *piece, int chart, Convex *capsule);
// Quick tests, which allow a step for the rounding of the arc's ends. The first is true only if the arc is
// strictly within the capsule, and the second is false only if it misses it.
bool sphere_capsule_holds(const SphereDisc *disc, const SweptArc *piece, const SweptArc *arc);
bool sphere_capsule_may_meet(const SphereDisc *disc, const SweptArc *piece, const SweptArc *arc);

// The capsules last asked for, since one meets many sides of its neighbours. A zeroed one is empty.
typedef struct {
  const SphereDisc *disc;
  Vector3 from, to;
  int chart;
  Convex capsule;
} KeptCapsule;

typedef ARRAY(KeptCapsule) CapsuleCache;

// As sphere_capsule. Pieces that are near each other should have different `number`s. The capsule is valid
// until the next call.
Status capsule_cache_get(const Host *host, CapsuleCache *cache, Index number, const SphereDisc *disc,
                         const SweptArc *piece, int chart, const Convex **capsule);

// Goes through the capsules of a wall's pieces, chart by chart. Set the first two fields, and zero the rest.
typedef struct {
  const SphereDisc *disc;
  SegmentEnds wall;
  Index piece; // of the capsule last given
  Index next;
} SphereCapsules;

bool sphere_capsules_next(SphereCapsules *capsules, Convex *capsule);

#endif
