// A *wavelet* is a field's window as a function in floating point: the distance by way of its root, over the
// points that the window holds.
//
// Positions here are Vectors, taken from the centre of a sphere's chart. With a third coordinate, which is 1
// in the plane and the half-side on a sphere, a half-plane is one dot product on either surface.
#ifndef GEODESIC_WAVELET_H
#define GEODESIC_WAVELET_H

#include "core/field/field.h"

#define WAVELET_BOUNDS 4

// The plane, or one chart.
typedef struct {
  Surface surface;
  int number;
  Point centre;
} Chart;

typedef struct {
  Vector3 origin; // the root, in the chart's axes; of length 1 on a sphere
  double distance;
  Index root, owner;
  bool is_source;
  Line lines[3]; // the window is on their left
  // The same as half-planes. They are a hair too wide, so that rounding leaves no crack between two windows.
  Vector3 bounds[WAVELET_BOUNDS];
} Wavelet;

Chart chart_around(Surface surface, Point point);

static inline Vector chart_position(const Chart *chart, Point point) {
  return vector_of(point_minus(point, chart->centre));
}

static inline Point chart_rounded(const Chart *chart, Vector position) {
  return point_plus(chart->centre, (Point){llround(position.x), llround(position.y)});
}

static inline Vector3 chart_lifted(const Chart *chart, Vector position) {
  return (Vector3){position.x, position.y, is_sphere(chart->surface) ? (double)chart->surface.half_side : 1};
}

// `extent` bounds how far from the root it will be asked about.
Wavelet wavelet_of(const Field *field, const Chart *chart, const FieldWindow *window, double extent);
// False only if it holds no point inside the triangle. It is exact, because a window may run along a wall of
// its deltoid on the far side, before it comes round the wall's end.
bool wavelet_may_enter(const Wavelet *wavelet, const Point corners[3]);
// False only if it holds no point of the box.
bool wavelet_may_meet(const Wavelet *wavelet, const Chart *chart, Vector min, Vector max);

// Whether or not it holds the position.
static inline double wavelet_value(const Wavelet *wavelet, const Chart *chart, Vector position) {
  if (is_sphere(chart->surface))
    return wavelet->distance + arc_between(chart->surface, wavelet->origin, chart_lifted(chart, position));
  return wavelet->distance + vector_distance((Vector){wavelet->origin.x, wavelet->origin.y}, position);
}

#endif
