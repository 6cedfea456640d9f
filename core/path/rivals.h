// Tells when a window is of no more use to a search, because all that it leads to is nearer by another way.
#ifndef GEODESIC_RIVALS_H
#define GEODESIC_RIVALS_H

#include "core/path/roots.h"
#include "core/visibility/estimate.h"

// A search, and the root whose windows are in question.
typedef struct {
  const Triangulation *tri;
  const Root *roots;
  const Label *labels;
  uint32_t stamp;
  Index from;
} Contest;

// A labelled vertex that is nearer by another way than from the root.
typedef struct {
  const Side *side; // that starts there
  Vector offset;    // from the root, in the plane
  double spare;     // by how much its distance exceeds the root's
} Rival;

// `on_sphere` is a constant at each call, here and below, so the compiler makes both versions.
static ALWAYS_INLINE bool is_rival(const Contest *contest, const Side *side, bool on_sphere, Rival *rival) {
  const Label *label = &contest->labels[side->corner];
  if (label->stamp != contest->stamp || label->via == contest->from)
    return false;
  const Root *root = &contest->roots[contest->from];
  Vector offset = vector_of(point_minus(side->from, root->point));
  double spare = label->distance * (LENGTH_TIE * LENGTH_TIE) - root->distance;
  *rival = (Rival){side, offset, spare};
  if (on_sphere)
    return spare <= 0 || spare < arc_length(contest->tri->surface, root->point, side->from);
  return spare <= 0 || spare * spare < offset.x * offset.x + offset.y * offset.y;
}

// Whether the last leg of the way to a rival on one bound crosses the whole cone, before the window's side.
// Each point of that leg is nearer along it than from the root, and so is all that lies beyond. This ends the
// cones that run down a straight street, where rivals win by too little for any other test.
//
//                       rival
//                 _ . - '  \      |
//         _ . - '           \     | side
//    root - - - - - - - - - -\- - |
//                           before
static inline bool is_cut_off(const Contest *contest, const Window *window, const Side *rival,
                              bool is_on_left) {
  const Triangulation *tri = contest->tri;
  Point root = contest->roots[contest->from].point,
        before = contest->roots[contest->labels[rival->corner].via].point;
  if (!surface_in_one_chart(tri->surface, root, before) ||
      !surface_in_one_chart(tri->surface, root, rival->from) ||
      !surface_in_one_chart(tri->surface, root, side_from(tri, window->side)))
    return false;
  int way = is_on_left ? 1 : -1; // the figure, or its mirror image
  return way * wide_sign(orient(before, rival->from, root)) > 0 &&
         way * wide_sign(cross(point_minus(before, root), is_on_left ? window->right : window->left)) >= 0 &&
         way * wide_sign(orient(before, rival->from, side_from(tri, window->side))) <= 0 &&
         way * wide_sign(orient(before, rival->from, side_to(tri, window->side))) <= 0;
}

// Whether the point where a bound meets the side is nearer by way of any of the rivals.
static ALWAYS_INLINE bool rivals_win_at(const Contest *contest, Index side, Point bound, const Rival *rivals,
                                        int count, bool on_sphere) {
  const Triangulation *tri = contest->tri;
  Point root = contest->roots[contest->from].point;
  if (on_sphere) {
    Vector3 far = bound_on_arc(tri, root, bound, side);
    double direct = arc_between(tri->surface, vector3_of(atlas_lift(tri->surface, root)), far) - ARC_ERROR;
    for (int k = 0; k < count; k++) {
      Vector3 rival = vector3_of(atlas_lift(tri->surface, rivals[k].side->from));
      if (rivals[k].spare + arc_between(tri->surface, rival, far) * LENGTH_TIE < direct)
        return true;
    }
    return false;
  }
  Vector far = bound_on_side(bound, point_minus(side_from(tri, side), root), side_direction(tri, side));
  double direct = vector_norm(far);
  for (int k = 0; k < count; k++)
    if (rivals[k].spare + vector_distance(rivals[k].offset, far) * LENGTH_TIE < direct)
      return true;
  return false;
}

// Whether every point of the window is nearer by way of a rival than from the root. It is so if the point
// farthest from the rival's bound is. With the side's ends as rivals this is Xin and Wang's filter. The
// vertex that a bound has passed sees the whole window too, and is often better placed.
static ALWAYS_INLINE bool window_is_beaten(const Contest *contest, const Window *window, bool on_sphere) {
  const Side *sides = contest->tri->sides.at,
             *ends[2] = {&sides[window->side], &sides[sides[window->side].next]};
  for (int i = 0; i < 2; i++) {
    Rival rivals[2];
    Index vertex = i ? window->left_vertex : window->right_vertex;
    int count = is_rival(contest, ends[i], on_sphere, &rivals[0]);
    bool has_passed_rival = vertex != NONE && count > 0;
    if (vertex != NONE && sides[vertex].corner != ends[i]->corner) {
      has_passed_rival = is_rival(contest, &sides[vertex], on_sphere, &rivals[count]);
      count += has_passed_rival;
    }
    if (count > 0 &&
        rivals_win_at(contest, window->side, i ? window->right : window->left, rivals, count, on_sphere))
      return true;
    if (has_passed_rival && is_cut_off(contest, window, &sides[vertex], i == 1))
      return true;
  }
  return false;
}

// A leg from the run's nearer end that passes before its nearest side passes before them all.
static inline bool run_is_beaten(const Contest *contest, const SideRun *run) {
  bool is_on_left = !run_is_nearer_on_right(run);
  const Side *nearest = side_at(contest->tri, is_on_left ? run->left_vertex : run->right_vertex);
  Rival rival;
  return is_rival(contest, nearest, false, &rival) && is_cut_off(contest, run, nearest, is_on_left);
}

#endif
