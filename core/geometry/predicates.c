// The predicates that need more than a line, or more than 128 bits.
#include "core/geometry/predicates.h"

typedef struct {
  UnsignedWide high, low;
} Product;

static Product multiply(UnsignedWide a, UnsignedWide b) {
  UnsignedWide a_low = (uint64_t)a, a_high = a >> 64, b_low = (uint64_t)b, b_high = b >> 64;
  UnsignedWide low = a_low * b_low;
  UnsignedWide middle = a_high * b_low + a_low * b_high + (low >> 64); // factors are below 2^126: no overflow
  return (Product){a_high * b_high + (middle >> 64), middle << 64 | (uint64_t)low};
}

int products_compare(Wide a, Wide b, Wide c, Wide d) {
  int left_sign = wide_sign(a) * wide_sign(b), right_sign = wide_sign(c) * wide_sign(d);
  if (left_sign != right_sign)
    return left_sign > right_sign ? 1 : -1;
  Product left = multiply((UnsignedWide)wide_abs(a), (UnsignedWide)wide_abs(b));
  Product right = multiply((UnsignedWide)wide_abs(c), (UnsignedWide)wide_abs(d));
  if (left.high != right.high)
    return left.high > right.high ? left_sign : -left_sign;
  if (left.low != right.low)
    return left.low > right.low ? left_sign : -left_sign;
  return 0;
}

// floor(factor * numerator / denominator + 1/2), for a positive denominator.
static int64_t round_ratio(int64_t factor, Wide numerator, Wide denominator) {
  double estimate = (double)factor * (wide_to_double(numerator) / wide_to_double(denominator));
  int64_t rounded = (int64_t)(estimate + copysign(0.5, estimate));
  if (fabs(estimate - (double)rounded) + fabs(estimate) * 0x1p-49 < 0.5)
    return rounded;
  while (products_compare(2 * (Wide)factor, numerator, 2 * (Wide)rounded + 1, denominator) >= 0)
    rounded++;
  while (products_compare(2 * (Wide)factor, numerator, 2 * (Wide)rounded - 1, denominator) < 0)
    rounded--;
  return rounded;
}

Point point_along(Point origin, Point direction, Wide numerator, Wide denominator) {
  ASSERT(denominator != 0);
  if (denominator < 0) {
    numerator = -numerator;
    denominator = -denominator;
  }
  return (Point){origin.x + round_ratio(direction.x, numerator, denominator),
                 origin.y + round_ratio(direction.y, numerator, denominator)};
}

// 0 for a left turn from `first` in [0, 180) degrees, 1 for the rest.
static int half_turns(Point first, Point direction) {
  Wide turn = cross(first, direction);
  return turn < 0 || (turn == 0 && dot(first, direction) < 0);
}

bool direction_within(Point first, Point last, Point direction) {
  if (same_direction(first, last))
    return true;
  int to_last = half_turns(first, last), to_direction = half_turns(first, direction);
  return to_direction != to_last ? to_direction < to_last : cross(direction, last) > 0;
}

bool near_line(Point origin, Point direction, Point p) {
  Wide offset = cross(direction, point_minus(p, origin));
  return !clearly_off_line(offset, direction) &&
         products_compare(offset, offset, (Wide)REACH * REACH, dot(direction, direction)) <= 0;
}

bool near_segment(Point a, Point b, Point p) {
  const Point *end = nearest_end(&a, &b, p);
  return end ? distance_squared(*end, p) <= (Wide)REACH * REACH : near_line(a, point_minus(b, a), p);
}

bool segment_is_within(Point a, Point b, Point p, int64_t steps) {
  const Point *end = nearest_end(&a, &b, p);
  Wide offset = orient(a, b, p), square = (Wide)steps * steps;
  return end ? distance_squared(*end, p) <= square
             : products_compare(offset, offset, square, distance_squared(a, b)) <= 0;
}

Point segment_nearest(Point a, Point b, Point p) {
  const Point *end = nearest_end(&a, &b, p);
  Point along = point_minus(b, a);
  return end ? *end : point_along(a, along, dot(along, point_minus(p, a)), dot(along, along));
}

static bool is_between(int64_t a, int64_t b, int64_t value) {
  return a < b ? a <= value && value <= b : b <= value && value <= a;
}

bool segment_meets_cell(Point a, Point b, Point centre) {
  if (!is_between(a.x, b.x, centre.x) || !is_between(a.y, b.y, centre.y))
    return false;
  Point along = point_minus(b, a);
  Wide offset = 2 * orient(a, b, centre), to_corner = wide_abs(along.x) + wide_abs(along.y);
  if (wide_abs(offset) != to_corner)
    return wide_abs(offset) < to_corner;
  return offset == cross(along, (Point){1, 1}); // it touches a corner, and only the lower left is the cell's
}

bool segments_cross(Point a, Point b, Point c, Point d, Point *cell) {
  if (wide_sign(orient(a, b, c)) * wide_sign(orient(a, b, d)) >= 0)
    return false;
  Wide from_a = orient(c, d, a), from_b = orient(c, d, b);
  if (wide_sign(from_a) * wide_sign(from_b) >= 0)
    return false;
  *cell = point_along(a, point_minus(b, a), from_a, from_a - from_b);
  return true;
}

Point nearby_point(Point centre, int number) {
  ASSERT(number >= 0 && number < NEARBY_POINTS);
  static const Point QUADRANT[] = {{1, 0}, {1, 1}, {2, 0}, {2, 1}, {1, 2}, {2, 2}};
  if (number == 0)
    return centre;
  Point offset = QUADRANT[(number - 1) / 4];
  for (int turns = (number - 1) % 4; turns > 0; turns--)
    offset = (Point){-offset.y, offset.x};
  return point_minus(centre, offset);
}
