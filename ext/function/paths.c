// geodesic_path, geodesic_distance, geodesic_route and geodesic_prepare.
#include "ext/function/function.h"
#include "ext/function/geometry.h"

static Status path_to_result(sqlite3_context *context, const Call *call, const WaypointArray *path) {
  Point *points = host_allocate(call->host, path->count, sizeof *points);
  if (!points)
    return STATUS_NO_MEMORY;
  for (Index i = 0; i < path->count; i++)
    points[i] = path->at[i].point;
  Status status = result_line(context, call->host, &call->map->output, points, path->count);
  host_release(call->host, points);
  return status;
}

static Status path_scalar(sqlite3_context *context, const Call *call) {
  WaypointArray path = {0};
  Status status = scene_path(call->map->scene, call->p, call->q, &path);
  if (status == STATUS_OK && path.count > 0)
    status = path_to_result(context, call, &path);
  ARRAY_FREE(call->host, &path);
  return status;
}

static Status path_fill(const Call *call, Answer *answer) {
  TRY(scene_path(call->map->scene, call->p, call->q, &answer->path));
  answer->count = answer->path.count;
  return STATUS_OK;
}

static void path_describe(const Answer *answer, Index row, AnswerCell *cells) {
  cells[0] = cell_integer(row);
  cells_set_point(&cells[1], answer->path.at[row].point);
  cells[3] = cell_real(answer->path.at[row].distance);
}

const Function path_function = {
    .name = "geodesic_path",
    .parameters = {PARAMETER_P, PARAMETER_Q},
    .required = 2,
    .scalar = path_scalar,
    .columns = "seq INTEGER, x REAL, y REAL, distance REAL",
    .fill = path_fill,
    .describe = path_describe,
};

static Status distance_scalar(sqlite3_context *context, const Call *call) {
  double distance;
  TRY(scene_distance(call->map->scene, call->p, call->q, &distance));
  if (distance >= 0)
    sqlite3_result_double(context, distance);
  return STATUS_OK;
}

const Function distance_function = {
    .name = "geodesic_distance",
    .parameters = {PARAMETER_P, PARAMETER_Q},
    .required = 2,
    .scalar = distance_scalar,
};

static Status route_scalar(sqlite3_context *context, const Call *call) {
  Route route = {0};
  Status status = scene_route(call->map->scene, &call->spare->stops.points, &route);
  if (status == STATUS_OK && route.path.count > 0)
    status = path_to_result(context, call, &route.path);
  ARRAY_FREE(call->host, &route.path);
  ARRAY_FREE(call->host, &route.legs);
  return status;
}

static Status route_fill(const Call *call, Answer *answer) {
  TRY(scene_route(call->map->scene, &call->spare->stops.points, &answer->route));
  answer->count = answer->route.path.count;
  return STATUS_OK;
}

static void route_describe(const Answer *answer, Index row, AnswerCell *cells) {
  const Waypoint *waypoint = &answer->route.path.at[row];
  cells[0] = cell_integer(row);
  cells[1] = cell_integer(answer->route.legs.at[row]);
  cells_set_point(&cells[2], waypoint->point);
  cells[4] = cell_real(waypoint->distance);
}

const Function route_function = {
    .name = "geodesic_route",
    .parameters = {PARAMETER_STOPS},
    .required = 1,
    .scalar = route_scalar,
    .columns = "seq INTEGER, leg INTEGER, x REAL, y REAL, distance REAL",
    .fill = route_fill,
    .describe = route_describe,
};

static Status prepare_scalar(sqlite3_context *context, const Call *call) {
  TRY(scene_prepare(call->map->scene));
  sqlite3_result_text(context, "ok", -1, SQLITE_STATIC);
  return STATUS_OK;
}

const Function prepare_function = {.name = "geodesic_prepare", .scalar = prepare_scalar};
