// Builds the roadmap in slices, as small as the caller likes.
#ifndef GEODESIC_ROADMAP_BUILDER_H
#define GEODESIC_ROADMAP_BUILDER_H

#include "core/path/roadmap/landmarks.h"

// Each face goes through the stages before ROADMAP_BUILT, in this order.
typedef enum {
  ROADMAP_NEXT_FACE,
  ROADMAP_VERTICES,
  ROADMAP_ARCS,
  ROADMAP_MEASURE,
  ROADMAP_LANDMARKS,
  ROADMAP_DEAD_ENDS,
  ROADMAP_MEASURE_AGAIN,
  ROADMAP_BUILT,
  ROADMAP_TOO_DENSE // so many corners see each other that it would dwarf the map
} RoadmapStage;

// A zeroed one has not begun.
typedef struct {
  RoadmapStage stage;
  Index next_face;
  Index part;         // of a whole face, whose corners are being taken
  Index joined;       // how many of WholeFaces.joined have been tried for it
  Index cursor;       // the half-edge or the region's vertex that the stage takes next
  Index kept_arcs;    // while dead ends are dropped
  IndexArray corners; // of the region's vertices
  Sight sight;
  LandmarkBuilder landmarks;
  Reader *reader;
  Roadmap *roadmap;
} RoadmapBuilder;

// About how many steps of a search the build is worth.
uint64_t roadmap_cost(const Triangulation *tri);
// Goes on for about that many steps, or until it is finished. Every call has the same roadmap and reader, at
// the same version. An interrupt loses nothing; any other failure frees the roadmap, and starts again.
Status roadmap_build(RoadmapBuilder *builder, Roadmap *roadmap, Reader *reader, uint64_t steps);
// Leaves it zeroed.
void roadmap_builder_free(const Host *host, RoadmapBuilder *builder);

static inline bool roadmap_is_finished(const RoadmapBuilder *builder) {
  return builder->stage >= ROADMAP_BUILT;
}

#endif
