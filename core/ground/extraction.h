// Keeps one subdivision, the target, equal to some of the walls of another, the source. A rule says of each
// wall of the source whether it is kept, for which row, and whether it parts free ground from ground that is
// not.
//
// X1. The target's segments are the kept walls, each owned by its row.
// X2. Those that part the ground also belong to one polygon of no row, which covers all ground that is not as
//     the outer face is. So the target is made with FREE_OUTSIDE if that face is free, else FREE_INSIDE.
//
// The target is noded and welded as any subdivision is.
#ifndef GEODESIC_EXTRACTION_H
#define GEODESIC_EXTRACTION_H

#include "core/noding/derived_rows.h"
#include "core/reader/reader.h"

typedef struct Extraction Extraction;

typedef struct {
  // Decides on the wall of half-edge h. Whether it parts the ground must follow from which faces are free.
  // After a commit it is asked about the walls that changed, those where the cover changed, and the
  // neighbours of each wall whose answer changed. It may ask for more with extraction_queue.
  Status (*decide)(void *context, Extraction *extraction, Index h, DerivedWall *wall);
  void *context;
} ExtractionRule;

// Set the first three fields, and zero the rest.
struct Extraction {
  Reader *source; // open on a subdivision that has `lists_changes` set
  Subdivision *target;
  ExtractionRule rule;

  IndexArray queue, nearby, path;
  ARRAY(uint8_t) is_queued; // by edge of the source
  WorkProgress progress;
};

void extraction_free(Extraction *extraction);
size_t extraction_bytes(const Extraction *extraction);

// Have the next, or the current, extraction_stage decide on a wall, or on all that meet a box.
Status extraction_queue(Extraction *extraction, Index h);
Status extraction_queue_box(Extraction *extraction, Box box);

// Stages in the target what follows from the source's changes; the caller commits it. With `whole`, or if the
// changes are whole, it decides on every wall; after an interrupt it then goes on when called again.
Status extraction_stage(Extraction *extraction, const Changes *changes, bool whole);
// X1 and X2, for a committed target.
Status extraction_check(Extraction *extraction, Faults *faults);

#endif
