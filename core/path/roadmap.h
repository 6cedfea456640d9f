// A cache for long runs of paths among islands: every segment that a taut path can take from one corner to
// another, and the distances from each corner to some landmarks, which bound what is left of a path from
// below.
#ifndef GEODESIC_ROADMAP_H
#define GEODESIC_ROADMAP_H

#include "core/path/search.h"

#define LANDMARKS 32

// A corner where a path can turn.
typedef struct {
  Point point;
  Index corner;
  Index arcs[3]; // the first of those that leave turning right, the first turning left, and the end
  // What the search in progress knows, if `stamp` is its own.
  double distance;
  float estimate; // of the rest
  uint32_t stamp;
  Index before; // a stop, or NONE for the start
  uint32_t turn;
  bool sees_goal, is_landmark;
} Stop;

// In steps.
typedef struct {
  float to[LANDMARKS];
} Bearings;

// A zeroed roadmap is not built.
typedef struct {
  bool is_built;
  ARRAY(Stop) stops;
  ARRAY(Bearings) bearings; // by stop
  IndexArray stop_at;       // by half-edge
  IndexArray arcs;          // four times a stop, plus the Turn there; the sharpest turn first
  Heap queue;
  uint32_t stamp;
} Roadmap;

// About how many steps of a search the build is worth.
uint64_t roadmap_cost(const Triangulation *tri);
// Covers the free faces that have islands. `search` is scratch. On failure the roadmap is not built.
Status roadmap_build(Roadmap *roadmap, Scene *scene, Search *search);
// The shortest path between the starts of two finished searches that turn only at hinges, which do not see
// each other. `to` must have set out from one end only. If `points` is not NULL, appends the turns.
Status roadmap_path(Roadmap *roadmap, const Search *from, const Search *to, double *length,
                    PointArray *points);
void roadmap_free(const Host *host, Roadmap *roadmap);
size_t roadmap_bytes(const Roadmap *roadmap);

#endif
