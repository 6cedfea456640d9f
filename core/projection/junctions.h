// Finds the vertices that lie on segments, as those are drawn in degrees.
//
//     a ..........v.......... b      The chords of ab would pass v by up to 10 m. So ab is followed as av and
//      `--.___    |   ___.--'        vb. Then a barrier that ends at v meets it. And two rows that share a
//             `---+--'               stretch cut it at the same vertices, so they get the same chords.
//
// Only the rows' own vertices count, and only the segments as they were given. So the order of the rows
// decides nothing.
#ifndef GEODESIC_JUNCTIONS_H
#define GEODESIC_JUNCTIONS_H

#include "core/projection/drawn_rows.h"

// A vertex within REACH steps of a segment, and between its ends.
typedef struct {
  Index segment; // the shape's point that it leaves
  Point vertex;  // at a longitude near the drawn segment's
  double order;  // along the segment
} Junction;

typedef ARRAY(Junction) JunctionArray;

// Set only `drawn`, which must have its tree.
typedef struct {
  DrawnRows *drawn;
  IndexArray nearby;
  uint64_t steps;
} JunctionSearch;

// Adds a block's junctions, in the order in which its row passes them.
Status junctions_of_block(JunctionSearch *search, Index block, JunctionArray *junctions);
// Marks each block that has, or would have, a junction at the vertex, and makes its row due.
Status junctions_mark_at(JunctionSearch *search, Point vertex);

#endif
