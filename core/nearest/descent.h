// Finds sites by descending the clusters, nearest first. Each cluster opened, and each site measured, takes
// one path.
#ifndef GEODESIC_DESCENT_H
#define GEODESIC_DESCENT_H

#include "core/nearest/finder.h"

// Takes one step, and says whether that went into forming clusters, which later searches will not repeat.
// No end of the query may be in a face with islands.
Status descent_advance(Finder *finder, bool *has_formed);

#endif
