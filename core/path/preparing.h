// Decides how much work a path does on the roadmap. It is counted in steps, so no answer depends on a clock.
// A path that runs out of memory for such work is still answered, since nobody asked for it.
#ifndef GEODESIC_PREPARING_H
#define GEODESIC_PREPARING_H

#include "core/path/path_cache.h"

// The most that one call spends on a cache. A step takes about 0.1 microseconds.
#define MOST_SLICE_STEPS 150000

// Comes before a path among islands. It loads a saved roadmap, and spends a slice on any edits that a roadmap
// has yet to follow.
Status mend_if_due(Reader *reader, PathCache *cache);
// For a search that has met a corner which the roadmap does not know.
Status ask_for_new_faces(Reader *reader, PathCache *cache);
// Comes after one, which took that many steps of its own, and spends as many again if there is work to do.
// That begins once searches have cost half as much as a roadmap, or as loose landmarks have wasted.
Status prepare_if_due(Reader *reader, PathCache *cache, uint64_t own_steps);
// Does all that there is to do, and chooses the landmarks afresh if there have been edits. Threads that
// ask at once take turns at it.
Status path_prepare(Reader *reader, PathCache *cache);
// The same for the graph alone, and only if the cache may prepare by itself, or has begun to.
Status path_prepare_graph(Reader *reader, PathCache *cache);

#endif
