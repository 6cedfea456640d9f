// Where a query point is taken to be: at a vertex within REACH, else on a wall within REACH, else in a face.
// Of several, the nearest; of those equally near, the least by coordinates.
#ifndef GEODESIC_PLACE_H
#define GEODESIC_PLACE_H

#include "core/location/locator.h"

typedef struct {
  PlaceKind kind;
  Point point;  // as given, or the vertex
  Index edge;   // a half-edge of the wall with the point on it or to its left, or one that leaves the vertex
  Index side;   // except at a vertex: one of a deltoid that holds the point,
  bool on_side; // and whether the point lies on that very side
  Index face;   // for PLACE_FACE, if it was asked for
} Place;

typedef struct {
  IndexArray nearby, path;
} PlaceScratch;

Status place_find(Locator *locator, PlaceScratch *scratch, Point point, bool with_face, Place *place);

#endif
