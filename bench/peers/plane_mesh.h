// The mesh of a map in the plane, inside a frame.
// A yardstick only: it jitters vertices by 1e-7, so that no three are in line.
#pragma once
#include "input.h"
#include "mesh.h"

#include <algorithm>
#include <random>

inline double turn(Vec, Vec a, Vec b) { return cross(a, b); }

class PlaneMesh : public Mesh<Vec> {
public:
  using Point = Vec;
  static constexpr bool has_antipodes = false;

  PlaneMesh(const std::vector<Pair> &walls, bool free_inside) {
    Edges edges = number_vertices(walls);
    NumberedPoints numbered;
    for (Vec p : points)
      numbered.emplace_back(Kernel::Point_2(p.x, p.y), VertexNumber{int(numbered.size())});
    triangulate(delaunay, numbered, edges, [](double x, double y) { return Vec{x, y}; });
    analyse(int(std::find(twin.begin(), twin.end(), -1) - twin.begin()) / 3, free_inside);
  }

  int locate(Vec p) const { return delaunay.locate({p.x, p.y})->info(); }

  // The shortest way from a cone's root to the goal, through the edge h. A goal behind that is mirrored.
  double length_through(Vec root, Vec left, Vec right, int h, Vec goal) const {
    Vec start = at(h), edge = at(next(h)) - start, target = goal;
    double behind = cross(edge, goal - start);
    if (behind > 0)
      target = goal + Vec{edge.y, -edge.x} * (2 * behind / (edge.x * edge.x + edge.y * edge.y));
    auto by_way_of = [&](Vec side) {
      Vec end = start + edge * std::clamp(cross(root - start, side) / cross(edge, side), 0., 1.);
      return distance(root, end) + distance(end, target);
    };
    return cross(right, target - root) < 0  ? by_way_of(right)
           : cross(left, target - root) > 0 ? by_way_of(left)
                                            : distance(root, target);
  }

private:
  Delaunay delaunay;

  Edges number_vertices(const std::vector<Pair> &walls) {
    std::mt19937_64 random(1);
    std::uniform_real_distribution<double> jitter(0, 1e-7);
    std::map<std::pair<double, double>, int> numbers;
    auto number = [&](Vec p) {
      auto [entry, fresh] = numbers.insert({{p.x, p.y}, int(points.size())});
      if (fresh)
        points.push_back(p + Vec{jitter(random), jitter(random)});
      return entry->second;
    };
    Edges edges;
    auto add = [&](Vec p, Vec q) {
      int a = number(p), b = number(q);
      if (a != b)
        edges.insert(std::minmax(a, b));
    };
    for (const Pair &w : walls)
      add(w[0], w[1]);
    Pair box = bounds(walls);
    Vec low = box[0] * 2 - box[1], high = box[1] * 2 - box[0];
    Vec frame[] = {low, {high.x, low.y}, high, {low.x, high.y}};
    for (int i = 0; i < 4; i++)
      add(frame[i], frame[(i + 1) % 4]);
    return edges;
  }
};
