// An end is one way in which a path can leave, or reach, a point. A point on a wall has one on each side.
#ifndef GEODESIC_END_H
#define GEODESIC_END_H

#include "core/geometry/grid.h"

typedef enum {
  END_INSIDE, // in the deltoid of side `at`
  END_ON_SIDE,
  END_CORNER, // at the corner of half-edge `at`, which is a wall's
  // A hair behind the wall `at`. The face is taken to bulge out to the point, by a flap that hinges on that
  // wall, so the point keeps its coordinates and no path can slip past another wall to it.
  END_FLAP
} EndKind;

typedef struct {
  Point point;
  EndKind kind;
  Index at, face; // on a sphere, the face stands for the whole one
} End;

typedef ARRAY(End) EndArray;

static inline bool end_is_on_leaf(const End *end) { return end->kind == END_CORNER || end->kind == END_FLAP; }

static inline bool ends_have_face(const EndArray *ends, Index face) {
  for (Index i = 0; i < ends->count; i++)
    if (ends->at[i].face == face)
      return true;
  return false;
}

#endif
