// The set of grown walls, each found by its ends, or by where its offset lies.
//
// Rounding may give the two sides of a very thin gap the same ends. The gap is then shut, so walls with the
// same ends cancel in pairs.
//
// On a sphere the set also holds the stretches of the outlines that have free ground inside. Their offsets
// are the squares' sides, and they are of no row.
#ifndef GEODESIC_GROWN_WALLS_H
#define GEODESIC_GROWN_WALLS_H

#include "core/ground/trim.h"
#include "core/noding/derived_rows.h"

typedef struct {
  GrownWall wall;
  Index next_spare;
  bool is_live;
} GrownSlot;

typedef struct {
  const Host *host;
  Surface surface;
  POOL(GrownSlot) slots;
  IndexSet by_ends;
  BoxForest forest;
  Index tree;    // of their offsets' boxes
  bool has_tree; // it is left out while the set is filled

  Index leaving_range, meeting_range; // how many walls have an end beyond GRID_RANGE, and any point within it
} GrownWalls;

// It holds its own address, so it may not move.
void grown_walls_init(GrownWalls *set, const Host *host, Surface surface);
// Leaves it empty and without a tree.
void grown_walls_clear(GrownWalls *set);
// Into an empty set, which keeps its host.
void grown_walls_copy(GrownWalls *copy, const GrownWalls *set, Copier *copier);
size_t grown_walls_bytes(const GrownWalls *set);

// After any failure the set can only be cleared.
Status grown_walls_add(GrownWalls *set, const GrownWall *wall);
Status grown_walls_build_tree(GrownWalls *set);
// These two require the tree. The first sets `slots` to the walls whose offsets meet the zone.
Status grown_walls_find(const GrownWalls *set, Zone zone, IndexArray *slots, uint64_t *steps);
Status grown_walls_remove(GrownWalls *set, Index slot);

// How many walls are equal to this one, offset and all.
Index grown_walls_count(const GrownWalls *set, const GrownWall *wall);
// What the grown subdivision should have between the ends. That is nothing if they are out of range, and
// always something for a square's whole side.
DerivedWall grown_walls_between(const GrownWalls *set, SegmentEnds ends);

#endif
