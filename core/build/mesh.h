// The ordinary triangulation that the bulk build starts from.
//
// Each vertex is the middle one, in the sweep's order, of one triangle above it and one below. Those are kept
// at twice its number, so triangles along a shore are neighbours in memory, as its vertices are.
#ifndef GEODESIC_MESH_H
#define GEODESIC_MESH_H

#include "core/base/progress.h"
#include "core/map/planar.h"

// One side of a triangle. It is named by four times the triangle's number, and 0, 1 or 2 anticlockwise.
typedef struct {
  Index start;  // a vertex; NONE in an unused triangle
  Index across; // another edge, or ON_EDGE and the half-edge that this one is
} MeshEdge;

#define ON_EDGE 0x80000000U
#define SLOTS_PER_TRIANGLE 4

typedef struct {
  PlanarMap *map;
  WorkProgress *progress; // of the phase that is at work on it
  ARRAY(MeshEdge) edges;
  IndexArray edge_of; // by half-edge
  Index first_bridge; // the half-edges from here on are bridges
} Mesh;

// These are arithmetic, because no branch could predict them.
static inline Index mesh_next(Index edge) { return edge + 1 - 3 * (edge >> 1 & 1); }

static inline Index mesh_prev(Index edge) { return edge - 1 + 3 * (Index)(edge % SLOTS_PER_TRIANGLE == 0); }

static inline void mesh_join(Mesh *mesh, Index edge, Index across) {
  mesh->edges.at[edge].across = across;
  *(across & ON_EDGE ? &mesh->edge_of.at[across ^ ON_EDGE] : &mesh->edges.at[across].across) = edge;
}

#endif
