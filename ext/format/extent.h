// The bounding box of what is written: for a blob's header, or a picture's view.
#ifndef GEODESIC_EXTENT_H
#define GEODESIC_EXTENT_H

#include "core/geometry/grid.h"

typedef struct {
  Point low, high;
} Extent;

#define EXTENT_EMPTY ((Extent){{INT64_MAX, INT64_MAX}, {INT64_MIN, INT64_MIN}})

static inline bool extent_is_empty(Extent extent) { return extent.low.x > extent.high.x; }

static inline void extent_include(Extent *extent, Point point) {
  extent->low.x = point.x < extent->low.x ? point.x : extent->low.x;
  extent->low.y = point.y < extent->low.y ? point.y : extent->low.y;
  extent->high.x = point.x > extent->high.x ? point.x : extent->high.x;
  extent->high.y = point.y > extent->high.y ? point.y : extent->high.y;
}

#endif
