// The free faces by their bounding boxes. Along a coast nearly every wall bounds the one sea, so there are
// far fewer faces near a point than walls.
#ifndef GEODESIC_FREE_FACES_H
#define GEODESIC_FREE_FACES_H

#include "core/reader/reader.h"

// A zeroed one is empty. It may not move once it is built, and it empties itself when the subdivision
// changes.
typedef struct {
  uint64_t version; // of the subdivision that it holds for
  uint64_t missed;  // the work that has been done for lack of it
  bool is_built;
  ARRAY(Box) boxes; // by face
  BoxForest forest;
  Index root;
  IndexArray found;
} FreeFaces;

// Leaves it zeroed.
void free_faces_clear(const Host *host, FreeFaces *faces);
// Builds it, in O(n), if that much has been missed. After a failure it is not built.
Status free_faces_open(FreeFaces *faces, Reader *reader);
// Sets `found` to the free faces within so many steps of the point, and some others. It must be built.
Status free_faces_find(FreeFaces *faces, Reader *reader, Point point, double distance);

#endif
