// Finds the borders that run along edges. The cell on each side says which spans of the edge it gives to
// which owner, and there is a border where the two disagree. So the cells need not agree for every owner's
// border to close.
#ifndef GEODESIC_SPANS_H
#define GEODESIC_SPANS_H

#include "core/field/border.h"
#include "core/geometry/surface.h"

// Where a span starts or ends.
typedef struct {
  Point point;
  Index edge;
  Index owner;   // from here on, by rising coordinates; NONE at the span's end
  bool is_right; // which side it speaks for
  bool descends; // whether y falls along the edge as x rises
} SpanEnd;

typedef ARRAY(SpanEnd) SpanEndArray;

typedef struct {
  Index number; // the same from both sides
  Point from, to;
} SpanEdge;

// The owner is on the left. The points are rounded from those of the edge, and go its way.
Status spans_add(const Host *host, SpanEndArray *ends, SpanEdge edge, Point from, Point to, Index owner);
// Appends the borders, and uses up the spans. Where a seam parts two owners, that is a border too.
Status spans_compare(const Host *host, Surface surface, SpanEndArray *ends, BorderArray *borders);

#endif
