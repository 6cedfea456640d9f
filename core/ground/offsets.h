// Lists the sides of the polygons that make up the blocked ground, and has each one trimmed.
//
// Of a wall's capsule, only what faces free ground is listed: the side beside each half-edge, and the arc
// around its origin if the corner there is reflex. The rest is in other capsules, or in ground that is
// blocked anyway.
//
//          . - - - - - - - - - - - -
//        .      the side
//   the .    +======================
//   arc :    |
//       :    |        land
//
// On a sphere no two capsules have quite the same disc, so all their sides are listed, and the squares' too.
#ifndef GEODESIC_OFFSETS_H
#define GEODESIC_OFFSETS_H

#include "core/ground/trim.h"

// The sources of offsets are numbered: the walls, with roles the rows' segments and then their parts, and on
// a sphere the squares' sides.
Index offsets_source_count(const Trimmer *trimmer);

// The squares' sides, each with its square on the right.
static inline Index outline_count(Surface surface) { return is_sphere(surface) ? CHARTS * SQUARE_SIDES : 0; }

SegmentEnds outline_side(Surface surface, Index number);

// Each has a source as its key, and the number of a zone that is near it.
typedef ARRAY(Keyed) NearSourceArray;

// Adds all the sources that may have an offset in the zone with that number. Some may come more than once.
Status offsets_find_sources(Trimmer *trimmer, const Zone *zones, Index number, NearSourceArray *sources);

// The zones that are near one source.
typedef struct {
  const Zone *zones;
  const Keyed *near;
  Index count;
} ZoneChoice;

// Trims those of the source's offsets that meet any of the zones, or with NULL all of them.
Status offsets_trim(Trimmer *trimmer, Index source, const ZoneChoice *zones);

#endif
