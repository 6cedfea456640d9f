// geodesic_reach and geodesic_catchments.
#include "ext/function/function.h"
#include "ext/function/geometry.h"

static Status reach_scalar(sqlite3_context *context, const Call *call) {
  Shape reach = {0};
  Status status = scene_reach(call->map->scene, call->p, call->limit, &reach);
  if (status == STATUS_OK)
    status = result_region(context, call->host, &call->map->output, &reach, 0, reach.runs.count);
  shape_free(call->host, &reach);
  return status;
}

const Function reach_function = {
    .name = "geodesic_reach",
    .parameters = {PARAMETER_P, PARAMETER_DISTANCE},
    .required = 2,
    .scalar = reach_scalar,
};

static Status catchments_fill(const Call *call, Answer *answer) {
  TRY(sites_catchments(call->lease->sites, call->map->scene, call->limit, &answer->regions, &answer->rings));
  answer->count = answer->regions.count;
  return STATUS_OK;
}

static void catchments_describe(const Answer *answer, Index row, AnswerCell *cells) {
  const RegionRecord *region = &answer->regions.at[row];
  cells[0] = cell_integer(region->id);
  cells[1] = cell_real(region->area);
  cells[2] = cell_polygon(region->first_run, region->run_count);
}

const Function catchments_function = {
    .name = "geodesic_catchments",
    .table = TABLE_SITES,
    .parameters = {PARAMETER_DISTANCE},
    .columns = "id INTEGER, area REAL, geom",
    .fill = catchments_fill,
    .describe = catchments_describe,
    .is_keyed = true,
};
