// The grid: the one place where the map's units meet the integers that the geometry runs on.
//
// G1. A coordinate is a whole number of steps, at most GRID_RANGE either way.
// G2. A decimal that lies on the grid comes back as the same decimal.
#ifndef GEODESIC_GRID_H
#define GEODESIC_GRID_H

#include "core/base/array.h"

#include <math.h>

#define GRID_RANGE ((int64_t)1 << 52)
#define GRID_SMALLEST_STEP 1e-100
#define GRID_LARGEST_STEP 1e100

// A point, or a direction, in grid steps.
typedef struct {
  int64_t x, y;
} Point;

typedef ARRAY(Point) PointArray;

// Reverses the points from `first` on.
static inline void points_reverse(PointArray *points, Index first) {
  for (Index end = points->count; first + 1 < end; first++) {
    Point held = points->at[first];
    points->at[first] = points->at[--end];
    points->at[end] = held;
  }
}

// The step is numerator / denominator. Both are whole numbers where the step is a short decimal.
typedef struct {
  double step, numerator, denominator;
} Grid;

static inline int64_t round_half_away(double value) { return (int64_t)(value + copysign(0.5, value)); }

// False unless the step is between GRID_SMALLEST_STEP and GRID_LARGEST_STEP.
bool grid_init(Grid *grid, double step);
// The exact part of grid_round, from a guess that is a step or so off.
int64_t grid_round_near_half(const Grid *grid, double value, int64_t nearest);

// Rounds to the nearest step, halves upward. False if the value is out of range or not a number.
static inline bool grid_round(const Grid *grid, double value, int64_t *steps) {
  double scaled = value * grid->denominator;
  if (grid->numerator != 1)
    scaled /= grid->numerator;
  if (!(fabs(scaled) <= (double)GRID_RANGE))
    return false;
  *steps = round_half_away(scaled);
  // Two roundings moved `scaled` by less than 2^-52 of itself, so only a near half needs the exact test.
  if (fabs(scaled - (double)*steps) + fabs(scaled) * 0x1p-52 >= 0.5)
    *steps = grid_round_near_half(grid, value, *steps);
  return true;
}

// The double nearest to a coordinate.
double grid_value(const Grid *grid, int64_t steps);
// A direction: exact if dx and dy lie on the grid, otherwise scaled by a power of two to 48 bits and rounded.
// False if it is zero or not finite.
bool grid_direction(const Grid *grid, double dx, double dy, Point *direction);

// A length in steps, in the map's units.
static inline double grid_length(const Grid *grid, double steps) {
  return steps * grid->numerator / grid->denominator;
}

// A length in the map's units, in steps.
static inline double grid_steps(const Grid *grid, double length) {
  return length * grid->denominator / grid->numerator;
}

#endif
