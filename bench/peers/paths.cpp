// The path baseline.
// usage: paths MAP QUERIES inside|outside|sphere
// Prints the seconds to build the mesh, the seconds a search (locating its ends is not counted), then each
// length or -1. On the sphere the ground outside the polygons is free, and lengths are metres on the Earth.
#include "path_search.h"
#include "plane_mesh.h"
#include "sphere_mesh.h"

#include <cstdio>

template <class Surface, class Place>
static void report(const Surface &mesh, double start, const std::vector<Pair> &queries, double unit,
                   Place place) {
  double build = now() - start, spent = 0;
  PathSearch<Surface> search(mesh);
  std::vector<double> lengths;
  for (const Pair &ends : queries) {
    auto from = place(ends[0]), to = place(ends[1]);
    int from_triangle = mesh.locate(from), to_triangle = mesh.locate(to);
    start = now();
    lengths.push_back(search.length(from, to, from_triangle, to_triangle));
    spent += now() - start;
  }
  printf("%g\n%g\n", build, spent / double(lengths.size()));
  for (double length : lengths)
    printf("%.6f\n", length < 0 ? -1 : length * unit);
}

int main(int argc, char **argv) {
  if (argc != 4)
    return fputs("usage: paths MAP QUERIES inside|outside|sphere\n", stderr), 2;
  std::vector<Pair> walls = read_walls(argv[1]), queries = read_queries(argv[2]);
  std::string mode = argv[3];
  double start = now();
  if (mode == "sphere")
    report(SphereMesh(walls), start, queries, EARTH_RADIUS, SphereMesh::place);
  else
    report(PlaneMesh(walls, mode == "inside"), start, queries, 1, [](Vec p) {
      return p + Vec{1.3e-6, 0.7e-6};
    });
}
