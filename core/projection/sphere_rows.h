// projection/ is the way between a sphere's degrees and its atlas. This file is the way in for rows:
//
//   drawn_rows.h   holds them as they were given;
//   junctions.h    finds the vertices that lie on their segments;
//   inward.h       follows each with chords, as a track.h, and has closing.h close its rings in each chart.
//
//   TRY(drawn_rows_set(&sphere.drawn, id, &shape));   // any number of rows
//   TRY(sphere_rows_stage(&sphere, &rows));
#ifndef GEODESIC_SPHERE_ROWS_H
#define GEODESIC_SPHERE_ROWS_H

#include "core/noding/rows.h"
#include "core/projection/inward.h"

typedef struct {
  DrawnRows drawn;

  // The staging in progress.
  bool is_interrupted;
  Index rows_done;       // of those that are due
  WorkProgress progress; // within a row
  JunctionSearch search;
  uint64_t counted; // of the search's steps
  JunctionArray junctions;
  InwardProjection projection;
  Rows *target;
} SphereRows;

// It holds its own address, so it may not move.
void sphere_rows_init(SphereRows *sphere, const Host *host, Surface surface, bool has_arcs);
void sphere_rows_free(SphereRows *sphere);

// Projects and stages the rows that were set, and those whose junctions that changes. After an interrupt it
// goes on when called again, and no row may be set between.
Status sphere_rows_stage(SphereRows *sphere, Rows *target, uint64_t *steps);
// J1 to J3, when no row is due.
Status sphere_rows_check(SphereRows *sphere, const Rows *target, Faults *faults);

#endif
