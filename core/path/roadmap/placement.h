// Where the landmarks of one part of the graph go, and which make a group.
//
// A landmark helps paths that point at it, so some belong on the outskirts. The rest are each as far from the
// others as can be. A part that spans several charts of a sphere has no outskirts.
#ifndef GEODESIC_PLACEMENT_H
#define GEODESIC_PLACEMENT_H

#include "core/path/roadmap/dijkstra.h"
#include "core/reader/reader.h"

typedef struct {
  Point point;
  Index vertex; // NONE out at sea
  Index column; // among all the groups' distances
} Landmark;

typedef ARRAY(Landmark) LandmarkArray;

// Vertices that are joined, without those on seams: the cube's corners say nothing of where the walls are.
typedef struct {
  IndexArray vertices;
  Box box;
} GraphPart;

// The vertex that is nearest the middle of the box.
Index part_middle(const GraphPart *part, const Graph *graph);
// By the search's distances.
Index part_farthest(const GraphPart *part, const Graph *graph, const Dijkstra *search);
// Appends a landmark for each of so many sectors, if it can: out at sea, or else at the vertex farthest from
// the middle, from which the search was.
Status part_choose_outskirts(const GraphPart *part, const Graph *graph, Reader *reader,
                             const Dijkstra *search, Index sectors, LandmarkArray *chosen);
// Gives the landmarks their columns, so that those of a group serve the same paths.
void part_group_landmarks(const GraphPart *part, Surface surface, Landmark *landmarks, Index groups);

#endif
