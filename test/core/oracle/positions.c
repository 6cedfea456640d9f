// Where a query point is, what covers it, and what lies each way from it.
#include "test/core/oracle/oracle.h"

Position oracle_at_node(const Oracle *oracle, Index node) {
  Point point = oracle->nodes.at[node].point;
  return (Position){spot_at(point), point, PLACE_VERTEX, node, false};
}

static void keep_if_nearest(Readings *readings, Gap *best, Gap gap, Position position) {
  int order = gap_order(gap, *best);
  if (order < 0) {
    readings->count = 0;
    *best = gap;
  }
  position.moved = gap.first != 0;
  if (order <= 0 && readings->count < MOST_READINGS)
    readings->at[readings->count++] = position;
}

Readings oracle_place(const Oracle *oracle, Point point) {
  Readings readings = {.count = 0};
  Gap best = {CLOSE_STEPS, CLOSE_STEPS, 1};
  for (Index n = 0; n < oracle->nodes.count; n++) {
    Point vertex = oracle->nodes.at[n].point;
    if (!boxes_apart(point, point, vertex, vertex, CLOSE_STEPS))
      keep_if_nearest(&readings, &best, gap_to_point(point, vertex), oracle_at_node(oracle, n));
  }
  if (readings.count > 0)
    return readings;
  for (Index w = 0; w < oracle->walls.count; w++) {
    Point a = oracle->walls.at[w].from, b = oracle->walls.at[w].to;
    if (!within_steps(point, a, b, CLOSE_STEPS))
      continue;
    Spot foot = turn_of(a, b, point) == 0 ? spot_at(point) : spot_nearest(point, a, b);
    keep_if_nearest(&readings, &best, gap_to_segment(point, a, b),
                    (Position){foot, point, PLACE_EDGE, w, false});
  }
  if (readings.count == 0)
    readings.at[readings.count++] =
        (Position){spot_at(point), point, PLACE_FACE, oracle_region_at(oracle, point), false};
  return readings;
}

Index oracle_side_count(const Oracle *oracle, const Position *position) {
  if (position->kind == PLACE_VERTEX)
    return oracle->nodes.at[position->index].degree;
  return position->kind == PLACE_EDGE ? 2 : 0;
}

Index oracle_side_of(const Oracle *oracle, const Position *position, Index which) {
  if (position->kind == PLACE_VERTEX)
    return oracle->nodes.at[position->index].first_side + which;
  Index side = oracle->walls.at[position->index].side;
  return which == 0 ? side : oracle->sides.at[side].twin;
}

bool oracle_is_free(const Oracle *oracle, const Position *position) {
  bool free = position->kind == PLACE_FACE && oracle->regions.at[position->index].free;
  for (Index i = 0; i < oracle_side_count(oracle, position); i++)
    free |= oracle_side_is_free(oracle, oracle_side_of(oracle, position, i));
  return free;
}

int64_t oracle_wall_id(const Oracle *oracle, const Position *position) {
  return position->kind == PLACE_VERTEX ? oracle->nodes.at[position->index].id
                                        : oracle->walls.at[position->index].id;
}

static void add_id(IdArray *ids, int64_t id) {
  for (Index i = 0; i < ids->count; i++)
    if (ids->at[i] == id)
      return;
  PUSH(ids, id);
}

static void add_region_cover(const Oracle *oracle, Index region, IdArray *ids) {
  const IndexArray *polygons = &oracle->regions.at[region].polygons;
  for (Index i = 0; i < polygons->count; i++)
    add_id(ids, oracle->polygons.at[polygons->at[i]].id);
}

static int by_id(const void *a, const void *b) { return ORDER(*(const int64_t *)a, *(const int64_t *)b); }

void oracle_cover(const Oracle *oracle, const Position *position, IdArray *ids) {
  ids->count = 0;
  if (position->kind == PLACE_FACE)
    add_region_cover(oracle, position->index, ids);
  for (Index i = 0; i < oracle_side_count(oracle, position); i++) {
    const Side *side = &oracle->sides.at[oracle_side_of(oracle, position, i)];
    const Wall *wall = &oracle->walls.at[side->wall];
    add_region_cover(oracle, side->region, ids);
    for (Index s = 0; s < wall->strand_count; s++)
      add_id(ids, oracle->strands.at[wall->first_strand + s].id);
  }
  SORT(ids, by_id);
}

static Departure between_sides(const Oracle *oracle, Index left, Index right, bool along_wall) {
  return (Departure){left, right, oracle->sides.at[left].region, oracle->sides.at[right].region, along_wall};
}

// Whether the line from `from` to `toward` is parallel to a side that it starts on, and which way it turns.
static int turn_from_side(const Side *side, const Spot *from, const Spot *toward, bool *along) {
  Spot start = spot_at(side->from), end = spot_at(side->to);
  int turn = spot_turn(&start, &end, toward);
  *along = turn == 0 && spot_order(from, toward) == order_of(side->from, side->to);
  return turn;
}

static Departure depart_from_wall(const Oracle *oracle, Index wall, const Spot *from, const Spot *toward) {
  Index side = oracle->walls.at[wall].side, twin = oracle->sides.at[side].twin;
  bool along;
  int turn = turn_from_side(&oracle->sides.at[side], from, toward, &along);
  if (turn == 0)
    return between_sides(oracle, along ? side : twin, along ? twin : side, true);
  return between_sides(oracle, turn > 0 ? side : twin, turn > 0 ? side : twin, false);
}

static Departure depart_from_node(const Oracle *oracle, const Position *from, const Spot *toward) {
  const Node *node = &oracle->nodes.at[from->index];
  Index corner = node->first_side;
  for (Index s = node->first_side; s < node->first_side + node->degree; s++) {
    const Side *first = &oracle->sides.at[s], *last = &oracle->sides.at[oracle_rotate(oracle, s, 1)];
    bool along, along_last;
    bool past_first = turn_from_side(first, &from->spot, toward, &along) > 0;
    bool before_last = turn_from_side(last, &from->spot, toward, &along_last) < 0;
    if (along)
      return between_sides(oracle, s, oracle_rotate(oracle, s, -1), true);
    if (turn_of(node->point, first->to, last->to) > 0 ? past_first && before_last : past_first || before_last)
      corner = s;
  }
  return between_sides(oracle, corner, corner, false);
}

Departure oracle_depart(const Oracle *oracle, const Position *from, const Spot *toward) {
  if (from->kind == PLACE_FACE)
    return (Departure){NONE, NONE, from->index, from->index, false};
  return from->kind == PLACE_EDGE ? depart_from_wall(oracle, from->index, &from->spot, toward)
                                  : depart_from_node(oracle, from, toward);
}

Departure oracle_depart_along(const Oracle *oracle, const Position *from, Point direction) {
  Spot toward = from->spot;
  toward.base = plus(toward.base, direction);
  return oracle_depart(oracle, from, &toward);
}
