// Rows as lists of segments.
//
// R1. A row has at least one part: a polygon with all its rings, or a line.
// R2. A part owns each segment in its list once for each time that it is listed.
#ifndef GEODESIC_ROWS_H
#define GEODESIC_ROWS_H

#include "core/geometry/shape.h"
#include "core/noding/segments.h"

typedef struct {
  int64_t id;      // of its row
  Index *segments; // NULL in a released slot
  Index count;
  Index next; // in its row
  bool is_polygon, is_first;
} Part;

typedef struct {
  Segments *segments;
  POOL(Part) parts;
  IndexSet first_parts;
  size_t listed;         // segments in all lists
  IndexArray staging;    // the list being made
  WorkProgress progress; // paces the polls

  // Since the last commit.
  size_t changes;       // segments that gained or lost an owner
  Box changed;          // around those
  bool polygon_changed; // whether any of those owners is a polygon
} Rows;

void rows_init(Rows *rows, Segments *segments);
void rows_destroy(Rows *rows);
size_t rows_bytes(const Rows *rows);
// Expected O(size of the old and new shape). `shape` may be NULL. An interrupt leaves the row partly changed,
// and R1 and R2 true, so staging it again does only the rest.
Status rows_stage(Rows *rows, int64_t id, const Shape *shape);
bool rows_match(const Rows *rows, int64_t id, const Shape *shape);
// The lowest id of a row that runs over the segment or causes the weld.
int64_t rows_lowest_id(const Rows *rows, Index segment);
Status rows_check(const Rows *rows, Faults *faults);

#endif
