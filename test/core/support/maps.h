// Large maps, as scripts of rows on the default grid: families that defeat simple methods, and real ones.
#ifndef GEODESIC_TEST_MAPS_H
#define GEODESIC_TEST_MAPS_H

#include "test/core/support/script.h"

// The map's units, in steps of the default grid.
Point point_in_units(double x, double y);
// A step that stages one straight wall. Free its shape, or give it to a script.
Step wall_row(int64_t id, Point from, Point to);

// Each has about `edges` edges.

// A zigzag corridor. The path from (0.5, 1.5) to the far end turns at every tooth.
Script snake_map(int edges);
// Two arcs that bulge at each other, so that the line y = 0 passes every vertex.
Script lens_map(int edges);
// A convex polygon of radius 1e6 about the origin.
Script disc_map(int edges);
// Long staggered diagonals, whose boxes all overlap and whose ends are far from the middle.
Script slats_map(int edges);
// Triangles 10 units apart, in a square from the origin.
Script islands_map(int edges);
// Squares of side 3, every 10 units up the y axis.
Script houses_map(int edges);
// A room 10 units high, whose floor along the x axis is one straight line of edges of length 1.
Script floor_map(int edges);

// Squares of side 7, every 10 units in a square from the origin, each moved up and right by at most `shift`.
Script blocks_map(int across, double shift);

// Adds the rings or lines of well-known text to a shape. It trusts the text.
void read_wkt(const char *text, Shape *shape);
// Reads FOLDER/NAME.tsv.gz, whose lines are an id, a tab and well-known text. Free the script in any case.
bool read_map(const char *folder, const char *name, FreeMode mode, Script *script);

// Stages all the rows of a script and commits.
Status stage_and_commit(Scene *scene, const Script *script);

#endif
