// The narrow places of the free ground. A gap is a straight line from a reflex corner to another wall, which
// touches nothing between, and which no small move of either end along its walls would shorten:
//
//     ###\               |         The line makes 90 degrees or more with the walls
//     ####c . . . . . .  f         at both its ends. So it ends at the foot of a
//     ###/               |         perpendicular, or at a corner that faces it in turn.
//
// Wherever two walls come closest without meeting there is one, and a ragged shore alone makes few.
#ifndef GEODESIC_GAPS_H
#define GEODESIC_GAPS_H

#include "core/reader/reader.h"

// As scene_gaps. It takes O(log n) for each cone of sight from a corner, and looks only where the corner
// faces.
Status list_gaps(Reader *reader, double width, GapRecordArray *gaps);

#endif
