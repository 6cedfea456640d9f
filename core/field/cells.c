// A *cell* is a convex part of the triangle, with the envelope along its outline. It is halved until its
// outline says what is inside. What is nearest to a root is star-shaped from it, so it reaches the outline
// unless the root is a source within the cell. Only ground that is not reached can lie wholly inside.
//
//     +-----A-----+--B--+
//     |           :\    |     The halves share the envelope along the cut. So a border that leaves one
//     A           : \   B     cell goes on in the next from the very same point, whatever rounding does.
//     |           :  \  |
//     +-----A-----+-A-+-+
#include "core/field/cells.h"

// In steps. No cell is cut that is smaller, or that is this share of its coordinates.
#define LEAST_CELL 0.5
#define LEAST_CELL_SHARE 0x1p-50
// Rather more than the square root of 2.
#define DIAGONAL 1.5

// Its lists are the last on the cutter's stacks.
typedef struct {
  Index first, count; // in `outlines`
  Index first_chosen;
  Vector min, max;
  double size;            // its box's longer side. On a sphere no length is more than in the chart.
  double depth;           // no point of it is farther from its outline
  double lowest, highest; // of the values at the outline's points
  Index crossings;        // where the owner changes along the outline
  Index root_count;       // on the outline, with one for what is not reached
  bool is_all_reached;    // on the outline
} Cell;

static const CellPoint *cell_point(const CellCutter *cutter, const Cell *cell, Index i) {
  return &cutter->outlines.at[cell->first + i % cell->count];
}

static const Wavelet *wavelet_after(const CellCutter *cutter, const CellPoint *point) {
  return point->wavelet == NONE ? NULL : &cutter->envelope.wavelets[point->wavelet];
}

static Index owner_of_wavelet(const Wavelet *wavelet) { return wavelet ? wavelet->owner : NONE; }

static Index root_of_wavelet(const Wavelet *wavelet) { return wavelet ? wavelet->root : NONE; }

static Index owner_after(const CellCutter *cutter, const CellPoint *point) {
  return owner_of_wavelet(wavelet_after(cutter, point));
}

static Index root_after(const CellCutter *cutter, const CellPoint *point) {
  return root_of_wavelet(wavelet_after(cutter, point));
}

static bool is_crossing(const CellCutter *cutter, const Cell *cell, Index i) {
  return owner_after(cutter, cell_point(cutter, cell, i + cell->count - 1)) !=
         owner_after(cutter, cell_point(cutter, cell, i));
}

static Index next_crossing(const CellCutter *cutter, const Cell *cell, Index i) {
  while (!is_crossing(cutter, cell, i))
    i++;
  return i;
}

// Marks the roots on its outline too.
static Cell measure_cell(CellCutter *cutter, Index first, Index first_chosen) {
  Vector start = cutter->outlines.at[first].position;
  Cell cell = {first,
               cutter->outlines.count - first,
               first_chosen,
               start,
               start,
               .lowest = INFINITY,
               .is_all_reached = true};
  double doubled_area = 0, perimeter = 0;
  cutter->cells++;
  for (Index i = 0; i < cell.count; i++) {
    const CellPoint *point = cell_point(cutter, &cell, i);
    Vector at = point->position, a = vector_minus(at, start),
           b = vector_minus(cell_point(cutter, &cell, i + 1)->position, start);
    double value = point->wavelet == NONE
                       ? cutter->envelope.limit
                       : wavelet_value(wavelet_after(cutter, point), cutter->envelope.chart, at);
    cell.min = (Vector){fmin(cell.min.x, at.x), fmin(cell.min.y, at.y)};
    cell.max = (Vector){fmax(cell.max.x, at.x), fmax(cell.max.y, at.y)};
    cell.lowest = fmin(cell.lowest, value);
    cell.highest = fmax(cell.highest, value);
    cell.crossings += is_crossing(cutter, &cell, i);
    cell.is_all_reached &= point->wavelet != NONE;
    if (point->wavelet != NONE) {
      uint64_t *last_cell = &cutter->last_cells[root_after(cutter, point)];
      cell.root_count += *last_cell != cutter->cells;
      *last_cell = cutter->cells;
    }
    doubled_area += a.x * b.y - a.y * b.x;
    perimeter += vector_distance(a, b);
  }
  cell.root_count += !cell.is_all_reached;
  cell.size = fmax(cell.max.x - cell.min.x, cell.max.y - cell.min.y);
  cell.depth = perimeter > 0 ? doubled_area / perimeter : 0;
  return cell;
}

// ---- Whether a cell needs cutting

static bool is_source_off_outline(const CellCutter *cutter, const Wavelet *wavelet) {
  return wavelet->is_source && cutter->last_cells[wavelet->root] != cutter->cells;
}

static bool root_is_in_box(const CellCutter *cutter, const Cell *cell, const Wavelet *wavelet) {
  if (wavelet->origin.z <= 0)
    return false;
  double scale = chart_lifted(cutter->envelope.chart, cell->min).z / wavelet->origin.z;
  Vector at = {wavelet->origin.x * scale, wavelet->origin.y * scale};
  return at.x >= cell->min.x && at.x <= cell->max.x && at.y >= cell->min.y && at.y <= cell->max.y;
}

static bool may_hide_source(const CellCutter *cutter, const Cell *cell) {
  for (Index i = cell->first_chosen; i < cutter->chosen.count; i++) {
    const Wavelet *wavelet = &cutter->envelope.wavelets[cutter->chosen.at[i]];
    if (is_source_off_outline(cutter, wavelet) && root_is_in_box(cutter, cell, wavelet))
      return true;
  }
  return false;
}

// A distance is convex, so it takes three roots to make a peak. But it is not past a sphere's quarter turn.
static bool may_hide_peak(const CellCutter *cutter, const Cell *cell) {
  Surface surface = cutter->envelope.chart->surface;
  double most = cell->highest + DIAGONAL * cell->size;
  if (!is_sphere(surface) || most < (double)surface.half_side * FULL_TURN / 4)
    most = cell->root_count > 2 ? cell->highest + cell->depth : 0;
  return cell->is_all_reached && most > cutter->envelope.limit;
}

// For a cell with two crossings and two roots: whether one piece of their curve will do.
static bool is_one_piece(const CellCutter *cutter, const Cell *cell) {
  const Chart *chart = cutter->envelope.chart;
  Index first = next_crossing(cutter, cell, 0);
  const CellPoint *a = cell_point(cutter, cell, first),
                  *b = cell_point(cutter, cell, next_crossing(cutter, cell, first + 1));
  if (!cell->is_all_reached) {
    double radius = cutter->envelope.limit - wavelet_after(cutter, a->wavelet == NONE ? b : a)->distance;
    if (is_sphere(chart->surface))
      radius = fmin(radius, (double)chart->surface.half_side * FULL_TURN / 2 - radius);
    return cell->size <= radius / 2;
  }
  Vector middle = {(a->position.x + b->position.x) / 2, (a->position.y + b->position.y) / 2};
  double one = wavelet_value(wavelet_after(cutter, a), chart, middle),
         other = wavelet_value(wavelet_after(cutter, b), chart, middle);
  return fabs(one - other) <= BORDER_TOLERANCE * fmin(one, cell->lowest);
}

// A point where three owners meet is followed down to the grid. Only one half of a cell can have just three
// crossings, so that costs little.
static bool needs_cutting(const CellCutter *cutter, const Cell *cell) {
  if (cell->size <= fmax(LEAST_CELL, LEAST_CELL_SHARE * vector_norm(cell->min)))
    return false;
  if (cell->crossings == 3 || may_hide_source(cutter, cell))
    return true;
  if (cell->size <= BORDER_TOLERANCE * cell->lowest && !isinf(cell->lowest))
    return false;
  return may_hide_peak(cutter, cell) ||
         (cell->crossings > 0 &&
          (cell->crossings > 2 || cell->root_count > 2 || !is_one_piece(cutter, cell)));
}

// ---- The borders in a cell that is cut no further

static bool circle_is_grazed(const CellCutter *cutter, const Wavelet *wavelet) {
  double limit = cutter->envelope.limit;
  double sag = (limit - wavelet->distance) * (1 - cos(FULL_TURN / 2 / CIRCLE_CHORDS));
  for (int i = 0; i < 3; i++) {
    double value = wavelet_value(wavelet, cutter->envelope.chart, cutter->triangle[i]);
    if (value > limit - sag - 1 && value < limit + 1)
      return true;
  }
  return false;
}

static Status add_straight_border(CellCutter *cutter, const CellCrossing *from, Point to) {
  Border border = {from->point, to, owner_of_wavelet(from->before), owner_of_wavelet(from->after), false};
  return point_equal(border.from, to) ? STATUS_OK
                                      : ARRAY_PUSH(cutter->envelope.host, &cutter->borders, border);
}

// A crossing may also be where a window ends, in a sliver that is thinner than a half-plane's slack.
static bool is_on_circle(const CellCutter *cutter, const Wavelet *wavelet, Point point) {
  const Chart *chart = cutter->envelope.chart;
  return wavelet_value(wavelet, chart, chart_position(chart, point)) * LENGTH_TIE + REACH >
         cutter->envelope.limit;
}

// The owner changes one way at the first crossing, and back at the second.
static Status join_two_crossings(CellCutter *cutter, const CellCrossing *from, const CellCrossing *to) {
  Index left = root_of_wavelet(from->before), right = root_of_wavelet(from->after);
  if (left != root_of_wavelet(to->after) || right != root_of_wavelet(to->before) ||
      point_equal(from->point, to->point))
    return add_straight_border(cutter, from, to->point);
  if (left > right)
    return join_two_crossings(cutter, to, from);
  if (right == NONE &&
      !(is_on_circle(cutter, from->before, from->point) && is_on_circle(cutter, from->before, to->point)))
    return add_straight_border(cutter, from, to->point);
  CurvePiece piece = {
      from->point, to->point,          left,
      right,       to->is_on_triangle, right == NONE && circle_is_grazed(cutter, from->before)};
  return ARRAY_PUSH(cutter->envelope.host, &cutter->curves, piece);
}

static Status list_crossings(CellCutter *cutter, const Cell *cell) {
  cutter->crossings.count = 0;
  for (Index i = 0; i < cell->count; i++) {
    const CellPoint *before = cell_point(cutter, cell, i + cell->count - 1),
                    *point = cell_point(cutter, cell, i);
    if (is_crossing(cutter, cell, i))
      TRY(ARRAY_PUSH(cutter->envelope.host, &cutter->crossings,
                     (CellCrossing){chart_rounded(cutter->envelope.chart, point->position),
                                    wavelet_after(cutter, before), wavelet_after(cutter, point),
                                    before->is_on_triangle || point->is_on_triangle}));
  }
  return STATUS_OK;
}

// The first of two crossings in a row that can be joined, or NONE. The farthest apart are taken, since those
// are the sides of a sliver that runs through the cell.
static Index find_crossings_to_join(const CellCutter *cutter) {
  Index best = NONE, count = cutter->crossings.count;
  Wide longest = -1;
  for (Index i = 0; i < count; i++) {
    const CellCrossing *a = &cutter->crossings.at[i], *b = &cutter->crossings.at[(i + 1) % count];
    if (owner_of_wavelet(a->before) == owner_of_wavelet(b->after) &&
        distance_squared(a->point, b->point) > longest) {
      longest = distance_squared(a->point, b->point);
      best = i;
    }
  }
  return best;
}

// Crossings are joined in pairs, and any that are left meet at their mean.
static Status join_crossings(CellCutter *cutter, const Cell *cell) {
  TRY(list_crossings(cutter, cell));
  CellCrossing *crossings = cutter->crossings.at;
  for (Index first; (first = find_crossings_to_join(cutter)) != NONE;) {
    Index count = cutter->crossings.count, second = (first + 1) % count;
    TRY(join_two_crossings(cutter, &crossings[first], &crossings[second]));
    cutter->crossings.count = 0;
    for (Index i = 0; i < count; i++)
      if (i != first && i != second)
        crossings[cutter->crossings.count++] = crossings[i];
  }
  Index count = cutter->crossings.count;
  Point sum = {0, 0};
  for (Index i = 0; i < count; i++)
    sum = point_plus(sum, point_minus(crossings[i].point, crossings[0].point));
  for (Index i = 0; i < count; i++) {
    Point mean = {llround((double)sum.x / count), llround((double)sum.y / count)};
    TRY(add_straight_border(cutter, &crossings[i], point_plus(crossings[0].point, mean)));
  }
  return STATUS_OK;
}

// ---- Cutting

static Status find_cell_envelope(CellCutter *cutter, Vector from, Vector to, Index first_chosen) {
  Index count = cutter->chosen.count - first_chosen;
  cutter->counters->scanned += count;
  TRY(envelope_find(&cutter->envelope, from, to, cutter->chosen.at + first_chosen, count));
  return host_poll_at(cutter->envelope.host, cutter->counters->steps++);
}

// Pushes the points of the envelope last found, but for its end. They stay within its box.
static Status push_envelope_points(CellCutter *cutter, Vector from, Vector to, bool is_on_triangle) {
  const Envelope *envelope = &cutter->envelope;
  for (Index i = 0; i < envelope->pieces.count; i++) {
    Vector at = i == 0 ? from : envelope_position(envelope, envelope->pieces.at[i - 1].end);
    at = (Vector){fmin(fmax(at.x, fmin(from.x, to.x)), fmax(from.x, to.x)),
                  fmin(fmax(at.y, fmin(from.y, to.y)), fmax(from.y, to.y))};
    TRY(ARRAY_PUSH(envelope->host, &cutter->outlines,
                   (CellPoint){at, envelope->pieces.at[i].wavelet, is_on_triangle}));
  }
  return STATUS_OK;
}

// Pushes the wavelets that may be the least somewhere in the cell. A corner that is not on the outline may
// be, since its window can be too thin to show there.
static Status choose_for_cell(CellCutter *cutter, const Cell *cell) {
  const Envelope *envelope = &cutter->envelope;
  Vector centre = {(cell->min.x + cell->max.x) / 2, (cell->min.y + cell->max.y) / 2};
  double radius = DIAGONAL / 2 * cell->size, most = fmin(cell->highest + 2 * radius, envelope->limit);
  for (Index i = cell->first_chosen, end = cutter->chosen.count; i < end; i++) {
    Index number = cutter->chosen.at[i];
    const Wavelet *wavelet = &envelope->wavelets[number];
    if (is_source_off_outline(cutter, wavelet) && !root_is_in_box(cutter, cell, wavelet))
      continue;
    if (wavelet_may_meet(wavelet, envelope->chart, cell->min, cell->max) &&
        wavelet_value(wavelet, envelope->chart, centre) - radius <= most)
      TRY(ARRAY_PUSH(envelope->host, &cutter->chosen, number));
  }
  return STATUS_OK;
}

// Where the outline passes from one half of the cell into the other, after its point `before`.
typedef struct {
  Index before;
  CellPoint point;
} CutEnd;

// The cut is across the longer side. The search starts from the half's farthest point, so that points which
// rounding has put out of order do no harm.
static CutEnd find_cut_end(const CellCutter *cutter, const Cell *cell, bool leaves_low_half) {
  bool is_wide = cell->max.x - cell->min.x >= cell->max.y - cell->min.y;
  Vector axis = {is_wide, !is_wide};
  double low = vector_dot(cell->min, axis), high = vector_dot(cell->max, axis), cut = (low + high) / 2;
  Index i = 0;
  while (vector_dot(cell_point(cutter, cell, i)->position, axis) != (leaves_low_half ? low : high))
    i++;
  while ((vector_dot(cell_point(cutter, cell, i + 1)->position, axis) < cut) == leaves_low_half)
    i++;
  CutEnd end = {i % cell->count, *cell_point(cutter, cell, i)};
  Vector near = end.point.position, far = cell_point(cutter, cell, i + 1)->position;
  if (fabs(vector_dot(far, axis) - cut) < fabs(vector_dot(near, axis) - cut)) {
    near = far;
    far = end.point.position;
  }
  double share = (cut - vector_dot(near, axis)) / vector_dot(vector_minus(far, near), axis);
  end.point.position = is_wide ? (Vector){cut, near.y + share * (far.y - near.y)}
                               : (Vector){near.x + share * (far.x - near.x), cut};
  return end;
}

// Pushes the cell's outline from one end of the cut to the other.
static Status push_outline_between(CellCutter *cutter, const Cell *cell, CutEnd from, CutEnd to) {
  const Host *host = cutter->envelope.host;
  TRY(ARRAY_PUSH(host, &cutter->outlines, from.point));
  for (Index i = from.before; i % cell->count != to.before;) {
    CellPoint point = *cell_point(cutter, cell, ++i);
    TRY(ARRAY_PUSH(host, &cutter->outlines, point));
  }
  return STATUS_OK;
}

// Pushes the points of a path from `first` to `end` in the stack the other way, from its last point.
static Status push_backwards(CellCutter *cutter, Index first, Index end, Vector last) {
  for (Index i = end; i-- > first;) {
    CellPoint point = cutter->outlines.at[i];
    Vector own = point.position;
    point.position = last;
    last = own;
    TRY(ARRAY_PUSH(cutter->envelope.host, &cutter->outlines, point));
  }
  return STATUS_OK;
}

// The cell is the top of the two stacks. They may be longer afterwards.
static Status share_cell(CellCutter *cutter, Index first, Index first_chosen) {
  Cell cell = measure_cell(cutter, first, first_chosen);
  if (!needs_cutting(cutter, &cell))
    return join_crossings(cutter, &cell);
  first_chosen = cutter->chosen.count;
  TRY(choose_for_cell(cutter, &cell));
  CutEnd start = find_cut_end(cutter, &cell, true), end = find_cut_end(cutter, &cell, false);
  Index end_chosen = cutter->chosen.count, first_cut = cutter->outlines.count;
  TRY(find_cell_envelope(cutter, start.point.position, end.point.position, first_chosen));
  TRY(push_envelope_points(cutter, start.point.position, end.point.position, false));
  Index end_cut = cutter->outlines.count;
  TRY(push_outline_between(cutter, &cell, end, start));
  TRY(share_cell(cutter, first_cut, first_chosen));
  cutter->chosen.count = end_chosen;
  cutter->outlines.count = end_cut;
  TRY(push_backwards(cutter, first_cut, end_cut, end.point.position));
  TRY(push_outline_between(cutter, &cell, start, end));
  return share_cell(cutter, end_cut, first_chosen);
}

// The envelope is found by rising coordinates, so that the triangle on the other side nearly always rounds
// its crossings to the same points.
static Status push_triangle_edge(CellCutter *cutter, SpanEdge edge, Index first_chosen) {
  const Chart *chart = cutter->envelope.chart;
  bool is_backward = point_less(edge.to, edge.from);
  Vector from = chart_position(chart, is_backward ? edge.to : edge.from),
         to = chart_position(chart, is_backward ? edge.from : edge.to);
  Index first = cutter->outlines.count;
  TRY(find_cell_envelope(cutter, from, to, first_chosen));
  TRY(push_envelope_points(cutter, from, to, true));
  Index end = cutter->outlines.count;
  if (is_backward) {
    TRY(push_backwards(cutter, first, end, to));
    for (Index i = end; i-- > first;)
      cutter->outlines.at[i] = cutter->outlines.at[--cutter->outlines.count];
  }
  Point start = edge.from;
  for (Index i = first; i < end; i++) {
    const CellPoint *point = &cutter->outlines.at[i];
    if (i + 1 < end && owner_after(cutter, point) == owner_after(cutter, point + 1))
      continue;
    Point stop = i + 1 < end ? chart_rounded(chart, point[1].position) : edge.to;
    TRY(spans_add(cutter->envelope.host, &cutter->spans, edge, start, stop, owner_after(cutter, point)));
    start = stop;
  }
  return STATUS_OK;
}

Status cells_share_triangle(CellCutter *cutter, const SpanEdge edges[3], Index first_chosen) {
  cutter->outlines.count = 0;
  for (int i = 0; i < 3; i++) {
    cutter->triangle[i] = chart_position(cutter->envelope.chart, edges[i].from);
    TRY(push_triangle_edge(cutter, edges[i], first_chosen));
  }
  return share_cell(cutter, 0, first_chosen);
}

void cells_free(CellCutter *cutter) {
  const Host *host = cutter->envelope.host;
  ARRAY_FREE(host, &cutter->envelope.pieces);
  ARRAY_FREE(host, &cutter->chosen);
  ARRAY_FREE(host, &cutter->spans);
  ARRAY_FREE(host, &cutter->curves);
  ARRAY_FREE(host, &cutter->borders);
  ARRAY_FREE(host, &cutter->outlines);
  ARRAY_FREE(host, &cutter->crossings);
}
