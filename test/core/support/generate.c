// Random scripts on a small lattice.
#include "test/core/support/generate.h"

#include "test/core/oracle/exact.h"

#include <stdlib.h>

#define MOST_ROWS 64
#define MOST_SITES 40
#define TURN 6.283185307179586

const char *const scale_names[SCALE_COUNT] = {"wide", "shaken", "narrow", "tight", "corner", "whole"};

typedef enum { STYLE_SMALL, STYLE_ISLANDS, STYLE_CHAINS, STYLE_MAZE, STYLE_CAVE, STYLE_SLATS } Style;

typedef struct {
  Random *random;
  Script script;
  Style style;
  Point origin;
  int64_t unit, size; // the lattice has points 0 to size each way
  int shake;          // the percentage of points that are moved off it
  Index row_limit;
  Shape rows[MOST_ROWS]; // as last staged; the script owns them
  Point source;          // of the last query
} Author;

static int64_t between(Author *author, int64_t low, int64_t high) {
  return random_between(author->random, low, high);
}

static bool chance(Author *author, int percent) { return random_chance(author->random, percent); }

static Point pair_between(Author *author, int64_t low, int64_t high) {
  int64_t x = between(author, low, high);
  return (Point){x, between(author, low, high)};
}

static Point clamped(Point p) {
  return (Point){greater(-GRID_RANGE, lesser(GRID_RANGE, p.x)),
                 greater(-GRID_RANGE, lesser(GRID_RANGE, p.y))};
}

static Point shaken(Author *author, Point p, int percent) {
  return clamped(chance(author, percent) ? plus(p, pair_between(author, -3, 3)) : p);
}

static Point on_lattice(Author *author, Point cell) {
  return shaken(author, plus(author->origin, (Point){cell.x * author->unit, cell.y * author->unit}),
                author->shake);
}

// ---- Shapes, each within a square of the lattice

typedef struct {
  Point low;
  int64_t size;
} Square;

static Square random_square(Author *author, int64_t size) {
  return (Square){pair_between(author, 0, author->size - size), size};
}

static void add_cell(Author *author, Shape *shape, Square square, int64_t x, int64_t y) {
  add_point(shape, on_lattice(author, plus(square.low, (Point){x, y})));
}

static void add_scribble(Author *author, Shape *shape, Square square, RunKind kind, int64_t count) {
  begin_run(shape, kind);
  for (int64_t i = 0; i < count; i++) {
    Point cell = pair_between(author, 0, square.size);
    add_cell(author, shape, square, cell.x, cell.y);
  }
}

static void add_box(Author *author, Shape *shape, Square square, RunKind kind, Point a, Point b) {
  const Point corners[] = {a, {b.x, a.y}, b, {a.x, b.y}, a};
  begin_run(shape, kind);
  for (int64_t i = 0, count = between(author, 4, 5); i < count; i++)
    add_cell(author, shape, square, corners[i].x, corners[i].y);
}

static void add_ring(Author *author, Shape *shape, Square square, RunKind kind) {
  if (chance(author, 50)) {
    add_scribble(author, shape, square, kind, chance(author, 30) ? between(author, 1, 7) : 3);
  } else {
    Point a = pair_between(author, 0, square.size);
    add_box(author, shape, square, kind, a, pair_between(author, 0, square.size));
  }
}

static void add_simple_part(Author *author, Shape *shape, Square square) {
  int64_t choice = between(author, 0, 9);
  if (choice < 4) {
    add_scribble(author, shape, square, RUN_LINE, choice < 3 ? 2 : between(author, 1, 5));
    return;
  }
  if (choice < 9)
    add_ring(author, shape, square, RUN_SHELL);
  else
    add_box(author, shape, square, RUN_SHELL, (Point){0, 0}, (Point){square.size, square.size});
  while (chance(author, choice < 9 ? 10 : 50))
    add_ring(author, shape, square, RUN_HOLE);
}

// An arc, or a spiral if its radius shrinks.
static void add_arc(Author *author, Shape *shape, Square square, int64_t count) {
  double radius = (double)(square.size * author->unit) / 2, start = (double)between(author, 0, 7) * TURN / 8;
  bool spiral = chance(author, 25);
  double sweep = (double)between(author, 1, 4) * (spiral ? TURN : TURN / 4);
  Point low = on_lattice(author, square.low);
  for (int64_t i = 0; i < count; i++) {
    double share = (double)i / (double)count, reach = radius * (spiral ? 1 - share : 1);
    add_point(shape, clamped(plus(low, (Point){llround(radius + reach * cos(start + sweep * share)),
                                               llround(radius + reach * sin(start + sweep * share))})));
  }
}

// A vertex at every lattice point of a straight line, or a zigzag along it; then perhaps back beside it.
static void add_row_of_teeth(Author *author, Shape *shape, Square square) {
  int64_t tooth = chance(author, 50) ? 0 : between(author, 1, 3), slope = between(author, 0, 1);
  int64_t width = between(author, 0, 2), length = square.size;
  bool upright = chance(author, 50);
  for (int64_t i = 0; i <= (width > 0 ? 2 * length + 1 : length); i++) {
    int64_t along = i <= length ? i : 2 * length + 1 - i;
    int64_t across = slope * along + tooth * (along % 2) + (i > length ? width : 0);
    add_cell(author, shape, square, upright ? across : along, upright ? along : across);
  }
}

static void add_chain(Author *author, Shape *shape) {
  Square square = random_square(author, between(author, 31, author->size));
  begin_run(shape, chance(author, 50) ? RUN_SHELL : RUN_LINE);
  if (chance(author, 60))
    add_arc(author, shape, square, between(author, 32, 70));
  else
    add_row_of_teeth(author, shape, square);
}

// A simple polygon about the middle, whose rim wanders in and out.
static void add_cave(Author *author, Shape *shape) {
  int64_t count = between(author, 12, 90), radius = author->size * author->unit / 2;
  int64_t depth = 500, drift = 0, roughness = between(author, 10, 300);
  begin_run(shape, RUN_SHELL);
  for (int64_t i = 0; i < count; i++) {
    drift = drift * 3 / 4 + between(author, -roughness, roughness);
    depth = greater(100, lesser(1000, depth + drift));
    double angle = TURN * (double)i / (double)count, reach = (double)radius * (double)depth / 1000;
    add_point(shape, clamped(plus(author->origin, (Point){radius + llround(reach * cos(angle)),
                                                          radius + llround(reach * sin(angle))})));
  }
}

// It starts on the frame, or at a vertex of an earlier row.
static void add_branch(Author *author, Shape *shape, Index slot) {
  const PointArray *stem = &author->rows[random_index(author->random, slot)].points;
  Point at = on_lattice(author, (Point){between(author, 0, author->size), 0});
  if (stem->count > 0 && (author->style == STYLE_CAVE || chance(author, 80)))
    at = stem->at[random_index(author->random, stem->count)];
  begin_run(shape, RUN_LINE);
  add_point(shape, at);
  if (author->style == STYLE_CAVE && chance(author, 60)) { // a round head, for paths to wrap
    Square square = random_square(author, between(author, author->size / 4, author->size - 2));
    add_arc(author, shape, square, between(author, 32, 70));
    return;
  }
  for (int64_t count = between(author, 1, 5); count > 0; count--) {
    Point cells = pair_between(author, -2, 2), offset = minus(at, author->origin);
    at = on_lattice(author, (Point){lesser(llabs(offset.x / author->unit + cells.x), author->size),
                                    lesser(llabs(offset.y / author->unit + cells.y), author->size)});
    add_point(shape, at);
  }
}

static void add_slats(Author *author, Shape *shape, Index slot) {
  for (int64_t third = 0; third < 3; third++) {
    int64_t shift = (3 * slot + third) * (author->size * author->unit / 6 / MOST_ROWS);
    int64_t ends[] = {between(author, 0, 4), author->size - between(author, 0, 4)};
    begin_run(shape, RUN_LINE);
    for (int i = 0; i < 2; i++)
      add_point(shape, clamped(plus(author->origin,
                                    (Point){shift + ends[i] * author->unit / 2, ends[i] * author->unit})));
  }
}

static Shape new_shape(Author *author, Index slot) {
  Shape shape = {0};
  Square whole = {{0, 0}, author->size};
  bool grows = author->style == STYLE_MAZE || author->style == STYLE_CAVE;
  if (author->style == STYLE_CAVE && slot == 0 && chance(author, 60))
    add_cave(author, &shape);
  else if (grows && slot == 0)
    add_box(author, &shape, whole, RUN_SHELL, whole.low, (Point){whole.size, whole.size});
  else if (grows)
    add_branch(author, &shape, slot);
  else if (author->style == STYLE_SLATS && slot % 16 != 0)
    add_slats(author, &shape, slot);
  if (shape.runs.count > 0)
    return shape;
  do {
    if (author->style == STYLE_SMALL)
      add_simple_part(author, &shape, whole);
    else if (author->style == STYLE_CHAINS && slot < 3)
      add_chain(author, &shape);
    else if (slot == 3 && chance(author, 60))
      add_box(author, &shape, whole, RUN_SHELL, whole.low, (Point){whole.size, whole.size});
    else
      add_simple_part(author, &shape,
                      chance(author, 4) ? whole : random_square(author, between(author, 2, 5)));
  } while (chance(author, 12));
  return shape;
}

// ---- Points and directions

static const Shape *random_row(Author *author) {
  return &author->rows[random_index(author->random, author->row_limit)];
}

// Two points that follow each other in some row, or failing that, any two of the lattice.
static void random_segment(Author *author, Point *a, Point *b) {
  const PointArray *points = &random_row(author)->points;
  Index i = random_index(author->random, points->count);
  *a = points->count ? points->at[i] : on_lattice(author, pair_between(author, 0, author->size));
  *b = points->count ? points->at[(i + 1) % points->count]
                     : on_lattice(author, pair_between(author, 0, author->size));
}

static Point point_on_walls(Author *author) {
  Point a, b, c, d;
  random_segment(author, &a, &b);
  int64_t parts = between(author, 1, 6);
  Spot spot = {a, minus(b, a), between(author, 0, parts - 1), parts};
  if (chance(author, 25)) {
    random_segment(author, &c, &d);
    if (turn_of(c, d, a) * turn_of(c, d, b) < 0)
      spot = spot_crossing(a, minus(b, a), c, d);
  }
  return shaken(author, spot_round(&spot), 25);
}

// In line with a wall, or with two vertices as a diagonal is, and beyond them or between.
static Point point_in_line(Author *author) {
  Point a, b, c;
  random_segment(author, &a, &b);
  if (chance(author, 50))
    random_segment(author, &b, &c);
  Spot spot = {a, minus(b, a), between(author, -4, 8), 4};
  return clamped(spot_round(&spot));
}

static Point random_point(Author *author) {
  int64_t choice = between(author, 0, 25), extent = author->size * author->unit;
  if (choice > 23)
    return clamped(plus(author->source, pair_between(author, -author->unit, author->unit)));
  if (choice > 19)
    return point_in_line(author);
  if (choice < 4)
    return on_lattice(author, pair_between(author, -1, author->size + 1));
  if (choice < 8) {
    Point halves = pair_between(author, -1, 2 * author->size + 1);
    return clamped(plus(author->origin, (Point){halves.x * author->unit / 2, halves.y * author->unit / 2}));
  }
  if (choice < 15)
    return point_on_walls(author);
  if (choice < 19)
    return clamped(plus(author->origin, pair_between(author, -extent / 8 - 4, extent + extent / 8 + 4)));
  Point far = pair_between(author, -1, 1);
  return (Point){far.x * GRID_RANGE, far.y * GRID_RANGE};
}

static Point random_direction(Author *author, Point origin) {
  Point direction, a, b;
  int64_t choice = between(author, 0, 9);
  if (choice < 4) {
    direction = pair_between(author, -2, 2);
  } else if (choice < 8) {
    random_segment(author, &a, &b);
    direction = choice < 7 ? minus(a, origin) : minus(b, a);
  } else {
    direction = pair_between(author, -((int64_t)1 << 48), (int64_t)1 << 48);
  }
  if (!same(direction, clamped(direction)))
    direction = (Point){direction.x / 2, direction.y / 2};
  return direction.x == 0 && direction.y == 0 ? (Point){1, 0} : direction;
}

static double random_length(Author *author, int percent) {
  return chance(author, percent) ? (double)(between(author, 1, author->size) * author->unit) : INFINITY;
}

// ---- Steps

static void add_step(Author *author, Step step) { PUSH(&author->script.steps, step); }

static void add_ray(Author *author, StepKind kind, int64_t id, Point origin) {
  Point direction = random_direction(author, origin);
  add_step(author, (Step){kind, id, origin, direction, .amount = random_length(author, 20)});
}

static void add_site_edit(Author *author) {
  Step step = {.kind = chance(author, 20) ? STEP_UNSITE : STEP_SITE};
  step.number = between(author, 1, author->style == STYLE_SMALL ? 6 : MOST_SITES);
  step.p = random_point(author);
  step.amount = chance(author, 15) ? NAN : (double)between(author, 0, 5);
  add_step(author, step);
}

static void add_nearest(Author *author, Point from) {
  Step step = {.kind = STEP_NEAREST, .p = from, .number = between(author, -1, 3)};
  step.amount = random_length(author, 25);
  step.low = chance(author, 30) ? (double)between(author, 0, 4) : NAN;
  step.high = step.low + (double)between(author, 0, 3);
  add_step(author, step);
}

// Paths from one point to others in general position, near and far.
static void add_fan(Author *author) {
  int64_t extent = author->size * author->unit;
  Point from = plus(author->origin, pair_between(author, extent / 8, extent - extent / 8));
  for (int i = 0; i < 12; i++) {
    int64_t reach = extent >> between(author, 1, 3);
    add_step(author,
             (Step){STEP_PATH, .p = from, .q = clamped(plus(from, pair_between(author, -reach, reach)))});
  }
}

static void add_query(Author *author) {
  if (chance(author, author->style == STYLE_CAVE ? 50 : 4))
    add_fan(author);
  if (!chance(author, author->style == STYLE_SMALL ? 30 : 70))
    author->source = random_point(author);
  Point from = author->source;
  int64_t choice = between(author, 0, 49);
  if (choice < 20)
    add_step(author, (Step){STEP_PATH, .p = from, .q = random_point(author)});
  else if (choice < 34)
    add_ray(author, STEP_RAY, 0, from);
  else if (choice < 39)
    add_step(author, (Step){STEP_POINT, .p = random_point(author)});
  else if (choice < 42)
    add_step(author, (Step){STEP_VIEW, .p = from, .amount = random_length(author, 50)});
  else if (choice < 45)
    add_site_edit(author);
  else if (choice < 49)
    add_nearest(author, from);
  else
    add_step(author, (Step){STEP_PARTITION, .number = between(author, 0, 255)});
}

// Ids are not in the order of the slots, and some are negative or zero.
static int64_t id_of_slot(Index slot) { return (int64_t)(slot * 37 % MOST_ROWS) - 10; }

static Role random_role(Author *author) {
  return chance(author, 50) ? ROLE_WALL : chance(author, 70) ? ROLE_OPEN : ROLE_CLOSED;
}

static Shape door_or_canal(Author *author) {
  Shape shape = {.role = ROLE_OPEN};
  Point a, b;
  random_segment(author, &a, &b);
  Spot middle = {a, minus(b, a), between(author, 1, 3), 3};
  begin_run(&shape, RUN_LINE);
  add_point(&shape, chance(author, 50) ? a : point_on_walls(author));
  add_point(&shape, shaken(author, spot_round(&middle), 30));
  return shape;
}

static void stage(Author *author, Index slot, Shape shape) {
  if (author->script.options.has_roles && shape.role == ROLE_WALL)
    shape.role = random_role(author);
  author->rows[slot] = shape;
  add_step(author, (Step){STEP_ROW, id_of_slot(slot), .shape = shape});
}

static void add_edit(Author *author) {
  Index slot = random_index(author->random, author->row_limit);
  int64_t choice = between(author, 0, 19);
  Shape shape = {0};
  if (author->script.options.has_roles && chance(author, 35)) {
    shape = choice < 8 ? door_or_canal(author) : copy_shape(&author->rows[slot]);
    shape.role = choice < 8 ? ROLE_OPEN : ROLE_WALL;
  } else if (choice < 7) {
    shape = new_shape(author, slot);
  } else if (choice < 9) {
    shape = copy_shape(random_row(author));
  } else if (choice < 12) {
    shape = copy_shape(&author->rows[slot]);
    if (shape.points.count > 0) {
      Point *moved = &shape.points.at[random_index(author->random, shape.points.count)];
      *moved = chance(author, 50) ? shaken(author, *moved, 100) : random_point(author);
    }
  } else if (choice < 15) {
    add_ray(author, STEP_WALL, id_of_slot(slot), random_point(author));
    return;
  }
  stage(author, slot, shape);
}

static void choose_lattice(Author *author, Scale scale) {
  static const int64_t least_unit[] = {100000000, 100000000, 5, 1},
                       most_unit[] = {100000000, 100000000, 9, 3};
  static const int64_t least_size[] = {2, 32, 32, 6, 20, 400}, most_size[] = {8, 48, 48, 14, 40, 500};
  author->size = between(author, least_size[author->style], most_size[author->style]);
  Scale base = scale < SCALE_CORNER ? scale : (Scale)between(author, SCALE_WIDE, SCALE_TIGHT);
  author->unit = between(author, least_unit[base], most_unit[base]);
  author->shake = base == SCALE_SHAKEN ? 40 : 0;
  if (scale == SCALE_WHOLE)
    author->unit = 2 * GRID_RANGE / author->size;
  int64_t extent = author->unit * author->size;
  if (scale < SCALE_CORNER) {
    author->origin = chance(author, 50) ? (Point){-2 * author->unit, -3 * author->unit} : (Point){0, 0};
  } else {
    author->origin.x = chance(author, 50) ? -GRID_RANGE : GRID_RANGE - extent;
    author->origin.y = chance(author, 50) ? -GRID_RANGE : GRID_RANGE - extent;
  }
}

static void add_queries(Author *author, int count) {
  for (int i = 0; i < count; i++) {
    if (i == count / 2 && chance(author, count > 8 ? 70 : 10))
      add_step(author, (Step){.kind = STEP_PREPARE});
    add_query(author);
  }
}

static Script write_script(Random *random, Plan plan, Scale scale, int length, bool with_ground) {
  static const int64_t least_rows[] = {1, 12, 1, 4, 1, 30}, most_rows[] = {8, MOST_ROWS, 9, 24, 3, 40};
  Author author = {.random = random, .style = (Style)(plan % PLAN_EDITS)};
  choose_lattice(&author, scale);
  FreeMode mode = (FreeMode)between(&author, FREE_ALL, FREE_INSIDE);
  author.script.options = scene_options(mode, author.unit > 9 ? 1e-8 : 1, chance(&author, 50));
  if (with_ground) {
    author.script.options.dissolve = mode != FREE_ALL && chance(&author, 60);
    author.script.options.has_roles = !author.script.options.dissolve || chance(&author, 60);
  }
  author.row_limit = (Index)between(&author, least_rows[author.style], most_rows[author.style]);
  bool starts_empty = plan == PLAN_EDITS && chance(&author, 30);
  for (Index slot = 0; slot < author.row_limit && !starts_empty; slot++)
    stage(&author, slot, new_shape(&author, slot));
  add_step(&author, (Step){.kind = STEP_COMMIT});
  author.source = author.origin;
  for (int64_t sites = between(&author, 0, author.style == STYLE_SMALL ? 5 : MOST_SITES); sites > 0; sites--)
    add_site_edit(&author);
  add_queries(&author, plan < PLAN_EDITS ? length : 0);
  for (int commit = 0; plan >= PLAN_EDITS && commit < length; commit++) {
    do
      add_edit(&author);
    while (chance(&author, 25));
    add_step(&author, (Step){.kind = STEP_COMMIT});
    add_queries(&author, (int)between(&author, 0, 5));
  }
  return author.script;
}

Script generate_script(Random *random, Plan plan, Scale scale, int length) {
  return write_script(random, plan, scale, length, false);
}

Script generate_ground_script(Random *random, Plan plan, Scale scale, int length) {
  return write_script(random, plan, scale, length, true);
}
