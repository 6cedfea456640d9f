// Queries about single points.
#include "core/scene/points.h"
#include "core/ground/band.h"
#include "core/projection/draw_line.h"
#include "core/reader/locate.h"
#include "core/reader/snap_pair.h"

bool edge_outward(const Scene *scene, Point *from, Point *to) {
  Point a = scene_outward(scene, *from), b = scene_outward(scene, *to);
  if (is_sphere(scene->options.surface) && !scene->options.has_arcs)
    align_longitudes(&a, &b);
  bool is_reversed = point_less(b, a);
  *from = is_reversed ? b : a;
  *to = is_reversed ? a : b;
  return is_reversed;
}

Status move_origin(Scene *scene, Point *origin) {
  MovedOrigin *last = &scene->last_origin;
  if (!is_last_origin(scene, *origin)) {
    Snap snap;
    TRY(reader_snap_within(&scene->reader, *origin, scene->snap, &snap));
    *last = (MovedOrigin){scene->reader.version, *origin, snap.found ? snap.point : *origin};
  }
  *origin = last->moved;
  return STATUS_OK;
}

Status shape_outward(Scene *scene, Shape *shape) {
  for (Index i = 0; i < shape->points.count && is_sphere(scene->options.surface); i++) {
    shape->points.at[i] = scene_outward(scene, shape->points.at[i]);
    TRY(host_poll_at(&scene->reader.host, i));
  }
  return STATUS_OK;
}

Status name_covering_row(Scene *scene, Point point, bool *has_id, int64_t *id) {
  Reader *rows = reader_of(scene, &scene->ground->rows);
  *has_id = false;
  if (scene->ground->clearance)
    TRY(band_row(rows, reader_of(scene, scene->ground->walls), point, has_id, id));
  return *has_id ? STATUS_OK : reader_blocking_row(rows, point, has_id, id);
}

Status scene_locate(Scene *scene, Point point, Location *location, IdArray *ids) {
  point = scene_inward(scene, point);
  bool has_one_subdivision = scene->ground->last == &scene->ground->rows;
  if (location || has_one_subdivision)
    TRY(reader_locate(&scene->reader, point, location, ids));
  if (!has_one_subdivision) {
    TRY(reader_locate(reader_of(scene, &scene->ground->rows), point, NULL, ids));
    TRY(index_rows_if_due(scene));
  }
  return end_query(scene, STATUS_OK);
}

Status scene_snap(Scene *scene, Point point, Snap *snap) {
  TRY(reader_snap(&scene->reader, scene_inward(scene, point), snap));
  snap_outward(scene, snap);
  return end_query(scene, STATUS_OK);
}

Status scene_snap_toward(Scene *scene, Point point, Point goal, Snap *snap) {
  TRY(snap_toward(&scene->reader, scene_inward(scene, point), scene_inward(scene, goal), scene->snap, snap));
  snap_outward(scene, snap);
  return end_query(scene, STATUS_OK);
}
