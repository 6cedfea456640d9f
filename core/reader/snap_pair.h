// Moves two points into one free face: of the faces that both stand for (face_snaps.h), the one with the
// least total move. So a port beside a pond goes to the sea, if the other end is at sea. Limits are in steps.
#ifndef GEODESIC_SNAP_PAIR_H
#define GEODESIC_SNAP_PAIR_H

#include "core/reader/face_snaps.h"

// Two points, as they lie in one face.
typedef struct {
  double move; // of both together
  Point points[2];
} MovedPair;

// Whether `a` is to be preferred, for these two points as they were given. Equal moves go by coordinates, in
// a way that does not depend on which point is the first.
bool moved_pair_precedes(const Point given[2], const MovedPair *a, const MovedPair *b);

// Both are found, or neither is.
Status snap_pair(Reader *reader, Point from, Point to, double limit, Snap snaps[2]);
// Moves `from` as far as need be to share a face with `to`, and not at all if it is free and does already.
// The limit is for `to` alone.
Status snap_toward(Reader *reader, Point from, Point to, double limit, Snap *snap);

#endif
