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
#include "core/triangulation/triangulation.h"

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

// The half-edge on the other side.
static inline Index stretch_beyond(const Triangulation *tri, Index stretch) {
  return stretch_at(tri, stretch_at(tri, stretch)->twin)->edge;
}

// The stretch that starts at a point of a seam, or holds it. O(log n).
Index seams_find(const Triangulation *tri, Point point);
// The stretch of a half-edge through which a line leaves the square; or, if it leaves between two, the later.
Index seams_crossed(const Triangulation *tri, Index h, const Line *line);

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

#endif
