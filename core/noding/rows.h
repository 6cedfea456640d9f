// Rows as lists of segments.
//
// R1. A row has at least one part, as a PartReader gives them.
// R2. A part owns each segment in its list once for each time that it is listed.
#ifndef GEODESIC_ROWS_H
#define GEODESIC_ROWS_H

#include "core/geometry/shape.h"
#include "core/noding/segments.h"

typedef struct {
  int64_t id;      // of its row
  Index *segments; // NULL in a released slot, and in derived rows
  Index count;
  Index next; // in its row
  PartKind kind;
  bool is_first;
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

  // The same in detail, if it is asked for. An interrupt ends the listing.
  bool lists_changes;
  IndexArray touched; // segments that gained or lost an owner
  BoxArray covered;   // around those of each polygon, in each chart
  // Around those of the part being staged: in the plane the first, and on a sphere one in each chart.
  Box part_changed[CHARTS];

  Index boundary; // in derived rows, the polygon of no row; else NONE
  Index outlines; // on a sphere, the line of no row that goes round the squares; else NONE
} Rows;

void rows_init(Rows *rows, Segments *segments);
void rows_destroy(Rows *rows);
// `segments` is the copy of their own.
void rows_copy(Rows *copy, const Rows *rows, Segments *segments, Copier *copier);
size_t rows_bytes(const Rows *rows);
// Expected O(size of the old and new shape). `shape` may be NULL. An interrupt leaves the row partly changed,
// and R1 and R2 true, so staging it again does only the rest.
Status rows_stage(Rows *rows, int64_t id, const Shape *shape);
bool rows_match(const Rows *rows, int64_t id, const Shape *shape);
// The lowest id of a row that runs over the segment or causes the weld.
int64_t rows_lowest_id(const Rows *rows, Index segment);
// The centre line of a part of a strip, which is a point for a bend.
SegmentEnds rows_strip_centre(const Rows *rows, Index part);
// Forgets what changed, once that is committed.
void rows_end_commit(Rows *rows, bool lists_changes);
Status rows_check(const Rows *rows, Faults *faults);

// Stages the outlines of a sphere's squares. Derived rows get theirs wall by wall.
Status rows_stage_outlines(Rows *rows);

// ---- For derived_rows.c

// Makes an empty part of no row. Its id is the greatest, so it is never the lowest of a wall's.
Status rows_add_bare_part(Rows *rows, PartKind kind, Index *part);

// NONE if the row has no walls.
Index rows_first_part(const Rows *rows, int64_t id);
// Makes an empty part that follows `last`, or with NONE begins a row.
Status rows_append_part(Rows *rows, int64_t id, Index last, Index *part);
// Requires that it owns nothing.
void rows_release_part(Rows *rows, Index part);
// To be called when a part gains or loses a segment.
Status rows_note_change(Rows *rows, Index part, Index segment);
// Ends a run of those that changes a polygon's rings from closed to closed.
Status rows_note_cover(Rows *rows);

#endif
