// The ways in which a path can leave, or reach, a placed point.
#ifndef GEODESIC_ENDS_H
#define GEODESIC_ENDS_H

#include "core/layers.h"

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
  Index at, face;
} End;

typedef ARRAY(End) EndArray;

// One for each free side of the place.
Status ends_of_place(Scene *scene, const Place *place, EndArray *ends);
// Whether the straight line is a legal path. The first place must have a free side.
Status straight_is_legal(Scene *scene, const Place *from, const Place *to, bool *legal);
// Whether the places are one point, or on one wall with its ends.
bool places_share_wall(const PlanarMap *map, const Place *a, const Place *b);

static inline bool end_is_on_leaf(const End *end) { return end->kind == END_CORNER || end->kind == END_FLAP; }

static inline bool ends_have_face(const EndArray *ends, Index face) {
  for (Index i = 0; i < ends->count; i++)
    if (ends->at[i].face == face)
      return true;
  return false;
}

#endif
