// location/ finds where a point is. The locator finds its deltoid, by a walk from a nearby hint or, where
// that is long, from the edge above. place.h then says whether it counts as on a wall or vertex.
//
//   Hint hint = locator.hints[locator_cell(&locator, point)];
//   TRY(locator_walk(&locator, tri, &hint, point, &place.side, &place.face, &overrun));
//   TRY(place_settle(tri, &scratch, &place));
//
// A hint is only a place to start, so an edit need not mend any. The edge index is built once long walks have
// cost as much as building it; from then on no walk takes more than a few steps before the index is asked.
#ifndef GEODESIC_LOCATOR_H
#define GEODESIC_LOCATOR_H

#include "core/triangulation/triangulation.h"

typedef struct {
  Index side;
  Index corner; // where that side started, which shows if an edit has since given its slot to another
  Index face;   // of that side, if `version` is the locator's
  uint32_t version;
} Hint;

typedef struct {
  Triangulation *tri;
  Hint *hints; // a grid over the vertices, row by row
  Index columns, rows;
  Point origin;
  double cells_per_step;
  uint32_t version; // moves with every edit
  uint64_t overrun; // steps of its own long walks
  Index built_for;  // edges
  Index filled;     // cells
} Locator;

// Sizes a grid of hints for the map. O(n). Free the locator also after a failure.
Status locator_begin(Locator *locator, Triangulation *tri);
// Sets up to `most` more of the hints. A failure loses nothing. The locator serves once it is filled.
Status locator_fill(Locator *locator, Index most);
void locator_free(Locator *locator);
// The middle of the hints.
Point locator_centre(const Locator *locator);
void locator_note_edit(Locator *locator);
// Follows the sides to their new numbers. There were `count` of them.
void locator_renumber(Locator *locator, const Index *moved_to, Index count);

// Gives a side of a deltoid whose closure holds the point and, unless `face` is NULL, its face. It improves
// the hint, adds the steps of a long walk to `overrun`, and changes nothing else.
Status locator_walk(const Locator *locator, const Triangulation *tri, Hint *hint, Point point, Index *side,
                    Index *face, uint64_t *overrun);
// The same for an edit, which keeps the locator's own hints, and builds the edge index when that is due.
Status locator_find(Locator *locator, Point point, Index *side);

// The steps of long walks that cost as much as the edge index.
static inline uint64_t locator_index_cost(const PlanarMap *map) { return 8 * (uint64_t)map->edges.live; }

static inline Index locator_cells(const Locator *locator) { return locator->columns * locator->rows; }

static inline bool locator_is_filled(const Locator *locator) {
  return locator->filled == locator_cells(locator);
}

static inline Index locator_cell_along(const Locator *locator, int64_t offset, Index cells) {
  return (Index)lesser(greater((int64_t)((double)offset * locator->cells_per_step), 0), cells - 1);
}

static inline Index locator_column(const Locator *locator, Point point) {
  return locator_cell_along(locator, point.x - locator->origin.x, locator->columns);
}

static inline Index locator_row(const Locator *locator, Point point) {
  return locator_cell_along(locator, point.y - locator->origin.y, locator->rows);
}

static inline Index locator_cell(const Locator *locator, Point point) {
  return locator_row(locator, point) * locator->columns + locator_column(locator, point);
}

static inline size_t locator_bytes(const Locator *locator) { return locator_cells(locator) * sizeof(Hint); }

#endif
