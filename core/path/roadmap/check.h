// Recomputes P1 to P4.
#ifndef GEODESIC_ROADMAP_CHECK_H
#define GEODESIC_ROADMAP_CHECK_H

#include "core/path/roadmap/roadmap.h"

// It takes a view from every vertex.
Status roadmap_check(const Roadmap *roadmap, Reader *reader, Faults *faults);

#endif
