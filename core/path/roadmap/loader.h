// Reads a saved roadmap back, for a subdivision with the same walls.
//
// Checksums find damage. Besides, every index and value is held to its range, and every arc to the corners at
// its ends, so no bytes can make a search crash or hang. Only roadmap_check finds out bytes that were forged,
// checksums and all, to leave an arc out or to lead one through a wall: that takes as long as finding them.
#ifndef GEODESIC_LOADER_H
#define GEODESIC_LOADER_H

#include "core/base/progress.h"
#include "core/path/roadmap/saved.h"

// A zeroed one is at the start. It holds for one version of a subdivision.
typedef struct {
  Roadmap roadmap;
  WorkProgress progress;
  ChunkReader in;
  int64_t version, header[HEADER_SIZE]; // its arcs are those still to come
  uint64_t hash;                        // of the walls so far
  Point last_point;                     // as saved
  SavedState refusal;
  ARRAY(int64_t) run;
} RoadmapLoader;

// Leaves it zeroed.
void roadmap_loader_free(const Host *host, RoadmapLoader *loader);
// With SAVED_USABLE, the loader's roadmap is whole or too dense, and may be moved out. After an interrupt it
// can go on, with another reader and source too. After any other end it must be freed.
Status roadmap_load(RoadmapLoader *loader, Reader *reader, const ChunkSource *source, SavedState *state);

#endif
