// Hulls, the disc's polygon, capsules and clipping.
#include "core/ground/convex.h"

// Rounding leans outward, since a path must keep its distance.
#define ROUNDED_UP_FROM 0.4

// They are few, and a sphere takes a hull for each wall.
static void sort_by_insertion(Point *points, Index count) {
  for (Index i = 1; i < count; i++) {
    Point point = points[i];
    Index at = i;
    for (; at > 0 && point_less(point, points[at - 1]); at--)
      points[at] = points[at - 1];
    points[at] = point;
  }
}

// Andrew's monotone chain: the lower half, and then the upper.
void convex_hull(Point *points, Index count, Convex *hull) {
  ASSERT(count > 0 && count <= MOST_CORNERS);
  Point chain[2 * MOST_CORNERS];
  Index size = 0, fixed = 1;
  sort_by_insertion(points, count);
  for (Index i = 0; i + 1 < 2 * count; i++) {
    Point next = points[i < count ? i : 2 * count - 2 - i];
    fixed = i == count ? size : fixed;
    while (size > fixed && orient(chain[size - 2], chain[size - 1], next) <= 0)
      size--;
    chain[size++] = next;
  }
  hull->count = size > 3 ? size - 1 : 0;
  for (Index i = 0; i < hull->count; i++)
    hull->corners[i] = chain[i];
}

static int64_t round_outward(double steps) {
  int64_t whole = (int64_t)fabs(steps),
          size = greater(whole + (fabs(steps) - (double)whole >= ROUNDED_UP_FROM), 1);
  return signbit(steps) ? -size : size;
}

void disc_init(Disc *disc, double radius) {
  Point corners[DISC_SIDES];
  for (Index i = 0; i < DISC_SIDES; i++)
    corners[i] =
        (Point){round_outward(unit_disc_corner(i).x * radius), round_outward(unit_disc_corner(i).y * radius)};
  convex_hull(corners, DISC_SIDES, &disc->polygon);
  disc->reach = round_outward(radius);
  disc->safe_radius = INFINITY;
  for (Index i = 0; i < disc->polygon.count / 2; i++) {
    SegmentEnds side = convex_side(&disc->polygon, i);
    Point along = point_minus(side.b, side.a);
    disc->normals[i] = vector_unit(vector_of((Point){along.y, -along.x}));
    disc->distances[i] = vector_dot(disc->normals[i], vector_of(side.a));
    disc->safe_radius = fmin(disc->safe_radius, disc->distances[i] * (1 - 1e-12));
  }
}

static void add_corner(Capsule *capsule, SegmentEnds wall, bool is_at_b, Point offset) {
  capsule->is_at_b[capsule->polygon.count] = is_at_b;
  capsule->polygon.corners[capsule->polygon.count++] = point_plus(is_at_b ? wall.b : wall.a, offset);
}

// A side of the disc goes to the end of the wall that it faces. One that is parallel to the wall is
// stretched.
void capsule_init(Capsule *capsule, const Disc *disc, SegmentEnds wall) {
  Point along = point_minus(wall.b, wall.a);
  SegmentEnds side = convex_side(&disc->polygon, disc->polygon.count - 1);
  int before = wide_sign(cross(along, point_minus(side.b, side.a)));
  capsule->polygon.count = 0;
  for (Index i = 0; i < disc->polygon.count; i++) {
    side = convex_side(&disc->polygon, i);
    int facing = wide_sign(cross(along, point_minus(side.b, side.a)));
    if (before != 0)
      add_corner(capsule, wall, before > 0, side.a);
    if (facing != 0 && facing != before)
      add_corner(capsule, wall, facing > 0, side.a);
    before = facing;
  }
}

Point fraction_point(SegmentEnds segment, Fraction along) {
  if (along.numerator == 0 || along.numerator == along.denominator)
    return along.numerator == 0 ? segment.a : segment.b;
  return point_along(segment.a, point_minus(segment.b, segment.a), along.numerator, along.denominator);
}

bool convex_clip(const Convex *convex, SegmentEnds segment, Interval *interval, Index *shared) {
  *shared = NONE;
  for (Index i = 0; i < convex->count; i++) {
    SegmentEnds side = convex_side(convex, i);
    Wide at_a = orient(side.a, side.b, segment.a), at_b = orient(side.a, side.b, segment.b);
    if (at_a >= 0 && at_b >= 0) {
      *shared = at_a == 0 && at_b == 0 ? i : *shared;
    } else if (at_a <= 0 && at_b <= 0) {
      return false;
    } else if (at_a < 0) {
      Fraction entry = {-at_a, at_b - at_a};
      interval->from = fraction_less(interval->from, entry) ? entry : interval->from;
    } else {
      Fraction exit = {at_a, at_a - at_b};
      interval->to = fraction_less(exit, interval->to) ? exit : interval->to;
    }
  }
  return convex->count > 0 && fraction_less(interval->from, interval->to);
}
