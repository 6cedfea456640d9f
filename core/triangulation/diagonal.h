// Reading the shortest paths that a dual tree stands for. A child's diagonal is its path from low to high,
// and a position on it is a length from low. Only the chains are stored: a tail is read from a child's
// diagonal.
#ifndef GEODESIC_DIAGONAL_H
#define GEODESIC_DIAGONAL_H

#include "core/triangulation/chain.h"

// A node as the triangle of its three shortest paths. Path i runs from corner i (low, middle, high) to the
// next: tail i, chain i, tail i + 1.
typedef struct {
  Deltoid deltoid;
  Length path[3], chain[3], tail[3];
} GeodesicTriangle;

void geodesic_triangle_load(const Triangulation *tri, Index node, GeodesicTriangle *triangle);
// The vertex at a position of a node's or LEAF's diagonal; false if none is there. O(log n).
bool diagonal_point(const Triangulation *tri, Index child, Length position, Point *point);
// Appends the vertices after position `from`, up to and including `to`, in either direction. It visits only
// nodes above the k edges that it finds, so it takes O(k + k log(n / k)) at worst.
Status diagonal_append(const Triangulation *tri, Index child, Length from, Length to, PointArray *points);

#endif
