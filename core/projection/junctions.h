// Finds the vertices that lie on segments, as those are drawn in degrees.
//
//     a ..........v.......... b      The chords of ab would pass v by up to 10 m. So ab is followed as av and
//      `--.___    |   ___.--'        vb. Then a barrier that ends at v meets it. And two rows that share a
//             `---+--'               stretch cut it at the same vertices, so they get the same chords.
//
// Under `edges=arcs` a weld does that, unless A1 moves v or an end of ab off a seam. An arc that is bent so
// has all its junctions, and any other has none.
//
// Only the rows' own vertices count, and only the segments as they were given. So the order of the rows
// decides nothing.
//
// The search is by the rows' blocks. But the boxes of slanting segments that lie side by side all overlap. So
// once that has cost more than a tree of single vertices would, it builds one and goes by that.
#ifndef GEODESIC_JUNCTIONS_H
#define GEODESIC_JUNCTIONS_H

#include "core/projection/vertex_tree.h"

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
  VertexTree vertices;
  uint64_t steps; // since it was last ended
} JunctionSearch;

// Frees what it holds. Call it before a row is next set.
void junction_search_end(JunctionSearch *search);

// Adds a block's junctions, in the order in which its row passes them.
Status junctions_of_block(JunctionSearch *search, Index block, JunctionArray *junctions);
// Takes a vertex off the list of those that moved. Marks each block that has, or had, a junction there, and
// makes its row due. Once that has cost too much, it marks every block and empties the list.
Status junctions_mark_next(JunctionSearch *search);

#endif
