// A view's ring on a sphere is worked out in polar terms about the eye. Distances are angles, and a *heading*
// is anticlockwise from east.
#include "core/geometry/degrees.h"
#include "core/visibility/estimate.h"
#include "core/visibility/view_ring.h"

#define HALF_TURN (FULL_TURN / 2)
// Rounding the ends of a longer arc would swing its middle far aside.
#define LONGEST_VIEW_ARC 2.0
// To the full turn, for estimating the area.
#define AREA_SAMPLES 64

typedef struct {
  const Triangulation *tri;
  Shape *view;
  Point eye;
  Vector3 up; // the eye
  CompassAxes axes;
  double radius;
  double area;

  // What the ring's last point ends.
  enum { ENDS_NOTHING, ENDS_WALL, ENDS_CIRCLE } last;

  double last_distance;
  bool has_wall_end; // whether the last point is a wall piece's end, and not its start too
} RingBuilder;

// A window's wall: the unit normal on the eye's side of it, along the compass axes and the eye.
typedef struct {
  Vector level;
  double height;
} WallNormal;

static Vector3 point_at_heading(const RingBuilder *builder, double heading, double distance) {
  return vector3_sum(cos(distance), builder->up, sin(distance),
                     vector3_sum(cos(heading), builder->axes.east, sin(heading), builder->axes.north));
}

static Vector level_part(const RingBuilder *builder, Vector3 v) {
  return (Vector){vector3_dot(v, builder->axes.east), vector3_dot(v, builder->axes.north)};
}

static double heading_at_eye(const RingBuilder *builder, Point direction) {
  Vector left = level_part(builder, vector3_of(atlas_normal(builder->tri->surface, builder->eye, direction)));
  return atan2(-left.x, left.y);
}

static WallNormal normal_of_wall(const RingBuilder *builder, Index side) {
  const Triangulation *tri = builder->tri;
  Point3 normal =
      cross3(atlas_lift(tri->surface, side_from(tri, side)), atlas_lift(tri->surface, side_to(tri, side)));
  Point3 eye = atlas_lift(tri->surface, builder->eye);
  return (WallNormal){level_part(builder, vector3_unit(vector3_of(normal))),
                      fabs(wide_to_double(dot3(normal, eye))) / vector3_norm(vector3_of(normal)) /
                          vector3_norm(vector3_of(eye))};
}

static double distance_to_wall(WallNormal wall, double heading) {
  return atan2(wall.height, -(wall.level.x * cos(heading) + wall.level.y * sin(heading)));
}

// ---- Points

static Index ring_count(const RingBuilder *builder) {
  return builder->view->runs.at[builder->view->runs.count - 1].count;
}

static Point ring_point_from_end(const RingBuilder *builder, Index back) {
  return builder->view->points.at[builder->view->points.count - back];
}

static void drop_ring_point(RingBuilder *builder) {
  builder->view->points.count--;
  builder->view->runs.at[builder->view->runs.count - 1].count--;
}

static Status add_ring_point(RingBuilder *builder, Vector3 v) {
  Surface surface = builder->tri->surface;
  Point point = chart_point(surface, chart_of_vector(v), v);
  if (ring_count(builder) > 0 && surface_same_point(surface, point, ring_point_from_end(builder, 1)))
    return STATUS_OK;
  return shape_add_point(builder->tri->host, builder->view, point);
}

// Goes along a line of sight.
static Status move_radially(RingBuilder *builder, double heading, double distance, Vector3 to) {
  if (ring_count(builder) > 0 && fabs(distance - builder->last_distance) > LONGEST_VIEW_ARC)
    TRY(add_ring_point(builder, point_at_heading(builder, heading, (distance + builder->last_distance) / 2)));
  return add_ring_point(builder, to);
}

// ---- Pieces, from one heading to a greater

static Status add_circle_piece(RingBuilder *builder, double from, double to) {
  const double chord = FULL_TURN / CIRCLE_CHORDS;
  double radius = builder->radius;
  if (builder->last != ENDS_CIRCLE)
    TRY(move_radially(builder, from, radius, point_at_heading(builder, from, radius)));
  for (int i = (int)ceil(from / chord); i * chord < to; i++)
    TRY(add_ring_point(builder, point_at_heading(builder, i * chord, radius)));
  builder->last = ENDS_CIRCLE;
  builder->last_distance = radius;
  builder->area += (to - from) * (1 - cos(radius));
  return STATUS_OK;
}

// A piece of the circle leaves its end for this, since the next piece may carry it on.
static Status leave_circle(RingBuilder *builder, double heading) {
  return builder->last == ENDS_CIRCLE
             ? add_ring_point(builder, point_at_heading(builder, heading, builder->radius))
             : STATUS_OK;
}

static double area_before_wall(WallNormal wall, double from, double to) {
  int samples = 1 + (int)((to - from) / FULL_TURN * AREA_SAMPLES);
  double sum = 0;
  for (int i = 0; i < samples; i++)
    sum += 1 - cos(distance_to_wall(wall, from + (to - from) * (i + 0.5) / samples));
  return sum * (to - from) / samples;
}

// With `goes_on`, the last piece was of the same wall, so no corner is needed between them.
static Status add_wall_piece(RingBuilder *builder, const double headings[2], const Vector3 ends[2],
                             bool goes_on) {
  Surface surface = builder->tri->surface;
  TRY(leave_circle(builder, headings[0]));
  if (!goes_on || builder->last != ENDS_WALL)
    TRY(move_radially(builder, headings[0], vector3_angle(builder->up, ends[0]), ends[0]));
  else if (builder->has_wall_end &&
           vector3_angle(vector3_of(atlas_lift(surface, ring_point_from_end(builder, 2))), ends[1]) <=
               LONGEST_VIEW_ARC)
    drop_ring_point(builder);
  Index before = ring_count(builder);
  TRY(add_ring_point(builder, ends[1]));
  builder->has_wall_end = ring_count(builder) > before;
  builder->last = ENDS_WALL;
  builder->last_distance = vector3_angle(builder->up, ends[1]);
  return STATUS_OK;
}

// Puts the headings at which the wall's great circle crosses the view's circle between the window's two.
// Returns how many there are in all.
static int cut_at_circle(const RingBuilder *builder, WallNormal wall, double headings[4]) {
  double from = headings[0], to = headings[1];
  double cosine = wall.height / tan(builder->radius) / vector_norm(wall.level);
  int count = 1;
  for (int way = -1; way <= 1 && builder->radius < HALF_TURN && fabs(cosine) < 1; way += 2) {
    double beyond = atan2(-wall.level.y, -wall.level.x) + way * acos(cosine) - from;
    beyond -= floor(beyond / FULL_TURN) * FULL_TURN;
    if (beyond > 0 && from + beyond < to)
      headings[count++] = from + beyond;
  }
  if (count == 3 && headings[2] < headings[1]) {
    double held = headings[1];
    headings[1] = headings[2];
    headings[2] = held;
  }
  headings[count++] = to;
  return count;
}

static bool is_on_wall(const Triangulation *tri, const Window *window) {
  return window->side != NONE && (side_at(tri, window->side)->tag & SIDE_WALL);
}

static Status add_sphere_window(RingBuilder *builder, const Window *window, bool goes_on) {
  const Triangulation *tri = builder->tri;
  double headings[4] = {heading_at_eye(builder, window->right)};
  headings[1] = headings[0] + fabs(remainder(heading_at_eye(builder, window->left) - headings[0], FULL_TURN));
  if (!is_on_wall(tri, window))
    return add_circle_piece(builder, headings[0], headings[1]);
  WallNormal wall = normal_of_wall(builder, window->side);
  int count = cut_at_circle(builder, wall, headings);
  for (int i = 0; i + 1 < count; i++) {
    if (distance_to_wall(wall, (headings[i] + headings[i + 1]) / 2) > builder->radius) {
      TRY(add_circle_piece(builder, headings[i], headings[i + 1]));
      continue;
    }
    Vector3 ends[2] = {i == 0 ? bound_on_arc(tri, builder->eye, window->right, window->side)
                              : point_at_heading(builder, headings[i], builder->radius),
                       i + 2 == count ? bound_on_arc(tri, builder->eye, window->left, window->side)
                                      : point_at_heading(builder, headings[i + 1], builder->radius)};
    TRY(add_wall_piece(builder, headings + i, ends, goes_on && i == 0));
    builder->area += area_before_wall(wall, headings[i], headings[i + 1]);
  }
  return STATUS_OK;
}

// ---- The ring

// Seams and the vertices beside them may cut one wall's window into several.
static bool windows_share_wall(const ViewRing *ring, const Window *before, const Window *window) {
  if (!is_on_wall(ring->tri, before) || !is_on_wall(ring->tri, window))
    return false;
  const Side *side = side_at(ring->tri, before->side);
  return before->side == window->side ||
         (!side_is_seam(side) && seams_continuation(ring->tri, ring->rows, side->corner) ==
                                     side_at(ring->tri, window->side)->corner);
}

// So that a whole ring starts at a true corner.
static Index first_window(const ViewRing *ring) {
  for (Index i = 0; i < ring->count && ring->is_whole; i++)
    if (!windows_share_wall(ring, &ring->windows[(i + ring->count - 1) % ring->count], &ring->windows[i]) &&
        is_on_wall(ring->tri, &ring->windows[i]))
      return i;
  return 0;
}

static Status add_ring_points(RingBuilder *builder, const ViewRing *ring) {
  Index first = first_window(ring);
  const Window *window = NULL;
  if (!ring->is_whole)
    TRY(add_ring_point(builder, builder->up));
  for (Index i = 0; i < ring->count; i++) {
    const Window *before = window;
    window = &ring->windows[(first + i) % ring->count];
    TRY(add_sphere_window(builder, window, before && windows_share_wall(ring, before, window)));
    TRY(host_poll_at(ring->tri->host, i));
  }
  double heading = heading_at_eye(builder, ring->windows[(first ? first : ring->count) - 1].left);
  Vector3 start =
      vector3_of(atlas_lift(ring->tri->surface, ring_point_from_end(builder, ring_count(builder))));
  TRY(leave_circle(builder, heading));
  return move_radially(builder, heading, vector3_angle(builder->up, start), start);
}

Status add_sphere_view_ring(const ViewRing *ring, Shape *view) {
  Surface surface = ring->tri->surface;
  Vector3 up = vector3_unit(vector3_of(atlas_lift(surface, ring->eye)));
  Vector3 north = vector3_unit(vector3_cross(up, compass_at(atlas_to_degrees(surface, ring->eye)).east));
  RingBuilder builder = {.tri = ring->tri,
                         .view = view,
                         .eye = ring->eye,
                         .up = up,
                         .axes = {vector3_cross(north, up), north},
                         .radius = fmin(ring->radius / (double)surface.half_side, HALF_TURN)};
  TRY(shape_begin_run(ring->tri->host, view, RUN_SHELL));
  TRY(add_ring_points(&builder, ring));
  Run run = view->runs.at[--view->runs.count];
  if (builder.area > FULL_TURN) {
    TRY(shape_begin_run(ring->tri->host, view, RUN_SHELL));
    run.kind = RUN_HOLE;
  }
  return run.count < 4 ? STATUS_OK : ARRAY_PUSH(ring->tri->host, &view->runs, run);
}
