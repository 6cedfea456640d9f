// Casts rays with a library that a user would pick for that alone. Directions have length 1.
// usage: rays MAP QUERIES embree|packets|coherent|geos
// With `packets` Embree takes 16 rays a call, and with `coherent` it is also told that they keep together.
// Prints the seconds to build the index, the seconds a ray (best of three runs), then each distance or -1.
#include "input.h"

#include <algorithm>
#include <cstdio>
#include <embree3/rtcore.h>
#include <geos_c.h>
#include <numeric>

constexpr int PACKET = 16;

static void cast_packet(RTCScene scene, RTCIntersectContext *context, Vec origin, const Pair *rays,
                        double *distances) {
  RTCRayHit16 query{};
  alignas(64) int valid[PACKET];
  for (int i = 0; i < PACKET; i++) {
    query.ray.org_x[i] = float(rays[i][0].x - origin.x), query.ray.org_y[i] = float(rays[i][0].y - origin.y);
    query.ray.dir_x[i] = float(rays[i][1].x), query.ray.dir_y[i] = float(rays[i][1].y);
    query.ray.tfar[i] = INFINITY, query.ray.mask[i] = ~0U;
    query.hit.geomID[i] = RTC_INVALID_GEOMETRY_ID;
    valid[i] = -1;
  }
  rtcIntersect16(valid, scene, context, &query);
  for (int i = 0; i < PACKET; i++)
    distances[i] = query.hit.geomID[i] == RTC_INVALID_GEOMETRY_ID ? -1. : query.ray.tfar[i];
}

// Each wall is an upright quad, in 32-bit floats relative to the first vertex.
static void run_embree(const std::vector<Pair> &walls, const std::vector<Pair> &rays, double reach,
                       const std::string &mode) {
  RTCDevice device = rtcNewDevice("threads=1");
  double start = now();
  Vec origin = walls[0][0];
  RTCScene scene = rtcNewScene(device);
  RTCGeometry quads = rtcNewGeometry(device, RTC_GEOMETRY_TYPE_QUAD);
  auto *vertex = static_cast<float *>(
      rtcSetNewGeometryBuffer(quads, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3, 12, 4 * walls.size()));
  auto *index = static_cast<unsigned *>(
      rtcSetNewGeometryBuffer(quads, RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT4, 16, walls.size()));
  std::iota(index, index + 4 * walls.size(), 0);
  auto height = float(reach * 1e-7);
  for (const Pair &wall : walls)
    for (int k = 0; k < 4; k++) {
      Vec p = wall[k == 1 || k == 2] - origin;
      *vertex++ = float(p.x), *vertex++ = float(p.y), *vertex++ = k < 2 ? -height : height;
    }
  rtcCommitGeometry(quads);
  rtcAttachGeometry(scene, quads);
  rtcCommitScene(scene);
  RTCIntersectContext context;
  rtcInitIntersectContext(&context);
  if (mode == "coherent")
    context.flags = RTC_INTERSECT_CONTEXT_FLAG_COHERENT;
  double packet[PACKET];
  if (mode != "embree") // the rays fill whole packets
    return report_queries(now() - start, rays, [&](const Pair &ray) {
      auto lane = (&ray - rays.data()) % PACKET;
      if (lane == 0)
        cast_packet(scene, &context, origin, &ray, packet);
      return packet[lane];
    });
  report_queries(now() - start, rays, [&](const Pair &ray) {
    RTCRayHit query{};
    query.ray.org_x = float(ray[0].x - origin.x), query.ray.org_y = float(ray[0].y - origin.y);
    query.ray.dir_x = float(ray[1].x), query.ray.dir_y = float(ray[1].y);
    query.ray.tfar = INFINITY, query.ray.mask = ~0U;
    query.hit.geomID = RTC_INVALID_GEOMETRY_ID;
    rtcIntersect1(scene, &context, &query);
    return query.hit.geomID == RTC_INVALID_GEOMETRY_ID ? -1. : query.ray.tfar;
  });
}

struct Search {
  Pair ray;
  double nearest;
};

static void meet_wall(void *item, void *state) {
  const Pair &wall = *static_cast<Pair *>(item);
  Search &search = *static_cast<Search *>(state);
  Vec along = wall[1] - wall[0], to_wall = wall[0] - search.ray[0];
  double slant = cross(search.ray[1], along);
  double on_ray = cross(to_wall, along) / slant, on_wall = cross(to_wall, search.ray[1]) / slant;
  if (on_ray > 0 && on_wall >= 0 && on_wall <= 1)
    search.nearest = std::min(search.nearest, on_ray);
}

static GEOSGeometry *box(Vec a, Vec b) {
  return GEOSGeom_createRectangle(std::min(a.x, b.x), std::min(a.y, b.y), std::max(a.x, b.x),
                                  std::max(a.y, b.y));
}

// An STRtree of the walls, searched with a window that doubles along the ray until it holds a hit.
static void run_geos(std::vector<Pair> &walls, const std::vector<Pair> &rays, double reach) {
  initGEOS(nullptr, nullptr);
  double start = now();
  GEOSSTRtree *tree = GEOSSTRtree_create(10);
  for (Pair &wall : walls)
    GEOSSTRtree_insert(tree, box(wall[0], wall[1]), &wall);
  auto cast = [&](const Pair &ray) {
    Search search{ray, INFINITY};
    for (double from = 0, to = reach / 1024; from < reach && search.nearest > from; from = to, to *= 2) {
      GEOSGeometry *window = box(ray[0] + ray[1] * from, ray[0] + ray[1] * to);
      GEOSSTRtree_query(tree, window, meet_wall, &search);
      GEOSGeom_destroy(window);
    }
    return search.nearest < INFINITY ? search.nearest : -1.;
  };
  cast(rays[0]); // the tree is packed at its first query
  report_queries(now() - start, rays, cast);
}

int main(int argc, char **argv) {
  if (argc != 4)
    return fputs("usage: rays MAP QUERIES embree|packets|coherent|geos\n", stderr), 2;
  std::vector<Pair> walls = read_walls(argv[1]), rays = read_queries(argv[2]);
  double reach = 0;
  for (const Pair &wall : walls)
    reach = std::max(reach, 2 * distance(walls[0][0], wall[1]));
  if (std::string(argv[3]) == "geos")
    run_geos(walls, rays, reach);
  else
    run_embree(walls, rays, reach, argv[3]);
}
