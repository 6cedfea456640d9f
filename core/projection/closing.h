// Closes the pieces of a ring that crosses seams, so that each chart has whole rings.
//
//        +-----------+           The piece a-b ends on the square's outline. Each stretch of the outline that
//        |           |           is inside the ring gets a detour through the overhang. So no ring runs along
//     ---a-----------b---        a seam, and the closings of one ring never overlap.
//         \_________/  square
#ifndef GEODESIC_CLOSING_H
#define GEODESIC_CLOSING_H

#include "core/geometry/lonlat.h"
#include "core/projection/track.h"

// How far past a seam a ring is closed, and an open line goes on.
#define OVERHANG_USED 32
_Static_assert(OVERHANG_USED + STRIP_HALF_WIDTH + REACH < CHART_OVERHANG, "the charts keep apart");

// The track is that of a ring of `drawn`. Adds RUN_PIECE runs to `projected`.
Status close_ring_in_charts(const Track *track, const Shape *drawn, const Run *ring, bool has_arcs,
                            Shape *projected);

#endif
