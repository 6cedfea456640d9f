// The parts of a shape.
#include "core/geometry/shape.h"

#include "core/geometry/metric.h"

Status shape_add_points(const Host *host, Shape *shape, const Point *points, Index count) {
  for (Index i = 0; i < count; i++)
    TRY(shape_add_point(host, shape, points[i]));
  return STATUS_OK;
}

Status shape_copy_run(const Host *host, Shape *shape, const Shape *source, Index run) {
  TRY(shape_begin_run(host, shape, source->runs.at[run].kind));
  return shape_add_points(host, shape, source->points.at + source->runs.at[run].first,
                          source->runs.at[run].count);
}

static Point offset_to_left(Point along) {
  double scale = STRIP_HALF_WIDTH / vector_length(along);
  return (Point){(int64_t)round((double)-along.y * scale), (int64_t)round((double)along.x * scale)};
}

// A point at the very edge of the range moves in, so that its strip stays within.
static Point line_point(const PartReader *reader, Index step) {
  const int64_t most = GRID_RANGE - STRIP_HALF_WIDTH;
  Point point = reader->shape->points.at[step];
  return (Point){greater(-most, lesser(most, point.x)), greater(-most, lesser(most, point.y))};
}

// The last of the points from `step` on that repeat that one.
static Index skip_repeats(const PartReader *reader, Index step) {
  while (step + 1 < reader->line_end && point_equal(line_point(reader, step), line_point(reader, step + 1)))
    step++;
  return step;
}

static void set_ring(PartReader *reader, const Point *ring, Index count, unsigned flags) {
  for (Index i = 0; i < count; i++)
    reader->ring[i] = ring[i];
  reader->ring_step = 0;
  reader->ring_count = count;
  reader->kind = (PartKind){true, ROLE_OPEN, (uint8_t)(STRIP_PART | flags), false};
}

static bool advance_in_strip(PartReader *reader) {
  Index step = skip_repeats(reader, reader->line_step);
  if (step + 1 >= reader->line_end)
    return false;
  Point a = line_point(reader, step), b = line_point(reader, step + 1);
  Point before = reader->offset, left = offset_to_left(point_minus(b, a)), right = point_negated(left);
  Wide turn = cross(before, left);
  reader->offset = left;
  if (turn != 0) {
    Point ring[] = {a, point_minus(a, turn > 0 ? before : point_negated(before)),
                    point_minus(a, turn > 0 ? left : right)};
    set_ring(reader, ring, 3, 0);
    return true;
  }
  reader->line_step = skip_repeats(reader, step + 1);
  Point ring[] = {a, point_minus(a, left),  point_minus(b, left),
                  b, point_minus(b, right), point_minus(a, right)};
  set_ring(reader, ring, STRIP_VERTICES,
           (before.x == 0 && before.y == 0 ? STRIP_STARTS_LINE : 0U) |
               (reader->line_step + 1 == reader->line_end ? STRIP_ENDS_LINE : 0U));
  return true;
}

static bool begin_strip(PartReader *reader) {
  const Run *line = &reader->shape->runs.at[reader->run++];
  reader->line_step = line->first;
  reader->line_end = line->first + line->count;
  reader->offset = (Point){0, 0};
  return advance_in_strip(reader);
}

static bool begin_part(PartReader *reader) {
  const Shape *shape = reader->shape;
  while (reader->end_run < shape->runs.count &&
         (shape->runs.at[reader->end_run].kind == RUN_PIECE ||
          (reader->kind.is_polygon && shape->runs.at[reader->end_run].kind == RUN_HOLE)))
    reader->end_run++;
  PartReader ahead = *reader;
  Point a, b;
  return part_reader_segment(&ahead, &a, &b);
}

bool part_reader_advance(PartReader *reader) {
  const Shape *shape = reader->shape;
  if (reader->kind.strip && advance_in_strip(reader))
    return true;
  while (shape && reader->end_run < shape->runs.count) {
    reader->run = reader->end_run++;
    reader->step = reader->ring_step = reader->ring_count = 0;
    RunKind kind = shape->runs.at[reader->run].kind;
    reader->kind = kind == RUN_CUT ? (PartKind){.role = ROLE_OPEN, .is_cut = true}
                                   : (PartKind){.is_polygon = kind != RUN_LINE, .role = (uint8_t)shape->role};
    if (shape->role == ROLE_OPEN && kind == RUN_LINE ? begin_strip(reader) : begin_part(reader))
      return true;
  }
  return false;
}

bool shape_is_too_large(const Shape *shape) {
  if (!shape || shape->points.count <= LIMIT_EDGES / (shape->role == ROLE_OPEN ? STRIP_VERTICES + 3U : 1U))
    return false;
  Index count = 0;
  for (PartReader reader = {.shape = shape}; part_reader_advance(&reader);)
    for (Point a, b; part_reader_segment(&reader, &a, &b);)
      if (++count > LIMIT_EDGES)
        return true;
  return false;
}
