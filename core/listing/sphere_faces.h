// A sphere's whole faces, with no trace of the seams.
#ifndef GEODESIC_SPHERE_FACES_H
#define GEODESIC_SPHERE_FACES_H

#include "core/reader/reader.h"

// In order of face number. The rings are points of the atlas, joined by arcs. One is a hole if its far side
// is less than a hemisphere. If all are, the face has a shell with no points.
Status list_sphere_faces(Reader *reader, FaceRecordArray *faces, Shape *rings);

#endif
