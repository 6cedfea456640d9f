// A static triangle mesh of a map of disjoint polygons, in the plane or on a sphere, and the constrained
// Delaunay triangulations that it is made from.
#pragma once
#include <CGAL/Constrained_Delaunay_triangulation_2.h>
#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>
#include <CGAL/Triangulation_face_base_with_info_2.h>
#include <CGAL/Triangulation_vertex_base_with_info_2.h>
#include <deque>
#include <map>
#include <set>

// A vertex that the triangulation adds, where two shores cross, has none at first.
struct VertexNumber {
  int value = -1;
};

using Kernel = CGAL::Exact_predicates_inexact_constructions_kernel;
using Delaunay = CGAL::Constrained_Delaunay_triangulation_2<
    Kernel,
    CGAL::Triangulation_data_structure_2<CGAL::Triangulation_vertex_base_with_info_2<VertexNumber, Kernel>,
                                         CGAL::Constrained_triangulation_face_base_2<
                                             Kernel, CGAL::Triangulation_face_base_with_info_2<int, Kernel>>>,
    CGAL::Exact_predicates_tag>;
using NumberedPoints = std::vector<std::pair<Kernel::Point_2, VertexNumber>>;
using Edges = std::set<std::pair<int, int>>;

inline int next(int h) { return h % 3 == 2 ? h - 2 : h + 1; }

inline int previous(int h) { return h % 3 == 0 ? h + 2 : h - 1; }

// Half-edge h belongs to triangle h / 3. turn(at, a, b) is positive if the direction b is to the left of a.
template <class Point> class Mesh {
public:
  std::vector<Point> points;
  std::vector<int> origin, twin, wall;
  std::vector<int> corner;                    // the reflex corner that a half-edge leaves, or -1
  std::vector<int> corner_left, corner_right; // a corner's neighbours along its walls
  std::vector<int> face;                      // of each triangle
  std::vector<char> free, in_pocket;          // a pocket is a tree hanging off the dual graph
  std::vector<int> way_out;                   // the next triangle towards the pocket's mouth

  Point at(int h) const { return points[origin[h]]; }

protected:
  // Adds the triangles of some of the points. A half-edge on their hull has the twin -1.
  template <class Unproject>
  void triangulate(Delaunay &delaunay, const NumberedPoints &numbered, const Edges &edges,
                   Unproject unproject) {
    delaunay.insert(numbered.begin(), numbered.end());
    std::vector<Delaunay::Vertex_handle> handles(points.size());
    for (auto v : delaunay.finite_vertex_handles())
      handles[v->info().value] = v;
    for (auto [a, b] : edges)
      delaunay.insert_constraint(handles[a], handles[b]);
    for (auto v : delaunay.finite_vertex_handles())
      if (v->info().value < 0) {
        v->info().value = int(points.size());
        points.push_back(unproject(v->point().x(), v->point().y()));
      }
    int count = int(origin.size()) / 3;
    for (auto f : delaunay.all_face_handles())
      f->info() = delaunay.is_infinite(f) ? -1 : count++;
    for (auto f : delaunay.finite_face_handles())
      for (int i = 0; i < 3; i++) {
        auto to = f->vertex((i + 1) % 3);
        auto across = f->neighbor((i + 2) % 3);
        origin.push_back(f->vertex(i)->info().value);
        twin.push_back(across->info() < 0 ? -1 : 3 * across->info() + across->index(to));
        wall.push_back(int(f->is_constrained((i + 2) % 3)));
      }
  }

  void analyse(int outside, bool free_inside) {
    label_faces(outside, free_inside);
    find_corners();
    find_pockets();
  }

private:
  // Floods from a triangle outside the polygons. Crossing a wall goes from outside a polygon to inside, or
  // back.
  void label_faces(int outside, bool free_inside) {
    face.assign(origin.size() / 3, -1);
    free.resize(face.size());
    std::deque<std::pair<int, bool>> seeds{{outside, false}};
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
      if (turn(at(h), points[right] - at(h), points[left] - at(h)) >= 0)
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
