// Counts the segments that are due north of the place.
#include "core/projection/ring_inside.h"

// `offset` is how far east of the segment's western end the place is.
static bool passes_north_of(DrawnSegment segment, bool has_arcs, Point place, int64_t offset) {
  Point west = segment.from.x < segment.to.x ? segment.from : segment.to;
  Point east = segment.from.x < segment.to.x ? segment.to : segment.from;
  Vector3 normal = {0, 0, 0};
  if (has_arcs)
    normal = vector3_cross(vector_at_degrees(west), vector_at_degrees(east));
  return vector3_norm(normal) > 0 ? vector3_dot(normal, vector_at_degrees(place)) < 0
                                  : orient(west, east, (Point){west.x + offset, place.y}) < 0;
}

// A ring that comes as near to both poles encloses the one on whose side it jumps.
bool ring_encloses_north_pole(const Shape *shape, const Run *ring, bool has_arcs) {
  int64_t south = POLE_STEPS, north = -POLE_STEPS, jumps = 0;
  for (Index step = 0; step < ring->count; step++) {
    DrawnSegment segment = drawn_segment(shape, ring, step, has_arcs);
    int64_t latitude = segment.from.y, middle = segment.from.y + segment.to.y;
    if (has_arcs && llabs(llabs(segment.to.x - segment.from.x) - HALF_TURN_STEPS) <= NEAR_STEPS)
      *(middle < 0 ? &south : &north) = middle < 0 ? -POLE_STEPS : POLE_STEPS;
    south = lesser(south, latitude);
    north = greater(north, latitude);
    if (segment.to.x != written_segment(shape, ring, step).to.x)
      jumps += (middle > 0) - (middle < 0);
  }
  return llabs(north + south) > NEAR_STEPS ? north + south > 0 : jumps >= 0;
}

bool ring_encloses(const Shape *shape, const Run *ring, bool has_arcs, Point degrees) {
  bool is_odd = false, goes_round = false;
  for (Index step = 0; step < ring->count; step++) {
    DrawnSegment segment = drawn_segment(shape, ring, step, has_arcs);
    int64_t jump = segment.to.x - written_segment(shape, ring, step).to.x;
    int64_t offset = longitude_eastward(degrees.x - lesser(segment.from.x, segment.to.x));
    goes_round ^= jump != 0 && jump / FULL_TURN_STEPS % 2 != 0;
    if (offset < llabs(segment.to.x - segment.from.x))
      is_odd ^= passes_north_of(segment, has_arcs, degrees, offset);
  }
  return is_odd != (goes_round && ring_encloses_north_pole(shape, ring, has_arcs));
}
