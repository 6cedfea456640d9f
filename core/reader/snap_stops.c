// The first stop's faces are taken nearest first. Each is tried for the other stops, until one lacks it or
// the moves add up to more than the best so far.
#include "core/reader/snap_stops.h"

#include "core/base/progress.h"
#include "core/reader/face_snaps.h"

typedef struct {
  Reader *reader;
  const PointArray *stops;
  double limit;
  WorkProgress progress;
  PointArray trial, best;
  double trial_move, best_move;
} StopSnaps;

static Status snap_stop(StopSnaps *work, Point stop, Index face, FaceSnap *snap) {
  FaceSnaps snaps;
  uint64_t before = counters_work(work->reader->counters);
  Status status = face_snaps_begin(&snaps, work->reader, stop, work->limit);
  if (status == STATUS_OK)
    status = face_snaps_find(&snaps, face, work->best_move * LENGTH_TIE - work->trial_move, snap);
  face_snaps_free(&snaps);
  TRY(status);
  return progress_count(&work->progress, counters_work(work->reader->counters) - before + 1);
}

// Equal moves go by coordinates, from the lesser end. So two stops move as the ends of a path do.
static bool trial_is_better(const StopSnaps *work) {
  ASSERT(work->trial.count == work->stops->count);
  if (work->best.count == 0 || work->trial_move != work->best_move)
    return work->trial_move < work->best_move;
  Index last = work->trial.count - 1;
  bool is_backward = point_less(work->stops->at[last], work->stops->at[0]);
  for (Index i = 0; i < work->trial.count; i++) {
    Index stop = is_backward ? last - i : i;
    if (!point_equal(work->trial.at[stop], work->best.at[stop]))
      return point_less(work->trial.at[stop], work->best.at[stop]);
  }
  return false;
}

// Given the first stop's snap in it.
static Status try_face(StopSnaps *work, FaceSnap snap) {
  work->trial.count = 0;
  work->trial_move = 0;
  for (Index i = 0; i < work->stops->count; i++) {
    if (i > 0)
      TRY(snap_stop(work, work->stops->at[i], snap.face, &snap));
    if (snap.face == NONE)
      return STATUS_OK;
    work->trial_move += snap.move;
    TRY(ARRAY_PUSH(&work->reader->host, &work->trial, snap.to.point));
  }
  if (trial_is_better(work)) {
    PointArray beaten = work->best;
    work->best = work->trial;
    work->best_move = work->trial_move;
    work->trial = beaten;
  }
  return STATUS_OK;
}

static Status try_faces(StopSnaps *work, FaceSnaps *first) {
  TRY(face_snaps_begin(first, work->reader, work->stops->at[0], work->limit));
  for (;;) {
    FaceSnap snap;
    TRY(face_snaps_next(first, work->best_move * LENGTH_TIE, &snap));
    if (snap.face == NONE)
      return STATUS_OK;
    TRY(try_face(work, snap));
  }
}

Status snap_stops(Reader *reader, const PointArray *stops, double limit, PointArray *moved) {
  moved->count = 0;
  StopSnaps work = {reader, stops, limit, {.host = &reader->host}, .best = *moved, .best_move = INFINITY};
  FaceSnaps first;
  Status status = try_faces(&work, &first);
  face_snaps_free(&first);
  ARRAY_FREE(&reader->host, &work.trial);
  *moved = work.best;
  return status;
}
