// The kinds of geometry, and the codes that the binary formats share between reading and writing.
#ifndef GEODESIC_KIND_H
#define GEODESIC_KIND_H

#include <stdbool.h>
#include <stddef.h>

// Numbered as in WKB.
typedef enum {
  KIND_NONE,
  KIND_POINT,
  KIND_LINESTRING,
  KIND_POLYGON,
  KIND_MULTIPOINT,
  KIND_MULTILINESTRING,
  KIND_MULTIPOLYGON,
  KIND_COLLECTION,
  KIND_CIRCULARSTRING,
  KIND_COMPOUNDCURVE,
  KIND_CURVEPOLYGON,
  KIND_MULTICURVE,
  KIND_MULTISURFACE,
  KIND_CURVE,
  KIND_SURFACE,
  KIND_POLYHEDRALSURFACE,
  KIND_TIN,
  KIND_TRIANGLE,
  KIND_COUNT
} Kind;

// As in WKT.
const char *kind_name(Kind kind);
// In any letter case. KIND_NONE if there is no such kind.
Kind kind_from_name(const char *name, size_t length);
// What a kind is made of, where the format does not say: a polygon's rings count as LINESTRINGs. KIND_NONE
// for a point or a line, and for a collection, whose members always say.
Kind kind_of_members(Kind kind);
// Any kind may be in KIND_NONE, which stands for no parent.
bool kind_may_contain(Kind parent, Kind member);

static inline bool kind_has_rings(Kind kind) {
  return kind == KIND_POLYGON || kind == KIND_TRIANGLE || kind == KIND_CURVEPOLYGON;
}

// The kinds that can hold arcs.
static inline bool kind_is_curved(Kind kind) { return kind >= KIND_CIRCULARSTRING && kind <= KIND_SURFACE; }

// These name the type of a column, and no format has a layout for them.
static inline bool kind_is_abstract(Kind kind) { return kind == KIND_CURVE || kind == KIND_SURFACE; }

enum { ORDER_BIG_ENDIAN = 0, ORDER_LITTLE_ENDIAN = 1 };

// A GeoPackage blob: "GP", a version, these flags, an SRID, an envelope, then WKB.
enum { GPKG_ENVELOPE_SHIFT = 1, GPKG_ENVELOPE_MASK = 7, GPKG_EXTENDED = 0x20 };

// A SpatiaLite blob: START, the byte order, an SRID, a box, BOX_END, a type, the geometry, END. A member
// starts with MEMBER where WKB has its byte order. A TinyPoint adds TINY to the byte order and has no box.
enum {
  SPATIALITE_START = 0x00,
  SPATIALITE_BOX_END = 0x7C,
  SPATIALITE_MEMBER = 0x69,
  SPATIALITE_END = 0xFE,
  SPATIALITE_TINY = 0x80,
  SPATIALITE_BOX_END_OFFSET = 38
};

#endif
