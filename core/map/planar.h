// map/ holds the planar map: half-edges over the noded vertices, inside a frame. half_edges.h has its
// invariants. To go once round a face:
//
//   Index h = first;
//   do
//     visit(map_from(map, h), map_is_wall(map, h));
//   while ((h = map_next(map, h)) != first);
#ifndef GEODESIC_PLANAR_H
#define GEODESIC_PLANAR_H

#include "core/map/half_edges.h"

void map_free(PlanarMap *map);
// `segments` is the copy of its own.
void map_copy(PlanarMap *copy, const PlanarMap *map, const Segments *segments, Copier *copier);
size_t map_bytes(const PlanarMap *map);
// Extends `leaving` to the vertices made since.
Status map_admit_vertices(PlanarMap *map);
// Makes a bridge, not yet linked, and gives its half-edge from a to b. It may overlap no other edge.
Status map_add_edge(PlanarMap *map, Index a, Index b, Index *h);
// Takes the edge out of the index, ahead of an edge that overlaps it. It must then be released.
void map_unindex_edge(PlanarMap *map, Index h);
// The edge must be out of the index, and no longer linked to.
void map_release_edge(PlanarMap *map, Index h);
// The half-edge from a to b, or NONE. O(the lesser of their degrees).
Index map_find(const PlanarMap *map, Index a, Index b);
// The half-edge of the wall between two points, or NONE.
Index map_find_wall(const PlanarMap *map, Point a, Point b);
// The corner at the vertex that holds the direction: along its own half-edge, or short of the next.
Index map_corner_toward(const PlanarMap *map, Index vertex, Point direction);
// The corner's first wall clockwise, its own half-edge included: the corner as it would be without bridges.
Index map_wall_corner(const PlanarMap *map, Index corner);
// The first wall anticlockwise after the corner's own half-edge.
Index map_next_wall_around(const PlanarMap *map, Index corner);

// Whether the wall is one of the two that bound a wall's corner.
static inline bool map_corner_has_wall(const PlanarMap *map, Index corner, Index wall) {
  return corner / 2 == wall / 2 || map_next_wall_around(map, corner) / 2 == wall / 2;
}

#endif
