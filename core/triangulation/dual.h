// Reshaping a dual tree by rotations alone, so that the face stays triangulated throughout.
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
// Balances a node whose two subtrees are balanced, and returns what takes its place. The rotations are as
// many as the ranks differ.
Index dual_splice(Triangulation *tri, Index node);
// Brings up the node whose middle is the corner, in place of the balanced subtree `top`, and returns it. Its
// two subtrees are balanced. O(log n) rotations.
Index dual_split(Triangulation *tri, Index top, Index corner);
// Brings together the half-edges from one corner up to a later one, and returns their balanced subtree. The
// nodes above it need dual_mend. The rotations follow the height of the lowest node that held them all.
Index dual_span(Triangulation *tri, Index from, Index to);
// Recounts and balances a node whose subtrees are balanced, and then each of its ancestors.
void dual_mend(Triangulation *tri, Index node);
// Makes the half-edge its face's root edge, and returns the balanced root. O(log n) rotations.
Index dual_evert(Triangulation *tri, Index h);

#endif
