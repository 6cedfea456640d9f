// One ring of a view, from the windows that end it. Only its corners are rounded.
#ifndef GEODESIC_VIEW_RING_H
#define GEODESIC_VIEW_RING_H

#include "core/geometry/shape.h"
#include "core/visibility/sight.h"

// A radius bounds the view by chords of this many to the full turn, within 0.008% of the circle.
#define CIRCLE_CHORDS 256

typedef struct {
  const Triangulation *tri;
  const Rows *rows;
  Point eye;
  double radius; // in steps
  // Anticlockwise, each starting where the last ends. A side is a wall, or beyond the radius; or it is NONE
  // where the cone ends at the eye's antipode.
  const Window *windows;
  Index count;
  bool is_whole; // they make a full turn, so the eye is not on the ring
} ViewRing;

// These append the ring, unless rounding leaves nothing of it.
Status add_plane_view_ring(const ViewRing *ring, Shape *view);
// Its points are those of the atlas, joined by arcs. More than a hemisphere is an empty shell and a hole.
Status add_sphere_view_ring(const ViewRing *ring, Shape *view);

#endif
