// Views and listings.
#include "core/listing/bsp.h"
#include "core/listing/faces.h"
#include "core/listing/listing.h"
#include "core/listing/sphere_faces.h"
#include "core/scene/points.h"
#include "core/visibility/view.h"

static bool is_on_sphere(const Scene *scene) { return is_sphere(scene->options.surface); }

// ---- Views

// The point as it was given, or as `snap` moves it; and the eye, which is that in the subdivision.
static Status place_eye(Scene *scene, Point *point, Point *eye) {
  Point given = *eye = scene_inward(scene, *point);
  if (scene->snap > 0)
    TRY(move_origin(scene, eye));
  if (!point_equal(*eye, given))
    *point = scene_outward(scene, *eye);
  return STATUS_OK;
}

static Status view_outward(Scene *scene, Point eye, double radius, const Sector *sector, Shape *view) {
  TRY(view_from(&scene->reader, eye, radius, sector, view));
  return end_query(scene, shape_outward(scene, view));
}

Status scene_visibility(Scene *scene, Point point, double radius, Shape *view) {
  Point eye;
  TRY(place_eye(scene, &point, &eye));
  return view_outward(scene, eye, radius, NULL, view);
}

// In the plane the multiples of 45 degrees are exact.
static Point direction_of_bearing(const Scene *scene, Point point, Point eye, double bearing) {
  Vector north_east = unit_at(llround(bearing * STEPS_PER_DEGREE)), east_north = {north_east.y, north_east.x};
  if (is_on_sphere(scene))
    return direction_from_compass(scene->options.surface, point, eye, east_north);
  double scale = 0x1p44 / fmax(fabs(east_north.x), fabs(east_north.y));
  return (Point){llround(east_north.x * scale), llround(east_north.y * scale)};
}

Status scene_field_of_view(Scene *scene, Point point, double radius, double bearing, double angle,
                           Shape *view) {
  ASSERT(isfinite(bearing) && angle >= 0 && angle <= 360);
  Point eye;
  TRY(place_eye(scene, &point, &eye));
  bearing = fmod(bearing, 360);
  Sector sector = {direction_of_bearing(scene, point, eye, bearing + angle / 2),
                   direction_of_bearing(scene, point, eye, bearing),
                   direction_of_bearing(scene, point, eye, bearing - angle / 2)};
  // Rounding may bring the bounds together, or past each other.
  Wide turn = cross(sector.right, sector.left);
  if (angle > 270 && turn > 0)
    sector.left = sector.right;
  shape_clear(view);
  return angle < 90 && turn <= 0 ? STATUS_OK : view_outward(scene, eye, radius, &sector, view);
}

// ---- Listings

Status scene_edges(Scene *scene, EdgeRecordArray *edges) {
  TRY(list_edges(&scene->reader, edges));
  for (Index i = 0; i < edges->count && is_on_sphere(scene); i++) {
    EdgeRecord *edge = &edges->at[i];
    if (edge_outward(scene, &edge->from, &edge->to))
      *edge = (EdgeRecord){edge->from, edge->to, edge->id, edge->right_face, edge->left_face};
    TRY(host_poll_at(&scene->reader.host, i));
  }
  return STATUS_OK;
}

Status scene_faces(Scene *scene, FaceRecordArray *faces, Shape *rings) {
  TRY((is_on_sphere(scene) ? list_sphere_faces : list_faces)(&scene->reader, faces, rings));
  return shape_outward(scene, rings);
}

Status scene_deltoids(Scene *scene, DeltoidRecordArray *deltoids, Shape *rings) {
  TRY(list_deltoids(&scene->reader, deltoids, rings));
  return shape_outward(scene, rings);
}

Status scene_corners(Scene *scene, ReflexCornerArray *corners) {
  TRY(list_corners(reader_of(scene, scene->ground->walls), corners));
  for (Index i = 0; i < corners->count; i++) {
    corners->at[i].point = scene_outward(scene, corners->at[i].point);
    TRY(host_poll_at(&scene->reader.host, i));
  }
  return STATUS_OK;
}

Status scene_bsp(Scene *scene, uint64_t seed, CutArray *cuts) {
  return is_on_sphere(scene) ? STATUS_NEEDS_PLANE : list_bsp(&scene->reader, seed, cuts);
}
