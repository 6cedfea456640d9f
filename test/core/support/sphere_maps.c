// Scripts on a sphere.
#include "test/core/support/sphere_maps.h"

#include "test/core/oracle/sphere.h"

#define HUBS 3
#define MOST_ROWS 8
#define QUERIES 8

Point point_in_degrees(double longitude, double latitude) {
  return (Point){llround(longitude * DEGREE), llround(latitude * DEGREE)};
}

static double random_real(Random *random, double low, double high) {
  return low + (high - low) * (double)random_between(random, 0, 1 << 30) / (1 << 30);
}

Triple random_triple(Random *random) {
  double longitude = random_real(random, -180, 180);
  return triple_at(point_in_degrees(longitude, asin(random_real(random, -1, 1)) * 180 / PI));
}

static Triple moved(Triple point, double bearing, double length) {
  return travel(point, heading_at(degrees_at(point), sin(bearing), cos(bearing)), length);
}

// Their centres are on a spiral, each turned from the last by the golden angle.
Script sphere_islands_map(int edges) {
  Script script = {.options = sphere_options(FREE_OUTSIDE, MOST_HALF_SIDE, true)};
  Random random = {.state = 1};
  int count = edges / 3;
  for (int i = 0; i < count; i++) {
    Triple centre =
        triple_at(point_in_degrees(137.50776 * i, asin(2.0 * (i + 1) / (count + 1) - 1) * 180 / PI));
    Step step = {.kind = STEP_ROW, .number = i + 1};
    begin_run(&step.shape, RUN_SHELL);
    for (int corner = 0; corner < 3; corner++)
      add_point(&step.shape,
                degrees_at(moved(centre, 2 * corner + random_real(&random, 0, 1), 1.2 / sqrt(count))));
    PUSH(&script.steps, step);
  }
  return script;
}

// ---- Random points

typedef struct {
  Random *random;
  Script script;
  double step;           // of the grid, in radians
  Triple hubs[HUBS];     // where things gather
  double scale;          // and how far round those
  int awkward;           // the percentage of points that are put in special places
  ARRAY(GreatArc) walls; // all that have been drawn
} Draft;

static double random_sign(Random *random) { return random_chance(random, 50) ? 1 : -1; }

static Triple random_hub(Draft *draft, int number) {
  Random *random = draft->random;
  switch (random_between(random, 0, 7)) {
  case 0:
    return (Triple){0, 0, random_sign(random)};
  case 1:
  case 2: {
    Triple edge = blend(1, CUBE_AXES[0], random_sign(random), CUBE_AXES[1]);
    edge = blend(1, edge, random_sign(random), CUBE_AXES[2]);
    return normalised(random_chance(random, 50) ? edge : opposite(edge));
  }
  case 3:
    return onto_seam(random_triple(random));
  case 4:
    return triple_at(point_in_degrees(180, random_real(random, -90, 90)));
  case 5:
    return onto_seam(onto_circle(random_triple(random), CUBE_AXES[1]));
  default:
    return number > 0 ? opposite(draft->hubs[0]) : random_triple(random);
  }
}

static Triple random_near(Draft *draft, Triple point, double reach) {
  double bearing = random_real(draft->random, 0, 2 * PI);
  return moved(point, bearing, random_real(draft->random, 0, reach));
}

static Triple point_near_hub(Draft *draft) {
  Index hub = random_chance(draft->random, 60) ? 0 : random_index(draft->random, HUBS);
  return random_near(draft, draft->hubs[hub], 2 * draft->scale);
}

static Triple special_place(Draft *draft, Triple point) {
  Random *random = draft->random;
  GreatArc wall =
      draft->walls.count ? draft->walls.at[random_index(random, draft->walls.count)] : (GreatArc){0};
  switch (random_between(random, 0, draft->walls.count ? 9 : 4)) {
  case 0:
  case 1:
    return onto_seam(point);
  case 2:
    return onto_circle(point, CUBE_AXES[1]);
  case 3:
    return onto_circle(point, (Triple){0, 0, 1});
  case 4:
    return draft->hubs[random_index(random, HUBS)];
  case 5:
    return point_on(&wall, random_real(random, 0, wall.length));
  case 6:
    return onto_circle(point, wall.normal);
  case 7:
    return opposite(wall.to);
  default:
    return wall.to;
  }
}

// Perhaps moves the point to a special place within reach, or to within a few steps of one.
static Point placed(Draft *draft, Triple point, double reach) {
  bool is_awkward = random_chance(draft->random, draft->awkward);
  for (int tries = 0; is_awkward && tries < 5; tries++) {
    Triple special = special_place(draft, point);
    if (chord_of(special, point) <= reach) {
      point = random_chance(draft->random, 20) ? random_near(draft, special, 6 * draft->step) : special;
      break;
    }
  }
  Point degrees = degrees_at(point);
  if (degrees.x == 180 * DEGREE && random_chance(draft->random, 50))
    degrees.x = -degrees.x;
  return degrees;
}

// ---- Random rows

static void add_line(Draft *draft, Shape *shape, double size) {
  Triple point = point_near_hub(draft);
  begin_run(shape, RUN_LINE);
  for (int64_t left = random_between(draft->random, 2, 4); left > 0; left--) {
    add_point(shape, placed(draft, point, 2 * size));
    point = random_near(draft, point, 2 * size);
  }
}

static void add_star(Draft *draft, Shape *shape, RunKind kind, Triple centre, double size) {
  int corners = (int)random_between(draft->random, 3, 6);
  double way = random_sign(draft->random);
  begin_run(shape, kind);
  for (int i = 0; i < corners; i++) {
    double bearing = way * 2 * PI * (i + random_real(draft->random, 0, 0.8)) / corners;
    add_point(shape, placed(draft, moved(centre, bearing, size * random_real(draft->random, 0.4, 1)), size));
  }
}

// Convex, and with enough corners that its chains have trees.
static void add_disc(Draft *draft, Shape *shape, Triple centre, double size) {
  int corners = (int)random_between(draft->random, 45, 70);
  begin_run(shape, RUN_SHELL);
  for (int i = 0; i < corners; i++)
    add_point(shape, degrees_at(moved(centre, 2 * PI * i / corners, size)));
}

// More than a hemisphere: a band that goes most of the way round.
static void add_band(Draft *draft, Shape *shape) {
  const int across = 5;
  double west = random_real(draft->random, -180, 180), span = random_real(draft->random, 250, 355);
  begin_run(shape, RUN_SHELL);
  for (int i = 0; i < 2 * across; i++) {
    double longitude = west + span * (i < across ? i : 2 * across - 1 - i) / (across - 1);
    double latitude = (i < across ? 1 : -1) * random_real(draft->random, 40, 60);
    add_point(shape, placed(draft, triple_at(point_in_degrees(longitude, latitude)), 0.2));
  }
}

static Shape random_shape(Draft *draft) {
  Random *random = draft->random;
  Shape shape = {0};
  double size = random_chance(random, 85) ? draft->scale : random_real(random, 0, 1.2);
  Triple centre = random_chance(random, 20) ? draft->hubs[0] : point_near_hub(draft);
  bool wants_room = draft->script.options.free_mode == FREE_INSIDE && draft->walls.count == 0;
  if (random_chance(random, wants_room ? 30 : 3)) {
    add_band(draft, &shape);
  } else if (wants_room) {
    add_star(draft, &shape, RUN_SHELL, draft->hubs[0], fmin(5 * size, 1.4));
  } else if (random_chance(random, 3)) {
    add_disc(draft, &shape, centre, size);
  } else if (random_chance(random, 50)) {
    add_line(draft, &shape, size);
  } else {
    add_star(draft, &shape, RUN_SHELL, centre, size);
    if (random_chance(random, 20))
      add_star(draft, &shape, RUN_HOLE, centre, size / 3);
  }
  return shape;
}

// Draws again until the oracle can judge the shape.
static void add_row(Draft *draft, int64_t id) {
  for (bool is_defined = false; !is_defined;) {
    ModelRow row = {id, random_shape(draft)};
    SphereOracle oracle;
    sphere_oracle_build(&oracle, &(ModelRowArray){.at = &row, .count = 1}, &draft->script.options);
    is_defined = oracle.is_defined;
    for (Index i = 0; is_defined && i < oracle.walls.count; i++)
      PUSH(&draft->walls, oracle.walls.at[i].arc);
    if (is_defined)
      PUSH(&draft->script.steps, (Step){.kind = STEP_ROW, .number = id, .shape = row.shape});
    else
      shape_free(&plain_host, &row.shape);
    sphere_oracle_free(&oracle);
  }
}

// ---- Random queries

static Point query_point(Draft *draft) {
  return placed(draft,
                random_chance(draft->random, 85) ? point_near_hub(draft) : random_triple(draft->random), 2);
}

// Along the compass, or at another point.
static Point random_direction(Draft *draft, Point origin) {
  Point direction = {0, 0};
  if (random_chance(draft->random, 70)) {
    GreatArc arc = great_arc(triple_at(origin), triple_at(query_point(draft)));
    return (Point){llround(1e14 * inner(arc.heading, heading_at(origin, 1, 0))),
                   llround(1e14 * inner(arc.heading, heading_at(origin, 0, 1)))};
  }
  while (direction.x == 0 && direction.y == 0) {
    direction.x = random_between(draft->random, -1, 1);
    direction.y = random_between(draft->random, -1, 1);
  }
  return direction;
}

// In some runs one end stays the same, since a search from it is then kept.
static void add_queries(Draft *draft) {
  Random *random = draft->random;
  bool keeps_end = random_chance(random, 30), goes_back = random_chance(random, 50);
  Point p = query_point(draft);
  for (int i = 0; i < QUERIES; i++) {
    p = keeps_end ? p : query_point(draft);
    Point q = query_point(draft), direction = random_direction(draft, q);
    if (random_chance(random, 12))
      q = placed(draft, opposite(triple_at(p)), 10 * draft->step);
    double max =
        draft->script.options.radius * random_real(random, 0, random_chance(random, 50) ? 7 : draft->scale);
    PUSH(&draft->script.steps, (Step){STEP_POINT, .p = q});
    PUSH(&draft->script.steps, (Step){STEP_RAY, .p = q, .q = direction, .amount = max});
    PUSH(&draft->script.steps, (Step){STEP_PATH, .p = goes_back ? q : p, .q = goes_back ? p : q});
  }
}

Script generate_sphere_script(Random *random, int64_t half_side, int commits) {
  static const int awkward_shares[] = {0, 20, 40, 80};
  Draft draft = {.random = random, .step = 1 / (double)half_side};
  FreeMode mode = (FreeMode)random_between(random, FREE_ALL, FREE_INSIDE);
  draft.script.options = sphere_options(mode, half_side, random_chance(random, 50));
  draft.awkward = awkward_shares[random_index(random, COUNT_OF(awkward_shares))];
  draft.scale = random_chance(random, 50) ? random_real(random, 0.3, 1)
                                          : exp(random_real(random, log(40 * draft.step), 0));
  for (int i = 0; i < HUBS; i++)
    draft.hubs[i] = random_hub(&draft, i);
  for (int64_t id = 1, rows = random_between(random, 0, MOST_ROWS); id <= rows; id++)
    add_row(&draft, id);
  for (int i = 0; i < commits; i++) {
    int64_t id = random_between(random, 1, MOST_ROWS);
    add_queries(&draft);
    if (random_chance(random, 40)) {
      PUSH(&draft.script.steps, (Step){.kind = STEP_PREPARE});
      add_queries(&draft);
    }
    if (random_chance(random, 30))
      PUSH(&draft.script.steps, (Step){.kind = STEP_ROW, .number = id});
    else
      add_row(&draft, id);
  }
  RELEASE(&draft.walls);
  return draft.script;
}
