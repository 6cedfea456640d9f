// Lays the sides out again after many edits, so that neighbours in the plane are neighbours in memory.
#ifndef GEODESIC_PACK_H
#define GEODESIC_PACK_H

#include "core/triangulation/triangulation.h"

// A zeroed one has not begun. An edit makes it useless.
typedef struct {
  Side *packed;
  Index *moved_to; // by side; NONE for a released one
  Index capacity;
  Index copied, linked;                         // how many are in `packed`, and have their new neighbours
  Index face;                                   // the next to be copied
  Index pending[MOST_DEPTH + 1], pending_count; // nodes whose subtrees are still to be copied
} Packer;

// Prepares about `most` more sides, and leaves the triangulation as it is. A failure loses nothing.
Status packer_advance(Packer *packer, const Triangulation *tri, Index most);

static inline bool packer_is_ready(const Packer *packer, const Triangulation *tri) {
  return packer->linked == tri->sides.live;
}

// Puts the prepared sides in place of the old, which renumbers sides and nothing else. O(n).
void packer_adopt(Packer *packer, Triangulation *tri);
void packer_free(const Host *host, Packer *packer);

#endif
