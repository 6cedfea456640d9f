// On a sphere, portals join the faces of the atlas into whole faces. One of the parts stands for each whole.
#ifndef GEODESIC_WHOLE_FACES_H
#define GEODESIC_WHOLE_FACES_H

#include "core/subdivision/subdivision.h"

// A zeroed one knows nothing. It is worked out when first asked for, since rays have no use for it.
typedef struct {
  uint64_t version;
  IndexArray parent; // by face, in a forest of one tree to a whole face
  IndexArray joined; // the faces that are not their own parents
} WholeFaces;

// `tri` is the reader's view.
Status whole_faces_update(WholeFaces *faces, const Triangulation *tri, uint64_t version);

// The least of the parts.
static inline Index whole_face_of(const WholeFaces *faces, Index face) {
  return face < faces->parent.count ? faces->parent.at[face] : face;
}

// Gives in turn the parts of a whole face other than the least, and then NONE. `passed` begins at 0.
static inline Index whole_face_next_part(const WholeFaces *faces, Index whole, Index *passed) {
  while (*passed < faces->joined.count) {
    Index part = faces->joined.at[(*passed)++];
    if (faces->parent.at[part] == whole)
      return part;
  }
  return NONE;
}

#endif
