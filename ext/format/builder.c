// From parsed coordinates to a shape on the grid.
#include "ext/format/builder.h"

#include "ext/format/number.h"

#include <math.h>
#include <stdarg.h>

// In steps. It takes in the frame, so that every deltoid can be drawn.
#define DRAWING_RANGE 0x1p58
// So that the deepest error still fits READ_ERROR_SIZE.
#define MOST_BLAMED_MEMBERS 5

bool builder_fail(GeometryBuilder *builder, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  sqlite3_vsnprintf(READ_ERROR_SIZE, builder->reading->error, format, arguments);
  va_end(arguments);
  builder->code = SQLITE_ERROR;
  builder->blames_left = MOST_BLAMED_MEMBERS + 1;
  return false;
}

// Follows a failure that is the whole geometry's, and no member's.
static bool builder_blame_none(GeometryBuilder *builder) {
  builder->blames_left = 0;
  return false;
}

bool builder_blame(GeometryBuilder *builder, const char *noun, size_t number) {
  if (builder->blames_left == 0)
    return false;
  Reading inner = *builder->reading;
  if (--builder->blames_left == 0)
    (void)reading_fail(builder->reading, "...: %s", inner.error);
  else
    (void)reading_fail(builder->reading, "%s %llu: %s", noun, (unsigned long long)number, inner.error);
  return false;
}

bool builder_fail_on_member(GeometryBuilder *builder, const char *format_name, Kind parent, Kind member) {
  return builder_fail(builder, "%s: expected a %s in a %s, got a %s", format_name,
                      kind_name(kind_of_members(parent)), kind_name(parent), kind_name(member));
}

bool builder_fail_on_curve(GeometryBuilder *builder, Kind kind) {
  return builder_fail(builder,
                      "expected straight edges, got the curve type %s; convert it first, as ogr2ogr -nlt "
                      "CONVERT_TO_LINEAR does",
                      kind_name(kind));
}

bool builder_fail_in_text(GeometryBuilder *builder, const char *format_name, Text whole, Text rest,
                          const char *expected, const char *advice) {
  unsigned line = 1, character = 1;
  for (const char *at = whole.at; at < rest.at; at++) {
    line += *at == '\n';
    character = *at == '\n' ? 1 : character + ((*at & 0xC0) != 0x80);
  }
  char line_text[NUMBER_TEXT_SIZE] = "";
  if (line > 1)
    sqlite3_snprintf(sizeof line_text, line_text, "line %u, ", line);
  return builder_fail(builder, "%s at %scharacter %u: expected %s, got %s%s%s", format_name, line_text,
                      character, expected, text_excerpt(rest).text, *advice ? "; " : "", advice);
}

bool builder_check(GeometryBuilder *builder, Status status) {
  if (status != STATUS_OK)
    builder->code = status == STATUS_INTERRUPTED ? SQLITE_INTERRUPT : SQLITE_NOMEM;
  return status == STATUS_OK;
}

bool builder_enter(GeometryBuilder *builder) {
  if (++builder->depth > LIMIT_NESTING)
    return builder_fail(builder, "nested too deeply: expected at most %d levels, got more", LIMIT_NESTING) ||
           builder_blame_none(builder);
  return builder_tick(builder);
}

bool builder_declare_crs(GeometryBuilder *builder, Crs crs) {
  Crs *declared = &builder->reading->crs;
  return crs_narrow(declared, crs) ||
         builder_fail(builder, "mixed SRIDs: expected %d throughout the geometry, got %d", declared->srid,
                      crs.srid);
}

static bool round_beyond_range(GeometryBuilder *builder, double value, int64_t *steps) {
  const Output *map = builder->map;
  if (builder->is_for_drawing && !map->on_sphere && fabs(grid_steps(&map->grid, value)) <= DRAWING_RANGE) {
    *steps = (int64_t)grid_steps(&map->grid, value);
    return true;
  }
  Reading refusal;
  (void)coordinate_fail(&refusal, map, value);
  return builder_fail(builder, "%s", refusal.error);
}

static inline bool round_coordinate(GeometryBuilder *builder, Axis axis, double value, int64_t *steps) {
  return coordinate_round(builder->map, axis, value, steps) || round_beyond_range(builder, value, steps);
}

static bool round_point(GeometryBuilder *builder, double x, double y, Point *point) {
  return round_coordinate(builder, AXIS_X, x, &point->x) && round_coordinate(builder, AXIS_Y, y, &point->y) &&
         builder_tick(builder);
}

// For the segment that ends at the last point, from so many points before it.
static bool admit_arc(GeometryBuilder *builder, Index back) {
  const Point *last = &builder->shape->points.at[builder->shape->points.count - 1];
  Reading refusal;
  return segment_admit(builder->map, *(last - back), *last, &refusal) == SQLITE_OK ||
         builder_fail(builder, "%s", refusal.error);
}

bool builder_add_lone_point(GeometryBuilder *builder, double x, double y) {
  if (!builder->shape && builder->has_point)
    return builder_fail(builder, "expected one point, got several") || builder_blame_none(builder);
  builder->has_point = true;
  if (!round_point(builder, x, y, &builder->point))
    return false;
  return !(builder->is_for_drawing || builder->is_for_route) ||
         (builder_check(builder, shape_begin_run(builder->host, builder->shape, RUN_LINE)) &&
          builder_check(builder, shape_add_point(builder->host, builder->shape, builder->point)));
}

bool builder_add_vertex(GeometryBuilder *builder, double x, double y) {
  if (!builder->shape)
    return builder_fail(builder, "expected a point, got a %s",
                        builder->run_kind == RUN_LINE ? "line" : "polygon") ||
           builder_blame_none(builder);
  if (builder->is_for_route && builder->run_kind != RUN_LINE)
    return builder_fail(builder, "expected a line or points, got a polygon") || builder_blame_none(builder);
  if (builder->run_length++ == 0 &&
      !builder_check(builder, shape_begin_run(builder->host, builder->shape, builder->run_kind)))
    return false;
  Point point;
  return round_point(builder, x, y, &point) &&
         builder_check(builder, shape_add_point(builder->host, builder->shape, point)) &&
         (!builder->map->has_arcs || builder->is_for_route || builder->run_length == 1 ||
          admit_arc(builder, 1));
}

// One point is refused because "0 0 1 1", with its comma lost, reads as a point with Z and M.
bool builder_end_line(GeometryBuilder *builder) {
  if (builder->run_kind == RUN_LINE) {
    if (builder->run_length == 1)
      return builder_fail(builder, "line needs at least 2 points, got 1");
    builder->run_length = 0;
  }
  return builder_tick(builder);
}

// A ring that has collapsed to a line stays a ring. It runs over each of its segments twice, so they are
// walls and it covers nothing. One with no segment leaves no trace.
static bool builder_end_ring(GeometryBuilder *builder) {
  ASSERT(builder->run_kind != RUN_LINE);
  if (builder->run_length == 1) {
    builder->shape->points.count--;
    builder->shape->runs.count--;
  } else if (builder->run_length > 1) {
    if (!admit_arc(builder, builder->run_length - 1))
      return false;
    builder->run_kind = RUN_HOLE;
  }
  builder->run_length = 0;
  return builder_tick(builder);
}

// Only a collection can hold its own kind, so only it counts towards LIMIT_NESTING.
bool builder_begin_members(GeometryBuilder *builder, Kind kind) {
  if (kind_has_rings(kind)) {
    ASSERT(builder->run_kind == RUN_LINE && builder->run_length == 0);
    builder->run_kind = RUN_SHELL;
  }
  return kind != KIND_COLLECTION || builder_enter(builder);
}

bool builder_end_member(GeometryBuilder *builder, Kind kind, size_t number, bool parsed) {
  return (parsed && (!kind_has_rings(kind) || builder_end_ring(builder))) ||
         builder_blame(builder, kind_has_rings(kind) ? "ring" : "part", number);
}

bool builder_end_members(GeometryBuilder *builder, Kind kind) {
  if (kind_has_rings(kind))
    builder->run_kind = RUN_LINE;
  return kind != KIND_COLLECTION || builder_leave(builder);
}
