// What other queries need to know of single points. These take points of the subdivisions.
#ifndef GEODESIC_SCENE_POINTS_H
#define GEODESIC_SCENE_POINTS_H

#include "core/scene/upkeep.h"

static inline bool is_last_origin(const Scene *scene, Point origin) {
  return scene->last_origin.version == scene->reader.version && point_equal(scene->last_origin.given, origin);
}

static inline void snap_outward(const Scene *scene, Snap *snap) {
  if (snap->found)
    snap->point = scene_outward(scene, snap->point);
}

// A wall's ends, with the lesser first. Says whether they changed places.
bool edge_outward(const Scene *scene, Point *from, Point *to);
Status shape_outward(Scene *scene, Shape *shape);
// As `snap` says.
Status move_origin(Scene *scene, Point *origin);
// For a point that is not free.
Status name_covering_row(Scene *scene, Point point, bool *has_id, int64_t *id);

#endif
