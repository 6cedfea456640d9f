// Makes a view a valid polygon again, where rounding has made its boundary touch or cross itself.
#ifndef GEODESIC_REPAIR_H
#define GEODESIC_REPAIR_H

#include "core/geometry/shape.h"

// The rings are those of a view from the eye, with their corners rounded. Afterwards they are simple, and
// touch each other at most at vertices. Shadows and beams thinner than a step are gone, which may leave
// nothing. Rings that leave GRID_RANGE are left as they are.
Status view_repair(const Host *host, Point eye, Shape *view);

#endif
