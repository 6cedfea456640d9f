// Searches of a subdivision's segments over a wide area. Those of segment_index.h reach only a few steps.
#ifndef GEODESIC_ZONE_H
#define GEODESIC_ZONE_H

#include "core/ground/convex.h"
#include "core/noding/segments.h"

// The ground that a box sweeps as its centre goes along a segment, which may be a point.
typedef struct {
  Point from, to;
  Point margin; // half the box's width and height
} Zone;

static inline Zone zone_grown(Zone zone, int64_t margin) {
  return (Zone){zone.from, zone.to, {zone.margin.x + margin, zone.margin.y + margin}};
}

static inline Zone zone_along(SegmentEnds segment, int64_t margin) {
  return (Zone){segment.a, segment.b, {margin, margin}};
}

// It may be a step larger than the box.
static inline Zone zone_of_box(Box box) {
  Point centre = box_centre(box);
  return (Zone){centre, centre, {(box.max.x - box.min.x + 1) / 2, (box.max.y - box.min.y + 1) / 2}};
}

static inline Box zone_box(Zone zone) {
  Box box = box_of(zone.from, zone.to);
  return (Box){point_minus(box.min, zone.margin), point_plus(box.max, zone.margin)};
}

// Both are exact, and count touching.
bool zone_meets_box(Zone zone, Box box);
bool zone_meets_segment(Zone zone, SegmentEnds segment);

#define ZONE_AXES (DISC_SIDES / 2 + 1)

typedef struct {
  const Segments *segments;
  Status (*visit)(void *context, Index segment); // may aim the search at part of its zone, or end it
  void *context;

  bool is_ended;
  uint64_t steps;
  Zone zone;
  Box box;
  // Slabs about the zone's centre that hold all that is sought.
  Index axes;
  Vector normals[ZONE_AXES];
  double limits[ZONE_AXES];
  // On a sphere, an arc that all that is sought is near, in whatever chart. Its middle is rounded.
  bool is_by_arc;
  SegmentEnds arc;
  Point middle;
  double half_length, reach;
} ZoneSearch;

// It must then be aimed.
static inline void zone_search_init(ZoneSearch *search, const Segments *segments,
                                    Status (*visit)(void *, Index), void *context) {
  search->segments = segments;
  search->visit = visit;
  search->context = context;
  search->steps = 0;
}

// At each segment that has a piece in the zone.
void zone_search_aim(ZoneSearch *search, Zone zone);
// At each segment that has a piece within `reach` of the zone: along either axis, or on a sphere by an arc.
// The zone is then in one chart, and the nearer tend to come first.
void zone_search_aim_around(ZoneSearch *search, Zone zone, int64_t reach);
// In the plane: at each segment with a piece whose capsule comes within a rounding of `near`. The nearer tend
// to come first.
void zone_search_aim_disc(ZoneSearch *search, SegmentEnds near, const Disc *disc);
// Visits those segments once each, and some others near by.
Status zone_search_run(ZoneSearch *search);

// Sets `path` to a stretch of the segment's vertices, in order, that has all its pieces in the search's zone.
Status zone_search_path(ZoneSearch *search, const Host *host, Index segment, IndexArray *path);

#endif
