// The mesh of the world: a triangulation of each face of a cube, in gnomonic projection, glued at the seams.
// A yardstick only: edges are arcs, the north pole is outside the polygons, and vertices are jittered by a
// micrometre. Lengths are in radians.
#pragma once
#include "input.h"
#include "mesh.h"

#include <algorithm>
#include <random>

struct Vec3 {
  double x, y, z;

  double &operator[](int axis) { return axis == 0 ? x : axis == 1 ? y : z; }

  Vec3 operator+(Vec3 o) const { return {x + o.x, y + o.y, z + o.z}; }

  Vec3 operator-(Vec3 o) const { return {x - o.x, y - o.y, z - o.z}; }

  Vec3 operator*(double k) const { return {x * k, y * k, z * k}; }
};

inline double dot(Vec3 a, Vec3 b) { return a.x * b.x + a.y * b.y + a.z * b.z; }

inline Vec3 cross(Vec3 a, Vec3 b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

inline Vec3 normalised(Vec3 a) { return a * (1 / std::sqrt(dot(a, a))); }

inline double turn(Vec3 at, Vec3 a, Vec3 b) { return dot(at, cross(a, b)); }

inline double distance(Vec3 a, Vec3 b) {
  return 2 * std::asin(std::min(std::sqrt(dot(a - b, a - b)) / 2, 1.));
}

class SphereMesh : public Mesh<Vec3> {
public:
  using Point = Vec3;
  static constexpr bool has_antipodes = true;

  explicit SphereMesh(const std::vector<Pair> &walls) {
    for (int i = 0; i < 8; i++)
      points.push_back({i & 1 ? 1. : -1., i & 2 ? 1. : -1., i & 4 ? 1. : -1.});
    for (auto [a, b] : number_vertices(walls))
      clip(a, b, chart_of(points[a]));
    for (int chart = 0; chart < CHARTS; chart++) {
      NumberedPoints numbered;
      for (int i = 0; i < int(points.size()); i++)
        if (height(points[i], chart) == 1)
          numbered.emplace_back(project(points[i], chart), VertexNumber{i});
      triangulate(charts[chart], numbered, pieces[chart],
                  [=](double x, double y) { return unproject(x, y, chart); });
    }
    glue();
    std::transform(points.begin(), points.end(), points.begin(), normalised);
    analyse(locate(place({0, 90})), false);
  }

  // The cube is askew, so that no meridian or parallel runs along a seam.
  static Vec3 place(Vec degrees) {
    double longitude = (degrees.x + 11.3) * M_PI / 180, latitude = degrees.y * M_PI / 180;
    double x = std::cos(latitude) * std::cos(longitude), z = std::sin(latitude);
    return {0.96 * x + 0.28 * z, std::cos(latitude) * std::sin(longitude), 0.96 * z - 0.28 * x};
  }

  int locate(Vec3 p) const { return charts[chart_of(p)].locate(project(onto_cube(p), chart_of(p)))->info(); }

  // At most the shortest way from a cone's root to the goal, through the edge h. A goal behind that is
  // mirrored.
  double length_through(Vec3 root, Vec3 left, Vec3 right, int h, Vec3 goal) const {
    Vec3 normal = normalised(cross(at(h), at(next(h)) - at(h)));
    Vec3 target = goal - normal * (2 * std::max(dot(normal, goal), 0.));
    double straight = distance(root, target);
    if (turn(root, right, target - root) >= 0 && turn(root, left, target - root) <= 0)
      return straight;
    auto by_way_of = [&](Vec3 side) {
      Vec3 end = normalised(cross(cross(root, side), normal));
      return distance(root, end) + distance(end, target) - 1e-9;
    };
    return std::max(straight, std::min(by_way_of(left), by_way_of(right)));
  }

private:
  static constexpr int CHARTS = 6;
  Delaunay charts[CHARTS];
  Edges pieces[CHARTS];

  // Along the direction that a chart faces.
  static double height(Vec3 p, int chart) { return chart < 3 ? p[chart] : -p[chart - 3]; }

  static int chart_of(Vec3 p) {
    int best = 0;
    for (int chart = 1; chart < CHARTS; chart++)
      best = height(p, chart) > height(p, best) ? chart : best;
    return best;
  }

  static Vec3 onto_cube(Vec3 p) {
    double most = height(p, chart_of(p));
    return {p.x / most, p.y / most, p.z / most};
  }

  static Kernel::Point_2 project(Vec3 on_cube, int chart) {
    return {on_cube[(chart + 1) % 3] * on_cube[chart % 3], on_cube[(chart + 2) % 3]};
  }

  static Vec3 unproject(double x, double y, int chart) {
    Vec3 p;
    p[chart % 3] = chart < 3 ? 1 : -1, p[(chart + 1) % 3] = x * p[chart % 3], p[(chart + 2) % 3] = y;
    return p;
  }

  // Cuts along 180 degrees are left out, and so is a border that two polygons share.
  Edges number_vertices(const std::vector<Pair> &walls) {
    std::mt19937_64 random(1);
    std::uniform_real_distribution<double> jitter(0, 1e-11);
    std::map<std::pair<double, double>, int> numbers;
    auto number = [&](Vec p) {
      auto [entry, fresh] = numbers.insert({{p.x == -180 ? 180 : p.x, p.y}, int(points.size())});
      if (fresh)
        points.push_back(onto_cube(place(p + Vec{jitter(random), jitter(random)})));
      return entry->second;
    };
    Edges edges;
    for (auto [p, q] : walls) {
      if (std::abs(p.x) == 180 && std::abs(q.x) == 180)
        continue;
      int a = number(p), b = number(q);
      if (a != b && !edges.insert(std::minmax(a, b)).second)
        edges.erase(std::minmax(a, b));
    }
    return edges;
  }

  // Gives each chart its piece of the arc, which sets out in `chart`.
  void clip(int a, int b, int chart) {
    int beyond = -1;
    double share = 1;
    for (int other = 0; other < CHARTS; other++) {
      double start = height(points[a], chart) - height(points[a], other);
      double end = height(points[b], chart) - height(points[b], other);
      if (end < 0 && start / (start - end) < share)
        share = start / (start - end), beyond = other;
    }
    pieces[chart].insert({a, beyond < 0 ? b : int(points.size())});
    if (beyond < 0)
      return;
    Vec3 crossing = onto_cube(points[a] + (points[b] - points[a]) * share);
    for (int side : {chart, beyond})
      crossing[side % 3] = side < 3 ? 1 : -1;
    points.push_back(crossing);
    clip(int(points.size()) - 1, b, beyond);
  }

  void glue() {
    std::map<std::pair<int, int>, int> on_seams;
    for (int h = 0; h < int(twin.size()); h++)
      if (twin[h] < 0)
        on_seams[{origin[h], origin[next(h)]}] = h;
    for (auto [ends, h] : on_seams)
      twin[h] = on_seams.at({ends.second, ends.first});
  }
};
