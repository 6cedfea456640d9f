// Where a query point is taken to be: at a vertex within REACH, else on a wall within REACH, else in a face.
// Of several, the nearest; of those equally near, the least by coordinates.
#ifndef GEODESIC_PLACE_H
#define GEODESIC_PLACE_H

#include "core/geometry/records.h"
#include "core/triangulation/triangulation.h"

typedef struct {
  PlaceKind kind;
  Point point;  // as given, or the vertex
  Index edge;   // a half-edge of the wall with the point on it or to its left, or one that leaves the vertex
  Index side;   // except at a vertex: one of a deltoid that holds the point,
  bool on_side; // and whether the point lies on that very side
  Index face;   // for PLACE_FACE
} Place;

typedef struct {
  IndexArray nearby, path;
} PlaceScratch;

static inline Place place_in_face(Point point, Index side, Index face) {
  return (Place){PLACE_FACE, point, NONE, side, false, face};
}

// Given a place in the face and deltoid that hold its point, puts it on the wall or vertex that it counts as
// on.
Status place_settle(const Triangulation *tri, PlaceScratch *scratch, Place *place);
// Whether the places are one point, or on one wall with its ends.
bool places_share_wall(const PlanarMap *map, const Place *a, const Place *b);

#endif
