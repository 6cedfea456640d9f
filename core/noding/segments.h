// The distinct segments of all rows, the welds between them, and the hot cells that they are routed through.
//
// N1. Live vertices have distinct points, and each is hot: an end of a segment or weld, or the cell of a
//     crossing. Vertices 0 to 3 are the frame's corners, anticlockwise from the lower left.
// N2. Live segments have distinct ends a < b and at least one owner, and all are in the index. A weld may
//     have the ends of a segment.
// N3. A segment's route is the hot cells that it meets, other than its ends.
// N4. A weld's owners are the pairs of segments that cause it: an end of one within REACH of the other.
// Between staging and noding_end, only what is not marked fresh keeps these.
#ifndef GEODESIC_SEGMENTS_H
#define GEODESIC_SEGMENTS_H

#include "core/base/bag.h"
#include "core/base/copier.h"
#include "core/base/faults.h"
#include "core/geometry/box_tree.h"
#include "core/geometry/bsp_tree.h"
#include "core/geometry/surface.h"

#define FRAME_CORNERS 4
#define FRAME_EXTENT (2 * GRID_RANGE)

enum {
  VERTEX_LIVE = 1,
  VERTEX_FRESH = 2,    // made since the last commit
  VERTEX_CROSSING = 4, // no segment ends here
  VERTEX_QUEUED = 8,   // in `probes`
  VERTEX_COLD = 16     // dies at the end of the commit
};

enum {
  SEGMENT_LIVE = 1,
  SEGMENT_WELD = 2,
  SEGMENT_FRESH = 4,   // made since the last commit
  SEGMENT_PENDING = 8, // in `pending`
  SEGMENT_INDEXED = 16,
  SEGMENT_LONG = 32,    // indexed in `long_tree`
  SEGMENT_REROUTED = 64 // its old pieces are in `removed`
};

typedef struct {
  Index a, b;
  Bag owners; // parts of rows, one for each time they run over it; for a weld, segments
  Bag route;  // in no order
  uint32_t flags;
} Segment;

// A stretch of a segment between consecutive hot cells.
typedef struct {
  Index a, b, segment;
} Piece;

typedef ARRAY(Piece) PieceArray;

typedef struct {
  const Host *host;
  Surface surface;
  PointArray points; // of the vertices
  ARRAY(uint8_t) vertex_flags;
  IndexArray spare_vertices;
  IndexSet vertex_set, segment_set;
  POOL(Segment) segments;
  BagPool bags;
  BoxForest forest; // with the next two, the index: see segment_index.h
  Index tree;
  BspTree long_tree;
  Index crossings;    // live vertices marked VERTEX_CROSSING
  bool without_welds; // plain snap rounding, for rings that need no welds; N4 does not hold then

  // The commit in progress.
  IndexArray pending; // segments that are fresh, lost their last owner, or are rerouted
  Index unhashed;     // the last so many of those are not yet in `segment_set`
  IndexArray probes;  // vertices that may have gone cold, and new crossings
  PieceArray removed, added;
} Segments;

// The structure holds its own address, so it may not move.
Status segments_init(Segments *segments, const Host *host);
void segments_free(Segments *segments);
void segments_copy(Segments *copy, const Segments *segments, const Host *host, Copier *copier);
size_t segments_bytes(const Segments *segments);

static inline uint32_t hash_point(Point point) { return hash_pair((uint64_t)point.x, (uint64_t)point.y); }

static inline uint32_t hash_ends(Index a, Index b) { return hash_pair(a < b ? a : b, a < b ? b : a); }

// NONE if there is none.
Index segments_find_vertex(const Segments *segments, Point point);
Index segments_find(const Segments *segments, Index a, Index b, uint32_t weld);
// Finds or makes. `crossing` is VERTEX_CROSSING or 0.
Status segments_vertex(Segments *segments, Point point, uint8_t crossing, Index *vertex);
// Adds an owner to the segment between two different vertices, making it if need be. `weld` is SEGMENT_WELD
// or 0.
Status segments_own(Segments *segments, Index a, Index b, uint32_t weld, Index owner, Index *segment);
// Makes a segment that is known to be new. It is not found by its ends until one of the other three
// here is called, so that a first commit can size the set once.
Status segments_add(Segments *segments, Index a, Index b, Index owner, Index *segment);
Status segments_hash_added(Segments *segments);
Status segments_disown(Segments *segments, Index segment, Index owner);
Status segments_mark_pending(Segments *segments, Index segment);
// Requires a live segment that has no owner and is in no tree.
void segments_release(Segments *segments, Index segment);
// Requires a live vertex.
Status segments_release_vertex(Segments *segments, Index vertex);
// Sets `path` to the segment's vertices in order, ends included.
Status segments_path(const Host *host, const Segments *segments, Index segment, IndexArray *path);

static inline SegmentEnds segment_ends(const Segments *segments, Index segment) {
  const Segment *s = &segments->segments.at[segment];
  return (SegmentEnds){segments->points.at[s->a], segments->points.at[s->b]};
}

static inline Box segment_box(const Segments *segments, Index segment) {
  SegmentEnds ends = segment_ends(segments, segment);
  return box_of(ends.a, ends.b);
}

// Whether the segment passes through the vertex's cell, without ending there.
static inline bool segment_passes(const Segments *segments, Index segment, Index vertex) {
  const Segment *s = &segments->segments.at[segment];
  const Point *points = segments->points.at;
  return vertex != s->a && vertex != s->b && segment_meets_cell(points[s->a], points[s->b], points[vertex]);
}

// Whether an end of one of the two is welded to the other, if it is near. A seam is no wall, and joins
// nothing.
static inline bool segments_may_weld(const Segments *segments, const Segment *s, const Segment *t) {
  const Point *points = segments->points.at;
  return !segments->without_welds && !((s->flags | t->flags) & SEGMENT_WELD) &&
         !surface_is_seam(segments->surface, points[s->a], points[s->b]) &&
         !surface_is_seam(segments->surface, points[t->a], points[t->b]);
}

// Whether a vertex at `end` is welded to the segment from a to b, and if so at which other point.
static inline bool weld_target(Point a, Point b, Point end, Point *target) {
  if (!near_segment(a, b, end))
    return false;
  *target = segment_nearest(a, b, end);
  return !point_equal(*target, end);
}

#endif
