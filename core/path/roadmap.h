// A cache for long runs of paths among islands: every segment that a taut path can take from one corner to
// another, and the distances from each corner to some landmarks, which bound what is left of a path from
// below.
#ifndef GEODESIC_ROADMAP_H
#define GEODESIC_ROADMAP_H

#include "core/path/search.h"
#include "core/path/survey.h"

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
  Index before;  // a stop, or SIGHTED and a sighting from the start
  Index to_goal; // the shortest sighting from the goal, or NONE
  uint32_t turn;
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
  Survey surveys[2];        // from the start and from the goal
  Heap queue;
  uint32_t stamp;
} Roadmap;

// About how many steps of a search the build is worth.
uint64_t roadmap_cost(const Triangulation *tri);
// Covers the free faces that have islands. `search` is scratch. On failure the roadmap is not built.
Status roadmap_build(Roadmap *roadmap, Scene *scene, Search *search);
// The shortest path between two places, by way of the faces with islands that their ends share. There must be
// such a face, and the straight line must not be legal. If `points` is not NULL, appends the turns.
Status roadmap_path(Roadmap *roadmap, const Triangulation *tri, const EndArray ends[2], double *length,
                    PointArray *points);
void roadmap_free(const Host *host, Roadmap *roadmap);
size_t roadmap_bytes(const Roadmap *roadmap);

#endif
