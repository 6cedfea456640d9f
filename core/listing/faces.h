// Faces in the plane, as polygons.
#ifndef GEODESIC_FACES_H
#define GEODESIC_FACES_H

#include "core/reader/reader.h"

// In order of face number.
Status list_faces(Reader *reader, FaceRecordArray *faces, Shape *rings);
// The shells of all that is not in the outer face. They touch at most at vertices.
Status list_outline(Reader *reader, Shape *rings);

#endif
