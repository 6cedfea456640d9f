// subdivision/ holds the index: rows, walls, triangulation and hints as one value with a version.
//
// Queries take it const, through a Reader, and write to nothing in it. So any number of threads may read
// one at a time when nothing changes it.
//
//   TRY(subdivision_init(&subdivision, &host, &options, &counters));
//   TRY(rows_stage(&subdivision.rows, 1, &island));
//   TRY(subdivision_commit(&subdivision));
#ifndef GEODESIC_SUBDIVISION_H
#define GEODESIC_SUBDIVISION_H

#include "core/build/build.h"
#include "core/geometry/records.h"
#include "core/location/locator.h"
#include "core/noding/rows.h"
#include "core/subdivision/changes.h"
#include "core/subdivision/journal.h"
#include "core/subdivision/seams.h"
#include "core/triangulation/pack.h"

typedef struct {
  Host host;
  Grid grid;
  FreeMode free_mode;
  // No two states of any subdivisions share a number, so a cache need keep nothing else to know its own.
  uint64_t version; // moves with each commit that changes anything; 0 before the first
  uint64_t layout;  // moves when sides or hints are numbered afresh: by a build, or by compaction

  Segments segments;
  Rows rows;
  PlanarMap map;
  Triangulation tri;
  Locator locator;
  Journal journal;
  Seams seams; // on a sphere, if the rows are derived
  Index outer_face;
  bool lists_changes; // may be set before the first commit
  Changes changes;    // of the last subdivision_commit; none if nothing was staged

  BulkBuild *build; // NULL, unless one was interrupted
  uint64_t edited;  // segments, since the sides were laid out
  // A compaction in progress: first the sides, then the hints.
  Packer packer;
  Locator next_locator;
} Subdivision;

// A number above 0 that has not been given before.
uint64_t fresh_version(void);

// It holds its own address, so it may not move. The host is copied; the counters must outlive it. Free it
// also after a failure.
Status subdivision_init(Subdivision *subdivision, const Host *host, const SceneOptions *options,
                        Counters *counters);
void subdivision_free(Subdivision *subdivision);
// Replaces a subdivision, but for its host and counters, with one that is committed. All keeps its number,
// and so does the version. The layout is new, because what a reader learns holds for one line of edits.
void subdivision_copy(Subdivision *copy, const Subdivision *subdivision, Copier *copier);

// ---- Changes. No reader may be at work. Rows are staged in `rows`.

// Applies what was staged. After a failure the subdivision can only be freed; but if `build` is set,
// committing again goes on with that.
Status subdivision_commit(Subdivision *subdivision);
// Lays about `most` more sides or hints out afresh. A failure loses nothing, and an edit starts it again.
Status subdivision_compact(Subdivision *subdivision, Index most);

// ---- Reading

static inline bool subdivision_has_staged(const Subdivision *subdivision) {
  return subdivision->version == 0 || subdivision->rows.changes > 0;
}

// Whether the next commit is a bulk build: the first is, and one that changes a large share.
bool subdivision_will_build(const Subdivision *subdivision);

// Whether there has been no edit since the last build or whole compaction.
static inline bool subdivision_is_compact(const Subdivision *subdivision) { return subdivision->edited == 0; }

// Whether edits have scattered enough sides to slow queries down.
bool subdivision_is_scattered(const Subdivision *subdivision);

static inline Surface subdivision_surface(const Subdivision *subdivision) { return subdivision->tri.surface; }

// On a sphere, the face must stand for a whole one.
static inline int64_t subdivision_face_number(const Subdivision *subdivision, Index face) {
  return face == subdivision->outer_face ? 0 : (int64_t)face + 1;
}

// The lowest id of a row that runs over the wall, or ends or passes at the origin of a half-edge.
int64_t subdivision_wall_id(const Subdivision *subdivision, Index h);
int64_t subdivision_vertex_id(const Subdivision *subdivision, Index h);

void subdivision_stats(const Subdivision *subdivision, SceneStats *stats);
Status subdivision_check(const Subdivision *subdivision, Faults *faults);

#endif
