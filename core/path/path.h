// path/ finds shortest paths: along the dual tree in a face without islands (sleeve.h), and among islands by
// a search over cones of sight (search.h) or over a prepared graph (roadmap/). This header chooses among
// them.
//
//   PathCache cache = {.autoprepare = true};
//   Status status = path_distance(reader, &cache, from, to, &distance);
//   path_cache_free(&reader->host, &cache);
#ifndef GEODESIC_PATH_H
#define GEODESIC_PATH_H

#include "core/path/preparing.h"

// In steps; INFINITY if there is no path. It is one of at most so many paths from either end.
Status path_length_among(Reader *reader, PathCache *cache, Point from, Point to, Index paths, double *length);

static inline Status path_length(Reader *reader, PathCache *cache, Point from, Point to, double *length) {
  return path_length_among(reader, cache, from, to, NONE, length);
}

// These are the functions of scene.h.
Status path_distance(Reader *reader, PathCache *cache, Point from, Point to, double *distance);
Status path_find(Reader *reader, PathCache *cache, Point from, Point to, WaypointArray *path);
Status path_is_straight(Reader *reader, PathCache *cache, Point from, Point to, bool *visible);

#endif
