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
  Vector offset; // from the root
  double spare;  // by how much its distance exceeds the root's
} Rival;

static inline bool is_rival(const Contest *contest, const Side *side, Rival *rival) {
  const Label *label = &contest->labels[side->corner];
  if (label->stamp != contest->stamp || label->via == contest->from)
    return false;
  const Root *root = &contest->roots[contest->from];
  Vector offset = vector_of(point_minus(side->from, root->point));
  double spare = label->distance * (LENGTH_TIE * LENGTH_TIE) - root->distance;
  *rival = (Rival){offset, spare};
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
  int way = is_on_left ? 1 : -1; // the figure, or its mirror image
  return way * wide_sign(orient(before, rival->from, root)) > 0 &&
         way * wide_sign(cross(point_minus(before, root), is_on_left ? window->right : window->left)) >= 0 &&
         way * wide_sign(orient(before, rival->from, side_from(tri, window->side))) <= 0 &&
         way * wide_sign(orient(before, rival->from, side_to(tri, window->side))) <= 0;
}

// Whether every point of the window is nearer by way of a rival than from the root. It is so if the point
// farthest from the rival's bound is. With the side's ends as rivals this is Xin and Wang's filter. The
// vertex that a bound has passed sees the whole window too, and is often better placed.
static inline bool window_is_beaten(const Contest *contest, const Window *window) {
  const Side *sides = contest->tri->sides.at,
             *ends[2] = {&sides[window->side], &sides[sides[window->side].next]};
  for (int i = 0; i < 2; i++) {
    Rival rivals[2];
    Index vertex = i ? window->left_vertex : window->right_vertex;
    int count = is_rival(contest, ends[i], &rivals[0]);
    bool has_passed_rival = vertex != NONE && count > 0;
    if (vertex != NONE && sides[vertex].corner != ends[i]->corner) {
      has_passed_rival = is_rival(contest, &sides[vertex], &rivals[count]);
      count += has_passed_rival;
    }
    if (count == 0)
      continue;
    Vector far = bound_on_side(i ? window->right : window->left,
                               point_minus(ends[0]->from, contest->roots[contest->from].point),
                               point_minus(ends[1]->from, ends[0]->from));
    double direct = vector_norm(far);
    for (int k = 0; k < count; k++)
      if (rivals[k].spare + vector_distance(rivals[k].offset, far) * LENGTH_TIE < direct)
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
  return is_rival(contest, nearest, &rival) && is_cut_off(contest, run, nearest, is_on_left);
}

#endif
