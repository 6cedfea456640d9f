// Shortest paths, by Dijkstra's search over the graph of corners that see each other.
//
// A path stops at every vertex on its line, and must leave by the corner through which it came. That alone
// keeps it from changing sides along a wall, or slipping through a point where walls meet.
#include "test/core/oracle/oracle.h"

static bool lies_between(const Position *a, Point point, const Position *b) {
  Spot spot = spot_at(point);
  return !boxes_apart(a->point, b->point, point, point, CLOSE_STEPS) &&
         spot_turn(&a->spot, &b->spot, &spot) == 0 &&
         spot_order(&a->spot, &spot) * spot_order(&spot, &b->spot) > 0;
}

// Whether the open segment meets no vertex and crosses no wall.
static bool is_clear(const Oracle *oracle, const Position *a, const Position *b) {
  for (Index w = 0; w < oracle->walls.count; w++) {
    const Wall *wall = &oracle->walls.at[w];
    if (boxes_apart(a->point, b->point, wall->from, wall->to, CLOSE_STEPS))
      continue;
    Spot from = spot_at(wall->from), to = spot_at(wall->to);
    int turns = spot_turn(&a->spot, &b->spot, &from) * spot_turn(&a->spot, &b->spot, &to);
    if (turns < 0 && spot_turn(&from, &to, &a->spot) * spot_turn(&from, &to, &b->spot) < 0)
      return false;
    if (turns == 0 && (lies_between(a, wall->from, b) || lies_between(a, wall->to, b)))
      return false;
  }
  return true;
}

// The ways over free ground straight between two distinct positions: two where it runs along a wall.
static Index find_moves(const Oracle *oracle, const Position *a, const Position *b, Move moves[2]) {
  Departure out = oracle_depart(oracle, a, &b->spot), back = oracle_depart(oracle, b, &a->spot);
  Index count = 0;
  if (out.left_region == back.right_region && oracle->regions.at[out.left_region].free)
    moves[count++] = (Move){out.left, back.right};
  if (out.along_wall && out.right_region == back.left_region && oracle->regions.at[out.right_region].free)
    moves[count++] = (Move){out.right, back.left};
  return count > 0 && is_clear(oracle, a, b) ? count : 0;
}

// A walk under way: where it is, and the sides on which it may have arrived. At its start, any will do.
typedef struct {
  Position at;
  bool started;
  Index sides[2], side_count;
} Walk;

static void walk_to(const Oracle *oracle, Walk *walk, const Position *next) {
  Move moves[2];
  Index count = find_moves(oracle, &walk->at, next, moves);
  Walk after = {*next, true, {NONE, NONE}, 0};
  for (Index m = 0; m < count; m++) {
    bool possible = !walk->started;
    for (Index i = 0; i < walk->side_count; i++)
      possible |= walk->sides[i] == moves[m].from_side;
    if (possible)
      after.sides[after.side_count++] = moves[m].to_side;
  }
  *walk = after;
}

bool oracle_is_legal(const Oracle *oracle, const Position *stops, Index count) {
  Walk walk = {.at = stops[0]};
  for (Index i = 1; i < count; i++) {
    int order = spot_order(&stops[i - 1].spot, &stops[i].spot);
    if (order == 0)
      continue;
    for (Index k = 0; k < oracle->nodes.count; k++) {
      Index node = order < 0 ? k : oracle->nodes.count - 1 - k;
      if (lies_between(&stops[i - 1], oracle->nodes.at[node].point, &stops[i])) {
        Position passed = oracle_at_node(oracle, node);
        walk_to(oracle, &walk, &passed);
      }
    }
    walk_to(oracle, &walk, &stops[i]);
  }
  return walk.started ? walk.side_count > 0 : oracle_is_free(oracle, &stops[0]);
}

// Whether a vertex has a free corner of at least a half turn: no shortest path passes any other.
static bool can_be_passed(const Oracle *oracle, Index node) {
  const Node *vertex = &oracle->nodes.at[node];
  for (Index s = vertex->first_side; s < vertex->first_side + vertex->degree; s++)
    if (oracle_side_is_free(oracle, s) &&
        turn_of(vertex->point, oracle->sides.at[s].to, oracle->sides.at[oracle_rotate(oracle, s, 1)].to) <= 0)
      return true;
  return false;
}

static void look_around(const Oracle *oracle, const Position *from, Outlook *outlook) {
  for (Index n = 0; n < oracle->nodes.count; n++) {
    if ((from->kind == PLACE_VERTEX && from->index == n) || !can_be_passed(oracle, n))
      continue;
    Move moves[2];
    Position to = oracle_at_node(oracle, n);
    Index count = find_moves(oracle, from, &to, moves);
    for (Index m = 0; m < count; m++)
      PUSH(&outlook->moves, moves[m]);
  }
  outlook->known = true;
}

static void relax(const Oracle *oracle, Point from, double so_far, Move move, LengthArray *reach) {
  double length = so_far + span_of(from, oracle->sides.at[move.to_side].from);
  reach->at[move.to_side] = fmin(reach->at[move.to_side], length);
}

static void relax_from_corner(Oracle *oracle, Index side, LengthArray *reach) {
  Position corner = oracle_at_node(oracle, oracle->sides.at[side].node);
  Outlook *outlook = &oracle->outlooks.at[corner.index];
  if (!outlook->known)
    look_around(oracle, &corner, outlook);
  for (Index m = 0; m < outlook->moves.count; m++)
    if (outlook->moves.at[m].from_side == side)
      relax(oracle, corner.point, reach->at[side], outlook->moves.at[m], reach);
}

void oracle_spread(Oracle *oracle, const Position *from, LengthArray *reach) {
  IndexArray open = {0};
  Outlook start = {0};
  reach->count = 0;
  for (Index s = 0; s < oracle->sides.count; s++) {
    PUSH(reach, INFINITY);
    PUSH(&open, s);
  }
  look_around(oracle, from, &start);
  for (Index m = 0; m < start.moves.count; m++)
    relax(oracle, from->point, 0, start.moves.at[m], reach);
  while (open.count > 0) {
    Index best = 0;
    for (Index i = 1; i < open.count; i++)
      if (reach->at[open.at[i]] < reach->at[open.at[best]])
        best = i;
    Index side = open.at[best];
    if (isinf(reach->at[side]))
      break;
    open.at[best] = open.at[--open.count];
    relax_from_corner(oracle, side, reach);
  }
  RELEASE(&open);
  RELEASE(&start.moves);
}

double oracle_distance(const Oracle *oracle, const Position *from, const LengthArray *reach,
                       const Position *to) {
  Move moves[2];
  if (spot_order(&from->spot, &to->spot) == 0 ? oracle_is_free(oracle, from)
                                              : find_moves(oracle, from, to, moves) > 0)
    return span_of(from->point, to->point);
  double best = INFINITY;
  for (Index s = 0; s < oracle->sides.count; s++) {
    Position corner = oracle_at_node(oracle, oracle->sides.at[s].node);
    double length = reach->at[s] + span_of(corner.point, to->point);
    if (length >= best || spot_order(&corner.spot, &to->spot) == 0)
      continue;
    Index count = find_moves(oracle, &corner, to, moves);
    for (Index m = 0; m < count; m++)
      if (moves[m].from_side == s)
        best = length;
  }
  return best;
}
