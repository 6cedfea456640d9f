// Lines through deltoids.
#include "core/triangulation/walk.h"

// Where a line crosses a deltoid's boundary: at most four times, and a chain at most twice.
typedef struct {
  Index side[6];
  int chain[6];
  int count;
  bool grazes;
  Deltoid deltoid;
} Crossings;

static bool crosses(const Triangulation *tri, Index side, const Line *line) {
  return (line_side(line, side_from(tri, side)) > 0) != (line_side(line, side_to(tri, side)) > 0);
}

static int heading(const Triangulation *tri, Index side, const Line *line) {
  return wide_sign(cross(line->direction, side_direction(tri, side)));
}

// A chain heads one way across the line and then the other. Searches one of the two stretches.
static Index long_chain_crossing(const Triangulation *tri, const Chain *chain, const Line *line,
                                 bool second) {
  int first_heading = heading(tri, chain->first, line);
  bool goal = second ? line_side(line, chain->end) > 0 : line_side(line, side_from(tri, chain->first)) <= 0;
  Index found = NONE;
  for (Index chain_node = chain->root; chain_node != NONE; tri->counters->steps++) {
    Index side = tri->chain_nodes.at[chain_node].side;
    bool turned = heading(tri, side, line) != first_heading;
    bool reached = turned == second ? (line_side(line, side_to(tri, side)) > 0) == goal : turned;
    if (reached && turned == second)
      found = side;
    chain_node = tri->chain_nodes.at[chain_node].child[!reached];
  }
  return found != NONE && crosses(tri, found, line) ? found : NONE;
}

static void add_crossing(Crossings *crossings, Index side, int chain) {
  if (crossings->count < 6) {
    crossings->side[crossings->count] = side;
    crossings->chain[crossings->count++] = chain;
  }
}

int chain_crossings(const Triangulation *tri, const Chain *chain, const Line *line, Index sides[2]) {
  int count = 0;
  if (chain->root != NONE) {
    bool turns_back = heading(tri, chain->first, line) != heading(tri, chain->last, line);
    bool changes_side =
        (line_side(line, side_from(tri, chain->first)) > 0) != (line_side(line, chain->end) > 0);
    for (int stretch = 0; stretch < (turns_back ? 2 : changes_side); stretch++) {
      sides[count] = long_chain_crossing(tri, chain, line, stretch);
      count += sides[count] != NONE;
    }
    return count;
  }
  bool left = line_side(line, side_from(tri, chain->first)) > 0;
  tri->counters->scanned += chain->count;
  for (Index i = 0, side = chain->first; i < chain->count && count < 2; i++, side = side_at(tri, side)->next)
    if ((line_side(line, side_to(tri, side)) > 0) != left) {
      sides[count++] = side;
      left = !left;
    }
  return count;
}

static void find_crossings(const Triangulation *tri, const Line *line, Crossings *crossings) {
  crossings->count = 0;
  for (int i = 0; i < 3; i++) {
    Index sides[2];
    for (int j = 0, count = chain_crossings(tri, &crossings->deltoid.chain[i], line, sides); j < count; j++)
      add_crossing(crossings, sides[j], i);
  }
}

// The line's exits: `twice` on a chain that it crosses twice, with its way back in, and `once` on another.
typedef struct {
  Index twice, back, once;
  bool grazes;
} Exits;

// Finds the crossings of a small deltoid in one round from an apex, without looking at its node.
static void scan_crossings(const Triangulation *tri, Index side, const Line *line, Crossings *crossings) {
  while (!(side_at(tri, side)->tag & SIDE_APEX))
    side = side_at(tri, side)->next;
  Index first = side;
  int chain = 0;
  bool left = line_side(line, side_from(tri, side)) > 0;
  crossings->count = 0;
  do {
    chain += (int)(side_at(tri, side)->tag & SIDE_APEX);
    Wide offset = line_side(line, side_to(tri, side));
    crossings->grazes |= offset == 0;
    tri->counters->scanned++;
    if ((offset > 0) != left) {
      add_crossing(crossings, side, chain);
      left = !left;
    }
  } while ((side = side_at(tri, side)->next) != first);
}

static Exits find_exits(const Triangulation *tri, Index side, const Line *line) {
  Crossings crossings;
  crossings.grazes = !(side_at(tri, side)->tag & SIDE_SMALL);
  if (side_at(tri, side)->tag & SIDE_SMALL) {
    scan_crossings(tri, side, line, &crossings);
  } else {
    crossings.deltoid = deltoid_load(tri, side_node(tri, side), 0);
    find_crossings(tri, line, &crossings);
  }
  Exits exits = {NONE, NONE, NONE, crossings.grazes};
  for (int i = 0; i < crossings.count; i++) {
    bool leaves = line_side(line, side_from(tri, crossings.side[i])) <= 0;
    bool paired = (i > 0 && crossings.chain[i - 1] == crossings.chain[i]) ||
                  (i + 1 < crossings.count && crossings.chain[i + 1] == crossings.chain[i]);
    if (leaves || paired)
      *(!paired ? &exits.once : leaves ? &exits.twice : &exits.back) = crossings.side[i];
  }
  return exits;
}

Exit deltoid_exit_searching(const Triangulation *tri, Index entry, Line line) {
  Exits exits = find_exits(tri, entry, &line);
  return (Exit){exits.twice != NONE && exits.back != entry ? exits.twice : exits.once, exits.grazes};
}

typedef struct {
  const Triangulation *tri;
  const Line *line;
  Index entry; // NONE to start from the origin
  Point origin;
  Index exit, found;
} Graze;

static void consider_graze(Graze *graze, Index side) {
  const Triangulation *tri = graze->tri;
  Point vertex = side_from(tri, side), direction = graze->line->direction;
  if (line_side(graze->line, vertex) != 0 || side_orient(tri, graze->exit, vertex) < 0)
    return;
  bool ahead = graze->entry != NONE ? side_orient(tri, graze->entry, vertex) > 0
                                    : dot(direction, point_minus(vertex, graze->origin)) > 0;
  if (ahead &&
      (graze->found == NONE || dot(direction, point_minus(side_from(tri, graze->found), vertex)) > 0))
    graze->found = side;
}

// The first vertex on the line's way through the deltoid, as the side that starts there; or NONE. It is an
// apex, or an end of a side that the line crosses when shifted a hair one way or the other.
static Index first_graze(Graze graze) {
  const Triangulation *tri = graze.tri;
  Crossings crossings = {.deltoid = deltoid_load(tri, side_node(tri, graze.exit), 0)};
  for (int shift = 0; shift < 2; shift++) {
    find_crossings(tri, &(Line){graze.line->direction, graze.line->offset - shift}, &crossings);
    for (int i = 0; i < crossings.count; i++) {
      consider_graze(&graze, crossings.side[i]);
      consider_graze(&graze, side_at(tri, crossings.side[i])->next);
    }
  }
  for (int i = 0; i < 3; i++)
    consider_graze(&graze, crossings.deltoid.chain[i].first);
  return graze.found;
}

Touch walk_through(const Triangulation *tri, Index entry, const Line *line, uint32_t stop) {
  ASSERT(stop & SIDE_WALL);
  const Line own = *line; // a copy stays in registers
  for (;;) {
    Exit exit = deltoid_exit(tri, entry, own);
    Index vertex = exit.grazes ? first_graze((Graze){tri, line, entry, {0, 0}, exit.side, NONE}) : NONE;
    tri->counters->steps++;
    if (vertex != NONE)
      return (Touch){vertex, true};
    if (side_at(tri, exit.side)->tag & stop)
      return (Touch){exit.side, false};
    entry = side_at(tri, exit.side)->twin;
    deltoid_prefetch(tri, entry);
  }
}

// Moves on from a side while the next starts strictly on the given side of the line, but not to `stop`.
static inline const Side *last_on_side(const Triangulation *tri, const Side *side, const Side *stop,
                                       Line line, bool left) {
  for (const Side *next; (next = side_at(tri, side->next)) != stop; side = next, tri->counters->scanned++) {
    Wide across = cross(line.direction, next->from);
    if (left ? across <= line.offset : across >= line.offset)
      break;
  }
  return side;
}

// The exit of a line from a point in the deltoid. Mostly the boundary is in at most three runs, by its side.
static Exit exit_from(const Triangulation *tri, Index start, Point origin, Line line) {
  const Side *sides = tri->sides.at, *first = &sides[start], *exit, *last;
  Wide offset = line_side(&line, first->from);
  if ((first->tag & SIDE_SMALL) && offset != 0) {
    if (offset > 0) {
      exit = last_on_side(tri, last_on_side(tri, first, first, line, true), first, line, false);
      last = last_on_side(tri, exit, first, line, true);
    } else {
      exit = last_on_side(tri, first, first, line, false);
      last = last_on_side(tri, last_on_side(tri, exit, first, line, true), first, line, false);
    }
    if (last->next == start)
      return (Exit){(Index)(exit - sides), false};
  }
  Exits all = find_exits(tri, start, &line);
  return (Exit){all.twice != NONE && side_orient(tri, all.twice, origin) > 0 ? all.twice : all.once,
                all.grazes};
}

Touch walk_from_inside(const Triangulation *tri, Index side, Point origin, Point direction, uint32_t stop) {
  ASSERT(stop & SIDE_WALL);
  Line line = line_through(origin, direction);
  Exit exit = exit_from(tri, side, origin, line);
  Index vertex = exit.grazes ? first_graze((Graze){tri, &line, NONE, origin, exit.side, NONE}) : NONE;
  tri->counters->steps++;
  if (vertex != NONE)
    return (Touch){vertex, true};
  if (side_at(tri, exit.side)->tag & stop)
    return (Touch){exit.side, false};
  deltoid_prefetch(tri, side_at(tri, exit.side)->twin);
  return walk_through(tri, side_at(tri, exit.side)->twin, &line, stop);
}

Touch walk_from_side(const Triangulation *tri, Index side, Point origin, Point direction, uint32_t stop) {
  Point along = side_direction(tri, side);
  Wide turn = cross(along, direction);
  if (turn == 0)
    return (Touch){dot(along, direction) > 0 ? side_at(tri, side)->next : side, true};
  Line line = line_through(origin, direction);
  return walk_through(tri, turn > 0 ? side : side_at(tri, side)->twin, &line, stop);
}

Index corner_side_toward(const Triangulation *tri, Index corner, Point direction) {
  Point last = map_direction(tri->map, map_around(tri->map, corner));
  ASSERT(direction_within(map_direction(tri->map, corner), last, direction));
  Index side = side_fan_first(tri, corner);
  for (Index next; (next = side_fan_next(tri, side)) != NONE; side = next) {
    Point first = side_direction(tri, side);
    if (direction_within(first, last, direction))
      break;
    last = first;
    tri->counters->scanned++;
  }
  return side;
}

Touch walk_from_corner(const Triangulation *tri, Index corner, Point direction, uint32_t stop) {
  Index side = corner_side_toward(tri, corner, direction);
  if (same_direction(side_direction(tri, side), direction))
    return (Touch){side_at(tri, side)->next, true};
  return walk_from_inside(tri, side, side_from(tri, side), direction, stop);
}

Touch walk_beside(const Triangulation *tri, Index side, Point direction, bool on_left, Point goal) {
  Point origin = side_from(tri, side);
  // Cross products are whole numbers, so one less moves the line across the points on it and no others.
  const Line line = line_through(origin, direction), beside = {direction, line.offset - !on_left};
  ASSERT(line_side(&line, goal) == 0);
  Index exit = exit_from(tri, side, origin, beside).side;
  for (; side_orient(tri, exit, goal) <= 0; exit = deltoid_exit(tri, side_at(tri, exit)->twin, beside).side) {
    tri->counters->steps++;
    if (!(side_at(tri, exit)->tag & SIDE_WALL))
      continue;
    if (line_side(&line, side_to(tri, exit)) == 0)
      return (Touch){side_at(tri, exit)->next, true};
    return (Touch){exit, line_side(&line, side_from(tri, exit)) == 0};
  }
  return (Touch){NONE, false};
}

Index deltoid_side_under(const Triangulation *tri, Index side, Point point) {
  Crossings crossings = {.deltoid = deltoid_load(tri, side_node(tri, side), 0)};
  for (int axis = 0; axis < 2; axis++) {
    Line line = line_through(point, (Point){axis, !axis});
    find_crossings(tri, &line, &crossings);
    for (int i = 0; i < crossings.count; i++)
      if (strictly_between(side_from(tri, crossings.side[i]), side_to(tri, crossings.side[i]), point))
        return crossings.side[i];
  }
  return NONE;
}
