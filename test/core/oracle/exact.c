// The oracle's exact arithmetic, on integers of 512 bits where 128 are too few.
//
// Differences of coordinates take 55 bits, and numerators and denominators 111. The largest value is the
// turn of three spots: two homogeneous coordinates of 167 bits and a weight of 111.
#include "test/core/oracle/exact.h"

#include <stdlib.h>

#define LIMBS 8

__extension__ typedef unsigned __int128 Unsigned128;

// Two's complement, lowest limb first.
typedef struct {
  uint64_t limb[LIMBS];
} Big;

static Big big(Int128 value) {
  Big result = {{(uint64_t)value, (uint64_t)((Unsigned128)value >> 64)}};
  for (int i = 2; i < LIMBS; i++)
    result.limb[i] = value < 0 ? UINT64_MAX : 0;
  return result;
}

// sum + a * b
static Big multiply_add(Big sum, Big a, Big b) {
  for (int i = 0; i < LIMBS; i++) {
    Unsigned128 carry = 0;
    for (int j = 0; i + j < LIMBS && a.limb[i] != 0; j++) {
      carry += (Unsigned128)a.limb[i] * b.limb[j] + sum.limb[i + j];
      sum.limb[i + j] = (uint64_t)carry;
      carry >>= 64;
    }
  }
  return sum;
}

static Big times(Big a, Big b) { return multiply_add(big(0), a, b); }

static int big_order(Big a, Big b) {
  int order = ORDER((int64_t)a.limb[LIMBS - 1], (int64_t)b.limb[LIMBS - 1]);
  for (int i = LIMBS - 2; i >= 0 && order == 0; i--)
    order = ORDER(a.limb[i], b.limb[i]);
  return order;
}

static bool in_lower_half(Point a) { return a.y < 0 || (a.y == 0 && a.x < 0); }

int angle_order(Point a, Point b) {
  int halves = ORDER(in_lower_half(a), in_lower_half(b));
  return halves ? halves : sign_of(cross_of(b, a));
}

int fraction_order(Int128 a, Int128 b, Int128 c, Int128 d) {
  return big_order(times(big(d), big(a)), times(big(b), big(c)));
}

Spot spot_crossing(Point base, Point along, Point a, Point b) {
  Int128 numerator = cross_of(minus(a, base), minus(b, a)), denominator = cross_of(along, minus(b, a));
  int sign = sign_of(denominator);
  return (Spot){base, along, numerator * sign, denominator * sign};
}

Spot spot_nearest(Point p, Point a, Point b) {
  Point along = minus(b, a);
  Int128 reach = dot_of(minus(p, a), along), whole = dot_of(along, along);
  if (reach <= 0 || reach >= whole)
    return spot_at(reach <= 0 ? a : b);
  return (Spot){a, along, reach, whole};
}

// The k with k - 1/2 <= along * numerator / denominator < k + 1/2. The estimate is a few steps off at most.
static int64_t round_offset(const Spot *spot, int64_t along) {
  if (along == 0)
    return 0;
  int64_t k = llround((double)along * ((double)spot->numerator / (double)spot->denominator));
  Big twice = times(big(spot->numerator), big((Int128)2 * along)), denominator = big(spot->denominator);
  while (big_order(twice, times(denominator, big(2 * k + 1))) >= 0)
    k++;
  while (big_order(twice, times(denominator, big(2 * k - 1))) < 0)
    k--;
  return k;
}

Point spot_round(const Spot *spot) {
  return plus(spot->base, (Point){round_offset(spot, spot->along.x), round_offset(spot, spot->along.y)});
}

typedef struct {
  Big x, y, weight;
} Homogeneous;

static Homogeneous homogeneous(const Spot *spot) {
  Big weight = big(spot->denominator), share = big(spot->numerator);
  return (Homogeneous){multiply_add(times(weight, big(spot->base.x)), share, big(spot->along.x)),
                       multiply_add(times(weight, big(spot->base.y)), share, big(spot->along.y)), weight};
}

// Less than 8 steps off on each axis.
static Point spot_roughly(const Spot *spot) {
  double share = spot->numerator == 0 ? 0 : (double)spot->numerator / (double)spot->denominator;
  return plus(spot->base,
              (Point){(int64_t)((double)spot->along.x * share), (int64_t)((double)spot->along.y * share)});
}

int spot_turn_in_full(const Spot *a, const Spot *b, const Spot *c) {
  Point start = spot_roughly(a), u = minus(spot_roughly(b), start), v = minus(spot_roughly(c), start);
  Int128 rough = cross_of(u, v),
         doubt = (Int128)16 * (llabs(u.x) + llabs(u.y) + llabs(v.x) + llabs(v.y) + 32);
  if (rough > doubt || rough < -doubt)
    return sign_of(rough);
  Homogeneous row[3] = {homogeneous(a), homogeneous(b), homogeneous(c)};
  Big positive = big(0), negative = big(0);
  for (int i = 0; i < 3; i++) {
    const Homogeneous *next = &row[(i + 1) % 3], *last = &row[(i + 2) % 3];
    positive = multiply_add(positive, row[i].weight, times(next->x, last->y));
    negative = multiply_add(negative, row[i].weight, times(next->y, last->x));
  }
  return big_order(positive, negative);
}

int spot_order(const Spot *a, const Spot *b) {
  if (a->numerator == 0 && b->numerator == 0)
    return order_of(a->base, b->base);
  Homogeneous p = homogeneous(a), q = homogeneous(b);
  int order = big_order(times(q.weight, p.x), times(p.weight, q.x));
  return order ? order : big_order(times(q.weight, p.y), times(p.weight, q.y));
}

Gap gap_to_point(Point p, Point a) { return (Gap){dot_of(minus(p, a), minus(p, a)), 1, 1}; }

Gap gap_to_line(Point p, Point base, Point along) {
  Int128 area = cross_of(along, minus(p, base));
  area *= sign_of(area);
  return (Gap){area, area, dot_of(along, along)};
}

Gap gap_to_segment(Point p, Point a, Point b) {
  Spot nearest = spot_nearest(p, a, b);
  return nearest.numerator == 0 ? gap_to_point(p, nearest.base) : gap_to_line(p, a, nearest.along);
}

static double gap_square(Gap gap) { return (double)gap.first * (double)gap.second / (double)gap.denominator; }

int gap_order(Gap a, Gap b) {
  double left = gap_square(a), right = gap_square(b);
  if (left > 2 * right || right > 2 * left)
    return ORDER(left, right);
  return big_order(times(big(b.denominator), times(big(a.first), big(a.second))),
                   times(big(a.denominator), times(big(b.first), big(b.second))));
}

bool gap_within(Gap gap, int steps) { return gap_order(gap, (Gap){steps, steps, 1}) <= 0; }

double gap_length(Gap gap) { return sqrt(gap_square(gap)); }
