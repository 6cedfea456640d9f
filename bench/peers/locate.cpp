// Finds the polygon at each point with GEOS's prepared geometries under an STRtree, called natively.
// usage: locate MAP QUERIES
// Prints the seconds to parse, prepare and index the polygons, the seconds a point (best of five runs; making
// GEOS's point is not counted), then each lowest id or -1.
#include "input.h"

#include <algorithm>
#include <cstdio>
#include <deque>
#include <geos_c.h>

struct Area {
  long id;
  const GEOSPreparedGeometry *prepared;
};

struct Search {
  const GEOSGeometry *point;
  long id;
};

static void try_area(void *item, void *state) {
  const Area &area = *static_cast<Area *>(item);
  Search &search = *static_cast<Search *>(state);
  if ((search.id < 0 || area.id < search.id) && GEOSPreparedIntersects(area.prepared, search.point) == 1)
    search.id = area.id;
}

static long locate(GEOSSTRtree *tree, const GEOSGeometry *point) {
  Search search{point, -1};
  GEOSSTRtree_query(tree, point, try_area, &search);
  return search.id;
}

// GEOS builds a polygon's index only when it is asked about a second point.
static const GEOSPreparedGeometry *prepare(const GEOSGeometry *polygon) {
  const GEOSPreparedGeometry *prepared = GEOSPrepare(polygon);
  GEOSGeometry *corner = GEOSGeomGetStartPoint(GEOSGetExteriorRing(polygon));
  for (int i = 0; i < 2; i++)
    GEOSPreparedIntersects(prepared, corner);
  GEOSGeom_destroy(corner);
  return prepared;
}

int main(int argc, char **argv) {
  if (argc != 3)
    return fputs("usage: locate MAP QUERIES\n", stderr), 2;
  initGEOS(nullptr, nullptr);
  std::vector<std::string> rows;
  std::ifstream in(argv[1]);
  for (std::string line; getline(in, line);)
    rows.push_back(line);
  std::vector<GEOSGeometry *> points;
  for (const Pair &query : read_queries(argv[2]))
    points.push_back(GEOSGeom_createPointFromXY(query[0].x, query[0].y));

  double start = now();
  GEOSWKTReader *reader = GEOSWKTReader_create();
  GEOSSTRtree *tree = GEOSSTRtree_create(10);
  std::deque<Area> areas;
  for (const std::string &row : rows) {
    const GEOSGeometry *geometry = GEOSWKTReader_read(reader, &row[row.find('\t') + 1]);
    if (!geometry)
      return fprintf(stderr, "GEOS cannot read row %ld\n", std::stol(row)), 1;
    for (int i = 0; i < GEOSGetNumGeometries(geometry); i++) { // each part has a box of its own
      const GEOSGeometry *polygon = GEOSGetGeometryN(geometry, i);
      if (GEOSisEmpty(polygon))
        continue;
      areas.push_back({std::stol(row), prepare(polygon)});
      GEOSSTRtree_insert(tree, polygon, &areas.back());
    }
  }
  locate(tree, points[0]); // the tree is packed at its first query
  double build = now() - start, best = INFINITY;

  std::vector<long> ids(points.size());
  for (int run = 0; run < 5; run++) {
    start = now();
    std::transform(points.begin(), points.end(), ids.begin(),
                   [&](auto point) { return locate(tree, point); });
    best = std::min(best, now() - start);
  }
  printf("%g\n%g\n", build, best / double(points.size()));
  for (long id : ids)
    printf("%ld\n", id);
}
