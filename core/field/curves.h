// The borders that run through open ground. One between two roots is a hyperbola, and one between a root and
// what is not reached is a circle. They come in pieces, cell by cell, and are joined so that the cells leave
// few traces.
#ifndef GEODESIC_CURVES_H
#define GEODESIC_CURVES_H

#include "core/field/border.h"
#include "core/field/field.h"
#include "core/visibility/view_ring.h" // for CIRCLE_CHORDS

typedef struct {
  Point from, to;     // less than half a turn apart on a circle
  Index left, right;  // roots; the left is the lesser, and the right is NONE for a circle
  bool ends_triangle; // a chord that went past `to` might cross a wall
  bool is_grazed;     // a vertex of its triangle may lie between the circle and a chord
} CurvePiece;

typedef ARRAY(CurvePiece) CurvePieceArray;

// Appends the borders, and uses up the pieces.
Status curves_draw(const Field *field, double limit, CurvePieceArray *pieces, BorderArray *borders);

#endif
