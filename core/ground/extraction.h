// Keeps one subdivision, the target, equal to some of the walls of another, the source. A rule says of each
// wall of the source whether it is kept, for which row, and whether it parts free ground from ground that is
// not.
//
// Y1. The target's segments are the kept walls, each owned by its row. A rule may move a few of them.
// Y2. Those that part the ground also belong to one polygon of no row, which covers all ground that is not as
//     the outer face is. So the target is made with FREE_OUTSIDE if that face is free, else FREE_INSIDE.
//
// The target is noded and welded as any subdivision is.
#ifndef GEODESIC_EXTRACTION_H
#define GEODESIC_EXTRACTION_H

#include "core/noding/derived_rows.h"
#include "core/reader/reader.h"

typedef struct Extraction Extraction;

// The line that stands for a wall in the target. With no points, nothing does.
typedef struct {
  Point points[6];
  Index count;
} WallCourse;

typedef struct {
  // Decides on the wall of half-edge h, which is absent to begin with. Whether it parts the ground must
  // follow from which faces are free. After a commit it is asked about the walls that changed, those where
  // the cover changed, and the neighbours of each wall whose answer changed. It may ask for more with
  // extraction_queue.
  Status (*decide)(void *context, Extraction *extraction, Index h, DerivedWall *wall);
  void *context;
  // Called once those first walls are in `queue`, to add any that depend on them. May be NULL.
  Status (*widen)(void *context, Extraction *extraction);
  // Gives the course of a wall that parts the ground. Those must still form rings, and a course that has
  // moved may share no segment with another. May be NULL.
  Status (*move)(void *context, Index h, WallCourse *course);
} ExtractionRule;

typedef struct {
  SegmentEnds ends; // in the source, in order
  WallCourse course;
} MovedWall;

// Set the first three fields, and zero the rest.
struct Extraction {
  Reader *source; // open on a subdivision that has `lists_changes` set; its host should never interrupt
  Subdivision *target;
  ExtractionRule rule;

  ARRAY(MovedWall) moved; // searched in turn, since there are few

  IndexArray queue, nearby, path;
  ARRAY(uint8_t) marks; // by edge of the source; all 0 while the queue is empty
  const Changes *changes;
  bool is_whole;
  bool is_first;  // the target had no walls, and none has moved, so each is new
  uint64_t found; // segments, in boxes
  WorkProgress progress;
};

void extraction_free(Extraction *extraction);
size_t extraction_bytes(const Extraction *extraction);

// Have the next, or the current, extraction_stage decide on a wall, or on all that meet a box.
Status extraction_queue(Extraction *extraction, Index h);
Status extraction_queue_box(Extraction *extraction, Box box);

// Stages in the target what follows from the source's changes; the caller commits it. With `whole`, or if the
// changes are whole, it decides on every wall. After an interrupt it goes on when called again.
Status extraction_stage(Extraction *extraction, const Changes *changes, bool whole);
// Y1 and Y2, for a committed target.
Status extraction_check(Extraction *extraction, Faults *faults);

#endif
