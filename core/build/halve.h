// Fills the faces with deltoids.
#ifndef GEODESIC_HALVE_H
#define GEODESIC_HALVE_H

#include "core/build/mesh.h"
#include "core/triangulation/triangulation.h"

typedef struct FaceBuilder FaceBuilder;

// Fills an empty triangulation from the mesh of a connected map, and spoils the mesh. O(n log n). `state` is
// NULL to begin, and then holds the work so far.
Status halve_faces(Triangulation *tri, const Mesh *mesh, FaceBuilder **state);
// Accepts NULL.
void face_builder_destroy(FaceBuilder *builder);

#endif
