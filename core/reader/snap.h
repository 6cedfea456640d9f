// The nearest point that is free. face_snaps.h has the nearest in each face. On a sphere a face is a whole
// one, and a point that has moved keeps A1.
#ifndef GEODESIC_SNAP_H
#define GEODESIC_SNAP_H

#include "core/reader/reader.h"

// Not found unless it is within `limit` steps.
Status reader_snap_within(Reader *reader, Point point, double limit, Snap *snap);

static inline Status reader_snap(Reader *reader, Point point, Snap *snap) {
  return reader_snap_within(reader, point, INFINITY, snap);
}

// ---- Its parts

// The point where it counts as being, with its id. Found if that is in the face or on its boundary; with a
// face of NONE, if it is free.
Status snap_in_place(Reader *reader, Point point, Index face, Snap *snap);

// The nearest of the walls that it has been offered. Of those equally near it keeps the least by coordinates,
// so the order of the offers does not matter.
typedef struct {
  Index wall;
  double distance; // in steps
  Point point;     // on the wall, rounded
} ClosestWall;

// Walls at exactly `limit` steps count, though their distances are rounded.
static inline ClosestWall closest_wall_within(double limit) {
  return (ClosestWall){NONE, limit * LENGTH_TIE, {0, 0}};
}

// `distance` is from wall_distance. Returns whether the wall is now the one kept.
bool closest_wall_offer(ClosestWall *closest, const PlanarMap *map, Index wall, Point from, double distance);
// Moves `from` to that wall, which bounds the face; with NONE, any free face. Found unless rounding leaves no
// such point within `limit` steps.
Status snap_to_wall(Reader *reader, Point from, const ClosestWall *closest, Index face, double limit,
                    Snap *snap);

#endif
