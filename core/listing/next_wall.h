// The way round a whole face of a sphere, from wall to wall across the seams.
#ifndef GEODESIC_NEXT_WALL_H
#define GEODESIC_NEXT_WALL_H

#include "core/subdivision/subdivision.h"

// Whether it is a wall that does not lie along a seam.
static inline bool is_inner_wall(const Triangulation *tri, Index h) {
  return map_is_wall(tri->map, h) &&
         !surface_is_seam(tri->surface, map_from(tri->map, h), map_to(tri->map, h));
}

// The inner wall that follows one, round the whole face on its left. It may start a little way along a seam,
// where rounding has laid a wall there.
Index next_inner_wall(const Triangulation *tri, Index h);

#endif
