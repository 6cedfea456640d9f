// Joins an open line to free ground that its flat end only touches, as at the head of a bay.
//
//     ---------+    .'          ---------+.    .'
//              |  .'                       `-.'        The two corners of the land are cut off. Each shore
//       strip  +:'  bay           strip        bay     starts at a side of the strip, and rejoins its course
//              |  `.                       ,-.         where the bay is so wide that no weld shuts it.
//     ---------+    `.          ---------+'   `.
//
// A *pinch* is a few vertices, joined by the edges of a strip's end and by edges no longer than a weld. Just
// four walls that part the ground leave it: two with a strip on their free side, and two shores with none.
// One shore starts within four steps of the other, and no closed row touches the pinch.
#ifndef GEODESIC_PINCH_H
#define GEODESIC_PINCH_H

#include "core/ground/faces.h"

// The course of a wall that parts the ground, once any pinch at either end is opened.
Status pinch_course(GroundFaces *faces, Index h, WallCourse *course);
// Queues the walls of any pinch that the half-edge may have made or ended at its origin.
Status pinch_queue(GroundFaces *faces, Index h, Extraction *extraction);

#endif
