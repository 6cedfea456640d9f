// One point's faces are taken nearest first, and each is looked up for the other, until no better can remain.
#include "core/reader/snap_pair.h"

bool moved_pair_precedes(const Point given[2], const MovedPair *a, const MovedPair *b) {
  if (a->move != b->move)
    return a->move < b->move;
  int first = point_less(given[1], given[0]);
  int deciding = point_equal(a->points[first], b->points[first]) ? !first : first;
  return point_less(a->points[deciding], b->points[deciding]);
}

// Two faces may give the same points, and differ by rounding in what is said of them.
static bool snap_precedes(const Snap *a, const Snap *b) {
  return a->distance != b->distance ? a->distance < b->distance : a->id < b->id;
}

// The leader is the point whose faces are taken in turn. Either gives the same answer, but the one that is
// likely to have fewer is quicker.
static Status choose_face(FaceSnaps ends[2], const Point given[2], int leader, Snap snaps[2]) {
  MovedPair best = {.move = INFINITY};
  FaceSnap found[2], nearest;
  snaps[0] = snaps[1] = (Snap){.found = false};
  TRY(face_snaps_next(&ends[!leader], INFINITY, &nearest));
  for (uint64_t turn = 0; nearest.face != NONE; turn++) {
    double most = best.move * LENGTH_TIE;
    TRY(face_snaps_next(&ends[leader], most - nearest.move, &found[leader]));
    if (found[leader].face == NONE)
      break;
    TRY(face_snaps_find(&ends[!leader], found[leader].face, most - found[leader].move, &found[!leader]));
    TRY(host_poll_at(&ends->reader->host, turn));
    if (found[!leader].face == NONE)
      continue;
    MovedPair pair = {found[0].move + found[1].move, {found[0].to.point, found[1].to.point}};
    if (moved_pair_precedes(given, &pair, &best) ||
        (!moved_pair_precedes(given, &best, &pair) && snap_precedes(&found[0].to, &snaps[0]))) {
      best = pair;
      snaps[0] = found[0].to;
      snaps[1] = found[1].to;
    }
  }
  return STATUS_OK;
}

// With `may_leave`, the first point has no limit, and may move even if it is free.
static Status snap_both(Reader *reader, const Point given[2], double limit, bool may_leave, Snap snaps[2]) {
  FaceSnaps ends[2] = {{0}, {0}};
  Status status = may_leave ? face_snaps_begin_anywhere(&ends[0], reader, given[0], INFINITY)
                            : face_snaps_begin(&ends[0], reader, given[0], limit);
  if (status == STATUS_OK)
    status = face_snaps_begin(&ends[1], reader, given[1], limit);
  if (status == STATUS_OK)
    status = choose_face(ends, given, may_leave || !ends[0].is_free, snaps);
  face_snaps_free(&ends[0]);
  face_snaps_free(&ends[1]);
  return status;
}

Status snap_pair(Reader *reader, Point from, Point to, double limit, Snap snaps[2]) {
  return snap_both(reader, (Point[]){from, to}, limit, false, snaps);
}

Status snap_toward(Reader *reader, Point from, Point to, double limit, Snap *snap) {
  Snap snaps[2];
  TRY(snap_in_place(reader, from, NONE, &snaps[0]));
  if (snaps[0].found)
    TRY(snap_pair(reader, from, to, limit, snaps));
  if (!snaps[0].found)
    TRY(snap_both(reader, (Point[]){from, to}, limit, true, snaps));
  *snap = snaps[0];
  return STATUS_OK;
}
