// A search of a tree for the items near a segment, or near a point.
#ifndef GEODESIC_NEAR_SEARCH_H
#define GEODESIC_NEAR_SEARCH_H

#include "core/geometry/box.h"

// It holds all that the search writes, so many may search one tree at once.
typedef struct {
  const Host *host; // for `found`
  IndexArray *found;
  Point from, to;
  int64_t margin;
  Box reach; // the segment's box, grown by the margin
  uint64_t steps;
} NearSearch;

// Empties `found`.
static inline NearSearch near_search(const Host *host, Point from, Point to, int64_t margin,
                                     IndexArray *found) {
  found->count = 0;
  return (NearSearch){host, found, from, to, margin, box_grown(box_of(from, to), margin), 0};
}

// For the items that meet a box. Its segment has no length, so that only its reach counts.
static inline NearSearch box_search(const Host *host, Box box, IndexArray *found) {
  found->count = 0;
  return (NearSearch){host, found, box.min, box.min, 0, box, 0};
}

// Whether the box, grown by the margin, meets the segment.
static inline bool near_search_meets(const NearSearch *search, Box box) {
  if (!boxes_meet(box, search->reach))
    return false;
  Point direction = point_minus(search->to, search->from);
  box = box_grown(box, search->margin);
  return box_reaches_left(box, search->from, direction) &&
         box_reaches_left(box, search->from, point_negated(direction));
}

#endif
