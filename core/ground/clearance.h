// Keeps a subdivision, `grown`, equal to the edge of the ground that is clear of the walls.
//
// The disc of the clearance is replaced by one polygon with its corners on the grid (convex.h). Swept along a
// wall it gives a convex *capsule*, whose corners are on the grid too. The sides of the capsules are the
// *offsets* (offsets.h), and what no other capsule hides of them are the *grown walls* (trim.h).
//
//         _________ _______
//        /         \       \        Each offset is trimmed for itself, exactly, by a search of the walls near
//       |  a=====b==|====c  |       it. Only then are the ends rounded. Two offsets that cross are rounded to
//        \_________/_______/        the same point, so the rings stay closed.
//
// A true circle would not do: its crossings are not rational, and a line at exactly the clearance from a wall
// does not end on the grid. Nor are the offsets put into a subdivision to find their crossings. On a coast
// nearly all are hidden, most of them by the first wall that is tried.
//
// A sphere differs only in its capsules (sphere_capsule.h), and in the outlines that close the rings.
//
// A trimmed offset depends only on the capsules that meet it. So an edit drops the walls of each offset that
// meets a changed zone, and trims those offsets again. The result is that of a fresh build.
//
// W1. The set holds just what trimming all offsets gives, and its tree holds them all.
// W2. The segments of `grown` are those of the set, as the one polygon of derived_rows.h. There are no welds:
//     closed rings cannot leak, and a weld would shut a gap that a path should pass. On a sphere each
//     square's whole sides are there too, as lines.
// W3. No grown wall leaves the range, unless none is within it. Nothing is free then.
#ifndef GEODESIC_CLEARANCE_H
#define GEODESIC_CLEARANCE_H

#include "core/ground/changed_zones.h"
#include "core/ground/grown_walls.h"
#include "core/ground/offsets.h"

typedef struct {
  Subdivision grown;
  const Subdivision *rows, *walls; // which may be the same
  Reader reader;                   // of the walls
  Trimmer trimmer;
  GrownWalls set;

  // The staging in progress.
  WorkProgress progress;
  bool is_whole;
  ChangedZones zones;
  NearSourceArray sources;
  IndexArray dropped;       // by the zone in hand
  SegmentEndsArray touched; // where the set has changed
} Clearance;

// It holds its own address, so it may not move. Both subdivisions must list their changes. On a sphere the
// clearance is at most the radius. Free it also after a failure.
Status clearance_init(Clearance *clearance, const Subdivision *rows, const Subdivision *walls,
                      const SceneOptions *options);
void clearance_free(Clearance *clearance);
// Without those of `grown`.
size_t clearance_bytes(const Clearance *clearance);

// Stages in `grown` what follows from the last commit of the rows and walls; the caller commits it. After an
// interrupt it goes on when called again.
Status clearance_stage(Clearance *clearance);
// W1 to W3, once that is committed.
Status clearance_check(Clearance *clearance, Faults *faults);

#endif
