// A point's nearest point in each free face within a limit: what an end of a path stands for when it is not
// free. A free point stands for itself, in each free face that it touches.
//
//   FaceSnaps snaps;
//   FaceSnap snap;
//   Status status = face_snaps_begin(&snaps, reader, port, limit);
//   while (status == STATUS_OK && (status = face_snaps_next(&snaps, INFINITY, &snap)) == STATUS_OK &&
//          snap.face != NONE)
//     visit(snap.face, snap.to.point);
//   face_snaps_free(&snaps);
//
// The search goes only as far out as it is asked to, and takes O(log n) for each wall that it passes. Its
// answers depend on the walls alone, and not on their history or on what it was asked before. It holds until
// the subdivision changes. Other queries may use the reader meanwhile. All lengths are in steps.
#ifndef GEODESIC_FACE_SNAPS_H
#define GEODESIC_FACE_SNAPS_H

#include "core/reader/free_faces.h"
#include "core/reader/nearest_walls.h"
#include "core/reader/snap.h"

typedef struct {
  Index face;  // NONE if there is no such snap
  double move; // to the face, before the point is rounded
  Snap to;     // its point counts as in the face, or on its boundary
} FaceSnap;

// What is known of one face.
typedef struct {
  Index face;
  ClosestWall closest; // no wall, and a distance of 0, for a face that the point touches
  bool is_final, is_given;
  Snap to; // once it is final
} FaceApproach;

typedef struct {
  Reader *reader;
  Point point;  // where it counts as being
  bool is_free; // both are set by face_snaps_begin

  // The rest is for face_snaps.c.
  double limit;
  NearestWalls walls; // zeroed if no more are needed
  ARRAY(FaceApproach) faces;
  IndexSet by_face;
  Heap order; // of `faces`, each as often as it has come nearer
} FaceSnaps;

// The limit is inclusive, and may be INFINITY; with 0 no point moves. Free it also after a failure of any
// function here.
Status face_snaps_begin(FaceSnaps *snaps, Reader *reader, Point point, double limit);
// The same, but a free point may also move to the faces that it does not touch.
Status face_snaps_begin_anywhere(FaceSnaps *snaps, Reader *reader, Point point, double limit);
// Accepts a zeroed one.
void face_snaps_free(FaceSnaps *snaps);

// The nearest that it has not yet given, if its move is at most `most`. Those that tie come in any order.
Status face_snaps_next(FaceSnaps *snaps, double most, FaceSnap *snap);
// The one in a given free face, if its move is at most `most`. It costs no more than a walk round that face.
Status face_snaps_find(FaceSnaps *snaps, Index face, double most, FaceSnap *snap);
// For a caller that will want them all: takes the search to its limit, so that the two above search no more.
// With one `index` kept for many points, each then pays for the faces near it, and not for all their walls.
Status face_snaps_complete(FaceSnaps *snaps, FreeFaces *index);

#endif
