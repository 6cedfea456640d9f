// The walls around a point, roughly nearest first. On a sphere they come from every chart.
//
//   NearestWalls walls;
//   Index wall;
//   TRY(nearest_walls_begin(&walls, reader, point));
//   TRY(nearest_walls_next(&walls, distance, &wall));
#ifndef GEODESIC_NEAREST_WALLS_H
#define GEODESIC_NEAREST_WALLS_H

#include "core/geometry/proximity.h"
#include "core/noding/segment_index.h"
#include "core/reader/reader.h"

typedef struct {
  Reader *reader;
  NearestSegments segments;
  IndexArray path; // the vertices of the last segment, less those of the walls already given
  uint64_t given;
} NearestWalls;

// Free it also after a failure.
Status nearest_walls_begin(NearestWalls *walls, Reader *reader, Point point);
// Accepts a zeroed one.
void nearest_walls_free(NearestWalls *walls);
// Gives a half-edge of a wall, or NONE once it has given every wall within `distance` steps. A later call may
// ask for more. Some walls are further off, and a wall comes once for each segment that runs over it.
Status nearest_walls_next(NearestWalls *walls, double distance, Index *wall);

// Whether an edge is a wall to the user. Of a square's outline, only an edge with no portal is.
bool edge_blocks(const Triangulation *tri, Index h);

// In steps. It is the same to the last bit for either half-edge.
static inline double wall_distance(const PlanarMap *map, Index wall, Point point) {
  wall ^= point_less(map_to(map, wall), map_from(map, wall));
  return surface_segment_distance(map->segments->surface, map_from(map, wall), map_to(map, wall), point);
}

#endif
