// What a picture shows: a map, and figures on it. All is flat, so a sphere's arcs are already drawn in
// degrees.
#ifndef GEODESIC_DRAWING_H
#define GEODESIC_DRAWING_H

#include "core/geometry/box.h"
#include "core/scene.h"
#include "ext/format/text.h"
#include "ext/format/write.h"

// Where a run's colour is among the drawing's colours.
typedef struct {
  Index first, length;
} ColourSpan;

// A zeroed drawing is empty.
typedef struct {
  Output output; // the map's
  Shape walls;
  bool background_is_free;
  Shape ground; // the faces that differ from the background

  // A line of one point is a dot. On a sphere longitudes do not jump, so they may pass 180.
  Shape figures;
  ARRAY(ColourSpan) run_colours;
  ARRAY(char) colours;

  bool has_view;
  Box view;
} Drawing;

// Copies the map. It comes before any figure.
Status drawing_set_map(const Host *host, Drawing *drawing, Scene *scene, const Output *output);
// Copies the figure and its colour, which may be any bytes.
Status drawing_add(const Host *host, Drawing *drawing, const Shape *figure, Text colour);
// Widens the view to take in the points as they are written.
void drawing_add_to_view(Drawing *drawing, const Shape *shape);
void drawing_free(const Host *host, Drawing *drawing);

#endif
