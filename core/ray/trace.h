// All that a ray passes through.
#ifndef GEODESIC_TRACE_H
#define GEODESIC_TRACE_H

#include "core/reader/reader.h"

// As in scene.h.
Status ray_trace(Reader *reader, Point origin, Point direction, double max, ContactArray *contacts);

#endif
