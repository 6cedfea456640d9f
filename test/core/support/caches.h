// Reaches past the facade, so that a test can see what a cache is worth.
#ifndef GEODESIC_TEST_CACHES_H
#define GEODESIC_TEST_CACHES_H

#include "core/scene.h"

// Drops the searches that are kept for repeated ends, and the memory of those ends.
void forget_ends(Scene *scene);

#endif
