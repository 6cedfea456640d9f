// ray_shoot, ray_distance, ray_fan and ray_trace.
#include "ext/function/function.h"

static Status shoot_scalar(sqlite3_context *context, const Call *call) {
  RayHit hit;
  TRY(scene_ray_shoot(call->map->scene, call->p, call->direction, call->limit, &hit));
  if (hit.found)
    write_point(context, &call->map->output, hit.point);
  return STATUS_OK;
}

static Status shoot_fill(const Call *call, Answer *answer) {
  TRY(scene_ray_shoot(call->map->scene, call->p, call->direction, call->limit, &answer->hit));
  answer->count = answer->hit.found;
  return STATUS_OK;
}

static void shoot_describe(const Answer *answer, Index row, AnswerCell *cells) {
  (void)row;
  const RayHit *hit = &answer->hit;
  cells_set_point(&cells[0], hit->point);
  cells[2] = cell_real(hit->distance);
  cells[3] = cell_if(hit->has_id, cell_integer(hit->id));
  cells_set_point(&cells[4], hit->edge_from);
  cells_set_point(&cells[6], hit->edge_to);
  for (int column = 4; column < 8; column++)
    cells[column] = cell_if(hit->on_wall, cells[column]);
}

const Function ray_shoot_function = {
    .name = "ray_shoot",
    .parameters = {PARAMETER_P, PARAMETER_DIRECTION, PARAMETER_MAX},
    .required = 2,
    .scalar = shoot_scalar,
    .columns = "x REAL, y REAL, distance REAL, id INTEGER, x1 REAL, y1 REAL, x2 REAL, y2 REAL",
    .fill = shoot_fill,
    .describe = shoot_describe,
};

static Status ray_distance_scalar(sqlite3_context *context, const Call *call) {
  double distance;
  TRY(scene_ray_distance(call->map->scene, call->p, call->direction, call->limit, &distance));
  if (distance >= 0)
    sqlite3_result_double(context, distance);
  return STATUS_OK;
}

const Function ray_distance_function = {
    .name = "ray_distance",
    .parameters = {PARAMETER_P, PARAMETER_DIRECTION, PARAMETER_MAX},
    .required = 2,
    .scalar = ray_distance_scalar,
};

static Status fan_scalar(sqlite3_context *context, const Call *call) {
  double mean;
  TRY(scene_ray_fan_mean(call->map->scene, call->p, (Index)call->count, call->limit, &mean));
  if (!isinf(mean))
    sqlite3_result_double(context, mean);
  return STATUS_OK;
}

static Status fan_fill(const Call *call, Answer *answer) {
  TRY(scene_ray_fan(call->map->scene, call->p, (Index)call->count, call->limit, &answer->fan));
  answer->count = answer->fan.count;
  return STATUS_OK;
}

static void fan_describe(const Answer *answer, Index row, AnswerCell *cells) {
  const RayEnd *end = &answer->fan.at[row];
  cells[0] = cell_real(360.0 * row / answer->fan.count);
  cells_set_point(&cells[1], end->point);
  for (int column = 1; column < 3; column++)
    cells[column] = cell_if(end->has_point, cells[column]);
  cells[3] = cell_if(!isinf(end->distance), cell_real(end->distance));
  cells[4] = cell_if(end->has_id, cell_integer(end->id));
}

const Function ray_fan_function = {
    .name = "ray_fan",
    .parameters = {PARAMETER_P, PARAMETER_N, PARAMETER_MAX},
    .required = 2,
    .scalar = fan_scalar,
    .columns = "bearing REAL, x REAL, y REAL, distance REAL, id INTEGER",
    .fill = fan_fill,
    .describe = fan_describe,
};

static Status trace_fill(const Call *call, Answer *answer) {
  TRY(scene_ray_trace(call->map->scene, call->p, call->direction, call->limit, &answer->contacts));
  answer->count = answer->contacts.count;
  return STATUS_OK;
}

static void trace_describe(const Answer *answer, Index row, AnswerCell *cells) {
  const Contact *contact = &answer->contacts.at[row];
  cells[0] = cell_integer(row);
  cells_set_point(&cells[1], contact->point);
  cells[3] = cell_real(contact->distance);
  cells[4] = cell_integer(contact->id);
  cells[5] = cell_if(contact->face >= 0, cell_integer(contact->face));
}

const Function ray_trace_function = {
    .name = "ray_trace",
    .parameters = {PARAMETER_P, PARAMETER_DIRECTION, PARAMETER_MAX},
    .required = 2,
    .columns = "seq INTEGER, x REAL, y REAL, distance REAL, id INTEGER, face INTEGER",
    .fill = trace_fill,
    .describe = trace_describe,
};
