// Reshaping a dual tree by rotations alone, so that the face stays triangulated throughout.
//
// Reshaping does not keep the tree balanced, since the next update mostly needs the same shape again. The
// nodes that it moves, and their ancestors, are marked unbalanced: T2 does not hold for them, and their ranks
// may be read only through this header, until dual_balance.
//
// A failure is latched in the triangulation; check it before relying on the geometry.
#ifndef GEODESIC_DUAL_H
#define GEODESIC_DUAL_H

#include "core/triangulation/chain.h"

// Corners of a face compare as these do: the turns from the root down to the leaf, from the top bit. The root
// edge's corner is last.
uint64_t dual_order(const Triangulation *tri, Index corner);
// The first (0) or last (1) half-edge of a node or a LEAF.
Index dual_end(const Triangulation *tri, Index child, int end);
// Which child of its parent this is; 0 for a root.
int dual_place(const Triangulation *tri, Index child);
// Makes `child` (a node or a LEAF) the given child of `parent`, which may be ROOT and a face.
void dual_attach(Triangulation *tri, Index parent, int side, Index child);
// Recounts the bridges below the node and each of its ancestors.
void dual_recount(Triangulation *tri, Index node);
// Lifts the node over its parent. Ranks are left to the caller. O(log n).
void dual_rotate(Triangulation *tri, Index node);
// Marks the node unbalanced, after a change of its children. A new node must have rank 1.
void dual_unbalance(Triangulation *tri, Index node);
// Recounts the node and each of its ancestors, and marks them unbalanced.
void dual_mend(Triangulation *tri, Index node);
// The highest rank in the subtree of a node or a LEAF, and a bound on its height.
uint32_t dual_highest_rank(const Triangulation *tri, Index child);
uint32_t dual_height(const Triangulation *tri, Index child);

// Each of these three takes a rotation for each level that it lifts a node, and adds at most 1, 2 and 4 to
// the height.

// Lifts the node whose middle is the corner to the place of `top`, which has it below, and returns it.
Index dual_split(Triangulation *tri, Index top, Index corner);
// Brings together the half-edges from one corner up to a later one, and returns their subtree. Nothing is
// lifted above the lowest node that held them all.
Index dual_span(Triangulation *tri, Index from, Index to);
// Makes the half-edge its face's root edge, and returns the root.
Index dual_evert(Triangulation *tri, Index h);

// Restores T2 in the face, in about as many rotations as have unbalanced it. At worst each unbalanced node
// takes O(log n).
void dual_balance(Triangulation *tri, Index face);

#endif
