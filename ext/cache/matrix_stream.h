// A matrix of distances, found a block of rows at a time. It answers for the scene and the sites as they were
// when it was opened.
#ifndef GEODESIC_CACHE_MATRIX_STREAM_H
#define GEODESIC_CACHE_MATRIX_STREAM_H

#include "ext/cache/pin.h"

// A zeroed stream is closed.
typedef struct {
  MatrixEntryArray entries; // the last block; the owner frees it

  // The rest is for matrix_stream.c.
  MapPin pin;
  Matrix *matrix;
} MatrixStream;

// The stream must be closed. It finds the first block, and needs closing after a failure too.
Status matrix_stream_open(MatrixStream *stream, const Map *map, const SiteArray *sources,
                          const SiteArray *targets, double max);
// Replaces the block with the next, which is empty at the end.
Status matrix_stream_next(MatrixStream *stream);
void matrix_stream_close(MatrixStream *stream);

#endif
