// Noding turns rows, whose segments may cross, touch and overlap, into pieces that meet only at their ends.
// Those are the planar map's walls. It is kept up to date: a commit looks only near what changed.
//
// The method is snap rounding. The unit square around a grid point is its *cell*, which is *hot* if a segment
// ends in it or two cross in it. Each segment is *routed* through the centres of the hot cells that it meets,
// so it moves by less than 0.71 of a step. Before that, an end that stops within REACH of another segment is
// tied to it by a short extra segment, a *weld*.
//
//          c                      c
//          |                      |           ab and cd cross in the cell of x, so
//     a----+------b    =>    a----x---w--b    both are routed through x. The end e
//          |   e                  |   e       stops just short of ab, and gets the
//          d   |                  d   |       weld ew. ab is now the pieces ax, xw
//              f                      f       and wb.
//
// rows.h says which segments each row owns, segments.h holds them, segment_index.h finds those that are
// close, and this file does a commit:
//
//   TRY(rows_stage(&rows, id, &shape));   // any number of rows
//   Commit commit = commit_begin(&segments, &progress);
//   Status status = noding_edit(&commit);
//   commit_free(&commit);
//   ...                                   // take segments.removed out of the map, and put segments.added in
//   TRY(noding_end(&segments));
//
// Between commits any number of threads may read the segments, since a search writes nothing in them.
#ifndef GEODESIC_NODING_H
#define GEODESIC_NODING_H

#include "core/noding/segment_index.h"

// One commit's work.
typedef struct {
  Segments *segments;
  const Host *host;
  WorkProgress *progress;
  bool in_bulk;
  uint64_t pairs; // looked at so far
  IndexArray nearby, path;
  ARRAY(Keyed) passages; // the key is a segment that passes the item's cell; there may be repeats
  IndexBuild index_build;
  PairScan scan;
} Commit;

Commit commit_begin(Segments *segments, WorkProgress *progress);
void commit_free(Commit *commit);

// Either of these restores N1 to N4 for what was staged. Vertices that went cold are marked, and are among
// the `probes`.

// Lists the pieces that go and come in `removed` and `added`; a piece may be in both.
Status noding_edit(Commit *commit);
// Lists nothing, and is quicker for a large change. After an interrupt it goes on when called again.
Status noding_build(Commit *commit);
// Frees what died, once the planar map no longer refers to it.
Status noding_end(Segments *segments);
Status noding_check(const Segments *segments, Faults *faults);

#endif
