// The geometry of a rotation: the diagonal of a geodesic quadrilateral is swapped for the other.
#ifndef GEODESIC_SWAP_H
#define GEODESIC_SWAP_H

#include "core/triangulation/chain.h"

// The corners are a, b, c, d in boundary order. Chains are in the order of a triangle's corners.
typedef struct {
  Length ab, bc, cd, da;
  Length diagonal;     // ac before, bd after
  Deltoid deltoid[2];  // abc and acd before, abd and bcd after
  Length chains[2][3]; // of the deltoids before
} Quadrilateral;

// What has become of the two deltoids.
typedef enum { DELTOIDS_KEPT, DELTOIDS_EXCHANGED, DELTOIDS_RESHAPED } SwapOutcome;

// Flips, adds or removes at most one edge. O(log n). It takes what chain_reserve has set aside.
SwapOutcome swap_diagonal(Triangulation *tri, Quadrilateral *quad);

#endif
