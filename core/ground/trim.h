// Trims a side of a convex polygon to the stretches of it that bound the blocked ground.
//
// Without open lines, that ground is the union of the walls' capsules. With them it is
//
//   CORE  or  (BAND and not STRIP)  or  (CLOSED and STRIP)
//
// where each name is the union of the polygons of one *layer*. The cores keep the walls that stand in a
// strip, and keep every grown wall at least a step from all walls. So each lies within one of their faces.
//
// Where sides lie on each other just one is kept: that of the earliest layer, and in it one that is no arc,
// and then that of the lowest row. So the stretches that are kept join up into closed rings, exactly.
#ifndef GEODESIC_TRIM_H
#define GEODESIC_TRIM_H

#include "core/ground/zone.h"
#include "core/reader/reader.h"

// Every point of a strip is within this of one of its sides.
#define STRIP_REACH (STRIP_HALF_WIDTH + 2)
#define REMEMBERED_WALLS 4

typedef enum {
  LAYER_BAND,   // the capsules of the walls
  LAYER_CORE,   // the same, for a disc of one step
  LAYER_CLOSED, // the capsules of the closed rows' segments
  LAYER_STRIP,  // the parts of the open lines' strips
  LAYER_COUNT
} Layer;

// A side of one of those polygons, which is on its left.
typedef struct {
  SegmentEnds ends;
  Layer layer;
  bool is_arc;
  int64_t id;
  Index source; // the closed segment or the strip's part; NONE for a wall, whose sides all differ
} Offset;

// A stretch of an offset, with its ends rounded to the grid. They differ, and the lesser is first.
typedef struct {
  SegmentEnds ends, offset;
  int64_t id;
} GrownWall;

typedef ARRAY(Interval) IntervalArray;

// Set the first four fields, and zero the rest.
typedef struct {
  Reader *walls;
  const Rows *rows; // NULL if they have no roles
  Disc band, core;

  ARRAY(GrownWall) found;
  // The walls that hid the last offsets, and so may hide the next. Forget them when the walls change.
  SegmentEnds remembered[REMEMBERED_WALLS];
  Index remembered_count;

  // Scratch.
  IndexArray path;
  IntervalArray pending, exposed, outside[LAYER_COUNT][2];
} Trimmer;

// Frees its arrays, and leaves it ready for use.
void trimmer_release(Trimmer *trimmer);
size_t trimmer_bytes(const Trimmer *trimmer);

// Adds to `found`. An offset of a wall must face free ground; the others may be anywhere.
Status trim_offset(Trimmer *trimmer, const Offset *offset);

// The parts that run over a segment of the rows.
static inline Bag parts_over(const Rows *rows, Index segment) {
  const Segment *s = &rows->segments->segments.at[segment];
  return s->flags & SEGMENT_WELD ? NONE : s->owners;
}

// The polygon of a part of a strip.
void strip_polygon(const Rows *rows, Index part, Convex *polygon);
// The lowest closed row that runs over a segment of the rows, if there is any.
bool closed_row_over(const Rows *rows, Index segment, int64_t *id);

#endif
