// The atlas's exact geometry across charts.
#include "core/geometry/surface.h"

#include "core/geometry/box.h"

#define SHORT_DIRECTION ((int64_t)1 << 30)

Point atlas_off_seams(Surface surface, Point point) {
  Point centre = chart_centre(surface, atlas_chart(surface, point));
  int64_t most = surface.half_side - SEAM_MARGIN;
  return (Point){greater(centre.x - most, lesser(centre.x + most, point.x)),
                 greater(centre.y - most, lesser(centre.y + most, point.y))};
}

int atlas_chart_beyond(Surface surface, Point a, Point b) {
  if ((a.x != b.x && a.y != b.y) || atlas_depth(surface, a) != 0 || atlas_depth(surface, b) != 0)
    return -1;
  int chart = atlas_chart(surface, a);
  Point3 p = atlas_lift(surface, a), q = atlas_lift(surface, b);
  for (int other = 0; other < CHARTS && chart == atlas_chart(surface, b); other++)
    if (other != chart && into_chart(other, p).z == surface.half_side &&
        into_chart(other, q).z == surface.half_side)
      return other;
  return -1;
}

Point atlas_direction(Surface surface, Point from, Point to) {
  Point own = atlas_offset(surface, from);
  Point3 other = into_chart(atlas_chart(surface, from), atlas_lift(surface, to));
  return (Point){surface.half_side * other.x - own.x * other.z,
                 surface.half_side * other.y - own.y * other.z};
}

// A long direction is from atlas_direction, and its moment about the chart's centre is then a multiple of the
// half-side.
Point3 atlas_normal(Surface surface, Point point, Point direction) {
  int64_t half_side = surface.half_side;
  Wide moment = cross(atlas_offset(surface, point), direction);
  bool is_short =
      greater(greater(direction.x, -direction.x), greater(direction.y, -direction.y)) <= SHORT_DIRECTION;
  ASSERT(is_short || moment % half_side == 0);
  Point3 normal = is_short ? (Point3){-direction.y * half_side, direction.x * half_side, (int64_t)moment}
                           : (Point3){-direction.y, direction.x, (int64_t)(moment / half_side)};
  return out_of_chart(atlas_chart(surface, point), normal);
}

Line atlas_line(Surface surface, Point3 normal, int chart) {
  Point3 local = into_chart(chart, normal);
  Point direction = {local.y, -local.x};
  return (Line){direction,
                cross(direction, chart_centre(surface, chart)) - (Wide)local.z * surface.half_side};
}

Point atlas_antipode(Surface surface, Point point) {
  Point3 v = atlas_lift(surface, point);
  return atlas_lower(surface, atlas_chart(surface, point) ^ 1, (Point3){-v.x, -v.y, -v.z});
}
