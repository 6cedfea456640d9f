// The nearest sites, and the gaps between walls.
#include "core/nearest/check.h"
#include "core/nearest/disturbed.h"
#include "core/nearest/nearest.h"
#include "core/scene/upkeep.h"
#include "core/visibility/gaps.h"

Status sites_nearest(Sites *sites, Scene *scene, const NearestQuery *query, NeighbourArray *nearest) {
  NearestQuery inner = *query;
  inner.from = scene_inward(scene, query->from);
  return end_query(scene, nearest_sites(&scene->reader, &scene->paths, sites, scene->snap, &inner, nearest));
}

Status sites_check(Sites *sites, Scene *scene, FaultReport report, void *context) {
  Faults faults = {report, context, 0};
  TRY(sites_catch_up(sites, &scene->reader, scene->snap));
  return site_index_check(sites, &scene->reader, scene->snap, &faults);
}

Status scene_gaps(Scene *scene, double width, GapRecordArray *gaps) {
  return list_gaps(&scene->reader, width, gaps);
}
