// Which edges of the rows' subdivision are walls, under `dissolve` and the rows' roles.
//
//   the ground is free    the edge is a wall
//   on one side           always
//   on neither            if a line runs over it, or a ring that is not dissolved, of a row that is not open
//   on both               if a closed row runs over it; or as above, unless open rows make it give way
//
// On a sphere, rings that are marked as a cut dissolve where polygons lie on both sides. Nothing between the
// squares is kept, and the ground there is not free.
//
// So a weld is no wall unless it parts the ground. The walls are welded afresh, among themselves. Where a
// strip's end only touches free ground, pinch.h moves the shores apart.
#ifndef GEODESIC_ROLES_H
#define GEODESIC_ROLES_H

#include "core/ground/faces.h"

ExtractionRule roles_rule(GroundFaces *faces);

#endif
