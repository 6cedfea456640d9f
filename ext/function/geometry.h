// Geometry from a scene as the result of a function or column. On a sphere it is first drawn as the map's
// `edges` says.
#ifndef GEODESIC_FUNCTION_GEOMETRY_H
#define GEODESIC_FUNCTION_GEOMETRY_H

#include "ext/format/write.h"

Status result_line(sqlite3_context *context, const Host *host, const Output *output, const Point *points,
                   Index count);
// The result is NULL if there are no rings.
Status result_region(sqlite3_context *context, const Host *host, const Output *output, const Shape *rings,
                     Index first_run, Index run_count);

#endif
