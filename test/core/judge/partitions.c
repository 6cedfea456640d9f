// Judges an auto-partition: a binary tree of cuts that keeps each fragment on its side and loses no wall.
//
// The ends of fragments are rounded, so each is judged to within a step, against the exact line of its wall.
#include "test/core/judge/trial.h"

static bool lies_on(const Cut *cut, const Wall *wall) {
  return cut->id == wall->id && within_steps(cut->from, wall->from, wall->to, 1) &&
         within_steps(cut->to, wall->from, wall->to, 1);
}

static bool is_on_side(Point point, const Wall *wall, int side) {
  return turn_of(wall->from, wall->to, point) == side ||
         gap_within(gap_to_line(point, wall->from, minus(wall->to, wall->from)), 1);
}

// Whether `cut` is on the given side of some wall that `divider` can be a fragment of.
static bool is_kept_aside(const Oracle *oracle, const Cut *divider, int side, const Cut *cut) {
  for (Index w = 0; w < oracle->walls.count; w++) {
    const Wall *wall = &oracle->walls.at[w];
    if (!lies_on(divider, wall))
      continue;
    int way = sign_of(dot_of(minus(divider->to, divider->from), minus(wall->to, wall->from)));
    for (int guess = -1; guess <= 1; guess += 2)
      if (way != -guess && is_on_side(cut->from, wall, side * guess) &&
          is_on_side(cut->to, wall, side * guess))
        return true;
  }
  return false;
}

static bool cut_fits(const Trial *trial, Index index) {
  const Cut *cuts = trial->cuts.at, *cut = &cuts[index];
  REQUIRE(index == 0 ? cut->parent < 0 && cut->side == 0 : cut->parent >= 0 && cut->parent < index,
          "has parent %lld", (long long)cut->parent);
  REQUIRE(is_kept_aside(&trial->oracle, cut, 0, cut), "is no fragment of a wall of its row");
  for (Index other = 0; other < index; other++)
    REQUIRE(cut->side == 0 || cuts[other].parent != cut->parent || cuts[other].side != cut->side,
            "divides the same cell as cut %u", other);
  for (const Cut *child = cut; child->parent >= 0; child = &cuts[child->parent])
    REQUIRE(is_kept_aside(&trial->oracle, &cuts[child->parent], child->side, cut),
            "is not on side %d of cut %lld", child->side, (long long)child->parent);
  return true;
}

// Fragments that follow each other share a rounded end, so they lead from one end of the wall to the other.
static bool is_covered(const CutArray *cuts, const Wall *wall) {
  Point along = minus(wall->to, wall->from);
  Int128 reached = 0, before = -1;
  while (reached > before) {
    before = reached;
    for (Index i = 0; i < cuts->count; i++) {
      if (!lies_on(&cuts->at[i], wall))
        continue;
      Int128 a = dot_of(minus(cuts->at[i].from, wall->from), along);
      Int128 b = dot_of(minus(cuts->at[i].to, wall->from), along);
      if ((a <= reached) != (b <= reached))
        reached = a > b ? a : b;
    }
  }
  return reached >= dot_of(along, along);
}

bool judge_partition(Trial *trial, uint64_t seed) {
  const Oracle *oracle = &trial->oracle;
  REQUIRE_OK(scene_bsp(trial->scene, seed, &trial->cuts));
  double fragments = 0, total = 0;
  for (Index i = 0; i < trial->cuts.count; i++) {
    const Cut *cut = &trial->cuts.at[i];
    REQUIRE(cut_fits(trial, i), "cut %u " POINT POINT, i, XY(cut->from), XY(cut->to));
    fragments += span_of(cut->from, cut->to);
  }
  for (Index w = 0; w < oracle->walls.count; w++) {
    const Wall *wall = &oracle->walls.at[w];
    REQUIRE(is_covered(&trial->cuts, wall), "no cut has all of " POINT POINT, XY(wall->from), XY(wall->to));
    total += span_of(wall->from, wall->to);
  }
  REQUIRE(lengths_agree(fragments, total, 2.0 * ((double)trial->cuts.count - oracle->walls.count)),
          "the cuts are %.17g long, and the walls %.17g", fragments, total);
  return true;
}
