// Decides whether the line from a corner to a vertex, or to a wall, is a gap as gaps.h defines one.
#ifndef GEODESIC_FACING_H
#define GEODESIC_FACING_H

#include "core/reader/reader.h"
#include "core/visibility/sight.h"

// In steps: how far rounding at a seam may take a wall from the arc between its ends.
#define GAP_ROUNDING 1.0

typedef struct {
  Reader *reader;
  double width;         // the most, in steps
  GapRecordArray *gaps; // on a sphere in degrees, since those decide their order
  Index corner;
  Point point;
  Wedge wedge; // not set on a seam
} GapSource;

static inline Point turned_left(Point direction) { return (Point){-direction.y, direction.x}; }

// Moves on to a wall's corner, and says whether gaps may start there.
Status gap_source_move(GapSource *source, Index corner, bool *has_gaps);
// Each adds the gap, if it is one. A gap between two reflex corners is left to the lesser.
Status gap_try_vertex(const GapSource *source, Index vertex);
// Its ends are not tried.
Status gap_try_wall(const GapSource *source, Index wall);

#endif
