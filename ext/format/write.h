// Writes geometry as the result of an SQL function or column.
#ifndef GEODESIC_WRITE_H
#define GEODESIC_WRITE_H

#include "core/geometry/shape.h"
#include "ext/base/sqlite.h"
#include "ext/format/format.h"

// How a map's geometry is read and written.
typedef struct {
  Grid grid;
  Format format;
  int32_t srid; // written as it is, even if undefined
  bool on_sphere, has_arcs;
} Output;

// Each sets the context's result, or its error if memory runs out or the result is too long.
void write_point(sqlite3_context *context, const Output *output, Point point);
void write_line(sqlite3_context *context, const Output *output, const Point *points, Index count);
// Several runs give a multi-line.
void write_lines(sqlite3_context *context, const Output *output, const Shape *lines);
// The runs are closed rings, the first a shell. Several shells give a multipolygon, and none gives NULL.
void write_polygons(sqlite3_context *context, const Output *output, const Shape *shape, Index first_run,
                    Index run_count);

// As write_lines, but to a parameter of a statement.
int bind_lines(sqlite3_stmt *statement, int parameter, const Output *output, const Shape *lines);

#endif
