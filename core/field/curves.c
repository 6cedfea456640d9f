// The pieces are sorted by their roots and their starts, which finds the one that follows each.
#include "core/field/curves.h"

#include "core/base/sort.h"
#include "core/geometry/degrees.h"

typedef struct {
  Index next;
  bool follows, is_drawn;
} CurveLink;

// The pieces of one curve.
typedef struct {
  const Triangulation *tri;
  const CurvePiece *pieces;
  CurveLink *links;
  Index count;
  const Root *left, *right; // the right is NULL for a circle,
  double radius;            // which has this
  Border border;            // its `to` is the last point drawn
  BorderArray *borders;
} Curve;

static Status draw_curve_to(Curve *curve, Point point) {
  curve->border.from = curve->border.to;
  curve->border.to = point;
  return point_equal(curve->border.from, point) ? STATUS_OK
                                                : ARRAY_PUSH(curve->tri->host, curve->borders, curve->border);
}

// ---- Hyperbolas

static double value_midway(Surface surface, const Root *root, Point a, Point b) {
  return root->distance + surface_distance(surface, root->point, box_centre(box_of(a, b)));
}

// Roots at one point are tied all over, and their border is made of their windows' bounds.
static bool curve_is_straight(const Curve *curve) {
  return curve->left->distance == curve->right->distance &&
         !point_equal(curve->left->point, curve->right->point);
}

static bool chord_is_close(const Curve *curve, Point from, Point to) {
  Surface surface = curve->tri->surface;
  double left = value_midway(surface, curve->left, from, to),
         right = value_midway(surface, curve->right, from, to);
  double least = fmin(curve->left->distance + surface_distance(surface, curve->left->point, from),
                      curve->left->distance + surface_distance(surface, curve->left->point, to));
  return fabs(left - right) <= BORDER_TOLERANCE * fmin(left, least);
}

// Faces are listed without the vertices where a straight wall crosses a seam. So a long chord gets one in its
// middle, lest a ring be left with an arc of half a turn.
static Status draw_chord_to(Curve *curve, Point point) {
  Surface surface = curve->tri->surface;
  if (is_sphere(surface) && point_distance(curve->border.to, point) > (double)surface.half_side / 4)
    TRY(draw_curve_to(curve, box_centre(box_of(curve->border.to, point))));
  return draw_curve_to(curve, point);
}

static Status draw_hyperbola(Curve *curve, Index first) {
  curve->border.to = curve->pieces[first].from;
  for (Index i = first, next; i != NONE; i = next) {
    const CurvePiece *piece = &curve->pieces[i];
    curve->links[i].is_drawn = true;
    next = curve->links[i].next == first ? NONE : curve->links[i].next;
    bool goes_on =
        next != NONE &&
        (curve_is_straight(curve) ||
         (!piece->ends_triangle && chord_is_close(curve, curve->border.to, curve->pieces[next].to)));
    if (!goes_on)
      TRY(draw_chord_to(curve, piece->to));
  }
  return STATUS_OK;
}

// ---- Circles. An angle is in chords, anticlockwise from the east.

static double angle_on_circle(const Curve *curve, const CompassAxes *axes, Point point) {
  Surface surface = curve->tri->surface;
  Vector offset = vector_of(point_minus(point, curve->left->point));
  if (is_sphere(surface)) {
    Vector3 lifted = vector3_of(atlas_lift(surface, point));
    offset = (Vector){vector3_dot(lifted, axes->east), vector3_dot(lifted, axes->north)};
  }
  return atan2(offset.y, offset.x) / FULL_TURN * CIRCLE_CHORDS;
}

// On a sphere it is in the chart of `near`, or on its seam.
static Point point_on_circle(const Curve *curve, const CompassAxes *axes, int64_t angle, Point near) {
  Surface surface = curve->tri->surface;
  Vector unit = unit_at(angle * (2 * HALF_TURN_STEPS / CIRCLE_CHORDS));
  if (!is_sphere(surface))
    return point_plus(curve->left->point,
                      (Point){llround(unit.x * curve->radius), llround(unit.y * curve->radius)});
  double arc = curve->radius / (double)surface.half_side;
  Vector3 centre = vector3_unit(vector3_of(atlas_lift(surface, curve->left->point)));
  Vector3 toward = vector3_sum(unit.x, axes->east, unit.y, axes->north);
  Point point =
      chart_point(surface, atlas_chart(surface, near), vector3_sum(cos(arc), centre, sin(arc), toward));
  return atlas_depth(surface, point) < 0 ? near : point;
}

static Status draw_circle(Curve *curve, Index first, bool is_grazed) {
  Surface surface = curve->tri->surface;
  CompassAxes axes = {{0, 0, 0}, {0, 0, 0}};
  if (is_sphere(surface))
    axes = compass_at(degrees_of_vector(vector3_of(atlas_lift(surface, curve->left->point))));
  curve->border.to = curve->pieces[first].from;
  double angle = angle_on_circle(curve, &axes, curve->border.to);
  Index first_border = curve->borders->count;
  int64_t corner = (int64_t)floor(angle) + 1;
  for (Index i = first, next; i != NONE; i = next) {
    const CurvePiece *piece = &curve->pieces[i];
    curve->links[i].is_drawn = true;
    next = curve->links[i].next == first ? NONE : curve->links[i].next;
    angle += remainder(angle_on_circle(curve, &axes, piece->to) - angle, CIRCLE_CHORDS);
    for (; (double)corner <= angle; corner++)
      TRY(draw_curve_to(curve, point_on_circle(curve, &axes, corner, curve->border.to)));
    if (curve->links[i].next == first && !is_grazed && curve->borders->count > first_border)
      curve->borders->at[first_border].from = curve->border.to; // a whole circle has only its corners
    else if (next == NONE || (is_grazed && piece->ends_triangle))
      TRY(draw_curve_to(curve, piece->to));
  }
  return STATUS_OK;
}

// ---- Joining

static bool curve_piece_precedes(const void *first, const void *second, const void *context) {
  const CurvePiece *a = first, *b = second;
  (void)context;
  return a->left != b->left     ? a->left < b->left
         : a->right != b->right ? a->right < b->right
                                : point_less(a->from, b->from);
}

static Index find_follower(const Curve *curve, Point point) {
  Index low = 0;
  for (Index high = curve->count; low < high;) {
    Index middle = low + (high - low) / 2;
    if (point_less(curve->pieces[middle].from, point))
      low = middle + 1;
    else
      high = middle;
  }
  return low < curve->count && point_equal(curve->pieces[low].from, point) && !curve->links[low].follows
             ? low
             : NONE;
}

// The open chains come first. What is then left is closed.
static Status draw_chains(Curve *curve) {
  bool is_grazed = false;
  for (Index i = 0; i < curve->count; i++) {
    Index next = curve->links[i].next = find_follower(curve, curve->pieces[i].to);
    if (next != NONE)
      curve->links[next].follows = true;
    is_grazed |= curve->pieces[i].is_grazed;
  }
  for (int closed = 0; closed < 2; closed++)
    for (Index i = 0; i < curve->count; i++)
      if (!curve->links[i].is_drawn && (closed || !curve->links[i].follows))
        TRY(curve->right ? draw_hyperbola(curve, i) : draw_circle(curve, i, is_grazed));
  return STATUS_OK;
}

static Status draw_each_curve(const Field *field, double limit, const CurvePieceArray *pieces,
                              CurveLink *links, BorderArray *borders) {
  const Triangulation *tri = field->search->sight.tri;
  const Root *roots = field->search->roots.at;
  for (Index first = 0, end = 0, turn = 0; first < pieces->count; first = end) {
    Index left = pieces->at[first].left, right = pieces->at[first].right;
    while (end < pieces->count && pieces->at[end].left == left && pieces->at[end].right == right)
      end++;
    Curve curve = {tri,
                   pieces->at + first,
                   links + first,
                   end - first,
                   &roots[left],
                   right == NONE ? NULL : &roots[right],
                   limit - roots[left].distance,
                   {.left = field->owners.at[left], .right = right == NONE ? NONE : field->owners.at[right]},
                   borders};
    TRY(draw_chains(&curve));
    TRY(host_poll_at(tri->host, turn++));
  }
  return STATUS_OK;
}

Status curves_draw(const Field *field, double limit, CurvePieceArray *pieces, BorderArray *borders) {
  const Host *host = field->search->sight.tri->host;
  TRY(sort_items_polling(host, pieces->at, pieces->count, sizeof(CurvePiece), curve_piece_precedes, NULL));
  CurveLink *links = host_allocate_zeroed(host, pieces->count + 1, sizeof *links);
  Status status = links ? draw_each_curve(field, limit, pieces, links, borders) : STATUS_NO_MEMORY;
  host_release(host, links);
  pieces->count = 0;
  return status;
}
