// Rays, by trying every wall and vertex, and the area seen from a point, by a ray between each two vertices.
#include "test/core/oracle/oracle.h"

static int by_share_of_ray(const void *left, const void *right) {
  const Spot *a = &((const Touch *)left)->position.spot, *b = &((const Touch *)right)->position.spot;
  return fraction_order(a->numerator, a->denominator, b->numerator, b->denominator);
}

static void add_touch(TouchArray *touches, PlaceKind kind, Index index, Spot spot) {
  if (spot.numerator > 0) {
    double distance = (double)spot.numerator / (double)spot.denominator * norm_of(spot.along);
    PUSH(touches, (Touch){{spot, spot_round(&spot), kind, index, false}, distance});
  }
}

// An origin that is only near its wall may have to cross that wall first. Nothing before then counts.
static void drop_touches_up_to_own_wall(const Position *origin, TouchArray *touches) {
  Index kept = 0;
  for (Index i = 0; i < touches->count; i++) {
    const Position *position = &touches->at[i].position;
    if (origin->kind == PLACE_EDGE && position->kind == PLACE_EDGE && position->index == origin->index)
      kept = 0;
    else
      touches->at[kept++] = touches->at[i];
  }
  touches->count = kept;
}

void oracle_trace(const Oracle *oracle, const Position *origin, Point direction, TouchArray *touches) {
  Point start = origin->point, ahead = plus(start, direction);
  touches->count = 0;
  for (Index n = 0; n < oracle->nodes.count; n++) {
    Point offset = minus(oracle->nodes.at[n].point, start);
    if (cross_of(direction, offset) == 0)
      add_touch(touches, PLACE_VERTEX, n,
                (Spot){start, direction, dot_of(offset, direction), dot_of(direction, direction)});
  }
  for (Index w = 0; w < oracle->walls.count; w++) {
    const Wall *wall = &oracle->walls.at[w];
    if (turn_of(start, ahead, wall->from) * turn_of(start, ahead, wall->to) < 0)
      add_touch(touches, PLACE_EDGE, w, spot_crossing(start, direction, wall->from, wall->to));
  }
  SORT(touches, by_share_of_ray);
  drop_touches_up_to_own_wall(origin, touches);
}

void oracle_run_along(const Oracle *oracle, const Position *origin, Point direction, bool free_only,
                      TouchArray *ends) {
  ends->count = 0;
  for (Index i = 0; i < oracle_side_count(oracle, origin); i++) {
    const Side *side = &oracle->sides.at[oracle_side_of(oracle, origin, i)];
    if (dot_of(minus(side->to, origin->point), direction) > 0 &&
        dot_of(minus(side->to, side->from), direction) > 0 &&
        gap_within(gap_to_line(side->to, origin->point, direction), CLOSE_STEPS) &&
        (!free_only || oracle_wall_is_free(oracle, side->wall)))
      PUSH(ends, (Touch){oracle_at_node(oracle, oracle->sides.at[side->twin].node),
                         span_of(origin->point, side->to)});
  }
}

static int by_angle(const void *a, const void *b) {
  return angle_order(*(const Point *)a, *(const Point *)b);
}

// The area seen between two directions, less than a half turn apart, that have no vertex between them.
static double wedge_area(const Oracle *oracle, const Position *from, Point first, Point last,
                         TouchArray *touches) {
  Point middle = plus(first, last);
  if (!oracle->regions.at[oracle_depart_along(oracle, from, middle).left_region].free)
    return 0;
  oracle_trace(oracle, from, middle, touches);
  if (touches->count == 0)
    return INFINITY;
  const Wall *wall = &oracle->walls.at[touches->at[0].position.index];
  Spot a = spot_crossing(from->point, first, wall->from, wall->to);
  Spot b = spot_crossing(from->point, last, wall->from, wall->to);
  return (double)a.numerator / (double)a.denominator * ((double)b.numerator / (double)b.denominator) *
         (double)cross_of(first, last) / 2;
}

double oracle_view_area(const Oracle *oracle, const Position *from) {
  static const Point axes[] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}};
  PointArray directions = {0};
  TouchArray touches = {0};
  for (Index i = 0; i < COUNT_OF(axes); i++)
    PUSH(&directions, axes[i]);
  for (Index n = 0; n < oracle->nodes.count; n++)
    if (!same(oracle->nodes.at[n].point, from->point))
      PUSH(&directions, minus(oracle->nodes.at[n].point, from->point));
  SORT(&directions, by_angle);
  double area = 0;
  for (Index i = 0; i < directions.count; i++) {
    Point first = directions.at[i], last = directions.at[(i + 1) % directions.count];
    if (cross_of(first, last) > 0)
      area += wedge_area(oracle, from, first, last, &touches);
  }
  RELEASE(&directions);
  RELEASE(&touches);
  return area;
}
