// Paths, and lines of sight.
#include "core/path/path.h"
#include "core/reader/explain.h"
#include "core/reader/snap_pair.h"
#include "core/scene/points.h"

Status scene_prepare(Scene *scene) {
  TRY(finish_compacting(scene));
  return path_prepare(&scene->reader, &scene->paths);
}

// For ends between which a query has found nothing. Says whether it is worth asking again, with them moved.
static Status move_ends(Scene *scene, Point *from, Point *to, bool *has_moved) {
  Snap snaps[2];
  TRY(snap_pair(&scene->reader, *from, *to, scene->snap, snaps));
  *has_moved = snaps[0].found && !(point_equal(*from, snaps[0].point) && point_equal(*to, snaps[1].point));
  if (*has_moved) {
    *from = snaps[0].point;
    *to = snaps[1].point;
  }
  return STATUS_OK;
}

Status scene_distance(Scene *scene, Point from, Point to, double *distance) {
  bool has_moved = false;
  from = scene_inward(scene, from);
  to = scene_inward(scene, to);
  TRY(path_distance(&scene->reader, &scene->paths, from, to, distance));
  if (*distance < 0 && scene->snap > 0)
    TRY(move_ends(scene, &from, &to, &has_moved));
  return end_query(scene,
                   has_moved ? path_distance(&scene->reader, &scene->paths, from, to, distance) : STATUS_OK);
}

Status scene_path(Scene *scene, Point from, Point to, WaypointArray *path) {
  bool has_moved = false;
  from = scene_inward(scene, from);
  to = scene_inward(scene, to);
  TRY(path_find(&scene->reader, &scene->paths, from, to, path));
  if (path->count == 0 && scene->snap > 0)
    TRY(move_ends(scene, &from, &to, &has_moved));
  if (has_moved)
    TRY(path_find(&scene->reader, &scene->paths, from, to, path));
  for (Index i = 0; i < path->count; i++)
    path->at[i].point = scene_outward(scene, path->at[i].point);
  return end_query(scene, STATUS_OK);
}

Status scene_explain(Scene *scene, Point from, Point to, Explanation *explanation) {
  const Point ends[2] = {scene_inward(scene, from), scene_inward(scene, to)};
  TRY(explain_path(&scene->reader, reader_of(scene, scene->ground->walls), scene->snap, ends, explanation));
  snap_outward(scene, &explanation->toward);
  explanation->snap = scene->options.snap;
  explanation->clearance = scene->options.clearance;
  for (int i = 0; i < 2; i++) {
    EndExplanation *end = &explanation->ends[i];
    if (end->kind != END_IS_FREE)
      TRY(name_covering_row(scene, ends[i], &end->has_id, &end->id));
  }
  return end_query(scene, STATUS_OK);
}

Status scene_visible(Scene *scene, Point from, Point to, bool *visible) {
  bool has_moved = false;
  from = scene_inward(scene, from);
  to = scene_inward(scene, to);
  TRY(path_is_straight(&scene->reader, &scene->paths, from, to, visible));
  if (!*visible && scene->snap > 0)
    TRY(move_ends(scene, &from, &to, &has_moved));
  return end_query(scene, has_moved ? path_is_straight(&scene->reader, &scene->paths, from, to, visible)
                                    : STATUS_OK);
}
