// A direction in 16 bits, which order directions as their angles do. They only ever narrow a search, with
// room for rounding, so no answer depends on one.
#ifndef GEODESIC_HEADING_H
#define GEODESIC_HEADING_H

#include "core/geometry/metric.h"

// Anticlockwise from +x, as the way round a diamond. Sums and differences wrap.
typedef uint16_t Heading;

#define HALF_HEADING 0x8000
#define HEADING_ERROR 2

// Requires a direction that is not zero.
static inline Heading heading_of(Point direction) {
  double x = (double)direction.x, y = (double)direction.y;
  double quarters = copysign(1 - x / (fabs(x) + fabs(y)), y);
  return (Heading)(int32_t)(quarters * (HALF_HEADING >> 1) + 2 * HALF_HEADING);
}

// From `first` anticlockwise, both ends included.
typedef struct {
  Heading first, width;
} HeadingRange;

#define ALL_HEADINGS ((HeadingRange){0, UINT16_MAX})

// Holds every direction from one anticlockwise to the other, which is at most half a turn on.
static inline HeadingRange headings_between(Heading right, Heading left) {
  return (HeadingRange){(Heading)(right - HEADING_ERROR), (Heading)(left - right + 2 * HEADING_ERROR)};
}

static inline bool heading_is_within(HeadingRange range, Heading heading) {
  return (Heading)(heading - range.first) <= range.width;
}

static inline bool headings_overlap(HeadingRange a, HeadingRange b) {
  return heading_is_within(a, b.first) || heading_is_within(b, a.first);
}

#endif
