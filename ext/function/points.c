// What is at a point or nearest to it: geodesic_locate, geodesic_snap and geodesic_nearest.
#include "ext/function/function.h"

#include <math.h>

static Status locate_scalar(sqlite3_context *context, const Call *call) {
  IdArray *ids = &call->spare->ids;
  TRY(scene_locate(call->map->scene, call->p, NULL, ids));
  if (ids->count > 0)
    sqlite3_result_int64(context, ids->at[0]);
  return STATUS_OK;
}

static Status locate_fill(const Call *call, Answer *answer) {
  TRY(scene_locate(call->map->scene, call->p, &answer->location, &answer->ids));
  answer->count = answer->ids.count > 0 ? answer->ids.count : 1;
  return STATUS_OK;
}

static void locate_describe(const Answer *answer, Index row, AnswerCell *cells) {
  static const char *const kinds[] = {
      [PLACE_FACE] = "face", [PLACE_EDGE] = "edge", [PLACE_VERTEX] = "vertex"};
  bool has_id = row < answer->ids.count;
  cells[0] = cell_word(kinds[answer->location.kind]);
  cells[1] = cell_integer(answer->location.face);
  cells[2] = cell_integer(answer->location.free);
  cells[3] = cell_if(has_id, cell_integer(has_id ? answer->ids.at[row] : 0));
}

const Function locate_function = {
    .name = "geodesic_locate",
    .parameters = {PARAMETER_P},
    .required = 1,
    .scalar = locate_scalar,
    .columns = "kind TEXT, face INTEGER, free INTEGER, id INTEGER",
    .fill = locate_fill,
    .describe = locate_describe,
};

static Status find_snap(const Call *call, Snap *snap) {
  return call->has_q ? scene_snap_toward(call->map->scene, call->p, call->q, snap)
                     : scene_snap(call->map->scene, call->p, snap);
}

static Status snap_scalar(sqlite3_context *context, const Call *call) {
  Snap snap;
  TRY(find_snap(call, &snap));
  if (snap.found)
    write_point(context, &call->map->output, snap.point);
  return STATUS_OK;
}

static Status snap_fill(const Call *call, Answer *answer) {
  TRY(find_snap(call, &answer->snap));
  answer->count = answer->snap.found;
  return STATUS_OK;
}

static void snap_describe(const Answer *answer, Index row, AnswerCell *cells) {
  (void)row;
  cells_set_point(&cells[0], answer->snap.point);
  cells[2] = cell_real(answer->snap.distance);
  cells[3] = cell_if(answer->snap.has_id, cell_integer(answer->snap.id));
}

const Function snap_function = {
    .name = "geodesic_snap",
    .parameters = {PARAMETER_P, PARAMETER_Q},
    .required = 1,
    .scalar = snap_scalar,
    .columns = "x REAL, y REAL, distance REAL, id INTEGER",
    .fill = snap_fill,
    .describe = snap_describe,
};

static NearestQuery nearest_query(const Call *call, int64_t count) {
  return (NearestQuery){call->p, count, call->limit, call->by_value, call->low, call->high};
}

// Whatever k is, only the first of them is wanted.
static Status nearest_scalar(sqlite3_context *context, const Call *call) {
  NeighbourArray neighbours = {0};
  NearestQuery query = nearest_query(call, call->count != 0);
  Status status = sites_nearest(call->lease->sites, call->map->scene, &query, &neighbours);
  if (status == STATUS_OK && neighbours.count > 0)
    sqlite3_result_int64(context, neighbours.at[0].site.id);
  ARRAY_FREE(call->host, &neighbours);
  return status;
}

static Status nearest_fill(const Call *call, Answer *answer) {
  NearestQuery query = nearest_query(call, call->count);
  TRY(nearest_stream_open(&answer->nearest, call->host, call->map, call->lease->sites, &query));
  answer->count = answer->nearest.settled;
  return STATUS_OK;
}

static Status nearest_extend(Answer *answer) {
  TRY(nearest_stream_pass(&answer->nearest, answer->count));
  answer->count = answer->nearest.settled;
  return STATUS_OK;
}

static void nearest_describe(const Answer *answer, Index row, AnswerCell *cells) {
  const Neighbour *neighbour = &answer->nearest.found.at[row];
  cells[0] = cell_integer(neighbour->site.id);
  cells_set_point(&cells[1], neighbour->site.point);
  cells[3] = cell_if(!isnan(neighbour->site.value), cell_real(neighbour->site.value));
  cells[4] = cell_real(neighbour->distance);
}

const Function nearest_function = {
    .name = "geodesic_nearest",
    .table = TABLE_SITES,
    .parameters = {PARAMETER_P, PARAMETER_K, PARAMETER_RANGE},
    .required = 1,
    .scalar = nearest_scalar,
    .columns = "id INTEGER, x REAL, y REAL, value REAL, distance REAL",
    .fill = nearest_fill,
    .describe = nearest_describe,
    .extend = nearest_extend,
    .limited_column = 4,
};
