// The answer of a table-valued function.
#include "ext/function/answer.h"

#include "ext/function/geometry.h"

void answer_free(const Host *host, Answer *answer) {
  answer_close(answer);
  ARRAY_FREE(host, &answer->ids);
  ARRAY_FREE(host, &answer->contacts);
  ARRAY_FREE(host, &answer->fan);
  ARRAY_FREE(host, &answer->path);
  ARRAY_FREE(host, &answer->route.path);
  ARRAY_FREE(host, &answer->route.legs);
  ARRAY_FREE(host, &answer->nearest.found);
  ARRAY_FREE(host, &answer->matrix.entries);
  ARRAY_FREE(host, &answer->edges);
  ARRAY_FREE(host, &answer->faces);
  ARRAY_FREE(host, &answer->deltoids);
  ARRAY_FREE(host, &answer->corners);
  ARRAY_FREE(host, &answer->gaps);
  ARRAY_FREE(host, &answer->cuts);
  ARRAY_FREE(host, &answer->regions);
  shape_free(host, &answer->rings);
}

Status cell_to_result(sqlite3_context *context, const Host *host, const Output *output, const Answer *answer,
                      const AnswerCell *cell) {
  switch (cell->kind) {
  case CELL_NULL:
    sqlite3_result_null(context);
    break;
  case CELL_INTEGER:
    sqlite3_result_int64(context, cell->integer);
    break;
  case CELL_REAL:
    sqlite3_result_double(context, cell->real);
    break;
  case CELL_WORD:
    sqlite3_result_text(context, cell->word, -1, SQLITE_STATIC);
    break;
  case CELL_COORDINATE:
    sqlite3_result_double(context, grid_value(&output->grid, cell->integer));
    break;
  case CELL_POLYGON:
    return result_region(context, host, output, &answer->rings, cell->runs.first, cell->runs.count);
  }
  return STATUS_OK;
}
