// The answer of a table-valued function.
#include "ext/function/rows.h"

void rows_release(const Host *host, Rows *rows) {
  ARRAY_FREE(host, &rows->ids);
  ARRAY_FREE(host, &rows->contacts);
  ARRAY_FREE(host, &rows->path);
  ARRAY_FREE(host, &rows->neighbours);
  ARRAY_FREE(host, &rows->edges);
  ARRAY_FREE(host, &rows->faces);
  ARRAY_FREE(host, &rows->deltoids);
  ARRAY_FREE(host, &rows->corners);
  ARRAY_FREE(host, &rows->cuts);
  shape_free(host, &rows->rings);
}

void cell_to_result(sqlite3_context *context, const Output *output, const Rows *rows, const Cell *cell) {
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
    write_polygons(context, output, &rows->rings, cell->runs.first, cell->runs.count);
    break;
  }
}
