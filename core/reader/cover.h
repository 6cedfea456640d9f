// Which polygons cover each face, as far as one reader has asked.
//
// C1. The outer face has no cover, and crossing a wall adds or removes each polygon that runs over it.
// C2. A face's list held at the commit that it is known from. It still holds if each commit since that
//     changed a polygon has left the face's region alone, and has it outside its box.
//
// So an edit at most records its box. A face that is asked about, and may have changed, finds its cover by a
// walk to the next face that knows its own. Lists share their tails, so nested polygons take a cell each.
#ifndef GEODESIC_COVER_H
#define GEODESIC_COVER_H

#include "core/subdivision/subdivision.h"

enum { COVER_ORDINARY = 1, COVER_OPEN = 2, COVER_CLOSED = 4, COVER_STRIP = 8 };

static inline unsigned cover_kind(PartKind kind) {
  return kind.strip                 ? COVER_STRIP
         : kind.role == ROLE_OPEN   ? COVER_OPEN
         : kind.role == ROLE_CLOSED ? COVER_CLOSED
                                    : COVER_ORDINARY;
}

typedef struct {
  Index part, rest, references;
  unsigned kinds; // of its part and all the rest
} CoverCell;

typedef struct {
  Index face, wall; // left by that half-edge
} CoverStep;

typedef struct {
  Index list;
  uint64_t known_from; // a commit, or 0
} FaceCover;

// With its two pointers set and the rest zeroed, it knows nothing.
typedef struct {
  const Subdivision *subdivision;
  const Triangulation *tri; // the reader's view
  POOL(CoverCell) cells;
  ARRAY(FaceCover) faces;
  ARRAY(CoverStep) trail;
  IndexArray kept, crossed;
  ARRAY(uint8_t) marks; // by part; all 0 between calls
  uint64_t cells_read;
} Cover;

// Forgets all, which it must after a build.
void cover_clear(const Host *host, Cover *cover);
size_t cover_bytes(const Cover *cover);
Status cover_refresh(Cover *cover, Index face);
Status cover_check(Cover *cover, Faults *faults);

// Gives the first cell of the face's list, or NONE.
static inline Status cover_of(Cover *cover, Index face, Index *list) {
  if (face >= cover->faces.count || cover->faces.at[face].known_from != cover->tri->commit)
    TRY(cover_refresh(cover, face));
  *list = cover->faces.at[face].list;
  return STATUS_OK;
}

static inline unsigned cover_kinds(const Cover *cover, Index list) {
  return list == NONE ? 0 : cover->cells.at[list].kinds;
}

// The id of the row that a cell stands for.
static inline int64_t cover_id(const Cover *cover, Index cell) {
  return cover->subdivision->rows.parts.at[cover->cells.at[cell].part].id;
}

#endif
