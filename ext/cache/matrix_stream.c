// The matrix has its own copy of the sites, so only the scene is pinned.
#include "ext/cache/matrix_stream.h"

Status matrix_stream_open(MatrixStream *stream, const Map *map, const SiteArray *sources,
                          const SiteArray *targets, double max) {
  map_pin_open(&stream->pin, map, NULL);
  TRY(scene_matrix_begin(stream->pin.scene, sources, targets, max, &stream->matrix));
  return matrix_stream_next(stream);
}

Status matrix_stream_next(MatrixStream *stream) {
  TRY(scene_matrix_next(stream->pin.scene, stream->matrix, &stream->entries));
  if (stream->entries.count == 0)
    matrix_stream_close(stream);
  return STATUS_OK;
}

void matrix_stream_close(MatrixStream *stream) {
  matrix_destroy(stream->matrix);
  stream->matrix = NULL;
  map_pin_close(&stream->pin);
}
