// Random scripts on a small lattice, where walls are collinear, touch, overlap, repeat and cross all the
// time.
#ifndef GEODESIC_TEST_GENERATE_H
#define GEODESIC_TEST_GENERATE_H

#include "test/core/support/script.h"

typedef enum {
  SCALE_WIDE,   // a lattice unit of 1e8 steps
  SCALE_SHAKEN, // the same, with points moved by a few steps, so that they nearly touch
  SCALE_NARROW, // about 7 steps
  SCALE_TIGHT,  // 1 to 3 steps: welds and hot cells everywhere
  SCALE_CORNER, // any of those, in a corner of the range
  SCALE_WHOLE,  // the lattice fills the range
  SCALE_COUNT
} Scale;

typedef enum {
  PLAN_SMALL,   // a few rows, then queries
  PLAN_ISLANDS, // many small rows far apart, then queries before and after preparing
  PLAN_CHAINS,  // long convex, collinear and zigzag chains, likewise
  PLAN_MAZE,    // walls that grow from a frame and from each other, so that faces wind and few have islands
  PLAN_CAVE,    // one winding polygon, and many paths within it
  PLAN_SLATS,   // long diagonals side by side, where walks are long and location takes to its index
  PLAN_EDITS,   // a few rows that keep changing, with queries after each change
  PLAN_ISLAND_EDITS,
  PLAN_CHAIN_EDITS,
  PLAN_MAZE_EDITS,
  PLAN_CAVE_EDITS,
  PLAN_SLAT_EDITS,
  PLAN_COUNT
} Plan;

extern const char *const scale_names[SCALE_COUNT];

// `length` is the number of queries, or for the plans with edits, of commits.
Script generate_script(Random *random, Plan plan, Scale scale, int length);
// The same with `dissolve`, roles or both. Some edits then only change a role, or lay an open line on a wall.
Script generate_ground_script(Random *random, Plan plan, Scale scale, int length);

#endif
