// A* over cones of sight on a triangle mesh, of Polyanya's kind, in plain doubles.
#pragma once
#include "mesh.h"

#include <algorithm>
#include <queue>

template <class Surface> class PathSearch {
  using Point = typename Surface::Point;

public:
  explicit PathSearch(const Surface &mesh)
      : mesh(mesh), best(mesh.corner_left.size()), seen(best.size()), opened(mesh.face.size()) {}

  double length(Point from, Point to, int from_triangle, int to_triangle) {
    if (!mesh.free[from_triangle] || mesh.face[from_triangle] != mesh.face[to_triangle])
      return -1;
    if (from_triangle == to_triangle)
      return distance(from, to);
    stamp++;
    for (int t : {from_triangle, to_triangle})
      for (; t >= 0 && mesh.in_pocket[t]; t = mesh.way_out[t])
        opened[t] = stamp;
    queue = {};
    goal = to, goal_triangle = to_triangle, found = INFINITY;
    for (int h = 3 * from_triangle; h < 3 * from_triangle + 3; h++) {
      see_corner(0, from, h);
      push_cone(0, from, mesh.at(next(h)) - from, mesh.at(h) - from, h);
    }
    while (!queue.empty() && queue.top().bound < found) {
      Node node = queue.top();
      queue.pop();
      if (node.is_turn)
        turn_corner(node);
      else
        advance(node);
    }
    return found;
  }

private:
  // A cone from `root` that enters a triangle through h, or a turn at h's origin, reached heading `left`.
  struct Node {
    double bound, so_far;
    Point root, left, right;
    int h;
    bool is_turn;

    bool operator<(const Node &o) const { return bound > o.bound; }
  };

  const Surface &mesh;
  std::vector<double> best; // for each corner, where `seen` has this search's stamp
  std::vector<int> seen, opened;
  std::priority_queue<Node> queue;
  int stamp = 0, goal_triangle = 0;
  Point goal{};
  double found = 0;

  // A cone that would leave by an edge that faces away from its root has passed the root's antipode.
  bool passes(int h, Point root) const {
    return !mesh.wall[h] && !(mesh.in_pocket[mesh.twin[h] / 3] && opened[mesh.twin[h] / 3] != stamp) &&
           (!Surface::has_antipodes ||
            turn(mesh.at(h), mesh.at(next(h)) - mesh.at(h), root - mesh.at(h)) > 0);
  }

  // The cone leaves its triangle through h.
  void push_cone(double so_far, Point root, Point left, Point right, int h) {
    if (!passes(h, root))
      return;
    double rest = mesh.length_through(root, left, right, h, goal);
    queue.push({so_far + rest, so_far, root, left, right, mesh.twin[h], false});
  }

  // Which side of the heading a corner's two walls lie on.
  std::pair<double, double> wall_sides(int h, Point heading) const {
    int c = mesh.corner[h];
    return {turn(mesh.at(h), heading, mesh.points[mesh.corner_left[c]] - mesh.at(h)),
            turn(mesh.at(h), heading, mesh.points[mesh.corner_right[c]] - mesh.at(h))};
  }

  void see_corner(double so_far, Point root, int h) {
    int c = mesh.corner[h];
    if (c < 0)
      return;
    Point point = mesh.at(h), heading = point - root;
    auto [a, b] = wall_sides(h, heading);
    if (a * b < 0)
      return;
    so_far += distance(root, point);
    if (seen[c] == stamp && best[c] <= so_far)
      return;
    seen[c] = stamp, best[c] = so_far;
    queue.push({so_far + distance(point, goal), so_far, root, heading, heading, h, true});
  }

  // Opens cones around a corner, from straight on as far as its wall.
  void turn_corner(const Node &node) {
    if (best[mesh.corner[node.h]] < node.so_far)
      return;
    Point root = mesh.at(node.h), heading = node.left;
    auto [a, b] = wall_sides(node.h, heading);
    bool left = a + b > 0, begun = false;
    for (int h = node.h;; h = left ? mesh.twin[previous(h)] : next(mesh.twin[h])) {
      Point to_right = mesh.at(next(h)) - root, to_left = mesh.at(previous(h)) - root;
      bool first = !begun && turn(root, to_right, heading) >= 0 && turn(root, heading, to_left) >= 0;
      begun |= first;
      if (h / 3 == goal_triangle)
        found = std::min(found, node.so_far + distance(root, goal));
      if (begun) {
        see_corner(node.so_far, root, left ? previous(h) : next(h));
        push_cone(node.so_far, root, first && !left ? heading : to_left, first && left ? heading : to_right,
                  next(h));
      }
      if (mesh.wall[left ? previous(h) : h])
        return;
    }
  }

  // Carries a cone through triangles until it ends or forks.
  void advance(Node node) {
    for (int h = node.h;;) {
      Point to_goal = goal - node.root, apex = mesh.at(previous(h)) - node.root;
      if (h / 3 == goal_triangle && turn(node.root, node.right, to_goal) >= 0 &&
          turn(node.root, node.left, to_goal) <= 0)
        found = std::min(found, node.so_far + distance(node.root, goal));
      bool is_right = turn(node.root, node.right, apex) <= 0, is_left = turn(node.root, node.left, apex) >= 0;
      if (Surface::has_antipodes && is_right && is_left) // the bounds meet again in this triangle
        return;
      int exit;
      if (is_right)
        exit = previous(h);
      else if (is_left)
        exit = next(h);
      else {
        see_corner(node.so_far, node.root, previous(h));
        if (!passes(next(h), node.root))
          exit = previous(h), node.right = apex;
        else if (!passes(previous(h), node.root))
          exit = next(h), node.left = apex;
        else {
          push_cone(node.so_far, node.root, apex, node.right, next(h));
          push_cone(node.so_far, node.root, node.left, apex, previous(h));
          return;
        }
      }
      if (!passes(exit, node.root))
        return;
      h = mesh.twin[exit];
    }
  }
};
