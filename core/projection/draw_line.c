// An arc that is no meridian has one latitude at each longitude, and is halved until its pieces are straight
// enough. It is halved at round longitudes. So arcs that run close together get their points at the same
// longitudes, and their drawings seldom cross.
#include "core/projection/draw_line.h"

#include <stdlib.h>

// Added points have eight decimals: 1 mm on the Earth.
#define ADDED_LATITUDE_STEPS 100

typedef struct {
  const Host *host;
  Shape *lines;
  // The arc in hand. Its eastern end's longitude is the greater, and may be past 180.
  Point west, east;
  double west_tangent, east_tangent;
} Pen;

static double radians_of(int64_t steps) { return (double)steps * RADIANS_PER_STEP; }

// Of two longitudes, the short way.
static int64_t eastward(int64_t from, int64_t to) {
  int64_t span = to - from;
  return span + (span < -HALF_TURN_STEPS ? FULL_TURN_STEPS : span > HALF_TURN_STEPS ? -FULL_TURN_STEPS : 0);
}

void align_longitudes(Point *a, Point *b) {
  Point *ends[2] = {a, b};
  for (int i = 0; i < 2; i++) {
    const Point *other = ends[!i];
    if (!is_at_pole(*other) && (is_at_pole(*ends[i]) || (is_at_180(*ends[i]) && is_at_180(*other))))
      ends[i]->x = other->x;
    else if (is_at_180(*ends[i]) && !is_at_pole(*other))
      ends[i]->x = other->x < 0 ? -HALF_TURN_STEPS : HALF_TURN_STEPS;
  }
}

static Point point_of_arc(const Pen *pen, int64_t longitude) {
  if (pen->west.y == pen->east.y && is_at_pole(pen->west))
    return (Point){longitude, pen->west.y};
  int64_t along = longitude - pen->west.x + (longitude < pen->west.x ? FULL_TURN_STEPS : 0);
  int64_t span = pen->east.x - pen->west.x;
  double latitude =
      atan2(pen->west_tangent * sin(radians_of(span - along)) + pen->east_tangent * sin(radians_of(along)),
            sin(radians_of(span)));
  return (Point){longitude, llround(latitude / radians_of(ADDED_LATITUDE_STEPS)) * ADDED_LATITUDE_STEPS};
}

// By the rule for rows, so that a line which is drawn and then stored has its own arcs as its chords.
static bool is_straight_enough(Point a, Point b) {
  return llabs(b.x - a.x) <= NEAR_STEPS || chord_count((DrawnSegment){a, b}) == 1;
}

// Of those strictly between, the multiple of the greatest power of two degrees.
static int64_t roundest_longitude(int64_t west, int64_t east) {
  const int64_t offset = 256 * STEPS_PER_DEGREE; // makes them positive
  for (int64_t unit = offset;; unit /= 2) {
    int64_t longitude = (west + offset) / unit * unit + unit - offset;
    if (longitude < east)
      return longitude;
    if (unit % 2 != 0)
      return west + (east - west) / 2;
  }
}

// Adds what follows `from`, on a part of the arc that does not jump.
static Status follow_arc(Pen *pen, Point from, Point to) {
  if (is_straight_enough(from, to)) {
    TRY(host_poll_at(pen->host, pen->lines->points.count));
    return shape_add_point(pen->host, pen->lines, to);
  }
  Point middle = point_of_arc(pen, roundest_longitude(lesser(from.x, to.x), greater(from.x, to.x)));
  TRY(follow_arc(pen, from, middle));
  return follow_arc(pen, middle, to);
}

static Point pen_position(const Pen *pen) { return pen->lines->points.at[pen->lines->points.count - 1]; }

// From 180 to -180, or back. A line that has only run along that meridian comes too.
static Status jump_across(Pen *pen) {
  Shape *lines = pen->lines;
  Point at = pen_position(pen);
  Index first = lines->runs.at[lines->runs.count - 1].first, start = lines->points.count;
  while (start > first && lines->points.at[start - 1].x == at.x)
    start--;
  if (start > first) {
    TRY(shape_begin_run(pen->host, lines, RUN_LINE));
    return shape_add_point(pen->host, lines, (Point){-at.x, at.y});
  }
  for (Index i = first; i < lines->points.count; i++)
    lines->points.at[i].x = -at.x;
  return STATUS_OK;
}

// Requires that the arc meets no pole, or else that it runs along a meridian or along the pole's latitude.
static Status draw_plain_arc(Pen *pen, Point to) {
  Point from = pen_position(pen);
  int64_t span = eastward(from.x, to.x), limit = span > 0 ? HALF_TURN_STEPS : -HALF_TURN_STEPS;
  if (span == 0)
    return from.y == to.y ? STATUS_OK : shape_add_point(pen->host, pen->lines, (Point){from.x, to.y});
  pen->west = span > 0 ? from : to;
  pen->east = (Point){pen->west.x + llabs(span), span > 0 ? to.y : from.y};
  pen->west_tangent = tan(radians_of(pen->west.y));
  pen->east_tangent = tan(radians_of(pen->east.y));
  if (llabs(from.x + span) <= HALF_TURN_STEPS)
    return follow_arc(pen, from, (Point){from.x + span, to.y});
  if (from.x != limit)
    TRY(follow_arc(pen, from, point_of_arc(pen, limit)));
  TRY(jump_across(pen));
  return follow_arc(pen, pen_position(pen), (Point){from.x + span - 2 * limit, to.y});
}

static Status draw_arc(Pen *pen, Point to) {
  Point from = pen_position(pen);
  if (is_at_pole(to))
    return draw_plain_arc(pen, (Point){from.x, to.y});
  if (is_at_pole(from) || llabs(eastward(from.x, to.x)) == HALF_TURN_STEPS) {
    int64_t pole = from.y + to.y < 0 ? -POLE_STEPS : POLE_STEPS;
    TRY(draw_plain_arc(pen, (Point){from.x, pole}));
    TRY(draw_plain_arc(pen, (Point){to.x, pole}));
  }
  return draw_plain_arc(pen, to);
}

Status draw_line(const Host *host, const Point *points, Index count, Shape *lines) {
  ASSERT(count >= 2);
  Pen pen = {.host = host, .lines = lines};
  Point start = points[0], second = points[1];
  align_longitudes(&start, &second);
  TRY(shape_begin_run(host, lines, RUN_LINE));
  TRY(shape_add_point(host, lines, start));
  for (Index i = 1; i < count; i++)
    TRY(draw_arc(&pen, points[i]));
  return lines->runs.at[lines->runs.count - 1].count > 1 ? STATUS_OK : shape_add_point(host, lines, start);
}
