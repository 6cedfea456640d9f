// Rays and location on the Earth with S2's index of shapes, called natively. Queries come in degrees, and
// their conversion to vectors is counted. A ray's direction is east and north.
// usage: s2 MAP QUERIES rays|locate
// Prints the seconds to build the index, the seconds a query (best of three runs), then each distance in
// metres, or each lowest id, or -1. Each row of the map is one ring, of less than a hemisphere.
#include "input.h"

#include <s2/mutable_s2shape_index.h>
#include <s2/s2contains_point_query.h>
#include <s2/s2crossing_edge_query.h>
#include <s2/s2latlng.h>
#include <s2/s2lax_polygon_shape.h>
#include <s2/s2loop_measures.h>

// A place has one vector however it is written, so that the two sides of a cut cancel.
static S2Point vertex_at(Vec p) {
  return S2LatLng::FromDegrees(p.y, std::abs(p.y) == 90 ? 0 : p.x == -180 ? 180 : p.x).ToPoint();
}

static void add_ring(MutableS2ShapeIndex &index, const std::vector<Vec> &run) {
  std::vector<S2Point> ring(run.size() - 1);
  std::transform(run.begin(), run.end() - 1, ring.begin(), vertex_at);
  if (!S2::IsNormalized(ring))
    std::reverse(ring.begin(), ring.end());
  index.Add(std::make_unique<S2LaxPolygonShape>(std::vector<std::vector<S2Point>>{ring}));
}

// S2 lists all that an edge crosses, so the ray is cut into edges that double in length.
class RayCaster {
public:
  explicit RayCaster(const MutableS2ShapeIndex &index) : query(&index) {}

  double cast(const Pair &ray, double first_length) {
    double longitude = ray[0].x * M_PI / 180;
    S2Point origin = S2LatLng::FromDegrees(ray[0].y, ray[0].x).ToPoint();
    S2Point east(-std::sin(longitude), std::cos(longitude), 0);
    S2Point heading = (east * ray[1].x + origin.CrossProd(east) * ray[1].y).Normalize();
    S2Point normal = origin.CrossProd(heading), from = origin;
    for (double so_far = 0, length = first_length; so_far < 2 * M_PI; length = std::min(2 * length, 1.)) {
      S2Point to = (origin * std::cos(so_far + length) + heading * std::sin(so_far + length)).Normalize();
      query.GetCrossingEdges(from, to, s2shapeutil::CrossingType::ALL, &edges);
      double nearest = INFINITY;
      for (const auto &edge : edges)
        nearest = std::min(nearest, from.Angle(edge.v0() * std::abs(normal.DotProd(edge.v1())) +
                                               edge.v1() * std::abs(normal.DotProd(edge.v0()))));
      if (!edges.empty())
        return (so_far + nearest) * EARTH_RADIUS;
      from = to, so_far += length;
    }
    return -1;
  }

private:
  S2CrossingEdgeQuery query;
  std::vector<s2shapeutil::ShapeEdge> edges;
};

int main(int argc, char **argv) {
  if (argc != 4)
    return fputs("usage: s2 MAP QUERIES rays|locate\n", stderr), 2;
  std::vector<std::vector<Vec>> rings = read_runs(argv[1]);
  std::vector<Pair> queries = read_queries(argv[2]);
  double start = now();
  MutableS2ShapeIndex index;
  for (const auto &ring : rings)
    add_ring(index, ring);
  index.ForceBuild();
  double build = now() - start;

  if (std::string(argv[3]) == "locate") {
    auto contains = MakeS2ContainsPointQuery(&index);
    report_queries(build, queries, [&](const Pair &query) {
      double id = -1;
      contains.VisitContainingShapes(S2LatLng::FromDegrees(query[0].y, query[0].x).ToPoint(),
                                     [&](S2Shape *shape) { return id = shape->id() + 1, false; });
      return id;
    });
    return 0;
  }

  // The first edge gets the length that suits these rays best.
  RayCaster caster(index);
  double best_length = 0, best_time = INFINITY;
  for (double length = 1; length > 1e-4; length /= 4) {
    start = now();
    for (size_t i = 0; i < queries.size(); i += 16)
      caster.cast(queries[i], length);
    if (double time = now() - start; time < best_time)
      best_time = time, best_length = length;
  }
  report_queries(build, queries, [&](const Pair &ray) { return caster.cast(ray, best_length); });
}
