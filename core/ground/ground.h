// ground/ turns rows into the walls that queries meet. It is a chain of subdivisions, each derived from the
// one before and following its edits:
//
//   rows --(dissolve, roles, a sphere)--> walls --(clearance)--> grown
//
// A link exists only if an option asks for it. So queries know nothing of these options, and cost what they
// would on a map that was drawn that way.
//
//   TRY(ground_init(&ground, &host, &options, &counters));
//   TRY(rows_stage(&ground.rows.rows, 1, &tile));
//   TRY(ground_commit(&ground));
//   reader_open(&reader, ground.last);
#ifndef GEODESIC_GROUND_H
#define GEODESIC_GROUND_H

#include "core/ground/clearance.h"
#include "core/ground/roles.h"

// The link from the rows to the walls.
typedef struct {
  Subdivision walls;
  Reader reader; // of the rows
  GroundFaces faces;
  Extraction extraction;
} WallsLink;

typedef struct {
  Subdivision rows;
  Subdivision *walls, *last; // either may be the one before
  WallsLink *walls_link;
  Clearance *clearance;

  // The commit in progress.
  WorkProgress progress;
  uint64_t builds_before;
  bool can_resume; // after an interrupt
} Ground;

// It holds its own address, so it may not move. The host is copied; the counters must outlive it. Free it
// also after a failure.
Status ground_init(Ground *ground, const Host *host, const SceneOptions *options, Counters *counters);
void ground_free(Ground *ground);
// Copies a committed ground into a new one with the same options. What the links have learnt is left behind.
void ground_copy(Ground *copy, const Ground *ground, Copier *copier);

static inline bool ground_has_staged(const Ground *ground) {
  return ground->can_resume || subdivision_has_staged(&ground->rows);
}

// Applies what was staged in the rows, all along the chain, which counts as at most one build. After a
// failure the ground can only be freed; but if `can_resume` is set, committing again goes on.
Status ground_commit(Ground *ground);

// Those of the last subdivision, with the bytes of all.
void ground_stats(const Ground *ground, SceneStats *stats);
Status ground_check(Ground *ground, Faults *faults);

#endif
