// The path baseline: A* over cones of sight on a triangle mesh, of Polyanya's kind, in plain doubles.
// usage: paths MAP QUERIES inside|outside
// Prints the seconds to build the mesh, the seconds a search (locating its ends is not counted), then each
// length or -1.
#include "mesh.h"

#include <algorithm>
#include <cstdio>
#include <queue>

class PathSearch {
public:
  explicit PathSearch(const Mesh &mesh)
      : mesh(mesh), best(mesh.corner_left.size()), seen(best.size()), opened(mesh.face.size()) {}

  double length(Vec from, Vec to, int from_triangle, int to_triangle) {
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
        turn(node);
      else
        advance(node);
    }
    return found;
  }

private:
  // A cone from `root` that enters a triangle through h, or a turn at h's origin, reached heading `left`.
  struct Node {
    double bound, so_far;
    Vec root, left, right;
    int h;
    bool is_turn;

    bool operator<(const Node &o) const { return bound > o.bound; }
  };

  const Mesh &mesh;
  std::vector<double> best; // for each corner, where `seen` has this search's stamp
  std::vector<int> seen, opened;
  std::priority_queue<Node> queue;
  int stamp = 0, goal_triangle = 0;
  Vec goal{};
  double found = 0;

  bool passes(int h) const {
    return !mesh.wall[h] && !(mesh.in_pocket[mesh.twin[h] / 3] && opened[mesh.twin[h] / 3] != stamp);
  }

  // The cone leaves its triangle through h. Its bound mirrors a goal that lies behind that edge.
  void push_cone(double so_far, Vec root, Vec left, Vec right, int h) {
    if (!passes(h))
      return;
    Vec start = mesh.at(h), edge = mesh.at(next(h)) - start, target = goal;
    double behind = cross(edge, goal - start);
    if (behind > 0)
      target = goal + Vec{edge.y, -edge.x} * (2 * behind / (edge.x * edge.x + edge.y * edge.y));
    auto by_way_of = [&](Vec side) {
      Vec end = start + edge * std::clamp(cross(root - start, side) / cross(edge, side), 0., 1.);
      return distance(root, end) + distance(end, target);
    };
    double rest = cross(right, target - root) < 0  ? by_way_of(right)
                  : cross(left, target - root) > 0 ? by_way_of(left)
                                                   : distance(root, target);
    queue.push({so_far + rest, so_far, root, left, right, mesh.twin[h], false});
  }

  // Which side of the heading a corner's two walls lie on.
  std::pair<double, double> wall_sides(int h, Vec heading) const {
    int c = mesh.corner[h];
    return {cross(heading, mesh.points[mesh.corner_left[c]] - mesh.at(h)),
            cross(heading, mesh.points[mesh.corner_right[c]] - mesh.at(h))};
  }

  void see_corner(double so_far, Vec root, int h) {
    int c = mesh.corner[h];
    if (c < 0)
      return;
    Vec point = mesh.at(h), heading = point - root;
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
  void turn(const Node &node) {
    if (best[mesh.corner[node.h]] < node.so_far)
      return;
    Vec root = mesh.at(node.h), heading = node.left;
    auto [a, b] = wall_sides(node.h, heading);
    bool left = a + b > 0, begun = false;
    for (int h = node.h;; h = left ? mesh.twin[previous(h)] : next(mesh.twin[h])) {
      Vec to_right = mesh.at(next(h)) - root, to_left = mesh.at(previous(h)) - root;
      bool first = !begun && cross(to_right, heading) >= 0 && cross(heading, to_left) >= 0;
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
      Vec to_goal = goal - node.root, apex = mesh.at(previous(h)) - node.root;
      if (h / 3 == goal_triangle && cross(node.right, to_goal) >= 0 && cross(node.left, to_goal) <= 0)
        found = std::min(found, node.so_far + distance(node.root, goal));
      int exit;
      if (cross(node.right, apex) <= 0)
        exit = previous(h);
      else if (cross(node.left, apex) >= 0)
        exit = next(h);
      else {
        see_corner(node.so_far, node.root, previous(h));
        if (!passes(next(h)))
          exit = previous(h), node.right = apex;
        else if (!passes(previous(h)))
          exit = next(h), node.left = apex;
        else {
          push_cone(node.so_far, node.root, apex, node.right, next(h));
          push_cone(node.so_far, node.root, node.left, apex, previous(h));
          return;
        }
      }
      if (!passes(exit))
        return;
      h = mesh.twin[exit];
    }
  }
};

int main(int argc, char **argv) {
  if (argc != 4)
    return fputs("usage: paths MAP QUERIES inside|outside\n", stderr), 2;
  std::vector<Pair> walls = read_walls(argv[1]);
  double start = now();
  Mesh mesh(walls, std::string(argv[3]) == "inside");
  double build = now() - start, spent = 0;
  PathSearch search(mesh);
  std::vector<double> lengths;
  for (const Pair &ends : read_queries(argv[2])) {
    Vec off_walls{1.3e-6, 0.7e-6}, from = ends[0] + off_walls, to = ends[1] + off_walls;
    int from_triangle = mesh.locate(from), to_triangle = mesh.locate(to);
    start = now();
    lengths.push_back(search.length(from, to, from_triangle, to_triangle));
    spent += now() - start;
  }
  printf("%g\n%g\n", build, spent / double(lengths.size()));
  for (double length : lengths)
    printf("%.6f\n", length);
}
