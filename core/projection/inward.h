// From a row in degrees to its walls in the atlas.
//
// Each line or polygon stays one part, with a RUN_PIECE for each stretch between two seams. After them comes
// one RUN_CUT part, of the rings' edges along a meridian where files cut their polygons.
#ifndef GEODESIC_INWARD_H
#define GEODESIC_INWARD_H

#include "core/geometry/lonlat.h"

// A vertex that lies on a segment as that is drawn. The segment's chords start afresh there.
typedef struct {
  Index segment; // the shape's point that it leaves
  Point vertex;  // with a longitude that is within the drawn segment's
} Junction;

// In the order in which the shape passes them.
typedef ARRAY(Junction) JunctionArray;

// Empties `projected` first. With `has_arcs`, no segment may join antipodes.
Status project_inward(const Host *host, Surface surface, bool has_arcs, const Shape *drawn,
                      const JunctionArray *junctions, Shape *projected);

#endif
