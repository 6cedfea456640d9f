// Snap rounding, kept up to date: after a change, only segments near it are welded and routed again.
//
// A routed segment stays within its cells, so it moves by less than 0.71 of a step. Its pieces meet other
// pieces only at their ends, and pass over no vertex.
#ifndef GEODESIC_NODING_H
#define GEODESIC_NODING_H

#include "core/noding/segments.h"

// Restores N1 to N4 for what was staged. Unless `in_bulk`, it lists the pieces that go and come in `removed`
// and `added`; a piece may be in both. Vertices that went cold are marked, and are among the `probes`.
Status noding_commit(Segments *segments, bool in_bulk);
// Frees what died, once the planar map no longer refers to it.
Status noding_end(Segments *segments);
Status noding_check(const Segments *segments, Faults *faults);

#endif
