// Judges a sphere with a clearance by brute force: by arcs to the walls as they were before growing. The
// radius must be the half-side, and the edges arcs.
#ifndef GEODESIC_TEST_GROWN_SPHERE_H
#define GEODESIC_TEST_GROWN_SPHERE_H

#include "test/core/judge/grown.h"

// The script holds each of the scene's rows once.
bool judge_grown_sphere(Scene *scene, const Script *rows, Random *random, GrownTally *tally);

#endif
