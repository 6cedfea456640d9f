// What the last commit changed, for a subdivision that is derived from this one.
#ifndef GEODESIC_CHANGES_H
#define GEODESIC_CHANGES_H

#include "core/geometry/bsp_tree.h"

typedef ARRAY(SegmentEnds) SegmentEndsArray;
typedef ARRAY(Box) BoxArray;

typedef struct {
  bool is_whole; // it was a bulk build, and nothing is listed
  // Every wall that went, and every wall that came or has other rows over it now. One may be in both.
  SegmentEndsArray removed, added;
  BoxArray covered; // each point whose cover changed is in one of these, or within a step of a listed wall
} Changes;

#endif
