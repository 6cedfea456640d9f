// The polygon seen from a point.
#ifndef GEODESIC_VIEW_H
#define GEODESIC_VIEW_H

#include "core/reader/reader.h"

// The directions from `right` anticlockwise to `left`, or all if those are the same. On a sphere they are in
// the eye's chart.
typedef struct {
  Point right, ahead, left;
} Sector;

// As scene_visibility, or with a sector as scene_field_of_view.
Status view_from(Reader *reader, Point point, double radius, const Sector *sector, Shape *view);

#endif
