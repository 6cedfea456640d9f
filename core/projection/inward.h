// From a row in degrees to its walls in the atlas.
//
// Each line or polygon stays one part, with a RUN_PIECE for each stretch between two seams. After them comes
// one RUN_CUT part, of the rings' edges along a meridian where files cut their polygons.
#ifndef GEODESIC_INWARD_H
#define GEODESIC_INWARD_H

#include "core/base/progress.h"
#include "core/projection/junctions.h"
#include "core/projection/track.h"

typedef struct {
  WorkProgress *progress; // only paces the polls
  bool has_arcs;
  const Shape *drawn;
  const JunctionArray *junctions;
  KnownEnd *ends;
  Index run, step, next_junction; // how far it has got
  Track track;                    // of that run
  Shape projected;
} InwardProjection;

void inward_init(InwardProjection *work, WorkProgress *progress, Surface surface, bool has_arcs);
// It can be used again after this.
void inward_free(InwardProjection *work);

// With arcs, no segment may join antipodes. `ends` is used and added to, unless it is NULL. All three
// must last until the work is done.
void inward_begin(InwardProjection *work, const Shape *drawn, const JunctionArray *junctions, KnownEnd *ends);
// Fills `projected`. After an interrupt it goes on when called again.
Status inward_run(InwardProjection *work);

#endif
