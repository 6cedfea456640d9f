// Shares a triangle of free ground out among the owners of the wavelets that enter it.
#ifndef GEODESIC_CELLS_H
#define GEODESIC_CELLS_H

#include "core/field/curves.h"
#include "core/field/envelope.h"
#include "core/field/spans.h"

// A point of a cell's outline, and what is nearest from there to the next.
typedef struct {
  Vector position;
  Index wavelet;       // or NONE
  bool is_on_triangle; // the outline runs along one of the triangle's edges
} CellPoint;

// Where the owner changes along an outline.
typedef struct {
  Point point;
  const Wavelet *before, *after; // or NULL
  bool is_on_triangle;
} CellCrossing;

// Set `envelope` as it asks, and the next two, and zero the rest. The arrays of results grow with each call.
typedef struct {
  Envelope envelope;
  Counters *counters;
  uint64_t *last_cells; // by root, and zeroed at first: the last cell that had it on its outline
  uint64_t cells;       // so far
  IndexArray chosen;    // a stack of lists of wavelets

  SpanEndArray spans;
  CurvePieceArray curves;
  BorderArray borders; // the short ones, where several curves meet

  // Scratch.
  ARRAY(CellPoint) outlines; // a stack
  ARRAY(CellCrossing) crossings;
  Vector triangle[3];
} CellCutter;

// The edges go anticlockwise. The wavelets are those of `chosen` from `first_chosen` on.
Status cells_share_triangle(CellCutter *cutter, const SpanEdge edges[3], Index first_chosen);
void cells_free(CellCutter *cutter);

#endif
