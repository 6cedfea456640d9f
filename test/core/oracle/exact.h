// The oracle's exact arithmetic. It favours being plainly right over being fast, and uses nothing from core/.
#ifndef GEODESIC_ORACLE_EXACT_H
#define GEODESIC_ORACLE_EXACT_H

#include "test/core/support/support.h"

#include <math.h>

__extension__ typedef __int128 Int128;

static inline Point plus(Point a, Point b) { return (Point){a.x + b.x, a.y + b.y}; }

static inline Point minus(Point a, Point b) { return (Point){a.x - b.x, a.y - b.y}; }

static inline bool same(Point a, Point b) { return a.x == b.x && a.y == b.y; }

static inline Int128 cross_of(Point a, Point b) { return (Int128)a.x * b.y - (Int128)a.y * b.x; }

static inline Int128 dot_of(Point a, Point b) { return (Int128)a.x * b.x + (Int128)a.y * b.y; }

static inline int sign_of(Int128 value) { return ORDER(value, 0); }

// 1 if c is left of the line from a to b, -1 if right, 0 if on it.
static inline int turn_of(Point a, Point b, Point c) { return sign_of(cross_of(minus(b, a), minus(c, a))); }

// By x and then y.
static inline int order_of(Point a, Point b) { return a.x != b.x ? ORDER(a.x, b.x) : ORDER(a.y, b.y); }

static inline double norm_of(Point a) { return sqrt((double)dot_of(a, a)); }

static inline double span_of(Point a, Point b) { return norm_of(minus(a, b)); }

static inline int64_t lesser(int64_t a, int64_t b) { return a < b ? a : b; }

static inline int64_t greater(int64_t a, int64_t b) { return a > b ? a : b; }

// Counter-clockwise from the positive x axis.
int angle_order(Point a, Point b);
// The sign of a/b - c/d, where b and d are positive.
int fraction_order(Int128 a, Int128 b, Int128 c, Int128 d);

// The point base + along * numerator / denominator. The denominator is positive.
typedef struct {
  Point base, along;
  Int128 numerator, denominator;
} Spot;

static inline Spot spot_at(Point point) { return (Spot){point, {0, 0}, 0, 1}; }

// Where the line through `base` along `along` meets the line through a and b. They are not parallel.
Spot spot_crossing(Point base, Point along, Point a, Point b);
// The point of the segment a-b that is nearest to p.
Spot spot_nearest(Point p, Point a, Point b);
// Halves go upward.
Point spot_round(const Spot *spot);
int spot_order(const Spot *a, const Spot *b);
int spot_turn_in_full(const Spot *a, const Spot *b, const Spot *c);

static inline int spot_turn(const Spot *a, const Spot *b, const Spot *c) {
  bool whole = a->numerator == 0 && b->numerator == 0 && c->numerator == 0;
  return whole ? turn_of(a->base, b->base, c->base) : spot_turn_in_full(a, b, c);
}

// A distance, whose square is first * second / denominator.
typedef struct {
  Int128 first, second, denominator;
} Gap;

Gap gap_to_point(Point p, Point a);
Gap gap_to_line(Point p, Point base, Point along);
Gap gap_to_segment(Point p, Point a, Point b);
int gap_order(Gap a, Gap b);
bool gap_within(Gap gap, int steps);
double gap_length(Gap gap);

// Whether the bounding boxes of a-b and c-d are more than `margin` apart.
static inline bool boxes_apart(Point a, Point b, Point c, Point d, int64_t margin) {
  return lesser(a.x, b.x) - greater(c.x, d.x) > margin || lesser(c.x, d.x) - greater(a.x, b.x) > margin ||
         lesser(a.y, b.y) - greater(c.y, d.y) > margin || lesser(c.y, d.y) - greater(a.y, b.y) > margin;
}

static inline bool within_steps(Point p, Point a, Point b, int steps) {
  return !boxes_apart(p, p, a, b, steps) && gap_within(gap_to_segment(p, a, b), steps);
}

// Whether a-b crosses the ray that runs left from just above and left of p. Odd counts of it mean inside.
static inline bool passes_left_of(Point p, Point a, Point b) {
  return (a.y > p.y) != (b.y > p.y) && turn_of(a, b, p) == (a.y < b.y ? -1 : 1);
}

#endif
