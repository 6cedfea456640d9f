// Draws a map, with figures on it, as SVG.
#ifndef GEODESIC_SVG_H
#define GEODESIC_SVG_H

#include "ext/format/drawing.h"

// One of a few colours that are easy to tell apart. Consecutive numbers give different ones.
Text svg_palette_colour(int64_t number);

// Appends the document. A view must have a width and a height. A failure to append stays in the builder.
Status svg_write(const Host *host, const Drawing *drawing, sqlite3_str *svg);

#endif
