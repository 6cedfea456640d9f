// A sphere's rows as they were given, in degrees. They are kept because a row's walls depend on the
// vertices of other rows, so an edit may have to project those again.
//
// J1. A row's blocks hold its segments in order, each once, and are all in the tree once that is built.
// J2. Only a block that is marked so has a junction, once the moved vertices have been looked at.
// J3. A row that is not due has the walls that projecting it now would give.
#ifndef GEODESIC_DRAWN_ROWS_H
#define GEODESIC_DRAWN_ROWS_H

#include "core/base/copier.h"
#include "core/geometry/box_tree.h"
#include "core/geometry/lonlat.h"
#include "core/geometry/records.h"

#define BLOCK_SEGMENTS 16

// Segments in a row, named by the points that they leave. A line's last point has one of no length, so every
// vertex starts a segment.
typedef struct {
  Box box; // around them, as drawn_segment_box gives each
  Index row, first, count;
  bool may_have_junctions;
} DrawnBlock;

// Where a segment ends in the atlas, if it is one chord within a chart. Zeroed, it says nothing: that point
// is between the squares.
typedef struct {
  int32_t x, y;
} KnownEnd;

_Static_assert(3 * (MOST_HALF_SIDE + CHART_OVERHANG) <= INT32_MAX, "the atlas fits");

typedef struct {
  int64_t id;
  Shape shape; // empty only while the row is due to go
  IndexArray blocks;
  KnownEnd *ends; // by segment, so that an edit of a large row projects only what changed; else NULL
  Index next_spare;
  bool is_due;
} DrawnRow;

typedef struct {
  const Host *host;
  Surface surface;
  bool has_arcs;
  bool needs_junctions; // with arcs, not until some vertex has been moved off a seam
  POOL(DrawnRow) rows;
  IndexSet row_set;
  POOL(DrawnBlock) blocks;
  BoxForest forest;
  Index tree;
  bool has_tree;
  size_t row_bytes; // in the rows' own arrays

  IndexArray due;   // rows to project
  PointArray moved; // vertices that came or went since the tree was built, and are not yet looked at
} DrawnRows;

// It holds its own address, so it may not move.
void drawn_rows_init(DrawnRows *drawn, const Host *host, Surface surface, bool has_arcs);
void drawn_rows_free(DrawnRows *drawn);
// Into empty rows, which keep their host.
void drawn_rows_copy(DrawnRows *copy, const DrawnRows *drawn, Copier *copier);
size_t drawn_rows_bytes(const DrawnRows *drawn);

// Copies the shape, or with NULL empties the row. If that is a change the row is due.
Status drawn_rows_set(DrawnRows *drawn, int64_t id, const Shape *shape);
bool drawn_rows_match(const DrawnRows *drawn, int64_t id, const Shape *shape);
// Adds those of the rows that are not empty.
Status drawn_rows_ids(const DrawnRows *drawn, IdArray *ids);
Status drawn_rows_make_due(DrawnRows *drawn, Index row);
// Says that a due row has been projected. An empty one is released.
void drawn_rows_settle(DrawnRows *drawn, Index row);
// Builds the tree, unless it is there. From then on it follows each change.
Status drawn_rows_index(DrawnRows *drawn);
// Fills `segments` with the block's own, as they are drawn.
void drawn_block_read(const DrawnRows *drawn, const DrawnBlock *block, DrawnSegment segments[BLOCK_SEGMENTS]);

// Around a segment or its arc, as segment_within_turn places it.
Box drawn_segment_box(const DrawnRows *drawn, DrawnSegment segment);

// Moved by whole turns, so that its western end is from -180 up to 180.
static inline DrawnSegment segment_within_turn(DrawnSegment segment) {
  int64_t west = lesser(segment.from.x, segment.to.x);
  if (west >= -HALF_TURN_STEPS && west < HALF_TURN_STEPS)
    return segment;
  int64_t shift = longitude_eastward(west + HALF_TURN_STEPS) - HALF_TURN_STEPS - west;
  return (DrawnSegment){{segment.from.x + shift, segment.from.y}, {segment.to.x + shift, segment.to.y}};
}

#endif
