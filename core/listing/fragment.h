// The pieces of walls that a binary space partition is made of.
//
// A fragment ends where an earlier wall's line crosses it, and names that wall, so no cut depends on
// rounding.
#ifndef GEODESIC_FRAGMENT_H
#define GEODESIC_FRAGMENT_H

#include "core/geometry/predicates.h"
#include "core/geometry/records.h"

// `from` is the lesser end, so the left of its line is above it unless it is vertical.
typedef struct {
  Point from, to;
  int64_t id;
} BspWall;

// It carries its whole wall's ends, so that a cell is read straight through memory.
typedef struct {
  Point from, to;
  Index wall;
  Index bound[2]; // the walls whose lines cut it short, or NONE
} Fragment;

typedef ARRAY(Fragment) FragmentArray;

// What the cells of one partition share.
typedef struct {
  const Host *host;
  const BspWall *walls;
  CutArray *cuts;
  uint64_t steps;
} Bsp;

// Counts one turn of a loop.
static inline Status bsp_step(Bsp *bsp) { return host_poll_at(bsp->host, bsp->steps++); }

// An end, rounded to the grid.
Point fragment_end(const Bsp *bsp, const Fragment *fragment, int end);
// The side of a line that a cut end is on, where the wall's own ends are offset from it by `at_from` and
// `at_to`.
int fragment_end_side(const Bsp *bsp, const Fragment *fragment, int end, Wide at_from, Wide at_to);
Status fragment_record_cut(Bsp *bsp, const Fragment *fragment, int64_t parent, int side);

// The side of the line that each end is on: 1 left, -1 right. An end at which the fragment only touches the
// line may be given the other's side, and both are 0 only if it lies along the line.
static inline void fragment_sides(const Bsp *bsp, const Fragment *fragment, const Fragment *line,
                                  int sides[2]) {
  Wide at_from = orient(line->from, line->to, fragment->from),
       at_to = orient(line->from, line->to, fragment->to);
  sides[0] = wide_sign(at_from);
  sides[1] = wide_sign(at_to);
  if (sides[0] * sides[1] < 0)
    for (int end = 0; end < 2; end++)
      if (fragment->bound[end] != NONE)
        sides[end] = fragment_end_side(bsp, fragment, end, at_from, at_to);
}

#endif
