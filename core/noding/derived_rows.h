// The rows of a subdivision that is derived from another. They are staged a segment at a time, and their
// parts keep no lists.
#ifndef GEODESIC_DERIVED_ROWS_H
#define GEODESIC_DERIVED_ROWS_H

#include "core/noding/rows.h"

typedef enum {
  WALL_ABSENT,
  WALL_LINE,    // the ground is free on both sides, or on neither
  WALL_BOUNDARY // it is free on just one
} WallKind;

typedef struct {
  WallKind kind;
  int64_t id;      // of its row, unless it is absent or of none
  bool is_outline; // it is on a seam, and of no row
} DerivedWall;

static inline bool derived_walls_equal(DerivedWall a, DerivedWall b) {
  return a.kind == b.kind &&
         (a.kind == WALL_ABSENT || (a.is_outline == b.is_outline && (a.is_outline || a.id == b.id)));
}

DerivedWall derived_rows_get(const Rows *rows, Point a, Point b);
// Requires different points. Says whether that was a change.
Status derived_rows_set(Rows *rows, Point a, Point b, DerivedWall wall, bool *changed);
// The same for a wall that is known to be absent, which is quicker. Call segments_hash_added before anything
// else here.
Status derived_rows_add(Rows *rows, Point a, Point b, DerivedWall wall);

#endif
