// How the charts of a sphere are glued, in a subdivision that holds nothing between the squares.
//
// Each square's outline is a ring of edges, which belong to no row. The two sides of a seam may have
// different vertices, since each is rounded for itself. So a seam is cut into *stretches* at the vertices of
// both.
//
//     ---+-----------+---     one side
//        |  0  |  1  |        stretches
//     ---+-----+-----+---     the other
//
// E1. A chart's stretches go once anticlockwise round its square, from the lower left corner. A stretch's
//     twin is the same part of the seam, seen from the other side.
// E2. A stretch is a *portal*, which queries pass, unless a row's wall runs along it, or the ground is free
//     on just one side. Rounding may cause either, for a step or two beside a wall that crosses.
#ifndef GEODESIC_SEAMS_H
#define GEODESIC_SEAMS_H

#include "core/location/end.h"
#include "core/noding/rows.h"
#include "core/triangulation/walk.h"

typedef struct {
  Point from;
  Index edge; // the half-edge that it is on, which has the square on its left
  Index twin, next, previous;
  bool is_portal;
} SeamStretch;

// A zeroed one is empty.
struct Seams {
  ARRAY(SeamStretch) stretches;
  Index first[CHARTS + 1]; // of each chart
};

Status seams_glue(Seams *seams, const PlanarMap *map, const Rows *rows);
Status seams_check(const Seams *seams, const PlanarMap *map, const Rows *rows, Faults *faults);

// Whether any row runs over the edge. If none does, it is part of a square's outline and nothing more.
bool edge_has_row(const PlanarMap *map, const Rows *rows, Index h);

static inline const SeamStretch *stretch_at(const Triangulation *tri, Index stretch) {
  return &tri->seams->stretches.at[stretch];
}

static inline Point stretch_end(const Triangulation *tri, Index stretch) {
  return stretch_at(tri, stretch_at(tri, stretch)->next)->from;
}

// If it does not, only the other side has a vertex at its start.
static inline bool stretch_starts_edge(const Triangulation *tri, Index stretch) {
  return stretch_at(tri, stretch_at(tri, stretch)->previous)->edge != stretch_at(tri, stretch)->edge;
}

// The half-edge on the other side.
static inline Index stretch_beyond(const Triangulation *tri, Index stretch) {
  return stretch_at(tri, stretch_at(tri, stretch)->twin)->edge;
}

// False in the plane.
static inline bool point_is_on_seam(const Triangulation *tri, Point point) {
  return is_sphere(tri->surface) && atlas_depth(tri->surface, point) == 0;
}

// The stretch that starts at a point of a seam, or holds it. O(log n).
Index seams_find(const Triangulation *tri, Point point);

// ---- Walls. A half-edge that is given must be a row's wall. These work in the plane too.

// The wall that carries this one straight on past the seam where it ends, if no other meets them; else NONE.
Index seams_continuation(const Triangulation *tri, const Rows *rows, Index h);
// The last of the continuations, or the half-edge itself.
Index seams_last_piece(const Triangulation *tri, const Rows *rows, Index h);

// The wall from end to end, as if there were no seams.
static inline SegmentEnds seams_whole_edge(const Triangulation *tri, const Rows *rows, Index h) {
  return (SegmentEnds){map_to(tri->map, seams_last_piece(tri, rows, h ^ 1)),
                       map_to(tri->map, seams_last_piece(tri, rows, h))};
}

// ---- Lines

// Where a line leaves a square: within a stretch, or at its very start.
typedef struct {
  Index stretch;
  bool at_start;
} SeamCrossing;

static inline bool touch_is_on_seam(const Triangulation *tri, Touch touch) {
  const Side *side = side_at(tri, touch.side);
  return touch.at_vertex ? point_is_on_seam(tri, side->from) : side_is_seam(side);
}

// The stretch by which a line leaves a square that it passes through. O(log n).
Index seams_exit(const Triangulation *tri, int chart, const Line *line);
// For a walk along the line that has ended on a seam. O(log n).
SeamCrossing seams_crossing(const Triangulation *tri, Touch touch, const Line *line);
// The row's wall that stops a line there, or NONE. At a stretch's start, it is one that leaves that point. A
// stretch that is shut only by rounding gives the nearest.
Index seams_wall_met(const Triangulation *tri, const Rows *rows, SeamCrossing crossing);
// Walks on in the next chart, along the great circle with that normal, which must not be a seam's. `entered`
// gets a half-edge of the face that it comes into.
Touch seams_walk_on(const Triangulation *tri, SeamCrossing crossing, Point3 normal, uint32_t stop,
                    Index *entered);

// ---- Corners

// A corner at a vertex on a seam is only a part of the sphere's corner there. The parts are joined by
// portals.
#define MOST_CORNER_PARTS 4

// Each part is an END_CORNER, or an END_ON_SIDE where that chart has no vertex. Their faces are not set.
typedef struct {
  End parts[MOST_CORNER_PARTS];
  int count;
  Index first; // the least of the corners, which stands for them all
} SeamCorner;

// Requires a wall's corner, inside a square and at a point of a seam.
SeamCorner seams_corner(const Triangulation *tri, Index corner);

// The wall's corner that stands for this one, which is itself unless it is on a seam.
static inline Index seams_first_corner(const Triangulation *tri, Index corner) {
  return is_sphere(tri->surface) && point_is_on_seam(tri, map_from(tri->map, corner))
             ? seams_corner(tri, corner).first
             : corner;
}

#endif
