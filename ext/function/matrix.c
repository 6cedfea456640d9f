// geodesic_matrix.
#include "ext/function/function.h"

static Status pick_sites(const Host *host, const Sites *sites, const IdFilter *filter, IdArray *spare,
                         SiteArray *picked) {
  const IdArray *ids = filter->has_list ? &filter->list : spare;
  if (!filter->has_list)
    TRY(sites_ids(sites, spare));
  for (Index i = 0; i < ids->count; i++) {
    int64_t id = ids->at[i];
    const Site *site = id >= filter->low && id <= filter->high ? sites_find(sites, id) : NULL;
    if (site)
      TRY(ARRAY_PUSH(host, picked, *site));
  }
  return STATUS_OK;
}

static Status open_matrix(const Call *call, SiteArray *sources, SiteArray *targets, Answer *answer) {
  TRY(pick_sites(call->host, call->lease->sites, &call->filters[0], &answer->ids, sources));
  TRY(pick_sites(call->host, call->second_lease->sites, &call->filters[1], &answer->ids, targets));
  TRY(matrix_stream_open(&answer->matrix, call->map, sources, targets, call->limit));
  answer->count = answer->matrix.entries.count;
  return STATUS_OK;
}

static Status matrix_fill(const Call *call, Answer *answer) {
  SiteArray sources = {0}, targets = {0};
  Status status = open_matrix(call, &sources, &targets, answer);
  ARRAY_FREE(call->host, &sources);
  ARRAY_FREE(call->host, &targets);
  return status;
}

static Status matrix_extend(Answer *answer) {
  TRY(matrix_stream_next(&answer->matrix));
  answer->count = answer->matrix.entries.count;
  return STATUS_OK;
}

static void matrix_describe(const Answer *answer, Index row, AnswerCell *cells) {
  const MatrixEntry *entry = &answer->matrix.entries.at[row];
  cells[0] = cell_integer(entry->source);
  cells[1] = cell_integer(entry->target);
  cells[2] = cell_if(entry->distance >= 0, cell_real(entry->distance));
}

const Function matrix_function = {
    .name = "geodesic_matrix",
    .table = TABLE_SITES,
    .parameters = {PARAMETER_SITES2, PARAMETER_MAX},
    .required = 1,
    .columns = "source INTEGER, target INTEGER, distance REAL",
    .fill = matrix_fill,
    .describe = matrix_describe,
    .extend = matrix_extend,
    .limited_column = 2,
    .id_columns = "source, target",
};
