// Geometry on its way out of a sphere.
#include "core/projection/draw_line.h"
#include "core/projection/draw_region.h"
#include "core/projection/unwrap.h"
#include "core/scene.h"

Status sphere_draw_line(const Host *host, bool has_arcs, const Point *points, Index count, Shape *lines) {
  shape_clear(lines);
  if (!has_arcs)
    return draw_line(host, points, count, lines);
  TRY(shape_begin_run(host, lines, RUN_LINE));
  return shape_add_points(host, lines, points, count);
}

Status sphere_draw_region(const Host *host, bool has_arcs, const Shape *rings, Index first_run,
                          Index run_count, Shape *polygons) {
  return draw_region(host, has_arcs, rings, first_run, run_count, polygons);
}

Status sphere_unwrap_run(const Host *host, bool has_arcs, const Shape *shape, Index run, Shape *flat) {
  return unwrap_run(host, has_arcs, shape, run, flat);
}
