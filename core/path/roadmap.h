// A cache for long runs of paths among islands: every segment that a taut path can take from one corner to
// another, and the distances from each corner to some landmarks, which bound what is left of a path from
// below.
#ifndef GEODESIC_ROADMAP_H
#define GEODESIC_ROADMAP_H

#include "core/path/search.h"
#include "core/path/survey.h"

// Landmarks come in groups of neighbours. A path consults two groups: one past each of its ends.
#define GROUP_SIZE 16
#define MOST_GROUPS 16
#define MOST_BEARING INT16_MAX
// Marks a stop's `before` as no stop, but a sighting from the start.
#define SIGHTED 0x80000000U
// An arc's `onward` when it is too large to hold, or not known.
#define UNCOUNTED UINT16_MAX

// A corner where a path can turn.
typedef struct {
  Point point;
  // What the search in progress knows, if `stamp` is its own.
  double distance;
  double estimate; // of the rest; negative until it is needed
  uint32_t stamp;
  Index before;
  Index to_goal;         // the shortest sighting from the goal, or NONE
  uint16_t turn, onward; // as in the arc that it came by
  Index arcs[3];         // the first of those that leave turning right, the first turning left, and the end
} Stop;

// Those that leave a stop by one Turn are in order, the sharpest first.
typedef struct {
  Index to;        // four times a stop, plus the Turn there
  int16_t length;  // as a bearing
  uint16_t onward; // how many of that stop's arcs, by that Turn, keep the path taut
} Arc;

// Distances in the region's unit, rounded down, and cut off at MOST_BEARING.
typedef struct {
  int16_t to[GROUP_SIZE];
} Bearings;

// The roadmap's part in one face.
typedef struct {
  Index first, count; // its stops
  Index groups;
  double unit;        // in steps
  Bearings *bearings; // by group and then by stop; within `block`, and so that none spans two cache lines
  void *block;
} Region;

// A zeroed roadmap is not built.
typedef struct {
  bool is_built;
  ARRAY(Region) regions;
  IndexArray region_at; // by face
  ARRAY(Stop) stops;
  Corners corners;
  ARRAY(Arc) arcs;
  Survey surveys[2]; // from the start and from the goal
  Heap queue;
  ARRAY(HeapEntry) due, put_off; // arcs yet to be taken: a bound on any path by it, the stop before, the arc
  uint32_t stamp;
} Roadmap;

// About how many steps of a search the build is worth.
uint64_t roadmap_cost(const Triangulation *tri);
// Covers the free faces that have islands. On failure the roadmap is not built, nor is it if so many corners
// see each other that it would dwarf the map.
Status roadmap_build(Roadmap *roadmap, Scene *scene, Sight *scratch);
// The shortest path within a face with islands, where both places have ends. The straight line must not be
// legal. If `points` is not NULL, it gets the turns.
Status roadmap_path(Roadmap *roadmap, const Triangulation *tri, Index face, const EndArray ends[2],
                    double *length, PointArray *points);
void roadmap_free(const Host *host, Roadmap *roadmap);
size_t roadmap_bytes(const Roadmap *roadmap);

#endif
