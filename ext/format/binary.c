// One parser serves the three binary formats, which kind.h lays out.
#include "ext/format/binary.h"

#include <math.h>
#include <string.h>

#define EWKB_Z 0x80000000U
#define EWKB_M 0x40000000U
#define EWKB_SRID 0x20000000U
// A type code is the kind, plus 1000 for Z, 2000 for M or 3000 for both, plus this if compressed.
#define CODE_PER_DIMENSION 1000
#define CODE_COMPRESSED 1000000
#define SMALLEST_RING 4
#define SMALLEST_MEMBER 9
#define TINY_POINT_TYPE_OFFSET 6

typedef struct {
  GeometryBuilder *builder;
  const char *format_name;
  const unsigned char *bytes;
  size_t size, offset;
  bool is_little_endian, is_spatialite;
} Binary;

typedef struct {
  Kind kind;
  bool has_z, has_m, is_compressed;
} BinaryType;

// ---- Fields

// Reports on the field that was just read.
static bool binary_fail(Binary *binary, size_t field_size, const char *expected, uint32_t got) {
  return builder_fail(binary->builder, "%s at byte %llu: expected %s, got %u", binary->format_name,
                      (unsigned long long)(binary->offset - field_size), expected, got);
}

static bool binary_require(Binary *binary, uint64_t size) {
  return size <= binary->size - binary->offset ||
         builder_fail(binary->builder, "%s is cut short: expected at least %llu bytes, got %llu",
                      binary->format_name, (unsigned long long)binary->offset + size,
                      (unsigned long long)binary->size);
}

// The binary_next_ functions rely on an earlier binary_require.
static uint32_t binary_next_byte(Binary *binary) {
  ASSERT(binary->offset < binary->size);
  return binary->bytes[binary->offset++];
}

static uint32_t binary_next_word(Binary *binary) {
  ASSERT(binary->offset + 4 <= binary->size);
  const unsigned char *b = binary->bytes + binary->offset;
  binary->offset += 4;
  uint32_t word = (uint32_t)b[0] | (uint32_t)b[1] << 8 | (uint32_t)b[2] << 16 | (uint32_t)b[3] << 24;
  return binary->is_little_endian ? word : bytes_reversed(word);
}

static double binary_next_double(Binary *binary) {
  uint64_t first = binary_next_word(binary), second = binary_next_word(binary);
  uint64_t bits = binary->is_little_endian ? second << 32 | first : first << 32 | second;
  double number;
  memcpy(&number, &bits, sizeof number);
  return number;
}

static float binary_next_float(Binary *binary) {
  uint32_t bits = binary_next_word(binary);
  float number;
  memcpy(&number, &bits, sizeof number);
  return number;
}

static bool binary_parse_srid(Binary *binary) {
  return binary_require(binary, 4) &&
         builder_declare_crs(binary->builder, (Crs){.srid = (int32_t)binary_next_word(binary)});
}

static bool binary_parse_count(Binary *binary, size_t smallest_item, uint32_t *count) {
  if (!binary_require(binary, 4))
    return false;
  *count = binary_next_word(binary);
  return binary_require(binary, (uint64_t)*count * smallest_item);
}

static bool binary_parse_marker(Binary *binary, uint32_t marker, const char *expected) {
  if (!binary_require(binary, 1))
    return false;
  uint32_t byte = binary_next_byte(binary);
  return byte == marker || binary_fail(binary, 1, expected, byte);
}

// ---- Geometry

static size_t bytes_after_xy(BinaryType type, bool compressed) {
  return (type.has_z ? (compressed ? sizeof(float) : sizeof(double)) : 0) + (type.has_m ? sizeof(double) : 0);
}

// An empty point is written as two NaNs.
static bool binary_parse_point(Binary *binary, BinaryType type) {
  if (!binary_require(binary, 2 * sizeof(double) + bytes_after_xy(type, false)))
    return false;
  double x = binary_next_double(binary), y = binary_next_double(binary);
  binary->offset += bytes_after_xy(type, false);
  return (isnan(x) && isnan(y)) || builder_add_lone_point(binary->builder, x, y);
}

// Compression stores each vertex but the first and last as a step from the one before, in floats.
static bool binary_parse_line(Binary *binary, BinaryType type) {
  uint32_t count = 0;
  if (!binary_parse_count(binary, type.is_compressed ? 2 * sizeof(float) : 2 * sizeof(double), &count))
    return false;
  if (type.kind == KIND_CIRCULARSTRING && count > 0)
    return builder_fail_on_curve(binary->builder, type.kind);
  double x = 0, y = 0;
  for (uint32_t i = 0; i < count; i++) {
    bool is_step = type.is_compressed && i > 0 && i < count - 1;
    if (!binary_require(binary,
                        2 * (is_step ? sizeof(float) : sizeof(double)) + bytes_after_xy(type, is_step)))
      return false;
    x = is_step ? x + binary_next_float(binary) : binary_next_double(binary);
    y = is_step ? y + binary_next_float(binary) : binary_next_double(binary);
    binary->offset += bytes_after_xy(type, is_step);
    if (!builder_add_vertex(binary->builder, x, y))
      return false;
  }
  return builder_end_line(binary->builder);
}

static BinaryType binary_type_of(Kind kind, uint32_t dimensions) {
  return (BinaryType){kind, (dimensions & 1) != 0, (dimensions & 2) != 0, false};
}

static bool binary_parse_type(Binary *binary, BinaryType *type) {
  if (!binary_require(binary, 4))
    return false;
  uint32_t word = binary_next_word(binary),
           code = binary->is_spatialite ? word : word & ~(EWKB_Z | EWKB_M | EWKB_SRID);
  bool is_compressed = binary->is_spatialite && code >= CODE_COMPRESSED;
  code -= is_compressed ? CODE_COMPRESSED : 0;
  uint32_t kind = code % CODE_PER_DIMENSION, dimensions = code / CODE_PER_DIMENSION;
  if (kind == KIND_NONE || kind >= KIND_COUNT || dimensions > 3)
    return binary_fail(binary, 4, "a geometry type", word);
  *type = binary_type_of((Kind)kind, dimensions | ((word & EWKB_Z) ? 1 : 0) | ((word & EWKB_M) ? 2 : 0));
  type->is_compressed = is_compressed;
  if (kind_is_abstract(type->kind))
    return builder_fail_on_curve(binary->builder, type->kind);
  return !(word & EWKB_SRID) || binary_parse_srid(binary);
}

// What comes before a type: WKB gives each geometry its own byte order.
static bool binary_parse_lead(Binary *binary) {
  if (binary->is_spatialite)
    return binary_parse_marker(binary, SPATIALITE_MEMBER, "the marker 105 before a member");
  if (!binary_require(binary, 1))
    return false;
  uint32_t order = binary_next_byte(binary);
  binary->is_little_endian = order == ORDER_LITTLE_ENDIAN;
  return order <= ORDER_LITTLE_ENDIAN || binary_fail(binary, 1, "the byte order 0 or 1", order);
}

// From the type on. `parent` is KIND_NONE at the top. Recurs within LIMIT_NESTING collections.
static bool binary_parse_geometry(Binary *binary, Kind parent) {
  BinaryType type = {0};
  if (!binary_parse_type(binary, &type) || !builder_tick(binary->builder))
    return false;
  if (!kind_may_contain(parent, type.kind))
    return builder_fail_on_member(binary->builder, binary->format_name, parent, type.kind);
  if (type.kind == KIND_POINT)
    return binary_parse_point(binary, type);
  if (type.kind == KIND_LINESTRING || type.kind == KIND_CIRCULARSTRING)
    return binary_parse_line(binary, type);
  bool has_bare_rings = type.kind == KIND_POLYGON || type.kind == KIND_TRIANGLE; // with no type of their own
  uint32_t count = 0;
  bool parsed = binary_parse_count(binary, has_bare_rings ? SMALLEST_RING : SMALLEST_MEMBER, &count) &&
                builder_begin_members(binary->builder, type.kind);
  for (size_t number = 1; parsed && number <= count; number++) {
    parsed = has_bare_rings ? binary_parse_line(binary, type)
                            : binary_parse_lead(binary) && binary_parse_geometry(binary, type.kind);
    parsed = builder_end_member(binary->builder, type.kind, number, parsed);
  }
  return parsed && builder_end_members(binary->builder, type.kind);
}

// ---- Whole blobs

static bool binary_parse_end(Binary *binary) {
  return binary->offset == binary->size ||
         builder_fail(binary->builder, "%s has bytes left over: expected %llu, got %llu", binary->format_name,
                      (unsigned long long)binary->offset, (unsigned long long)binary->size);
}

static bool binary_parse_wkb(Binary *binary) {
  return binary_parse_lead(binary) && binary_parse_geometry(binary, KIND_NONE) && binary_parse_end(binary);
}

static bool binary_parse_geopackage(Binary *binary) {
  static const size_t envelope_sizes[] = {0, 32, 48, 48, 64};
  binary->format_name = "GeoPackage blob";
  binary->offset = strlen("GP");
  if (!binary_parse_marker(binary, 0, "the version 0") || !binary_require(binary, 1))
    return false;
  uint32_t flags = binary_next_byte(binary), envelope = flags >> GPKG_ENVELOPE_SHIFT & GPKG_ENVELOPE_MASK;
  if (flags & GPKG_EXTENDED)
    return builder_fail(binary->builder,
                        "GeoPackage blob: expected standard geometry, got an extension's own");
  if (envelope >= sizeof envelope_sizes / sizeof *envelope_sizes)
    return binary_fail(binary, 1, "an envelope code of 0 to 4", envelope);
  binary->is_little_endian = flags & ORDER_LITTLE_ENDIAN;
  if (!binary_parse_srid(binary) || !binary_require(binary, envelope_sizes[envelope]))
    return false;
  binary->offset += envelope_sizes[envelope];
  return binary_parse_wkb(binary);
}

static bool binary_parse_spatialite(Binary *binary) {
  binary->format_name = "SpatiaLite blob";
  binary->is_spatialite = true;
  binary->is_little_endian = binary->bytes[1] & ORDER_LITTLE_ENDIAN;
  binary->offset = 2;
  bool parsed = binary_parse_srid(binary);
  if (parsed && (binary->bytes[1] & SPATIALITE_TINY)) {
    parsed = binary_parse_point(binary, binary_type_of(KIND_POINT, binary_next_byte(binary) - 1));
  } else if (parsed && (parsed = binary_require(binary, 4 * sizeof(double)))) {
    binary->offset = SPATIALITE_BOX_END_OFFSET;
    parsed = binary_parse_marker(binary, SPATIALITE_BOX_END, "the marker 124 after the box") &&
             binary_parse_geometry(binary, KIND_NONE);
  }
  return parsed && binary_parse_marker(binary, SPATIALITE_END, "the end marker 254") &&
         binary_parse_end(binary);
}

// Big-endian WKB also starts with a zero, and its coordinates can put any byte where SpatiaLite has a marker.
static bool could_be_spatialite(const unsigned char *bytes, size_t size) {
  if (size <= TINY_POINT_TYPE_OFFSET || bytes[0] != SPATIALITE_START)
    return false;
  if ((bytes[1] & ~ORDER_LITTLE_ENDIAN) == SPATIALITE_TINY)
    return bytes[TINY_POINT_TYPE_OFFSET] >= 1 && bytes[TINY_POINT_TYPE_OFFSET] <= 4;
  return bytes[1] == ORDER_LITTLE_ENDIAN ||
         (bytes[1] == ORDER_BIG_ENDIAN && size > SPATIALITE_BOX_END_OFFSET &&
          bytes[SPATIALITE_BOX_END_OFFSET] == SPATIALITE_BOX_END);
}

// Tries WKB on what failed as SpatiaLite. If that fails too, the message suits the likelier of the two.
static bool binary_parse_spatialite_or_wkb(Binary *binary) {
  Binary as_wkb = *binary;
  GeometryBuilder *builder = binary->builder, unused = *builder;
  if (binary_parse_spatialite(binary))
    return true;
  if (builder->code != SQLITE_ERROR || (binary->bytes[1] & ORDER_LITTLE_ENDIAN))
    return false;
  Reading first = *builder->reading;
  *builder = unused;
  builder->reading->crs = (Crs){0};
  if (builder->shape)
    shape_clear(builder->shape);
  if (binary_parse_wkb(&as_wkb))
    return true;
  if (binary->bytes[binary->size - 1] == SPATIALITE_END)
    *builder->reading = first;
  return false;
}

bool binary_recognise(const unsigned char *bytes, size_t size) {
  if (size >= 3 && memcmp(bytes, "GP", 2) == 0)
    return bytes[2] < '\t';
  return size > 0 && bytes[0] <= ORDER_LITTLE_ENDIAN;
}

bool binary_parse(GeometryBuilder *builder, const unsigned char *bytes, size_t size) {
  ASSERT(binary_recognise(bytes, size));
  Binary binary = {.builder = builder, .format_name = "WKB", .bytes = bytes, .size = size};
  if (bytes[0] == 'G')
    return binary_parse_geopackage(&binary);
  return could_be_spatialite(bytes, size) ? binary_parse_spatialite_or_wkb(&binary)
                                          : binary_parse_wkb(&binary);
}
