// Geometry on the grid, as it enters and leaves the core: lines and polygon rings over one array of points.
#ifndef GEODESIC_SHAPE_H
#define GEODESIC_SHAPE_H

#include "core/geometry/grid.h"

typedef enum {
  RUN_LINE,
  RUN_SHELL, // starts a polygon
  RUN_HOLE,  // a further ring of the polygon last started
  // These two are only within the core.
  RUN_CUT,  // a line along rings, where they are no wall if polygons lie on both sides
  RUN_PIECE // a further line of the part last started; a polygon's pieces must close up among themselves
} RunKind;

// A ring that comes in is closed whether or not it repeats its first point. One that goes out repeats it.
typedef struct {
  Index first, count;
  RunKind kind;
} Run;

// What a row does to the ground: as the map says, or it frees it, or it blocks it.
typedef enum { ROLE_WALL, ROLE_OPEN, ROLE_CLOSED } Role;

// A zeroed shape is empty.
typedef struct {
  PointArray points;
  ARRAY(Run) runs;
  Role role; // only of a row that comes in
} Shape;

static inline Status shape_begin_run(const Host *host, Shape *shape, RunKind kind) {
  return ARRAY_PUSH(host, &shape->runs, (Run){shape->points.count, 0, kind});
}

// Adds to the run last begun.
static inline Status shape_add_point(const Host *host, Shape *shape, Point point) {
  TRY(ARRAY_PUSH(host, &shape->points, point));
  shape->runs.at[shape->runs.count - 1].count++;
  return STATUS_OK;
}

Status shape_add_points(const Host *host, Shape *shape, const Point *points, Index count);
// Appends a run of another shape.
Status shape_copy_run(const Host *host, Shape *shape, const Shape *source, Index run);

// An open line stands for a strip of this many steps to either side. The strip is made of small polygons: a
// rectangle for each segment, with the segment's ends as vertices too, and a triangle outside each bend.
//
//        5 +-----------+ 4
//          |           |          The numbers give the order of the vertices.
//        0 a===========b 3        A triangle's first vertex is the bend.
//          |           |
//        1 +-----------+ 2
#define STRIP_HALF_WIDTH 8
#define STRIP_VERTICES 6

enum { STRIP_PART = 1, STRIP_STARTS_LINE = 2, STRIP_ENDS_LINE = 4 };

typedef struct {
  bool is_polygon;
  uint8_t role;  // a Role
  uint8_t strip; // the flags above, or 0
  bool is_cut;   // its role is then ROLE_OPEN, as of any line that is no wall
} PartKind;

static inline bool part_kinds_equal(PartKind a, PartKind b) {
  return a.is_polygon == b.is_polygon && a.role == b.role && a.strip == b.strip && a.is_cut == b.is_cut;
}

// Reads a shape part by part: a polygon with all its rings, a line, or a polygon of an open line's strip. Set
// only `shape`, which may be NULL.
typedef struct {
  const Shape *shape;
  Index run, end_run; // the part's runs; none in a strip
  Index step;         // within the run
  PartKind kind;

  // Within a strip.
  Index line_step, line_end; // the shape's points that are left
  Point offset;              // to the left side of the last rectangle; (0, 0) before the first
  Point ring[STRIP_VERTICES];
  Index ring_step, ring_count;
} PartReader;

// Moves on to the next part that has a segment.
bool part_reader_advance(PartReader *reader);

// Gives the part's next segment, leaving out those of no length.
static inline bool part_reader_segment(PartReader *reader, Point *a, Point *b) {
  for (; reader->run < reader->end_run; reader->run++, reader->step = 0) {
    const Run *run = &reader->shape->runs.at[reader->run];
    while (reader->step + (run->kind != RUN_SHELL && run->kind != RUN_HOLE) < run->count) {
      const Point *points = reader->shape->points.at + run->first;
      *a = points[reader->step++];
      *b = points[reader->step == run->count ? 0 : reader->step];
      if (a->x != b->x || a->y != b->y)
        return true;
    }
  }
  if (reader->ring_step == reader->ring_count)
    return false;
  *a = reader->ring[reader->ring_step++];
  *b = reader->ring[reader->ring_step % reader->ring_count];
  return true;
}

// Whether it has over LIMIT_EDGES segments, repeats included, so that no scene takes it. Accepts NULL.
bool shape_is_too_large(const Shape *shape);

static inline void shape_clear(Shape *shape) { shape->points.count = shape->runs.count = 0; }

static inline void shape_free(const Host *host, Shape *shape) {
  ARRAY_FREE(host, &shape->points);
  ARRAY_FREE(host, &shape->runs);
}

#endif
