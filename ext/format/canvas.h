// Where a drawing's points go in its picture, and its runs as the data of SVG paths.
//
// Positions are whole numbers of units, 100 to a pixel, with y downward. Renderers keep coordinates in floats
// or fixed point, so the map's own would not survive.
#ifndef GEODESIC_CANVAS_H
#define GEODESIC_CANVAS_H

#include "ext/format/drawing.h"

#define UNITS_PER_PIXEL 100

typedef struct {
  const Host *host;
  sqlite3_str *svg;
  uint64_t work;
  int width, height;    // in pixels
  Point doubled_middle; // in grid steps
  double scale;
  Box window; // in grid steps; what lies beyond is left out
  int turns;  // on a sphere, runs are also drawn up to this many full turns to the east and west
} Canvas;

// A view must have a width and a height.
Canvas canvas_for(const Host *host, const Drawing *drawing, sqlite3_str *svg);

// In units, after so many turns.
Point canvas_position(const Canvas *canvas, Point point, int turn);
// Whether the run's box meets the window after so many turns; and after any number.
bool canvas_shows_at(const Canvas *canvas, const Shape *shape, Index run, int turn);
bool canvas_shows(const Canvas *canvas, const Shape *shape, Index run);
// Appends what is shown of the run.
Status canvas_put_run(Canvas *canvas, const Shape *shape, Index run);

#endif
