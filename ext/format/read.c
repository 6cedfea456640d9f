// Finds out what a value holds, undoes its encoding, and hands it to the parser of its format.
#include "ext/format/read.h"

#include "ext/format/binary.h"
#include "ext/format/geojson.h"
#include "ext/format/jsonb.h"
#include "ext/format/number.h"
#include "ext/format/wkt.h"

#include <string.h>

// Hex WKB of a point has 42 digits, and they may all be decimal.
#define SHORTEST_HEX_GEOMETRY 42
#define LONGEST_COLUMN_NAME 32
#define EXPECTED_GEOMETRY "geometry as WKT, GeoJSON, WKB, GeoPackage or SpatiaLite"

// The bytes of a text or blob. False if memory ran out.
static bool value_content(sqlite3_value *value, Text *content) {
  static const char nothing[1];
  bool is_blob = sqlite3_value_type(value) == SQLITE_BLOB,
       is_empty = is_blob && sqlite3_value_bytes(value) == 0;
  const void *bytes = is_blob ? sqlite3_value_blob(value) : sqlite3_value_text(value);
  content->at = bytes ? bytes : nothing;
  content->end = content->at + (bytes ? sqlite3_value_bytes(value) : 0);
  return bytes || is_empty;
}

static bool text_is_number(Text text, double *number) {
  return text.at < text.end && number_scan(text.at, text.end, number) == text.end;
}

static bool text_is_hex(Text text) {
  while (text.at < text.end && char_hex_value(*text.at) >= 0)
    text.at++;
  return text.at == text.end;
}

// ---- Naming the cause when text is not what was wanted

// Digits with commas among them: 1,5 and 1.234,5 and 1 234,5, and also 1,234.5.
static bool is_number_with_comma(Text text) {
  bool comma = false;
  (void)(text_take(&text, "-") || text_take(&text, "+"));
  if (text.at == text.end || !char_is_digit(text.end[-1]))
    return false;
  for (; text.at < text.end; text.at++, text_skip_spaces(&text)) {
    if (!char_is_digit(*text.at) && (*text.at == '\0' || !strchr(",.eE+-", *text.at)))
      return false;
    comma = comma || *text.at == ',';
  }
  return comma;
}

// The words that programs write for a missing value.
static bool is_null_word(Text text) {
  static const char *const words[] = {"null", "none", "na", "n/a", "#n/a", "nan", "\\N"};
  for (size_t i = 0; i < sizeof words / sizeof *words; i++)
    if (text_is(text, words[i]))
      return true;
  return false;
}

static bool is_column_name(Text text) {
  ASSERT(text.at < text.end);
  if (text_length(text) > LONGEST_COLUMN_NAME || !(char_is_letter(*text.at) || *text.at == '_') ||
      text_is(text, "inf") || text_is(text, "infinity"))
    return false;
  for (; text.at < text.end; text.at++)
    if (!char_is_letter(*text.at) && !char_is_digit(*text.at) && *text.at != '_' && *text.at != '.')
      return false;
  return true;
}

static bool is_file_name(Text text) {
  static const char *const endings[] = {".geojson", ".json", ".wkt", ".wkb", ".txt", ".csv", ".shp", ".gpkg"};
  for (size_t i = 0; i < sizeof endings / sizeof *endings; i++)
    if (text_length(text) > strlen(endings[i]) &&
        text_is((Text){text.end - strlen(endings[i]), text.end}, endings[i]))
      return true;
  return false;
}

static const char *advice_on(Text text) {
  if (is_null_word(text))
    return "; a missing value must be NULL";
  if (is_number_with_comma(text))
    return "; " DECIMAL_COMMA_ADVICE ", and leave out thousands separators";
  if (is_file_name(text))
    return "; to read a file, use readfile()";
  return is_column_name(text) ? "; was a header row loaded as data?" : "";
}

// The text is trimmed.
static int refuse_text(Reading *reading, const char *expected, Text text) {
  ASSERT(text_length(text_trimmed(text)) == text_length(text));
  if (text.at == text.end)
    return reading_fail(reading,
                        "expected %s, got empty text; a missing value must be NULL, as from nullif(x, '')",
                        expected);
  return reading_fail(reading, "expected %s, got %s%s", expected, text_excerpt(text).text, advice_on(text));
}

// What the bytes are if they are no text, or else NULL.
static const char *describe_binary(Text content) {
  static const struct {
    const char *start;
    size_t length;
    const char *description;
  } files[] = {{"\x1F\x8B", 2, "a gzip file; unpack it first"},
               {"PK\x03\x04", 4, "a zip file; unpack it first"},
               {"\0\0\x27\x0A", 4, "a shapefile; convert it with ogr2ogr"},
               {"SQLite format 3\0", 16, "a whole database; ATTACH it and use content="}};

  size_t size = text_length(content);
  for (size_t i = 0; i < sizeof files / sizeof *files; i++)
    if (size >= files[i].length && memcmp(content.at, files[i].start, files[i].length) == 0)
      return files[i].description;
  // A byte order, a count in three bytes, and pairs of floats. No WKB has a zero after its leading 1.
  const unsigned char *bytes = (const unsigned char *)content.at;
  if (size > 4 && bytes[0] == 1 && bytes[1] == 0 && size == 4 + 8 * (size_t)(bytes[2] << 8 | bytes[3]))
    return "a Geopoly blob; pass it through geopoly_json()";
  return NULL;
}

// ---- Encodings

static bool parse_hex(GeometryBuilder *builder, Text digits) {
  size_t size = text_length(digits) / 2;
  if (text_length(digits) % 2 != 0)
    return builder_fail(builder, "hex geometry is cut short: expected an even number of digits, got %llu",
                        (unsigned long long)text_length(digits));
  unsigned char *bytes = host_allocate(builder->host, size, 1);
  if (!bytes)
    return builder_check(builder, STATUS_NO_MEMORY);
  for (size_t i = 0; i < size; i++)
    bytes[i] = (unsigned char)(char_hex_value(digits.at[2 * i]) * 16 + char_hex_value(digits.at[2 * i + 1]));
  bool parsed = binary_parse(builder, bytes, size);
  host_release(builder->host, bytes);
  return parsed;
}

// The digits of a binary format in hex, with the prefix that PostgreSQL or SQL Server adds taken off.
static bool find_hex_geometry(Text text, Text *digits) {
  (void)(text_take(&text, "\\x") || text_take(&text, "0x"));
  *digits = text;
  bool starts_well =
      text_starts_with(text, "00") || text_starts_with(text, "01") || text_starts_with(text, "475000");
  return starts_well && text_length(text) >= strlen("0102000000") && text_is_hex(text);
}

static bool parse_text(GeometryBuilder *builder, Text content) {
  Text text = text_trimmed(content), digits;
  if (text_starts_with(text, "{") || text_starts_with(text, "["))
    return geojson_parse(builder, text);
  if (wkt_recognise(text))
    return wkt_parse(builder, text);
  if (find_hex_geometry(text, &digits))
    return parse_hex(builder, digits);
  const char *expected = builder->could_be_number ? "a number or a point geometry" : EXPECTED_GEOMETRY;
  builder->code = refuse_text(builder->reading, expected, text);
  return false;
}

static bool is_plain_ascii(char c) { return (c >= ' ' && c <= '~') || c == '\t' || c == '\n' || c == '\r'; }

// With a byte-order mark or without one. Every format's text opens with two ASCII characters.
static bool is_utf16(Text content, size_t low_byte) {
  size_t high_byte = 1 - low_byte, size = text_length(content);
  const char *at = content.at;
  if (size >= 2 && at[low_byte] == '\xFF' && at[high_byte] == '\xFE')
    return true;
  return size >= 4 && at[high_byte] == 0 && at[2 + high_byte] == 0 && is_plain_ascii(at[low_byte]) &&
         is_plain_ascii(at[2 + low_byte]);
}

// Surrogates come out as bytes that are not UTF-8, which is harmless: no name or number has any.
static bool parse_utf16(GeometryBuilder *builder, Text content, size_t low_byte) {
  size_t units = text_length(content) / 2;
  const unsigned char *unit = (const unsigned char *)content.at;
  char *text = host_allocate(builder->host, units, 3), *end = text;
  if (!text)
    return builder_check(builder, STATUS_NO_MEMORY);
  for (size_t i = 0; i < units; i++, unit += 2) {
    int code = unit[1 - low_byte] << 8 | unit[low_byte];
    if (code >= 0x800)
      *end++ = (char)(0xE0 | code >> 12);
    if (code >= 0x80)
      *end++ = (char)((code >= 0x800 ? 0x80 : 0xC0) | (code >> 6 & 0x3F));
    *end++ = (char)(code >= 0x80 ? 0x80 | (code & 0x3F) : code);
  }
  bool parsed = parse_text(builder, (Text){text, end});
  host_release(builder->host, text);
  return parsed;
}

static bool parse_jsonb(GeometryBuilder *builder, Text blob) {
  JsonText text = {0};
  bool parsed =
      jsonb_to_text(builder, blob, &text) && geojson_parse(builder, (Text){text.at, text.at + text.count});
  ARRAY_FREE(builder->host, &text);
  return parsed;
}

static bool parse_content(GeometryBuilder *builder, Text content) {
  const unsigned char *bytes = (const unsigned char *)content.at;
  for (size_t low_byte = 0; low_byte < 2; low_byte++)
    if (is_utf16(content, low_byte))
      return parse_utf16(builder, content, low_byte);
  const char *description = describe_binary(content);
  if (description)
    return builder_fail(builder, "expected " EXPECTED_GEOMETRY ", got %s", description);
  if (binary_recognise(bytes, text_length(content)))
    return binary_parse(builder, bytes, text_length(content));
  return parse_text(builder, content);
}

// ---- Geometry

static int parse_value(GeometryBuilder *builder, sqlite3_value *value) {
  int type = sqlite3_value_type(value);
  builder->reading->crs = (Crs){0};
  if (builder->shape)
    shape_clear(builder->shape);
  if (type == SQLITE_NULL)
    return SQLITE_OK;
  if (type == SQLITE_INTEGER || type == SQLITE_FLOAT) {
    char number[NUMBER_TEXT_SIZE];
    number_format(sqlite3_value_double(value), number);
    return reading_fail(builder->reading, "expected " EXPECTED_GEOMETRY ", got the number %s", number);
  }
  Text content;
  if (!value_content(value, &content))
    return SQLITE_NOMEM;
  bool is_jsonb = type == SQLITE_BLOB && jsonb_recognise(content);
  return (is_jsonb ? parse_jsonb : parse_content)(builder, content) ? SQLITE_OK : builder->code;
}

int read_walls(const Host *host, const Output *map, sqlite3_value *value, Shape *shape, Reading *reading) {
  GeometryBuilder builder = {.host = host, .map = map, .reading = reading, .shape = shape};
  return parse_value(&builder, value);
}

int read_figures(const Host *host, const Output *map, sqlite3_value *value, Shape *shape, Reading *reading) {
  GeometryBuilder builder = {
      .host = host, .map = map, .reading = reading, .shape = shape, .is_for_drawing = true};
  return parse_value(&builder, value);
}

int read_stops(const Host *host, const Output *map, sqlite3_value *value, Shape *shape, Reading *reading) {
  GeometryBuilder builder = {
      .host = host, .map = map, .reading = reading, .shape = shape, .is_for_route = true};
  int code = parse_value(&builder, value);
  for (Index i = 0; i < shape->points.count; i++)
    shape->points.at[i] = point_within_range(map, shape->points.at[i]);
  return code;
}

static int parse_point_value(GeometryBuilder *builder, sqlite3_value *value, bool *present, Point *point) {
  int code = parse_value(builder, value);
  *present = builder->has_point;
  *point = point_within_range(builder->map, builder->point);
  return code;
}

int read_point(const Host *host, const Output *map, sqlite3_value *value, bool *present, Point *point,
               Reading *reading) {
  GeometryBuilder builder = {.host = host, .map = map, .reading = reading};
  return parse_point_value(&builder, value, present, point);
}

int read_point_argument(const Host *host, const Output *map, sqlite3_value *value, bool *present,
                        Point *point, Reading *reading) {
  GeometryBuilder builder = {.host = host, .map = map, .reading = reading, .could_be_number = true};
  return parse_point_value(&builder, value, present, point);
}

// ---- Numbers

int read_number(sqlite3_value *value, double *number, Reading *reading) {
  int type = sqlite3_value_type(value);
  if (type == SQLITE_INTEGER || type == SQLITE_FLOAT) {
    *number = sqlite3_value_double(value);
    return SQLITE_OK;
  }
  if (type != SQLITE_TEXT)
    return reading_fail(reading, "expected a number, got %s", type == SQLITE_NULL ? "NULL" : "a blob");
  Text text;
  if (!value_content(value, &text))
    return SQLITE_NOMEM;
  text = text_trimmed(text);
  return text_is_number(text, number) ? SQLITE_OK : refuse_text(reading, "a number", text);
}

int read_coordinate(const Output *map, Axis axis, sqlite3_value *value, int64_t *steps, Reading *reading) {
  double number = 0;
  int code = read_number(value, &number, reading);
  if (code != SQLITE_OK || coordinate_round(map, axis, number, steps))
    return code;
  return coordinate_fail(reading, map, number);
}

// ---- Other values

int read_role(sqlite3_value *value, Role *role, Reading *reading) {
  static const char *const NAMES[] = {[ROLE_WALL] = "wall", [ROLE_OPEN] = "open", [ROLE_CLOSED] = "closed"};
  static const char EXPECTED[] = "expected the role 'wall', 'open' or 'closed'";
  int type = sqlite3_value_type(value);
  *role = ROLE_WALL;
  if (type == SQLITE_NULL)
    return SQLITE_OK;
  if (type == SQLITE_BLOB)
    return reading_fail(reading, "%s, got a blob", EXPECTED);
  if (type != SQLITE_TEXT)
    return reading_fail(reading, "%s, got the number %.15g", EXPECTED, sqlite3_value_double(value));
  Text text;
  if (!value_content(value, &text))
    return SQLITE_NOMEM;
  text = text_trimmed(text);
  for (Role named = ROLE_WALL; named <= ROLE_CLOSED; named++)
    if (text_is(text, NAMES[named])) {
      *role = named;
      return SQLITE_OK;
    }
  return text_length(text) ? reading_fail(reading, "%s, got %s", EXPECTED, text_excerpt(text).text)
                           : SQLITE_OK;
}

int value_is_geometry(sqlite3_value *value, bool *is_geometry) {
  int type = sqlite3_value_type(value);
  *is_geometry = type == SQLITE_BLOB;
  if (type != SQLITE_TEXT)
    return SQLITE_OK;
  Text text, digits;
  double number;
  if (!value_content(value, &text))
    return SQLITE_NOMEM;
  text = text_trimmed(text);
  *is_geometry = !text_is_number(text, &number) || (text_length(text) >= SHORTEST_HEX_GEOMETRY &&
                                                    *text.at == '0' && find_hex_geometry(text, &digits));
  return SQLITE_OK;
}

bool value_is_blank(sqlite3_value *value) {
  Text text;
  if (sqlite3_value_type(value) != SQLITE_TEXT)
    return sqlite3_value_type(value) == SQLITE_NULL;
  return value_content(value, &text) && text_length(text_trimmed(text)) == 0;
}
