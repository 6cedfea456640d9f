// What every parser feeds: it rounds to the grid, applies the rules that all formats share, and keeps the
// error.
//
// A function that returns bool gives false after a failure, which `code` and the reading then describe.
#ifndef GEODESIC_BUILDER_H
#define GEODESIC_BUILDER_H

#include "ext/format/kind.h"
#include "ext/format/read.h"
#include "ext/format/text.h"

typedef struct {
  const Host *host;
  const Grid *grid;
  Reading *reading;
  Shape *shape;         // NULL when one point is wanted
  bool is_for_drawing;  // see read_figures
  bool could_be_number; // see read_point_argument
  int code;
  int depth;
  uint64_t work; // for polling the host

  bool has_point; // the one point
  Point point;

  RunKind run_kind; // the line or ring being read, or else the next ring
  Index run_length;
  double first_x, first_y;
  bool run_is_closed;
} Builder;

// Sets the reading's error, with SQLite's printf. Returns SQLITE_ERROR.
int reading_fail(Reading *reading, const char *format, ...) PRINTF_LIKE(2, 3);
// The same for a coordinate that grid_round refused.
int reading_fail_on_range(Reading *reading, const Grid *grid, double value);

// Each of these fails.
bool builder_fail(Builder *builder, const char *format, ...) PRINTF_LIKE(2, 3);
bool builder_fail_on_curve(Builder *builder, Kind kind);
// "WKT at character 7: expected X, got ...", where `rest` is the end of `whole`. The advice may be empty.
bool builder_fail_in_text(Builder *builder, const char *format_name, Text whole, Text rest,
                          const char *expected, const char *advice);

// Takes the result of an allocation or a poll.
bool builder_check(Builder *builder, Status status);

// Counts a piece of work, and now and then asks whether to go on.
static inline bool builder_tick(Builder *builder) {
  Status status = host_poll_at(builder->host, builder->work++);
  return status == STATUS_OK || builder_check(builder, status);
}

// Brackets a level of recursion, to hold it within LIMIT_NESTING. After a failure there is no need to leave.
bool builder_enter(Builder *builder);

static inline bool builder_leave(Builder *builder) {
  builder->depth--;
  return true;
}

bool builder_declare_crs(Builder *builder, Crs crs);
bool builder_add_lone_point(Builder *builder, double x, double y);

// Vertices follow a begin, and builder_end_run closes each line or ring. An empty one leaves no trace.
static inline void builder_begin_line(Builder *builder) { builder->run_kind = RUN_LINE; }

static inline void builder_begin_polygon(Builder *builder) { builder->run_kind = RUN_SHELL; }

bool builder_add_vertex(Builder *builder, double x, double y);
bool builder_end_run(Builder *builder);

#endif
