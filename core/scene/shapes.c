// Views and listings.
#include "core/listing/bsp.h"
#include "core/listing/faces.h"
#include "core/listing/listing.h"
#include "core/scene/points.h"
#include "core/visibility/view.h"

Status scene_visibility(Scene *scene, Point point, double radius, Shape *view) {
  if (scene->snap > 0)
    TRY(move_origin(scene, &point));
  return end_query(scene, view_from(&scene->reader, point, radius, view));
}

Status scene_edges(Scene *scene, EdgeRecordArray *edges) { return list_edges(&scene->reader, edges); }

Status scene_faces(Scene *scene, FaceRecordArray *faces, Shape *rings) {
  return list_faces(&scene->reader, faces, rings);
}

Status scene_deltoids(Scene *scene, DeltoidRecordArray *deltoids, Shape *rings) {
  return list_deltoids(&scene->reader, deltoids, rings);
}

Status scene_corners(Scene *scene, ReflexCornerArray *corners) {
  return list_corners(reader_of(scene, scene->ground.walls), corners);
}

Status scene_bsp(Scene *scene, uint64_t seed, CutArray *cuts) { return list_bsp(&scene->reader, seed, cuts); }
