// Rows become walls: segments, then welds, then one snap rounding of both.
//
// The only short cut is that strands are ordered by their least x, so that real maps are within reach.
#include "test/core/oracle/oracle.h"

static int by_ends(const void *left, const void *right) {
  const Strand *a = left, *b = right;
  int order = order_of(a->from, b->from);
  return order ? order : order_of(a->to, b->to);
}

static int by_point(const void *a, const void *b) { return order_of(*(const Point *)a, *(const Point *)b); }

static void add_strand(StrandArray *strands, Point a, Point b, Strand like) {
  like.from = order_of(a, b) < 0 ? a : b;
  like.to = order_of(a, b) < 0 ? b : a;
  if (!same(a, b))
    PUSH(strands, like);
}

static void add_run(StrandArray *strands, const Point *points, Index count, Strand like) {
  for (Index i = like.polygon == NONE; i < count; i++)
    add_strand(strands, points[(i + count - 1) % count], points[i], like);
}

static void add_strip_part(Oracle *oracle, StrandArray *strands, ModelPolygon part, const Point *ring,
                           Index count) {
  add_run(strands, ring, count,
          (Strand){.id = part.id, .polygon = oracle->polygons.count, .role = ROLE_OPEN});
  PUSH(&oracle->polygons, part);
}

static int64_t inset(int64_t x) {
  return greater(STRIP_STEPS - GRID_RANGE, lesser(GRID_RANGE - STRIP_STEPS, x));
}

static void add_strip(Oracle *oracle, StrandArray *strands, int64_t id, const Point *points, Index count) {
  Index first = oracle->polygons.count;
  Point before = {0, 0};
  for (Index i = 1; i < count; i++) {
    Point a = {inset(points[i - 1].x), inset(points[i - 1].y)}, b = {inset(points[i].x), inset(points[i].y)};
    Point along = minus(b, a);
    if (same(a, b))
      continue;
    double length = sqrt((double)along.x * (double)along.x + (double)along.y * (double)along.y);
    Point left = {llround((double)-along.y * (STRIP_STEPS / length)),
                  llround((double)along.x * (STRIP_STEPS / length))};
    int turn = sign_of(cross_of(before, left));
    if (turn != 0)
      add_strip_part(oracle, strands, (ModelPolygon){id, ROLE_OPEN, true, false, false, a, a},
                     (Point[]){a, (turn > 0 ? minus : plus)(a, before), (turn > 0 ? minus : plus)(a, left)},
                     3);
    add_strip_part(oracle, strands,
                   (ModelPolygon){id, ROLE_OPEN, true, oracle->polygons.count == first, false, a, b},
                   (Point[]){plus(a, left), a, minus(a, left), minus(b, left), b, plus(b, left)}, 6);
    before = left;
  }
  if (oracle->polygons.count > first)
    oracle->polygons.at[oracle->polygons.count - 1].ends_line = true;
}

static void add_segments(Oracle *oracle, const ModelRow *row, StrandArray *strands) {
  Role role = row->shape.role;
  for (Index r = 0; r < row->shape.runs.count; r++) {
    Run run = row->shape.runs.at[r];
    const Point *points = row->shape.points.at + run.first;
    if (run.kind == RUN_SHELL)
      PUSH(&oracle->polygons, (ModelPolygon){.id = row->id, .role = role});
    Index polygon = run.kind == RUN_LINE ? NONE : oracle->polygons.count - 1;
    if (run.kind == RUN_LINE && role == ROLE_OPEN)
      add_strip(oracle, strands, row->id, points, run.count);
    else
      add_run(strands, points, run.count, (Strand){.id = row->id, .polygon = polygon, .role = role});
  }
}

StrandArray oracle_segments(Oracle *oracle, const ModelRowArray *rows) {
  StrandArray strands = {0};
  for (Index i = 0; i < rows->count; i++)
    add_segments(oracle, &rows->at[i], &strands);
  return strands;
}

// Welds with the same ends are one weld, with the lowest id.
static void add_distinct_welds(StrandArray *strands, StrandArray *welds) {
  SORT(welds, by_ends);
  for (Index i = 0; i < welds->count; i++) {
    if (i == 0 || by_ends(&welds->at[i - 1], &welds->at[i]) != 0)
      PUSH(strands, welds->at[i]);
    Strand *kept = &strands->at[strands->count - 1];
    kept->id = lesser(kept->id, welds->at[i].id);
  }
}

static void weld_ends(StrandArray *welds, Strand owner, Strand target) {
  for (int end = 0; end < 2; end++) {
    Point vertex = end ? owner.to : owner.from;
    if (within_steps(vertex, target.from, target.to, CLOSE_STEPS)) {
      Spot nearest = spot_nearest(vertex, target.from, target.to);
      add_strand(welds, vertex, spot_round(&nearest),
                 (Strand){.id = lesser(owner.id, target.id), .polygon = NONE, .is_weld = true});
    }
  }
}

static void add_welds(StrandArray *strands) {
  Index segments = strands->count;
  StrandArray welds = {0};
  SORT(strands, by_ends);
  for (Index i = 0; i < segments; i++)
    for (Index j = i + 1; j < segments && strands->at[j].from.x <= strands->at[i].to.x + CLOSE_STEPS; j++) {
      weld_ends(&welds, strands->at[i], strands->at[j]);
      weld_ends(&welds, strands->at[j], strands->at[i]);
    }
  add_distinct_welds(strands, &welds);
  RELEASE(&welds);
}

static bool strands_cross(const Strand *a, const Strand *b) {
  return !boxes_apart(a->from, a->to, b->from, b->to, 0) &&
         turn_of(a->from, a->to, b->from) * turn_of(a->from, a->to, b->to) < 0 &&
         turn_of(b->from, b->to, a->from) * turn_of(b->from, b->to, a->to) < 0;
}

static void find_hot_cells(StrandArray *strands, PointArray *hot) {
  SORT(strands, by_ends);
  for (Index i = 0; i < strands->count; i++) {
    const Strand *a = &strands->at[i];
    PUSH(hot, a->from);
    PUSH(hot, a->to);
    for (Index j = i + 1; j < strands->count && strands->at[j].from.x <= a->to.x; j++)
      if (strands_cross(a, &strands->at[j])) {
        Spot crossing = spot_crossing(a->from, minus(a->to, a->from), strands->at[j].from, strands->at[j].to);
        PUSH(hot, spot_round(&crossing));
      }
  }
  SORT(hot, by_point);
  Index kept = 0;
  for (Index i = 0; i < hot->count; i++)
    if (kept == 0 || !same(hot->at[kept - 1], hot->at[i]))
      hot->at[kept++] = hot->at[i];
  hot->count = kept;
}

// A bound on the share t of the way along a strand.
typedef struct {
  Int128 numerator, denominator;
  bool open;
} Bound;

static int bound_order(Bound a, Bound b) {
  return ORDER(a.numerator * b.denominator, b.numerator * a.denominator);
}

// Narrows [*low, *high] to the t with centre - 1/2 <= t * along < centre + 1/2.
static void narrow(int64_t centre, int64_t along, Bound *low, Bound *high) {
  if (along == 0)
    return; // the boxes meet, so this coordinate is the centre's throughout
  int sign = along > 0 ? 1 : -1;
  Int128 twice = (Int128)2 * sign * centre, denominator = (Int128)2 * sign * along;
  Bound enter = {twice - 1, denominator, sign < 0}, leave = {twice + 1, denominator, sign > 0};
  if (bound_order(enter, *low) > 0 || (bound_order(enter, *low) == 0 && enter.open))
    *low = enter;
  if (bound_order(leave, *high) < 0 || (bound_order(leave, *high) == 0 && leave.open))
    *high = leave;
}

static bool meets_cell(const Strand *strand, Point cell) {
  if (boxes_apart(strand->from, strand->to, cell, cell, 0))
    return false;
  Bound low = {0, 1, false}, high = {1, 1, false};
  narrow(cell.x - strand->from.x, strand->to.x - strand->from.x, &low, &high);
  narrow(cell.y - strand->from.y, strand->to.y - strand->from.y, &low, &high);
  return bound_order(low, high) < 0 || (bound_order(low, high) == 0 && !low.open && !high.open);
}

// `first` is the first hot cell that is not left of the strand.
static void route(const Strand *strand, const PointArray *hot, Index first, PointArray *met,
                  StrandArray *pieces) {
  int64_t rise = strand->to.y < strand->from.y ? -1 : 1; // mirrored, a falling strand meets cells in order
  met->count = 0;
  for (Index i = first; i < hot->count && hot->at[i].x <= strand->to.x; i++)
    if (meets_cell(strand, hot->at[i]))
      PUSH(met, (Point){hot->at[i].x, hot->at[i].y * rise});
  SORT(met, by_point);
  for (Index i = 1; i < met->count; i++)
    add_strand(pieces, (Point){met->at[i - 1].x, met->at[i - 1].y * rise},
               (Point){met->at[i].x, met->at[i].y * rise}, *strand);
}

static void merge_into_walls(Oracle *oracle) {
  SORT(&oracle->strands, by_ends);
  for (Index i = 0; i < oracle->strands.count; i++) {
    const Strand *piece = &oracle->strands.at[i];
    if (i == 0 || by_ends(piece - 1, piece) != 0)
      PUSH(&oracle->walls, (Wall){piece->from, piece->to, piece->id, i, 0, NONE});
    Wall *wall = &oracle->walls.at[oracle->walls.count - 1];
    wall->id = lesser(wall->id, piece->id);
    wall->strand_count++;
  }
}

void oracle_snap_round(Oracle *oracle, StrandArray *segments) {
  StrandArray strands = *segments;
  PointArray hot = {0}, met = {0};
  *segments = (StrandArray){0};
  add_welds(&strands);
  find_hot_cells(&strands, &hot);
  for (Index i = 0, first = 0; i < strands.count; i++) {
    while (first < hot.count && hot.at[first].x < strands.at[i].from.x)
      first++;
    route(&strands.at[i], &hot, first, &met, &oracle->strands);
  }
  merge_into_walls(oracle);
  RELEASE(&strands);
  RELEASE(&hot);
  RELEASE(&met);
}
