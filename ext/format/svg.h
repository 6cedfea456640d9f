// Draws a map, with figures on it, as SVG.
#ifndef GEODESIC_SVG_H
#define GEODESIC_SVG_H

#include "core/scene.h"
#include "ext/base/sqlite.h"
#include "ext/format/text.h"

// Where a run's colour is among the drawing's colours.
typedef struct {
  Index first, length;
} ColourSpan;

// A zeroed drawing is empty. The caller fills the first three fields from a scene's listings.
typedef struct {
  EdgeRecordArray walls;
  FaceRecordArray faces;
  Shape face_rings;

  Shape figures; // a line of one point is a dot
  ARRAY(ColourSpan) run_colours;
  ARRAY(char) colours;
} Drawing;

// Copies the figure and its colour, which may be any bytes.
Status drawing_add(const Host *host, Drawing *drawing, const Shape *figure, Text colour);
void drawing_free(const Host *host, Drawing *drawing);

// One of a few colours that are easy to tell apart. Consecutive numbers give different ones.
Text svg_palette_colour(int64_t number);

// Appends the document. A failure to append stays in the builder.
Status svg_write(const Host *host, const Drawing *drawing, sqlite3_str *svg);

#endif
