// What the polygons over a face of the rows' subdivision make of its ground.
//
// Rows that should meet often miss by a step, once they are rounded. Welds cut such a gap into small thin
// faces, the *slivers*. One between dissolved polygons, or beside an open row, is as its neighbours are if
// they agree.
//
//          tile A
//     -----+-----------+------      The neighbours lie across the sliver's long edges. If that is another
//          :  sliver   :            sliver, they lie beyond it.
//     -----+-----------+------
//          tile B                   : is a weld
#ifndef GEODESIC_GROUND_FACES_H
#define GEODESIC_GROUND_FACES_H

#include "core/ground/extraction.h"

// A sliver is two steps wide, and a weld's rounding adds up to 0.71. An edge is long if no weld could be.
#define SLIVER_WIDTH_SQUARED 8

typedef struct {
  bool is_free;
  bool is_opened; // free only because of an open row
  bool is_open;   // free, and under an open polygon
  bool has_strip; // free, and under an open line's strip
} FaceGround;

typedef struct {
  uint64_t version; // of the subdivision, when this was found
  FaceGround ground;
} KnownGround;

typedef struct {
  uint64_t version;
  Index h, face; // on its left
} RecentFace;

// Set the first three fields, and zero the rest.
typedef struct {
  Reader *reader;
  bool dissolve, has_roles;
  ARRAY(KnownGround) known; // by face
  IndexArray reached;       // a half-edge of each sliver that a search has reached
  RecentFace recent[2];
} GroundFaces;

void ground_faces_free(GroundFaces *faces);
size_t ground_faces_bytes(const GroundFaces *faces);
// Of the face on the half-edge's left.
Status ground_left_of(GroundFaces *faces, Index h, FaceGround *ground);
// Queues the walls of each sliver that may take after the face on the half-edge's left.
Status ground_queue_slivers(GroundFaces *faces, Index h, Extraction *extraction);

#endif
