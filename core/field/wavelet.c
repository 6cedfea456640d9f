// A window's exact lines, as half-planes in floating point.
#include "core/field/wavelet.h"

// How much too wide a half-plane is: so many steps, and this share of the coordinates' size.
#define SLACK_STEPS 1e-3
#define SLACK_SHARE 0x1p-48
// Bounds that are this nearly parallel would, with their slack, hold points behind the root.
#define THIN_COSINE 0.9

Chart chart_around(Surface surface, Point point) {
  if (!is_sphere(surface))
    return (Chart){.surface = surface};
  int number = atlas_chart(surface, point);
  return (Chart){surface, number, chart_centre(surface, number)};
}

// What is left of the line.
static Vector3 half_plane(const Chart *chart, Line line) {
  Vector along = vector_of(line.direction);
  double offset = wide_to_double(cross(line.direction, chart->centre) - line.offset);
  if (is_sphere(chart->surface))
    return vector3_unit((Vector3){-along.y, along.x, offset / (double)chart->surface.half_side});
  double length = vector_norm(along);
  return (Vector3){-along.y / length, along.x / length, offset / length};
}

// Of two bounds that are nearly parallel: what is ahead of the root. Otherwise all.
static Vector3 half_plane_ahead(const Chart *chart, Vector3 origin, Vector3 right, Vector3 left) {
  bool on_sphere = is_sphere(chart->surface);
  if (right.x * left.x + right.y * left.y + (on_sphere ? right.z * left.z : 0) > -THIN_COSINE)
    return (Vector3){0, 0, 1};
  return on_sphere ? vector3_cross(right, origin)
                   : (Vector3){right.y, -right.x, right.x * origin.y - right.y * origin.x};
}

Wavelet wavelet_of(const Field *field, const Chart *chart, const FieldWindow *window, double extent) {
  const Triangulation *tri = field->search->sight.tri;
  const Root *root = &field->search->roots.at[window->root];
  Surface surface = chart->surface;
  Point near = side_from(tri, window->side);
  Vector3 origin = is_sphere(surface)
                       ? vector3_unit(vector3_of(into_chart(chart->number, atlas_lift(surface, root->point))))
                       : chart_lifted(chart, vector_of(root->point));
  Wavelet wavelet = {origin,
                     root->distance,
                     window->root,
                     field->owners.at[window->root],
                     root->parent == NONE,
                     .lines = {surface_line(surface, root->point, window->right, near),
                               surface_line(surface, root->point, point_negated(window->left), near),
                               window->ends_at_antipode
                                   ? (Line){{0, 0}, -1}
                                   : line_through(near, side_direction(tri, window->side))}};
  for (int i = 0; i < 3; i++)
    wavelet.bounds[i] = half_plane(chart, wavelet.lines[i]);
  wavelet.bounds[3] = half_plane_ahead(chart, origin, wavelet.bounds[0], wavelet.bounds[1]);
  double slack = SLACK_STEPS + SLACK_SHARE * (vector_length(root->point) + extent);
  for (int i = 0; i < WAVELET_BOUNDS; i++)
    wavelet.bounds[i].z += slack / chart_lifted(chart, (Vector){0, 0}).z;
  return wavelet;
}

bool wavelet_may_enter(const Wavelet *wavelet, const Point corners[3]) {
  for (const Line *line = wavelet->lines; line < wavelet->lines + 3; line++)
    if (line_side(line, corners[0]) <= 0 && line_side(line, corners[1]) <= 0 &&
        line_side(line, corners[2]) <= 0)
      return false;
  return true;
}

bool wavelet_may_meet(const Wavelet *wavelet, const Chart *chart, Vector min, Vector max) {
  for (const Vector3 *bound = wavelet->bounds; bound < wavelet->bounds + WAVELET_BOUNDS; bound++) {
    Vector innermost = {bound->x > 0 ? max.x : min.x, bound->y > 0 ? max.y : min.y};
    if (vector3_dot(*bound, chart_lifted(chart, innermost)) < 0)
      return false;
  }
  return true;
}
