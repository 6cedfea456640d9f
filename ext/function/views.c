// geodesic_visible and geodesic_visibility.
#include "core/geometry/predicates.h"
#include "ext/function/function.h"
#include "ext/function/geometry.h"

static Status visible_scalar(sqlite3_context *context, const Call *call) {
  bool visible;
  TRY(scene_visible(call->map->scene, call->p, call->q, &visible));
  sqlite3_result_int(context, visible);
  return STATUS_OK;
}

const Function visible_function = {
    .name = "geodesic_visible",
    .parameters = {PARAMETER_P, PARAMETER_Q},
    .required = 2,
    .scalar = visible_scalar,
};

static Status visibility_scalar(sqlite3_context *context, const Call *call) {
  Shape view = {0};
  Scene *scene = call->map->scene;
  Status status = call->has_sector
                      ? scene_field_of_view(scene, call->p, call->limit, call->bearing, call->angle, &view)
                      : scene_visibility(scene, call->p, call->limit, &view);
  // A wide radius can reach points that no function would take back.
  for (Index i = 0; status == STATUS_OK && i < view.points.count; i++)
    if (!point_in_range(view.points.at[i]))
      status = STATUS_UNBOUNDED;
  if (status == STATUS_OK)
    status = result_region(context, call->host, &call->map->output, &view, 0, view.runs.count);
  shape_free(call->host, &view);
  return status;
}

const Function visibility_function = {
    .name = "geodesic_visibility",
    .parameters = {PARAMETER_P, PARAMETER_RADIUS, PARAMETER_SECTOR},
    .required = 1,
    .scalar = visibility_scalar,
};
