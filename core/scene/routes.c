// Paths through several stops.
#include "core/base/progress.h"
#include "core/path/path.h"
#include "core/reader/snap_stops.h"
#include "core/scene/points.h"

typedef struct {
  PointArray stops, moved; // in the subdivision
  WaypointArray leg;
} RouteScratch;

static Status append_leg(Scene *scene, const WaypointArray *leg, Index number, Route *route) {
  const Host *host = &scene->reader.host;
  double before = number > 0 ? route->path.at[route->path.count - 1].distance : 0;
  for (Index i = number > 0; i < leg->count; i++) {
    Waypoint waypoint = {scene_outward(scene, leg->at[i].point), before + leg->at[i].distance};
    TRY(ARRAY_PUSH(host, &route->path, waypoint));
    TRY(ARRAY_PUSH(host, &route->legs, number));
  }
  return STATUS_OK;
}

static Status join_stops(Scene *scene, const PointArray *stops, WaypointArray *leg, Route *route) {
  Reader *reader = &scene->reader;
  WorkProgress progress = {.host = &reader->host};
  for (Index i = 0; i + 1 < stops->count; i++) {
    uint64_t before = counters_work(reader->counters);
    TRY(end_query(scene, path_find(reader, &scene->paths, stops->at[i], stops->at[i + 1], leg)));
    if (leg->count == 0) {
      route->path.count = route->legs.count = 0;
      break;
    }
    TRY(append_leg(scene, leg, i, route));
    TRY(progress_count(&progress, counters_work(reader->counters) - before + leg->count));
  }
  return STATUS_OK;
}

// Stops that have no face in common may all be free, with some on the walls between faces. Then they stay.
static Status find_route(Scene *scene, const PointArray *given, RouteScratch *scratch, Route *route) {
  const Host *host = &scene->reader.host;
  for (Index i = 0; i < given->count; i++) {
    TRY(ARRAY_PUSH(host, &scratch->stops, scene_inward(scene, given->at[i])));
    TRY(host_poll_at(host, i));
  }
  if (given->count == 1)
    TRY(ARRAY_PUSH(host, &scratch->stops, scratch->stops.at[0]));
  if (scene->snap > 0)
    TRY(snap_stops(&scene->reader, &scratch->stops, scene->snap, &scratch->moved));
  return join_stops(scene, scratch->moved.count > 0 ? &scratch->moved : &scratch->stops, &scratch->leg,
                    route);
}

Status scene_route(Scene *scene, const PointArray *stops, Route *route) {
  ASSERT(stops->count > 0);
  const Host *host = &scene->reader.host;
  RouteScratch scratch = {0};
  route->path.count = route->legs.count = 0;
  Status status = find_route(scene, stops, &scratch, route);
  ARRAY_FREE(host, &scratch.stops);
  ARRAY_FREE(host, &scratch.moved);
  ARRAY_FREE(host, &scratch.leg);
  return status;
}
