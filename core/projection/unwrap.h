// A line or ring as a row would mean it, laid flat for a picture.
#ifndef GEODESIC_UNWRAP_H
#define GEODESIC_UNWRAP_H

#include "core/geometry/shape.h"

// Appends the run with its jumps at 180 undone, and its middle between -180 and 180. With `has_arcs` it gets
// points enough to follow them. A ring that goes round the axis is closed by way of its pole.
Status unwrap_run(const Host *host, bool has_arcs, const Shape *shape, Index run, Shape *flat);

#endif
