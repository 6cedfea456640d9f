// Draws arcs of great circles as lines that are straight in degrees, for a map with `edges=lonlat`.
//
// Points are longitude and latitude on DEGREE_GRID, with the longitude from -180 to 180. An arc is the
// shorter one between its ends. It is drawn through the same points in either direction, so neighbours share
// their border.
#ifndef GEODESIC_DRAW_LINE_H
#define GEODESIC_DRAW_LINE_H

#include "core/geometry/lonlat.h"

// Appends lines that follow the arcs between two or more points, to within 10 m on the Earth. A new line
// begins wherever they jump between 180 and -180. At a pole they run along its latitude.
Status draw_line(const Host *host, const Point *points, Index count, Shape *lines);

// Where an end has more than one longitude, at 180 or at a pole, gives it the one nearest to the other end's.
void align_longitudes(Point *a, Point *b);

static inline bool is_at_pole(Point degrees) { return degrees.y == POLE_STEPS || degrees.y == -POLE_STEPS; }

static inline bool is_at_180(Point degrees) {
  return degrees.x == HALF_TURN_STEPS || degrees.x == -HALF_TURN_STEPS;
}

#endif
