// Finds the segments that are near a point, a segment or each other.
//
// A segment is *long* if many others lie within its own length of it. Few are, on real maps. The short ones
// are in a box tree, which is small and quick to build. The boxes of long ones may all overlap, so they are
// in a BSP tree. No answer depends on which tree holds a segment.
//
// Two segments are *close* if they cross, or if an end of one that is no end of the other is within REACH of
// it. Sharing an end does not make them close, or a fan would have a pair for any two of its spokes.
#ifndef GEODESIC_SEGMENT_INDEX_H
#define GEODESIC_SEGMENT_INDEX_H

#include "core/base/heap.h"
#include "core/noding/segments.h"

// A segment that meets a cell is within this of its centre.
#define CELL_MARGIN 1

// Finds every segment within the margin, which is at most REACH + 1, and some others near by. But for a
// segment, it may leave out those that share an end with it and are not close; if it meets the cell where two
// cross, one of those is found. And for a point, it may leave out all but one of those that end there.
Status segment_index_find(const Segments *segments, NearSearch *search);
// For a box_search: finds every segment that meets the box, and some whose own boxes do.
Status segment_index_find_in_box(const Segments *segments, NearSearch *search);

// Requires a segment that is not indexed. It may be interrupted, for good, unless the segment is a weld.
Status segment_index_insert(Segments *segments, Index segment, WorkProgress *progress);
// Requires one that is. False if it was not found.
bool segment_index_remove(Segments *segments, Index segment, WorkProgress *progress);

// ---- In bulk. Both of these go on after an interrupt, when called again with the same state.

// Zeroed to begin.
typedef struct {
  ARRAY(Keyed) listed; // the caller's to free

  Box bounds;

  enum { INDEX_UNLISTED, INDEX_LISTED, INDEX_SORTED, INDEX_PACKED } state;
} IndexBuild;

// Indexes afresh the segments marked SEGMENT_INDEXED.
Status segment_index_build(Segments *segments, IndexBuild *build, WorkProgress *progress);

// Set only `visit` and `context` to begin. The visit may add segments, but not index them.
typedef struct {
  PairVisit visit;
  void *context;
  IndexArray found;                       // the caller's to free
  Index next_node, next_long, next_short; // in the three passes
  Index end;                              // of the segments, without some that visits have added
  Index first_unmatched;                  // long segments from here on have not been paired with short ones
  int64_t matching_funds;                 // the steps that are left for that
} PairScan;

// Visits once each close pair, and some other pairs that segment_index_find would give.
Status segment_index_pairs(const Segments *segments, PairScan *scan, WorkProgress *progress);

// ---- In order of distance

typedef struct {
  const Host *host;
  const Segments *segments;
  Point point;
  Heap heap; // the caller's to free
  uint64_t steps;
} NearestSegments;

// Requires the first three fields, and an empty heap.
Status nearest_segments_begin(NearestSegments *nearest);
// Gives a segment that it has not yet given, or NONE once none of the rest has a piece within `distance`.
Status nearest_segments_next(NearestSegments *nearest, double distance, Index *segment);

#endif
