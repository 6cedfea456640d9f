// What a search over cones has found: the points that its paths turn at, and the best way to each corner.
#ifndef GEODESIC_ROOTS_H
#define GEODESIC_ROOTS_H

#include "core/triangulation/triangulation.h"

typedef struct {
  Point point;
  double distance; // in steps
  Index parent;    // NONE at the start
  Index corner;    // NONE at the start
} Root;

typedef struct {
  double distance;
  uint32_t stamp;       // the label is this search's only if this is too
  Index via;            // the root before it
  Index turned_from[2]; // of the roots as near within rounding, those that give the widest turn each way
} Label;

#endif
