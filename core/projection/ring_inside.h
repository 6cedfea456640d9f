// Which side of a ring on a sphere is its inside. That is as it is drawn in degrees, by the even-odd rule. A
// ring that goes round the axis encloses the pole that it comes nearer to.
#ifndef GEODESIC_RING_INSIDE_H
#define GEODESIC_RING_INSIDE_H

#include "core/geometry/lonlat.h"

// Linear in the ring. The answer is in doubt where rounding or chords may move the ring past the place.
bool ring_encloses(const Shape *shape, const Run *ring, bool has_arcs, Point degrees);
// For a ring that goes round the axis.
bool ring_encloses_north_pole(const Shape *shape, const Run *ring, bool has_arcs);

#endif
