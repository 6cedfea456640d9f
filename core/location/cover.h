// Which polygons cover each face.
//
// C1. The outer face has no cover, and crossing a wall adds or removes each polygon that runs over it.
// C2. A face's list is known if its stamp is the current one. It still holds if the face's region is
//     unchanged and it lies outside the box of every commit since its stamp.
//
// So an edit only records its box. A face that is asked about, and may have changed, finds its cover by a
// walk to the next face that knows its own. Lists share their tails, so nested polygons take a cell each.
#ifndef GEODESIC_COVER_H
#define GEODESIC_COVER_H

#include "core/noding/rows.h"
#include "core/triangulation/triangulation.h"

#define COVER_JOURNAL 256

typedef struct {
  Index part, rest, references;
} CoverCell;

typedef struct {
  Index face, wall; // left by that half-edge
} CoverStep;

typedef struct {
  Triangulation *tri;
  const Rows *rows;
  POOL(CoverCell) cells;
  IndexArray lists; // by face
  Index outer;
  uint64_t now;
  ARRAY(Box) journal; // commit i is at i % COVER_JOURNAL
  Box earlier;        // around those that have left the journal
  ARRAY(CoverStep) trail;
  IndexArray kept, crossed;
  ARRAY(uint8_t) marks; // by part; all 0 between calls
  uint64_t cells_read;
} Cover;

void cover_init(Cover *cover, Triangulation *tri, const Rows *rows);
void cover_free(Cover *cover);
size_t cover_bytes(const Cover *cover);
// To be called after each commit, with a box around all that it changed.
Status cover_note_commit(Cover *cover, Box changed);
Status cover_refresh(Cover *cover, Index face);
Status cover_check(Cover *cover, Faults *faults);

// Gives the first cell of the face's list, or NONE.
static inline Status cover_of(Cover *cover, Index face, Index *list) {
  if (cover->tri->faces.at[face].stamp != cover->now)
    TRY(cover_refresh(cover, face));
  *list = cover->lists.at[face];
  return STATUS_OK;
}

#endif
