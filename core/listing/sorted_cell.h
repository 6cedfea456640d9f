// A cell of a binary space partition that can be cut without reading all its fragments. It is for walls in
// convex position, where each cut takes off next to nothing.
//
// The fragments' ends are listed by x, and each remembers the last cut that passed above it and the last
// below. A cut that takes off the top is followed along the list, both ways from its own fragment, until it
// has risen above the remembered cut. All the ends further on lie below that one, so they lie below the new
// one too.
//
//                 ______              old cuts
//         - - - -/- ==== \- - - -     the new cut, along the fragment ====
//               /         \           o  an end
//      o   o   | o  o  o  o |  o   o
//              '--- read ---'
//
// So an end is read only when it leaves, or when a cut passes closer than all before. The next cut is a
// random one of those that could, so it halves their number, and each end is expected to be read O(log n)
// times.
//
// The cell keeps the side of its last fragment, which is a random one too. As in quickselect, a fragment is
// then expected to leave O(log n) cells. A partition with m fragments takes O(m log² m) steps.
#ifndef GEODESIC_SORTED_CELL_H
#define GEODESIC_SORTED_CELL_H

#include "core/listing/fragment.h"

typedef struct SortedCell SortedCell;

// Copies the fragments, of which there is at least one. Free the cell also after a failure.
Status sorted_cell_create(Bsp *bsp, const Fragment *fragments, Index count, SortedCell **cell);
// Accepts NULL.
void sorted_cell_free(const Host *host, SortedCell *cell);
// The earliest fragment that is left, or NULL.
const Fragment *sorted_cell_first(const SortedCell *cell);
// Cuts along the first fragment, whose cut was the last recorded, and records the others on its line. The
// cell becomes what is on one side; what is on the other, `leaving_side`, is appended to `leaving` in order.
Status sorted_cell_divide(Bsp *bsp, SortedCell *cell, FragmentArray *leaving, int *leaving_side);

#endif
