// Turns rings in the plane, which may cross and touch, into valid polygons. The rings are snap-rounded as a
// map of their own, and that map's faces take their place.
#ifndef GEODESIC_POLYGONS_H
#define GEODESIC_POLYGONS_H

#include "core/geometry/shape.h"

// These take closed rings, and replace `polygons`. Rings that come out are simple, and touch at most at
// vertices.

// What an odd number of the rings enclose. They must be one shell and then holes.
Status valid_polygons(const Host *host, const Shape *rings, Shape *polygons);
// All that any ring encloses, as shells.
Status valid_outline(const Host *host, const Shape *rings, Shape *polygons);

#endif
