// Random rows in degrees, under every option of a sphere, judged by what must hold of any rows.
#ifndef GEODESIC_TEST_DRAWN_ROWS_H
#define GEODESIC_TEST_DRAWN_ROWS_H

#include "test/core/support/script.h"

// After each commit the scene is sound, has the edges of one that is built afresh from the rows in the other
// order, and covers what the rings enclose in degrees.
bool judge_drawn_rows(Random *random, int commits);

// Courses of bricks right round the sphere, with `edges=lonlat`. Corners fall in the middle of the sides of
// the next course, and the last row is one large ring round a pole.
Script drawn_bricks_map(int courses, int bricks);

#endif
