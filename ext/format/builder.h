// What every parser feeds: it rounds to the grid, applies the rules that all formats share, and keeps the
// error.
//
// A function that returns bool gives false after a failure, which `code` and the reading then describe.
#ifndef GEODESIC_BUILDER_H
#define GEODESIC_BUILDER_H

#include "ext/format/coordinate.h"
#include "ext/format/kind.h"
#include "ext/format/text.h"

// Collections within collections, and JSON arrays and objects within each other.
#define LIMIT_NESTING 100

typedef struct {
  const Host *host;
  const Output *map;
  Reading *reading;
  Shape *shape;         // NULL when one point is wanted
  bool is_for_drawing;  // see read_figures
  bool is_for_route;    // see read_stops
  bool could_be_number; // see read_point_argument
  int code;
  int depth;
  uint64_t work; // for polling the host

  bool has_point; // the one point
  Point point;

  RunKind run_kind; // RUN_LINE except within a polygon
  Index run_length;
  int blames_left; // how many more enclosing members the error may name
} GeometryBuilder;

// Each of these fails.
bool builder_fail(GeometryBuilder *builder, const char *format, ...) PRINTF_LIKE(2, 3);
bool builder_fail_on_curve(GeometryBuilder *builder, Kind kind);
bool builder_fail_on_member(GeometryBuilder *builder, const char *format_name, Kind parent, Kind member);
// "WKT at character 7: expected X, got ...", where `rest` is the end of `whole`. The advice may be empty.
bool builder_fail_in_text(GeometryBuilder *builder, const char *format_name, Text whole, Text rest,
                          const char *expected, const char *advice);

// After a failure within a member, puts "ring 3: " or the like before the error. Members count from 1.
bool builder_blame(GeometryBuilder *builder, const char *noun, size_t number);

// Takes the result of an allocation or a poll.
bool builder_check(GeometryBuilder *builder, Status status);

// Counts a piece of work, and now and then asks whether to go on.
static inline bool builder_tick(GeometryBuilder *builder) {
  Status status = host_poll_at(builder->host, builder->work++);
  return status == STATUS_OK || builder_check(builder, status);
}

// Brackets a level of recursion, to hold it within LIMIT_NESTING. After a failure there is no need to leave.
bool builder_enter(GeometryBuilder *builder);

static inline bool builder_leave(GeometryBuilder *builder) {
  ASSERT(builder->depth > 0);
  builder->depth--;
  return true;
}

bool builder_declare_crs(GeometryBuilder *builder, Crs crs);
bool builder_add_lone_point(GeometryBuilder *builder, double x, double y);

// Within a polygon, the lines of one ring join up, as the pieces of a COMPOUNDCURVE must.
bool builder_add_vertex(GeometryBuilder *builder, double x, double y);
bool builder_end_line(GeometryBuilder *builder);

// These bracket the rings or parts of a geometry of the given kind. builder_end_member follows each, and
// passes on whether it was parsed.
bool builder_begin_members(GeometryBuilder *builder, Kind kind);
bool builder_end_member(GeometryBuilder *builder, Kind kind, size_t number, bool parsed);
bool builder_end_members(GeometryBuilder *builder, Kind kind);

#endif
