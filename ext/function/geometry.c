// Draws lines and regions, and writes them.
#include "ext/function/geometry.h"

#include "core/scene.h"

Status result_line(sqlite3_context *context, const Host *host, const Output *output, const Point *points,
                   Index count) {
  if (!output->on_sphere) {
    write_line(context, output, points, count);
    return STATUS_OK;
  }
  Shape lines = {0};
  Status status = sphere_draw_line(host, output->has_arcs, points, count, &lines);
  if (status == STATUS_OK)
    write_lines(context, output, &lines);
  shape_free(host, &lines);
  return status;
}

Status result_region(sqlite3_context *context, const Host *host, const Output *output, const Shape *rings,
                     Index first_run, Index run_count) {
  if (!output->on_sphere) {
    write_polygons(context, output, rings, first_run, run_count);
    return STATUS_OK;
  }
  Shape polygons = {0};
  Status status = sphere_draw_region(host, output->has_arcs, rings, first_run, run_count, &polygons);
  if (status == STATUS_OK)
    write_polygons(context, output, &polygons, 0, polygons.runs.count);
  shape_free(host, &polygons);
  return status;
}
