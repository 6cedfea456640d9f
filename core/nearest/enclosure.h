// Bounds the distance to a set of points from below: by a rectangle along their main axis, and by a circle
// that has none of them inside. The circle keeps the bound tight for points that are all about equally far.
#ifndef GEODESIC_ENCLOSURE_H
#define GEODESIC_ENCLOSURE_H

#include "core/geometry/metric.h"

// Sums over some points, from which their shape follows. Begin it with `origin` at one of them, and the rest
// zeroed.
typedef struct {
  Vector origin;
  double count, x, y, xx, xy, yy, xr, yr; // r is the square of the length
} Moments;

void moments_add(Moments *moments, Vector point);
// The direction in which they spread the most, of length 1.
Vector moments_axis(const Moments *moments);
// The centre of the circle that fits them best, or else their mean.
Vector moments_centre(const Moments *moments);

typedef struct {
  Vector axis;
  double low[2], high[2]; // along the axis, and across it
  double power;           // the least |x|^2 - 2 x . centre
} Enclosure;

static inline Enclosure enclosure_empty(Vector axis) {
  return (Enclosure){axis, {INFINITY, INFINITY}, {-INFINITY, -INFINITY}, INFINITY};
}

// Every call on one enclosure has the same centre. Any will do, but that of moments_centre is best.
void enclosure_add(Enclosure *enclosure, Vector centre, Vector point);
// No point added is nearer, but for rounding in the last places of the coordinates.
double enclosure_distance(const Enclosure *enclosure, Vector centre, Vector from);

#endif
