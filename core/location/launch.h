// Places the origins of a long run of rays among the outlines that the rays go on to use. Each cell of a grid
// remembers the outline of an earlier origin, so most searches stay in the same face and the same few bytes.
#ifndef GEODESIC_LAUNCH_H
#define GEODESIC_LAUNCH_H

#include "core/location/place.h"
#include "core/triangulation/outline.h"

typedef struct {
  Index outline, face; // NONE before the first origin
} Pad;

// A zeroed one is empty.
typedef struct {
  Outlines outlines;
  ARRAY(Pad) pads;
} Launcher;

// As place_find. `outline` is the one that the point is strictly inside, or NONE.
Status launcher_place(Launcher *launcher, Locator *locator, PlaceScratch *scratch, Point point, Place *place,
                      Index *outline);
// To be called when sides or hints change.
void launcher_free(const Host *host, Launcher *launcher);

static inline size_t launcher_bytes(const Launcher *launcher) {
  return outlines_bytes(&launcher->outlines) + ARRAY_BYTES(&launcher->pads);
}

#endif
