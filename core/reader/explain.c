// There is a path exactly when the ends share a free face, so none is searched for.
#include "core/reader/explain.h"

#include "core/reader/snap_pair.h"

static Status explain_end(Reader *reader, Reader *ungrown, double snap, Point point, EndExplanation *end) {
  Snap found;
  *end = (EndExplanation){.kind = END_IS_FREE};
  TRY(snap_in_place(reader, point, NONE, &found));
  if (found.found)
    return STATUS_OK;
  TRY(snap_in_place(ungrown, point, NONE, &found));
  end->is_in_clearance = found.found;
  TRY(reader_snap_within(reader, point, snap, &found));
  end->kind = found.found && snap > 0 ? END_IS_SNAPPED : END_IS_STRANDED;
  if (!found.found)
    TRY(reader_snap(reader, point, &found));
  end->distance = found.found ? found.distance : INFINITY;
  return STATUS_OK;
}

static Status ends_are_joined(Reader *reader, double snap, const Point ends[2], bool *are_joined) {
  Snap snaps[2];
  TRY(snap_pair(reader, ends[0], ends[1], snap, snaps));
  *are_joined = snaps[0].found;
  return STATUS_OK;
}

Status explain_path(Reader *reader, Reader *ungrown, double snap, const Point ends[2],
                    Explanation *explanation) {
  *explanation = (Explanation){.has_path = false};
  TRY(ends_are_joined(reader, snap, ends, &explanation->has_path));
  if (explanation->has_path)
    return STATUS_OK;
  for (int i = 0; i < 2; i++)
    TRY(explain_end(reader, ungrown, snap, ends[i], &explanation->ends[i]));
  if (ungrown != reader)
    TRY(ends_are_joined(ungrown, snap, ends, &explanation->has_path_without_clearance));
  if (explanation->ends[0].kind == END_IS_STRANDED || explanation->ends[1].kind == END_IS_STRANDED)
    return STATUS_OK;
  return snap_toward(reader, ends[0], ends[1], snap, &explanation->toward);
}
