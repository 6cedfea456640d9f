// Closed boxes with sides along the axes.
#ifndef GEODESIC_BOX_H
#define GEODESIC_BOX_H

#include "core/geometry/predicates.h"

typedef struct {
  Point min, max;
} Box;

typedef ARRAY(Box) BoxArray;

#define BOX_EMPTY ((Box){{INT64_MAX, INT64_MAX}, {INT64_MIN, INT64_MIN}})

static inline int64_t lesser(int64_t a, int64_t b) { return a < b ? a : b; }

static inline int64_t greater(int64_t a, int64_t b) { return a > b ? a : b; }

static inline Box box_at(Point p) { return (Box){p, p}; }

static inline Box box_union(Box a, Box b) {
  return (Box){{lesser(a.min.x, b.min.x), lesser(a.min.y, b.min.y)},
               {greater(a.max.x, b.max.x), greater(a.max.y, b.max.y)}};
}

static inline Box box_of(Point a, Point b) { return box_union(box_at(a), box_at(b)); }

static inline bool box_is_empty(Box box) { return box.min.x > box.max.x; }

static inline Box box_grown(Box box, int64_t margin) {
  ASSERT(!box_is_empty(box));
  return (Box){{box.min.x - margin, box.min.y - margin}, {box.max.x + margin, box.max.y + margin}};
}

static inline bool boxes_meet(Box a, Box b) {
  return (a.min.x <= b.max.x) & (b.min.x <= a.max.x) & (a.min.y <= b.max.y) & (b.min.y <= a.max.y);
}

// The corner that is farthest to the left of the direction.
static inline Point box_leftmost(Box box, Point direction) {
  return (Point){direction.y > 0 ? box.min.x : box.max.x, direction.x > 0 ? box.max.y : box.min.y};
}

// Whether some of the box is on or left of the line.
static inline bool box_reaches_left(Box box, Point origin, Point direction) {
  return cross(direction, point_minus(box_leftmost(box, direction), origin)) >= 0;
}

static inline bool box_meets_segment(Box box, Point a, Point b) {
  return boxes_meet(box, box_of(a, b)) && box_reaches_left(box, a, point_minus(b, a)) &&
         box_reaches_left(box, a, point_minus(a, b));
}

static inline Point box_centre(Box box) {
  return (Point){(box.min.x + box.max.x) / 2, (box.min.y + box.max.y) / 2};
}

#endif
