// Chooses a region's landmarks, and finds each vertex's distances to them.
#ifndef GEODESIC_LANDMARKS_H
#define GEODESIC_LANDMARKS_H

#include "core/base/sort.h"
#include "core/path/roadmap/labels.h"
#include "core/reader/reader.h"

#define MOST_LANDMARKS (MOST_GROUPS * GROUP_SIZE)

typedef struct {
  Point point;
  Index vertex; // in the region; NONE out at sea
  bool is_chosen;
} Landmark;

typedef enum {
  LANDMARKS_FROM_MIDDLE,   // a search, to find the outskirts
  LANDMARKS_FROM_FARTHEST, // a search, to find the diameter
  LANDMARKS_FROM_EACH,     // a search for each landmark
  LANDMARKS_GROUPING,
  LANDMARKS_DONE
} LandmarkStage;

// A zeroed one may begin. It numbers the region's vertices from zero.
typedef struct {
  Reader *reader;
  const Roadmap *roadmap;
  Region *region;
  const Index *corners; // by vertex
  Box box;
  bool has_walls; // some vertex is not on a seam

  LandmarkStage stage;
  Index next; // the landmark to search from, or the vertex to group
  Landmark source;
  bool is_searching;   // from `source`
  uint64_t arcs_taken; // by its searches so far
  GraphLabels labels;
  Sight sight;
  ARRAY(Landmark) landmarks;
  ARRAY(double) remoteness; // by vertex: the distance to the nearest landmark so far
  ARRAY(Keyed) order;       // of the landmarks, by heading
} LandmarkBuilder;

// How many groups of landmarks a region of that many vertices has at most.
Index landmarks_groups(Index vertices);
// For the roadmap's last region, whose arcs must include those that reach a vertex where they cannot turn.
Status landmarks_begin(LandmarkBuilder *builder, Reader *reader, Roadmap *roadmap, const Index *corners);
// Does a little more, and counts its steps. An interrupt loses nothing; after another failure, free it.
// At LANDMARKS_DONE the region has its groups, its unit and its distances.
Status landmarks_advance(LandmarkBuilder *builder);
// Leaves it zeroed.
void landmarks_free(const Host *host, LandmarkBuilder *builder);

#endif
