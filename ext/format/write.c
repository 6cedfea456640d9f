// Writes geometry in each output format. Blobs are little-endian on every machine.
#include "ext/format/write.h"

#include "core/geometry/box.h"
#include "ext/format/kind.h"
#include "ext/format/number.h"

#include <string.h>

// Bounds on the bytes written, so that no single write needs a check.
#define ROOM_FOR_HEADER 64
#define ROOM_FOR_RUN 16
#define ROOM_FOR_TEXT_POINT (2 * NUMBER_TEXT_SIZE + 4)
#define ROOM_FOR_BINARY_POINT (2 * sizeof(double))
// A result that fits here is copied into a buffer that SQLite reuses from row to row.
#define SMALL_RESULT 1024

// A point or a line is one run. Every run has a point.
typedef struct {
  const Output *output;
  Kind kind;
  const Point *points;
  const Run *runs;
  Index run_count;
  char *at;
} GeometryWriter;

// The run after the last ring of the polygon that starts at `shell`.
static Index polygon_end(const GeometryWriter *writer, Index shell) {
  Index end = shell + 1;
  while (end < writer->run_count && writer->runs[end].kind == RUN_HOLE)
    end++;
  return end;
}

static uint32_t count_members(const GeometryWriter *writer) {
  uint32_t count = 0;
  for (Index shell = 0; shell < writer->run_count; shell = polygon_end(writer, shell))
    count++;
  return count;
}

static void put_byte(GeometryWriter *writer, int byte) { *writer->at++ = (char)byte; }

static void put_text(GeometryWriter *writer, const char *text) {
  while (*text)
    put_byte(writer, *text++);
}

// ---- WKT and GeoJSON, which differ in their brackets

static bool is_json(const GeometryWriter *writer) { return writer->output->format == FORMAT_GEOJSON; }

static void put_list_start(GeometryWriter *writer) { put_byte(writer, is_json(writer) ? '[' : '('); }

// Each item is followed by a comma, and the bracket overwrites the last.
static void put_list_end(GeometryWriter *writer) {
  writer->at[-1] = is_json(writer) ? ']' : ')';
  put_byte(writer, ',');
}

static void put_text_coordinate(GeometryWriter *writer, int64_t steps, char separator) {
  writer->at += number_format(grid_value(&writer->output->grid, steps), writer->at);
  put_byte(writer, separator);
}

static void put_text_run(GeometryWriter *writer, Run run) {
  bool brackets_each = is_json(writer) && writer->kind != KIND_POINT;
  put_list_start(writer);
  for (Index i = run.first; i < run.first + run.count; i++) {
    if (brackets_each)
      put_list_start(writer);
    put_text_coordinate(writer, writer->points[i].x, is_json(writer) ? ',' : ' ');
    put_text_coordinate(writer, writer->points[i].y, ',');
    if (brackets_each)
      put_list_end(writer);
  }
  put_list_end(writer);
}

static void put_text_polygons(GeometryWriter *writer) {
  for (Index run = 0; run < writer->run_count;) {
    put_list_start(writer);
    for (Index end = polygon_end(writer, run); run < end; run++)
      put_text_run(writer, writer->runs[run]);
    put_list_end(writer);
  }
}

static void put_text_geometry(GeometryWriter *writer) {
  static const char *const json_types[] = {[KIND_POINT] = "Point",
                                           [KIND_LINESTRING] = "LineString",
                                           [KIND_POLYGON] = "Polygon",
                                           [KIND_MULTILINESTRING] = "MultiLineString",
                                           [KIND_MULTIPOLYGON] = "MultiPolygon"};
  if (is_json(writer)) {
    put_text(writer, "{\"type\":\"");
    put_text(writer, json_types[writer->kind]);
    put_text(writer, "\",\"coordinates\":");
  } else {
    put_text(writer, kind_name(writer->kind));
  }
  if (writer->kind == KIND_MULTIPOLYGON) {
    put_list_start(writer);
    put_text_polygons(writer);
    put_list_end(writer);
  } else if (writer->kind == KIND_POLYGON) {
    put_text_polygons(writer);
  } else if (writer->kind == KIND_MULTILINESTRING) {
    put_list_start(writer);
    for (Index run = 0; run < writer->run_count; run++)
      put_text_run(writer, writer->runs[run]);
    put_list_end(writer);
  } else {
    put_text_run(writer, writer->runs[0]);
  }
  writer->at--;
  if (is_json(writer))
    put_byte(writer, '}');
}

// ---- WKB, GeoPackage and SpatiaLite

static void put_word(GeometryWriter *writer, uint32_t word) {
  uint8_t bytes[] = {(uint8_t)word, (uint8_t)(word >> 8), (uint8_t)(word >> 16), (uint8_t)(word >> 24)};
  memcpy(writer->at, bytes, sizeof bytes);
  writer->at += sizeof bytes;
}

static void put_binary_coordinate(GeometryWriter *writer, int64_t steps) {
  double value = grid_value(&writer->output->grid, steps);
  uint64_t bits;
  memcpy(&bits, &value, sizeof bits);
  put_word(writer, (uint32_t)bits);
  put_word(writer, (uint32_t)(bits >> 32));
}

static void put_binary_point(GeometryWriter *writer, Point point) {
  put_binary_coordinate(writer, point.x);
  put_binary_coordinate(writer, point.y);
}

static void put_binary_run(GeometryWriter *writer, Run run) {
  if (writer->kind != KIND_POINT)
    put_word(writer, run.count);
  for (Index i = run.first; i < run.first + run.count; i++)
    put_binary_point(writer, writer->points[i]);
}

// From the type on. `member_lead` is the byte before each member's type.
static void put_binary_body(GeometryWriter *writer, int member_lead) {
  bool has_members = writer->kind >= KIND_MULTIPOINT;
  Kind member = has_members ? kind_of_members(writer->kind) : writer->kind;
  put_word(writer, writer->kind);
  if (has_members)
    put_word(writer, count_members(writer));
  for (Index run = 0; run < writer->run_count;) {
    Index end = polygon_end(writer, run);
    if (has_members) {
      put_byte(writer, member_lead);
      put_word(writer, member);
    }
    if (member == KIND_POLYGON)
      put_word(writer, end - run);
    for (; run < end; run++)
      put_binary_run(writer, writer->runs[run]);
  }
}

static void put_wkb(GeometryWriter *writer) {
  put_byte(writer, ORDER_LITTLE_ENDIAN);
  put_binary_body(writer, ORDER_LITTLE_ENDIAN);
}

static Box writer_box(const GeometryWriter *writer) {
  Box box = BOX_EMPTY;
  for (Index run = 0; run < writer->run_count; run++)
    for (Index i = 0; i < writer->runs[run].count; i++)
      box = box_union(box, box_at(writer->points[writer->runs[run].first + i]));
  return box;
}

static void put_geopackage(GeometryWriter *writer) {
  bool has_envelope = writer->kind != KIND_POINT;
  put_text(writer, "GP");
  put_byte(writer, 0);
  put_byte(writer, has_envelope << GPKG_ENVELOPE_SHIFT | ORDER_LITTLE_ENDIAN);
  put_word(writer, (uint32_t)writer->output->srid);
  if (has_envelope) { // both x before both y
    Box box = writer_box(writer);
    put_binary_point(writer, (Point){box.min.x, box.max.x});
    put_binary_point(writer, (Point){box.min.y, box.max.y});
  }
  put_wkb(writer);
}

static void put_spatialite(GeometryWriter *writer) {
  Box box = writer_box(writer);
  put_byte(writer, SPATIALITE_START);
  put_byte(writer, ORDER_LITTLE_ENDIAN);
  put_word(writer, (uint32_t)writer->output->srid);
  put_binary_point(writer, box.min);
  put_binary_point(writer, box.max);
  put_byte(writer, SPATIALITE_BOX_END);
  put_binary_body(writer, SPATIALITE_MEMBER);
  put_byte(writer, SPATIALITE_END);
}

// ---- Results

static bool is_text(const Output *output) { return output->format <= FORMAT_GEOJSON; }

static uint64_t room_needed(const GeometryWriter *writer) {
  uint64_t room = ROOM_FOR_HEADER;
  for (Index run = 0; run < writer->run_count; run++) {
    ASSERT(writer->runs[run].count > 0);
    room += ROOM_FOR_RUN + (uint64_t)writer->runs[run].count *
                               (is_text(writer->output) ? ROOM_FOR_TEXT_POINT : ROOM_FOR_BINARY_POINT);
  }
  return room;
}

// Returns the length.
static uint64_t put_geometry(GeometryWriter *writer, char *bytes) {
  static void (*const put_format[])(GeometryWriter *) = {put_text_geometry, put_text_geometry, put_wkb,
                                                         put_geopackage, put_spatialite};
  writer->at = bytes;
  put_format[writer->output->format](writer);
  ASSERT((uint64_t)(writer->at - bytes) <= room_needed(writer));
  return (uint64_t)(writer->at - bytes);
}

static void write_result(sqlite3_context *context, GeometryWriter writer) {
  uint64_t room = room_needed(&writer);
  char small[SMALL_RESULT], *bytes = room <= sizeof small ? small : sqlite3_malloc64(room);
  if (!bytes) {
    sqlite3_result_error_nomem(context);
    return;
  }
  uint64_t length = put_geometry(&writer, bytes);
  sqlite3_destructor_type release = bytes == small ? SQLITE_TRANSIENT : sqlite3_free;
  if (is_text(writer.output))
    sqlite3_result_text64(context, bytes, length, release, SQLITE_UTF8);
  else
    sqlite3_result_blob64(context, bytes, length, release);
}

void write_point(sqlite3_context *context, const Output *output, Point point) {
  write_result(context, (GeometryWriter){output, KIND_POINT, &point, &(Run){0, 1, RUN_LINE}, 1, NULL});
}

void write_line(sqlite3_context *context, const Output *output, const Point *points, Index count) {
  write_result(context,
               (GeometryWriter){output, KIND_LINESTRING, points, &(Run){0, count, RUN_LINE}, 1, NULL});
}

static GeometryWriter lines_writer(const Output *output, const Shape *lines) {
  Kind kind = lines->runs.count > 1 ? KIND_MULTILINESTRING : KIND_LINESTRING;
  return (GeometryWriter){output, kind, lines->points.at, lines->runs.at, lines->runs.count, NULL};
}

void write_lines(sqlite3_context *context, const Output *output, const Shape *lines) {
  write_result(context, lines_writer(output, lines));
}

int bind_lines(sqlite3_stmt *statement, int parameter, const Output *output, const Shape *lines) {
  GeometryWriter writer = lines_writer(output, lines);
  char *bytes = sqlite3_malloc64(room_needed(&writer));
  if (!bytes)
    return SQLITE_NOMEM;
  uint64_t length = put_geometry(&writer, bytes);
  return is_text(output) ? sqlite3_bind_text64(statement, parameter, bytes, length, sqlite3_free, SQLITE_UTF8)
                         : sqlite3_bind_blob64(statement, parameter, bytes, length, sqlite3_free);
}

void write_polygons(sqlite3_context *context, const Output *output, const Shape *shape, Index first_run,
                    Index run_count) {
  if (run_count == 0) {
    sqlite3_result_null(context);
    return;
  }
  ASSERT(first_run + run_count <= shape->runs.count && shape->runs.at[first_run].kind == RUN_SHELL);
  GeometryWriter writer = {output,    KIND_POLYGON, shape->points.at, shape->runs.at + first_run,
                           run_count, NULL};
  if (polygon_end(&writer, 0) < run_count)
    writer.kind = KIND_MULTIPOLYGON;
  write_result(context, writer);
}
