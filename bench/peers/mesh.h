// A static constrained Delaunay mesh of a map of disjoint polygons, inside a frame.
// A yardstick only: it jitters vertices by 1e-7, so that no three are in line.
#pragma once
#include "input.h"

#include <CGAL/Constrained_Delaunay_triangulation_2.h>
#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>
#include <CGAL/Triangulation_face_base_with_info_2.h>
#include <CGAL/Triangulation_vertex_base_with_info_2.h>
#include <deque>
#include <map>
#include <random>
#include <set>

inline int next(int h) { return h % 3 == 2 ? h - 2 : h + 1; }

inline int previous(int h) { return h % 3 == 0 ? h + 2 : h - 1; }

// Half-edge h belongs to triangle h / 3.
class Mesh {
public:
  std::vector<Vec> points;
  std::vector<int> origin, twin, wall;
  std::vector<int> corner;                    // the reflex corner that a half-edge leaves, or -1
  std::vector<int> corner_left, corner_right; // a corner's neighbours along its walls
  std::vector<int> face;                      // of each triangle
  std::vector<char> free, in_pocket;          // a pocket is a tree hanging off the dual graph
  std::vector<int> way_out;                   // the next triangle towards the pocket's mouth

  Mesh(const std::vector<Pair> &walls, bool free_inside) {
    triangulate(number_vertices(walls));
    label_faces(free_inside);
    find_corners();
    find_pockets();
  }

  Vec at(int h) const { return points[origin[h]]; }

  int locate(Vec p) const { return delaunay.locate({p.x, p.y})->info(); }

private:
  using Kernel = CGAL::Exact_predicates_inexact_constructions_kernel;
  using Face =
      CGAL::Constrained_triangulation_face_base_2<Kernel,
                                                  CGAL::Triangulation_face_base_with_info_2<int, Kernel>>;
  using Delaunay = CGAL::Constrained_Delaunay_triangulation_2<
      Kernel,
      CGAL::Triangulation_data_structure_2<CGAL::Triangulation_vertex_base_with_info_2<int, Kernel>, Face>,
      CGAL::No_constraint_intersection_requiring_constructions_tag>;
  using Edges = std::set<std::pair<int, int>>;

  Delaunay delaunay;

  Kernel::Point_2 exact(int vertex) const { return {points[vertex].x, points[vertex].y}; }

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

  void triangulate(const Edges &edges) {
    std::vector<std::pair<Kernel::Point_2, int>> numbered;
    for (int i = 0; i < int(points.size()); i++)
      numbered.emplace_back(exact(i), i);
    delaunay.insert(numbered.begin(), numbered.end());
    std::vector<Delaunay::Vertex_handle> handles(points.size());
    for (auto v : delaunay.finite_vertex_handles())
      handles[v->info()] = v;
    for (auto [a, b] : edges)
      delaunay.insert_constraint(handles[a], handles[b]);
    int count = 0;
    for (auto f : delaunay.all_face_handles())
      f->info() = delaunay.is_infinite(f) ? -1 : count++;
    for (auto f : delaunay.finite_face_handles())
      for (int i = 0; i < 3; i++) {
        auto to = f->vertex((i + 1) % 3);
        auto across = f->neighbor((i + 2) % 3);
        origin.push_back(f->vertex(i)->info());
        twin.push_back(across->info() < 0 ? -1 : 3 * across->info() + across->index(to));
        wall.push_back(int(edges.count(std::minmax(origin.back(), to->info()))));
      }
  }

  // Floods inwards from the frame. Crossing a wall goes from outside a polygon to inside, or back.
  void label_faces(bool free_inside) {
    face.assign(origin.size() / 3, -1);
    free.resize(face.size());
    int on_frame = int(std::find(twin.begin(), twin.end(), -1) - twin.begin());
    std::deque<std::pair<int, bool>> seeds{{on_frame / 3, false}};
    for (; !seeds.empty(); seeds.pop_front()) {
      auto [seed, inside] = seeds.front();
      if (face[seed] >= 0)
        continue;
      face[seed] = seed;
      for (std::vector<int> stack{seed}; !stack.empty();) {
        int t = stack.back();
        stack.pop_back();
        free[t] = char(inside == free_inside);
        for (int h = 3 * t; h < 3 * t + 3; h++) {
          if (twin[h] < 0 || face[twin[h] / 3] >= 0)
            continue;
          if (wall[h])
            seeds.emplace_back(twin[h] / 3, !inside);
          else
            face[twin[h] / 3] = seed, stack.push_back(twin[h] / 3);
        }
      }
    }
  }

  void find_corners() {
    corner.assign(origin.size(), -1);
    for (int h = 0; h < int(origin.size()); h++) {
      if (!wall[h])
        continue;
      std::vector<int> fan{h};
      while (!wall[previous(fan.back())])
        fan.push_back(twin[previous(fan.back())]);
      int right = origin[next(h)], left = origin[previous(fan.back())];
      if (CGAL::orientation(exact(origin[h]), exact(right), exact(left)) >= 0)
        continue;
      for (int spoke : fan)
        corner[spoke] = int(corner_right.size());
      corner_right.push_back(right);
      corner_left.push_back(left);
    }
  }

  void find_pockets() {
    in_pocket.assign(face.size(), 0);
    way_out.assign(face.size(), -1);
    std::vector<int> degree(face.size()), leaves;
    for (int h = 0; h < int(origin.size()); h++)
      degree[h / 3] += !wall[h];
    for (int t = 0; t < int(face.size()); t++)
      if (degree[t] == 1)
        leaves.push_back(t);
    while (!leaves.empty()) {
      int t = leaves.back();
      leaves.pop_back();
      in_pocket[t] = 1;
      for (int h = 3 * t; h < 3 * t + 3; h++)
        if (!wall[h] && !in_pocket[twin[h] / 3]) {
          way_out[t] = twin[h] / 3;
          if (--degree[way_out[t]] == 1)
            leaves.push_back(way_out[t]);
        }
    }
  }
};
