// The corners a, b, c, d go anticlockwise. Every line below stands for a shortest path, which may bend.
//
//           d                     d
//         /   \                 / | \    (the chains are named for the
//       /  acd  \             /   |   \   path that they lie on)
//     a --------- c   ==>   a  abd|bcd  c
//       \  abc  /             \   |   /
//         \   /                 \ | /
//           b                     b
//
// Each of the two deltoids lies along a stretch of the old diagonal ac, which gives three cases:
//
//                [= acd =]           [=== acd ===]             [=== acd ===]
//     a --------------------- c   a ------------------- c   a -------*--------- c
//        [= abc =]                         [= abc =]                abc
//
//     apart: only labels change   overlapping: they share   one is empty, at a vertex
//                                 one edge, which flips     of the other's chain
#include "core/triangulation/swap.h"

#include "core/triangulation/funnel.h"

// The chains around the union of the two deltoids.
typedef struct {
  Chain ab, bc, cd, da;
} QuadBoundary;

static const Tangent AT_APEX = {.arm = ARM_RIGHT};

// Takes what the new diagonal follows off the chains that leave and enter an apex.
static void take_followed(Triangulation *tri, const Tangent *tangent, Chain *leaving, Chain *entering,
                          Chain followed[2]) {
  followed[ARM_RIGHT] = chain_take(tri, leaving, tangent->arm == ARM_RIGHT ? tangent->edges : 0);
  followed[ARM_LEFT] = chain_take_last(tri, entering, tangent->arm == ARM_LEFT ? tangent->edges : 0);
}

static const Side *side_at_tangent(const Triangulation *tri, const Chain followed[2], const Chain *leaving) {
  return side_at(tri, followed[ARM_LEFT].count ? followed[ARM_LEFT].first : leaving->first);
}

// Cuts the boundary along the path from b to d. `spare` is a side whose pair may be reused, or NONE.
static void cut_boundary(Triangulation *tri, QuadBoundary *boundary, const Tangent *from_b,
                         const Tangent *from_d, Index spare, Deltoid out[2]) {
  Chain at_b[2], at_d[2], forth = CHAIN_EMPTY, back = CHAIN_EMPTY;
  take_followed(tri, from_b, &boundary->bc, &boundary->ab, at_b);
  take_followed(tri, from_d, &boundary->da, &boundary->cd, at_d);
  out[0].meeting = out[1].meeting = NONE;
  if (spare != NONE) {
    Index twin = side_at(tri, spare)->twin;
    side_release(tri, spare);
    side_release(tri, twin);
  }
  if (boundary->ab.count == 0) {
    out[0].meeting = map_origin(tri->map, side_at(tri, at_b[ARM_LEFT].first)->corner);
  } else if (boundary->cd.count == 0) {
    out[1].meeting = map_origin(tri->map, side_at(tri, at_d[ARM_LEFT].first)->corner);
  } else {
    const Side *b = side_at_tangent(tri, at_b, &boundary->bc), *d = side_at_tangent(tri, at_d, &boundary->da);
    Index side = side_pair(tri, b->from, b->corner, d->from, d->corner);
    forth = chain_single(side, d->from);
    back = chain_single(side_at(tri, side)->twin, b->from);
  }
  out[0].chain[0] = boundary->ab;
  out[0].chain[1] = chain_join(tri, chain_join(tri, at_b[ARM_RIGHT], forth), at_d[ARM_LEFT]);
  out[0].chain[2] = boundary->da;
  out[1].chain[0] = boundary->bc;
  out[1].chain[1] = boundary->cd;
  out[1].chain[2] = chain_join(tri, chain_join(tri, at_d[ARM_RIGHT], back), at_b[ARM_LEFT]);
}

// The tangent from the apex opposite a chain to the vertex `length` along it. Takes the sides before that.
static Tangent open_chain(Triangulation *tri, Deltoid *deltoid, int chain, Length length, Chain *before) {
  DeltoidFunnel opposite;
  Index count = chain_count_within(tri, &deltoid->chain[chain], length);
  funnel_of_deltoid(tri, deltoid, (chain + 2) % 3, &opposite);
  Tangent tangent = funnel_tangent(tri, &opposite.funnel, chain_point(tri, &deltoid->chain[chain], count));
  *before = chain_take(tri, &deltoid->chain[chain], count);
  return tangent;
}

// `ac_before` and `ca_before` are the lengths of the two chains up to the shared edge.
static void flip(Triangulation *tri, Deltoid *abc, Deltoid *acd, Length ac_before, Length ca_before,
                 Deltoid out[2]) {
  Chain *ac = &acd->chain[0], *ca = &abc->chain[2];
  Index ac_count = chain_count_within(tri, ac, ac_before), ca_count = chain_count_within(tri, ca, ca_before);
  Index shared = chain_side(tri, ac, ac_count);
  DeltoidFunnel from_b, from_d;
  Tangent tangents[2];
  funnel_of_deltoid(tri, abc, 1, &from_b);
  funnel_of_deltoid(tri, acd, 2, &from_d);
  funnel_bitangent(tri, &from_b.funnel, &from_d.funnel, side_from(tri, shared), side_to(tri, shared),
                   tangents);
  QuadBoundary boundary;
  boundary.ab = chain_join(tri, chain_take(tri, ac, ac_count), abc->chain[0]);
  boundary.cd = chain_join(tri, chain_take(tri, ca, ca_count), acd->chain[1]);
  (void)chain_take(tri, ac, 1);
  (void)chain_take(tri, ca, 1);
  boundary.bc = chain_join(tri, abc->chain[1], *ac);
  boundary.da = chain_join(tri, acd->chain[2], *ca);
  cut_boundary(tri, &boundary, &tangents[0], &tangents[1], shared, out);
}

SwapOutcome swap_diagonal(Triangulation *tri, Quadrilateral *quad) {
  Deltoid abc = quad->deltoid[0], acd = quad->deltoid[1], *out = quad->deltoid;
  const Length *in_abc = quad->chains[0], *in_acd = quad->chains[1];
  // The two stretches, measured from a.
  Length abc_start = tail_length((Length[]){quad->ab, quad->bc, quad->diagonal}, in_abc);
  Length acd_start = tail_length((Length[]){quad->diagonal, quad->cd, quad->da}, in_acd);
  Length abc_end = abc_start + in_abc[2], acd_end = acd_start + in_acd[0];
  Length excess; // of abd's chain bd over its other two
  if (abc_end <= acd_start) {
    excess = in_abc[1] - in_abc[0] - in_abc[2];
  } else if (acd_end <= abc_start) {
    out[0] = acd;
    out[1] = (Deltoid){{abc.chain[1], abc.chain[2], abc.chain[0]}, abc.meeting};
    excess = in_acd[1] - in_acd[0] - in_acd[2];
  } else {
    QuadBoundary boundary;
    if (deltoid_is_empty(&abc)) {
      Tangent tangent = open_chain(tri, &acd, 0, abc_start - acd_start, &boundary.ab);
      boundary = (QuadBoundary){boundary.ab, acd.chain[0], acd.chain[1], acd.chain[2]};
      cut_boundary(tri, &boundary, &AT_APEX, &tangent, NONE, out);
    } else if (deltoid_is_empty(&acd)) {
      Tangent tangent = open_chain(tri, &abc, 2, abc_end - acd_start, &boundary.cd);
      boundary = (QuadBoundary){abc.chain[0], abc.chain[1], boundary.cd, abc.chain[2]};
      cut_boundary(tri, &boundary, &tangent, &AT_APEX, NONE, out);
    } else {
      flip(tri, &abc, &acd, abc_start - acd_start, abc_end - acd_end, out);
    }
    const Chain *abd = out[0].chain;
    excess = chain_length(tri, &abd[1]) - chain_length(tri, &abd[0]) - chain_length(tri, &abd[2]);
  }
  quad->diagonal = quad->ab + quad->da - 2 * (abc_start < acd_start ? abc_start : acd_start) + excess;
  return abc_end <= acd_start ? DELTOIDS_KEPT : acd_end <= abc_start ? DELTOIDS_EXCHANGED : DELTOIDS_RESHAPED;
}
