// Fitting only steers, so it need not be accurate. The bounds hold for whatever axis and centre it gives.
#include "core/nearest/enclosure.h"

// Of a sum of a few products, as a share of the largest.
#define SUM_ERROR 2e-15

void moments_add(Moments *moments, Vector point) {
  Vector p = vector_minus(point, moments->origin);
  moments->count++;
  moments->x += p.x;
  moments->y += p.y;
  moments->xx += p.x * p.x;
  moments->xy += p.x * p.y;
  moments->yy += p.y * p.y;
  moments->xr += p.x * vector_dot(p, p);
  moments->yr += p.y * vector_dot(p, p);
}

// The sums of products, as they would be about the mean.
static Moments covariances(const Moments *m) {
  double x = m->x / m->count, y = m->y / m->count, r = m->xx + m->yy;
  return (Moments){m->origin,     m->count,     x, y, m->xx - x * m->x, m->xy - x * m->y, m->yy - y * m->y,
                   m->xr - x * r, m->yr - y * r};
}

Vector moments_axis(const Moments *moments) {
  Moments c = covariances(moments);
  double half = (c.xx - c.yy) / 2, gap = vector_norm((Vector){half, c.xy});
  if (!(gap > 0))
    return (Vector){1, 0};
  return vector_unit(half >= 0 ? (Vector){half + gap, c.xy} : (Vector){c.xy, gap - half});
}

// On a circle r is linear in x and y, and the slopes are twice the centre. So this is a plain regression.
Vector moments_centre(const Moments *moments) {
  Moments c = covariances(moments);
  double determinant = c.xx * c.yy - c.xy * c.xy;
  if (!(determinant > 1e-14 * (c.xx + c.yy) * (c.xx + c.yy)))
    return (Vector){c.origin.x + c.x, c.origin.y + c.y};
  return (Vector){c.origin.x + (c.xr * c.yy - c.yr * c.xy) / (2 * determinant),
                  c.origin.y + (c.yr * c.xx - c.xr * c.xy) / (2 * determinant)};
}

static Vector along_axis(const Enclosure *enclosure, Vector v) {
  return (Vector){vector_dot(v, enclosure->axis), v.y * enclosure->axis.x - v.x * enclosure->axis.y};
}

// Unlike fmin and fmax, these take no call.
static inline double smaller(double a, double b) { return a < b ? a : b; }

static inline double larger(double a, double b) { return a > b ? a : b; }

void enclosure_add(Enclosure *enclosure, Vector centre, Vector point) {
  Vector turned = along_axis(enclosure, point);
  for (int i = 0; i < 2; i++) {
    enclosure->low[i] = smaller(enclosure->low[i], i ? turned.y : turned.x);
    enclosure->high[i] = larger(enclosure->high[i], i ? turned.y : turned.x);
  }
  enclosure->power = smaller(enclosure->power, vector_dot(point, point) - 2 * vector_dot(point, centre));
}

// |x - from|^2 = (|x|^2 - 2 x . centre) + 2 x . (centre - from) + |from|^2, and the rectangle bounds the
// middle.
double enclosure_distance(const Enclosure *enclosure, Vector centre, Vector from) {
  const double *low = enclosure->low, *high = enclosure->high;
  Vector at = along_axis(enclosure, from), slope = along_axis(enclosure, vector_minus(centre, from));
  Vector gap = {larger(larger(low[0] - at.x, at.x - high[0]), 0),
                larger(larger(low[1] - at.y, at.y - high[1]), 0)};
  Vector least = {slope.x > 0 ? low[0] : high[0], slope.y > 0 ? low[1] : high[1]};
  double size = larger(-low[0], high[0]) + larger(-low[1], high[1]) + fabs(from.x) + fabs(from.y);
  double squared = enclosure->power + 2 * vector_dot(least, slope) + vector_dot(from, from) -
                   SUM_ERROR * size * (size + 2 * (fabs(centre.x) + fabs(centre.y)));
  return length_from_square(larger(squared, vector_dot(gap, gap)));
}
