// Conversions between the map's units and grid steps.
#include "core/geometry/grid.h"

#define EXACT_POWERS_OF_TEN 22
#define DIRECTION_BITS 48

bool grid_init(Grid *grid, double step) {
  if (!(step >= GRID_SMALLEST_STEP && step <= GRID_LARGEST_STEP))
    return false;
  *grid = (Grid){step, step, 1};
  double power = 1;
  for (int digits = 0; digits <= EXACT_POWERS_OF_TEN; digits++) {
    double whole = floor(step * power + 0.5);
    if (whole < 1e15 && whole / power == step) {
      *grid = (Grid){step, whole, power};
      break;
    }
    power *= 10;
  }
  return true;
}

// The leading 26 bits, by Veltkamp's split.
static double upper_half(double value) {
  double scaled = value * (0x1p27 + 1);
  return scaled - (scaled - value);
}

// What rounding takes from a * b, exactly, by Dekker's product. MinGW's fma is not exact, so it cannot serve.
static double product_error(double a, double b) {
  double a_upper = upper_half(a), a_lower = a - a_upper, b_upper = upper_half(b), b_lower = b - b_upper;
  return a_upper * b_upper - a * b + a_upper * b_lower + a_lower * b_upper + a_lower * b_lower;
}

// Whether value * denominator >= boundary * numerator, exactly.
static bool reaches(const Grid *grid, double value, double boundary) {
  double left = value * grid->denominator, right = boundary * grid->numerator;
  if (left != right)
    return left > right;
  return product_error(value, grid->denominator) >= product_error(boundary, grid->numerator);
}

int64_t grid_round_near_half(const Grid *grid, double value, int64_t nearest) {
  while (nearest < GRID_RANGE && reaches(grid, value, (double)nearest + 0.5))
    nearest++;
  while (nearest > -GRID_RANGE && !reaches(grid, value, (double)nearest - 0.5))
    nearest--;
  return nearest;
}

double grid_value(const Grid *grid, int64_t steps) {
  double product = (double)steps * grid->numerator, quotient = product / grid->denominator;
  if (fabs(product) < 0x1p53 || grid->denominator == 1)
    return quotient;
  // The product was rounded: add back what it and the division lost.
  double left_over = product - quotient * grid->denominator - product_error(quotient, grid->denominator);
  double lost = product_error((double)steps, grid->numerator) + left_over;
  return quotient + lost / grid->denominator;
}

static inline bool lies_on_grid(const Grid *grid, double value, int64_t *steps) {
  double scaled = fabs(value * grid->denominator);
  if (grid->numerator == 1 && scaled < 0x1p50 &&
      fabs(scaled - (double)(int64_t)(scaled + 0.5)) > scaled * 0x1p-50)
    return false; // too far from a whole number for rounding to explain
  return grid_round(grid, value, steps) && grid_value(grid, *steps) == value;
}

bool grid_direction(const Grid *grid, double dx, double dy, Point *direction) {
  if (!isfinite(dx) || !isfinite(dy) || (dx == 0 && dy == 0))
    return false;
  if (lies_on_grid(grid, dx, &direction->x) && lies_on_grid(grid, dy, &direction->y))
    return true;
  double larger = fabs(dx) > fabs(dy) ? fabs(dx) : fabs(dy);
  if (larger >= 0.5 && larger < 1) { // nearly every sine and cosine
    *direction = (Point){round_half_away(dx * 0x1p48), round_half_away(dy * 0x1p48)};
    return true;
  }
  int exponent;
  (void)frexp(larger, &exponent);
  *direction = (Point){round_half_away(ldexp(dx, DIRECTION_BITS - exponent)),
                       round_half_away(ldexp(dy, DIRECTION_BITS - exponent))};
  return true;
}
