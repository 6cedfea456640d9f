// field/ answers for all the ground at once. A *field* is a shortest-path map: the search of path/search.h,
// started from many sources, with its windows kept by deltoid. Each source has an *owner*, which is a number
// of the caller's. The field gives the nearest owner at a point (here), and the ground that is nearest to
// each (regions.h).
//
//   Field field = {0};
//   TRY(field_begin(&field, &reader->tri, &search, reader, &sources));
//   TRY(field_spread(&field, INFINITY, UINT64_MAX));
//   ...
//   field_free(&reader->host, &field);
//
// Each window is the end of a real path, and a point nearer than the search's horizon is in a window of its
// deltoid that ends a shortest one. A field holds until the subdivision's version or layout changes. Lengths
// are in steps.
#ifndef GEODESIC_FIELD_H
#define GEODESIC_FIELD_H

#include "core/base/index_set.h"
#include "core/path/search.h"
#include "core/reader/reader.h"

typedef struct {
  Point point;
  Index owner;
} Source;

typedef ARRAY(Source) SourceArray;

// The points of a deltoid that a root sees between two bounds, which count, and up to the line of a side.
typedef struct {
  Point right, left;
  Index side, root;
  Index earlier;         // of the same deltoid, or NONE
  bool ends_at_antipode; // and not at the side, which then only names the deltoid
} FieldWindow;

typedef struct {
  Index count, latest;
} WindowList;

typedef struct {
  Search *search;
  ARRAY(FieldWindow) windows;
  ARRAY(WindowList) lists; // by node
  IndexArray reached;      // the nodes that have windows
  IndexArray owners;       // by root
  IndexArray source_walls; // the edges that sources lie on
  IndexSet starts;         // the sources' roots, by their points
  EndArray ends;           // scratch
} Field;

// The field must be zeroed, and may not move afterwards. It uses the search for as long as it is used itself.
// Sources that are not free are left out, and so is one that is at the same place as an earlier one.
Status field_begin(Field *field, const Triangulation *tri, Search *search, Reader *reader,
                   const SourceArray *sources);
// Goes on until the horizon is past the limit, or for about so many steps. An interrupt loses nothing.
Status field_spread(Field *field, double limit, uint64_t most_steps);
// Leaves it zeroed.
void field_free(const Host *host, Field *field);

typedef struct {
  bool is_known;   // if not, the point needs a search of its own
  double distance; // INFINITY if no source can be reached
  Index owner;
} FieldValue;

// For a place and its ends. It reads each window of their deltoids, unless those are very many.
FieldValue field_look_up(const Field *field, const Place *place, const EndArray *ends);

static inline Index field_latest_window(const Field *field, Index node) {
  return field->lists.at[node].count > 0 ? field->lists.at[node].latest : NONE;
}

#endif
