// Finds the deltoid that holds a point: by a walk from a nearby hint, or where that is long, from the edge
// above.
//
// A hint is only a place to start, so an edit need not mend any. The edge index is built once long walks have
// cost as much as building it; from then on no walk takes more than a few steps before the index is asked.
#ifndef GEODESIC_LOCATOR_H
#define GEODESIC_LOCATOR_H

#include "core/triangulation/triangulation.h"

typedef struct {
  Index side;
  Index face; // of that side, if `version` is the locator's
  uint32_t version;
} Hint;

typedef struct {
  Triangulation *tri;
  Hint *hints; // a grid over the vertices, row by row
  Index columns, rows;
  Point origin;
  double cells_per_step;
  uint32_t version; // moves with every edit
  uint64_t overrun; // steps of long walks
  Index built_for;  // edges
} Locator;

// Lays the hints out anew. O(n). On failure the old ones still serve.
Status locator_build(Locator *locator, Triangulation *tri);
void locator_free(Locator *locator);
// The middle of the hints.
Point locator_centre(const Locator *locator);
void locator_note_edit(Locator *locator);
// Gives a side of a deltoid whose closure holds the point. `face` may be NULL, and must be during an edit.
Status locator_find(Locator *locator, Point point, Index *side, Index *face);

static inline Index locator_cell(const Locator *locator, int64_t offset, Index cells) {
  return (Index)lesser(greater((int64_t)((double)offset * locator->cells_per_step), 0), cells - 1);
}

static inline Index locator_column(const Locator *locator, Point point) {
  return locator_cell(locator, point.x - locator->origin.x, locator->columns);
}

static inline Index locator_row(const Locator *locator, Point point) {
  return locator_cell(locator, point.y - locator->origin.y, locator->rows);
}

static inline size_t locator_bytes(const Locator *locator) {
  return (size_t)locator->columns * locator->rows * sizeof(Hint);
}

#endif
