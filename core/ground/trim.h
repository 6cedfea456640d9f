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
//
// On a sphere each chart is trimmed for itself. All beyond its square is blocked, so the rings close along
// the outline.
#ifndef GEODESIC_TRIM_H
#define GEODESIC_TRIM_H

#include "core/ground/sphere_capsule.h"
#include "core/ground/zone.h"
#include "core/reader/reader.h"

// Every point of a strip is within this of one of its sides.
#define STRIP_REACH (STRIP_HALF_WIDTH + 2)
#define REMEMBERED_WALLS 4

typedef enum {
  LAYER_BEYOND, // what is outside a chart's square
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
  // These tell equal sides apart. In the plane a wall's sides are listed once each, and have no source.
  Index source; // the wall, the closed segment or the strip's part; or NONE
  Index piece;  // of the source, on a sphere
} Offset;

// A stretch of an offset, with its ends rounded to the grid. They differ, and the lesser is first.
typedef struct {
  SegmentEnds ends, offset;
  int64_t id;
} GrownWall;

typedef ARRAY(Interval) IntervalArray;

// The disc of a layer. On a sphere only the reach of the first is used.
typedef struct {
  Disc flat;
  SphereDisc on_sphere;
} LayerDisc;

typedef union {
  SegmentEnds wall;
  SweptArc piece; // on a sphere
} RememberedWall;

typedef struct {
  Surface surface;
  Reader *walls;
  const Rows *rows; // NULL if they have no roles
  LayerDisc band, core;

  ARRAY(GrownWall) found;
  // The walls that hid the last offsets, and so may hide the next. Forget them when the walls change.
  RememberedWall remembered[REMEMBERED_WALLS];
  Index remembered_count;

  // Scratch.
  CapsuleCache capsules;
  IndexArray path;
  IntervalArray pending, exposed, outside[LAYER_COUNT][2];
} Trimmer;

// The clearance is in steps.
void trimmer_init(Trimmer *trimmer, Surface surface, Reader *walls, const Rows *rows, double clearance);
// Frees its arrays, and leaves it ready for use.
void trimmer_release(Trimmer *trimmer);
size_t trimmer_bytes(const Trimmer *trimmer);

// Adds to `found`. An offset with no source must face free ground; the others may be anywhere.
Status trim_offset(Trimmer *trimmer, const Offset *offset);
// Adds the stretches of a square's side that have free ground inside. The square is on its right.
Status trim_outline(Trimmer *trimmer, SegmentEnds side);

static inline const LayerDisc *disc_of(const Trimmer *trimmer, Layer layer) {
  return layer == LAYER_CORE ? &trimmer->core : &trimmer->band;
}

// Whether an edge of the walls has a capsule.
static inline bool is_grown(const Subdivision *walls, Index h) {
  const PlanarMap *map = &walls->map;
  return map_is_wall(map, h) &&
         (!surface_is_seam(subdivision_surface(walls), map_from(map, h), map_to(map, h)) ||
          edge_has_row(map, &walls->rows, h));
}

// The parts that run over a segment of the rows.
static inline Bag parts_over(const Rows *rows, Index segment) {
  const Segment *s = &rows->segments->segments.at[segment];
  return s->flags & SEGMENT_WELD ? NONE : s->owners;
}

// The polygon of a part of a strip.
void strip_polygon(const Rows *rows, Index part, Convex *polygon);
// The lowest closed row that runs over a segment of the rows, if there is any. What closes a ring beyond a
// square does not count.
bool closed_row_over(const Rows *rows, Index segment, int64_t *id);

#endif
