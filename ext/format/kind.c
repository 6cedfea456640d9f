// The names of the kinds of geometry, and what each is made of.
#include "ext/format/kind.h"

#include "ext/format/text.h"

static const struct {
  const char *name;
  Kind members;
} kind_table[KIND_COUNT] = {
    [KIND_NONE] = {"GEOMETRY", KIND_NONE},
    [KIND_POINT] = {"POINT", KIND_NONE},
    [KIND_LINESTRING] = {"LINESTRING", KIND_NONE},
    [KIND_POLYGON] = {"POLYGON", KIND_LINESTRING},
    [KIND_MULTIPOINT] = {"MULTIPOINT", KIND_POINT},
    [KIND_MULTILINESTRING] = {"MULTILINESTRING", KIND_LINESTRING},
    [KIND_MULTIPOLYGON] = {"MULTIPOLYGON", KIND_POLYGON},
    [KIND_COLLECTION] = {"GEOMETRYCOLLECTION", KIND_NONE},
    [KIND_CIRCULARSTRING] = {"CIRCULARSTRING", KIND_NONE},
    [KIND_COMPOUNDCURVE] = {"COMPOUNDCURVE", KIND_LINESTRING},
    [KIND_CURVEPOLYGON] = {"CURVEPOLYGON", KIND_LINESTRING},
    [KIND_MULTICURVE] = {"MULTICURVE", KIND_LINESTRING},
    [KIND_MULTISURFACE] = {"MULTISURFACE", KIND_POLYGON},
    [KIND_CURVE] = {"CURVE", KIND_NONE},
    [KIND_SURFACE] = {"SURFACE", KIND_NONE},
    [KIND_POLYHEDRALSURFACE] = {"POLYHEDRALSURFACE", KIND_POLYGON},
    [KIND_TIN] = {"TIN", KIND_TRIANGLE},
    [KIND_TRIANGLE] = {"TRIANGLE", KIND_LINESTRING},
};

const char *kind_name(Kind kind) { return kind_table[kind].name; }

Kind kind_of_members(Kind kind) { return kind_table[kind].members; }

bool kind_may_contain(Kind parent, Kind member) {
  if (parent == KIND_NONE || parent == KIND_COLLECTION || member == kind_of_members(parent))
    return true;
  if (parent == KIND_CURVEPOLYGON || parent == KIND_MULTICURVE)
    return member == KIND_CIRCULARSTRING || member == KIND_COMPOUNDCURVE;
  return (parent == KIND_COMPOUNDCURVE && member == KIND_CIRCULARSTRING) ||
         (parent == KIND_MULTISURFACE && member == KIND_CURVEPOLYGON);
}

Kind kind_from_name(const char *name, size_t length) {
  Text word = {name, name + length};
  for (Kind kind = KIND_POINT; kind < KIND_COUNT; kind++)
    if (text_is(word, kind_table[kind].name))
      return kind;
  if (text_is(word, "LINEARRING")) // as GEOS and Shapely write a polygon's boundary
    return KIND_LINESTRING;
  return text_is(word, "GEOMCOLLECTION") ? KIND_COLLECTION : KIND_NONE;
}
