// The stored form of a whole roadmap, version 2: these runs, in the stream of base/chunks.h.
//
//   SAVED_MAGIC, SAVED_VERSION
//   the header, as SavedHeader lists it
//   for each vertex
//     x and y of its point, less those of the vertex before; x and y of its corner's own wall, as a direction
//     the levels of its horizon, each less SAVED_MIDDLE_LEVEL
//   for each vertex
//     how many of its arcs leave turning right, and how many turning left
//     the vertex that each leads to, less that of the arc before, or for the first, less this vertex
//   for each group of landmarks
//     for each vertex, its distances, less those of the vertex before
//     for each landmark, x, y and 1 if it is offshore, or else zeros; version 1 lacks these
//
// What is before the first vertex counts as 0. Nothing is named by its number in the map, which depends on
// the order of edits. An arc's length and headings are worked out again, and so are the corners that are no
// vertex. A vertex on a seam is stored without arcs or horizon, since another of its corners may stand for it
// next time, in another chart.
#ifndef GEODESIC_SAVED_H
#define GEODESIC_SAVED_H

#include "core/base/chunks.h"
#include "core/path/roadmap/roadmap.h"

#define SAVED_MAGIC 0x526F616473 // "Roads"
#define SAVED_VERSION 2
#define SAVED_MIDDLE_LEVEL 128

_Static_assert(HORIZON_SECTORS == 32 && GROUP_SIZE == 16, "a change to these needs a new SAVED_VERSION");

typedef enum {
  HEADER_HASH_LOW, // the halves of the walls' hash
  HEADER_HASH_HIGH,
  HEADER_IS_TOO_DENSE, // 1 if so, and then nothing follows the header
  HEADER_VERTICES,
  HEADER_ARCS,
  HEADER_GROUPS,
  HEADER_UNIT, // of the landmarks' distances, as a power of two
  HEADER_SIZE
} SavedHeader;

// All that the roadmap depends on, the walls and the portals, is hashed as a sum of so many terms.
Index walls_hash_terms(const Triangulation *tri);
uint64_t walls_hash_term(const Triangulation *tri, Index term);

// Requires one that has reached ROADMAP_WHOLE, or is too dense.
Status roadmap_save(const Roadmap *roadmap, const Triangulation *tri, const ChunkSink *sink);

#endif
