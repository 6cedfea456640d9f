// Finds the geometry and its reference system among the members of GeoJSON objects.
#include "ext/format/geojson.h"

#include "ext/format/json.h"
#include "ext/format/number.h"

#include <math.h>

// ---- Coordinates

typedef struct {
  double ordinates[2];
  size_t count;
} GeojsonPosition;

// Tools that pass through CSV or XML leave numbers in quotes.
static bool geojson_parse_quoted_number(Json *json, bool may_be_missing, double *number) {
  Text start = json->rest;
  JsonName name;
  if (!json_parse_string(json, &name))
    return false;
  Text text = text_trimmed(json_name_text(&name));
  Text rest = text;
  if (may_be_missing && text_take_missing_number(&rest) && rest.at == rest.end)
    return true;
  const char *stop = number_scan(text.at, text.end, number);
  if (stop > text.at && stop == text.end && name.length < sizeof name.text)
    return true;
  bool comma = stop > text.at && stop < text.end && *stop == ',';
  return builder_fail_in_text(json->builder, "GeoJSON", json->whole, start, "a number",
                              comma ? DECIMAL_COMMA_ADVICE : "");
}

static bool geojson_parse_ordinate(Json *json, void *context) {
  GeojsonPosition *position = context;
  double ignored, *ordinate = position->count < 2 ? &position->ordinates[position->count] : &ignored;
  // Z and M may be missing. A fifth number is likelier to be a lost bracket than a fifth dimension.
  if (++position->count > 4)
    return json_fail(json, "at most 4 numbers in a position");
  if (json_take_number(json, ordinate) || (position->count > 2 && json_take_missing_number(json)))
    return true;
  return json_is_at(json, '"') ? geojson_parse_quoted_number(json, position->count > 2, ordinate)
                               : json_fail(json, "a number");
}

static bool geojson_parse_position(Json *json, bool may_be_empty, GeojsonPosition *position) {
  Text start = json->rest;
  if (!json_parse_array(json, geojson_parse_ordinate, position))
    return false;
  if (position->count >= 2 || (position->count == 0 && may_be_empty))
    return true;
  json->rest = start;
  return json_fail(json, "a position with x and y");
}

static bool geojson_parse_vertex(Json *json, void *context) {
  (void)context;
  GeojsonPosition position = {0};
  return geojson_parse_position(json, false, &position) &&
         builder_add_vertex(json->builder, position.ordinates[0], position.ordinates[1]);
}

static bool geojson_parse_point(Json *json, void *context) {
  (void)context;
  GeojsonPosition position = {0};
  return geojson_parse_position(json, true, &position) &&
         (position.count == 0 ||
          builder_add_lone_point(json->builder, position.ordinates[0], position.ordinates[1]));
}

static bool geojson_parse_line(Json *json, void *context) {
  return json_parse_array(json, geojson_parse_vertex, context) && builder_end_line(json->builder);
}

// The context counts the rings.
static bool geojson_parse_ring(Json *json, void *context) {
  size_t *number = context;
  return builder_end_member(json->builder, KIND_POLYGON, ++*number, geojson_parse_line(json, NULL));
}

static bool geojson_parse_polygon(Json *json, void *context) {
  (void)context;
  size_t rings = 0;
  return builder_begin_members(json->builder, KIND_POLYGON) &&
         json_parse_array(json, geojson_parse_ring, &rings) &&
         builder_end_members(json->builder, KIND_POLYGON);
}

// A position, or a ring of them.
static bool geojson_parse_bare_array(Json *json) {
  Json start = *json, inside = *json;
  inside.rest.at++;
  text_skip_spaces(&inside.rest);
  if (json_is_at(&inside, '[') || json_is_at(&inside, ']'))
    return builder_begin_members(json->builder, KIND_POLYGON) && geojson_parse_line(json, NULL) &&
           builder_end_member(json->builder, KIND_POLYGON, 1, true) &&
           builder_end_members(json->builder, KIND_POLYGON);
  GeojsonPosition position = {0};
  if (!geojson_parse_position(json, false, &position))
    return false;
  if (position.count == 4) // likelier to be a bounding box, or a point with decimal commas
    return json_fail(&start, "[x,y] or [x,y,z]");
  return builder_add_lone_point(json->builder, position.ordinates[0], position.ordinates[1]);
}

// ---- The reference system

static int32_t srid_of_number(double number) { return fabs(number) <= INT32_MAX ? (int32_t)number : 0; }

// An EPSG code ends the name, as in "EPSG:32635" and "urn:ogc:def:crs:EPSG::32635". Any other name gives 0.
static int32_t srid_of_name(Text name) {
  Text code = {name.end, name.end};
  while (code.at > name.at && char_is_digit(code.at[-1]))
    code.at--;
  double srid = 0;
  for (; name.at < code.at; name.at++) {
    if (text_is(name, "CRS84"))
      return SRID_WGS84;
    if (text_starts_with(name, "EPSG"))
      (void)number_scan(code.at, code.end, &srid);
  }
  return srid_of_number(srid);
}

// A compound name has the horizontal system first: "EPSG:27700+5701", or
// "urn:ogc:def:crs,crs:EPSG::27700,crs:EPSG::5701".
static Crs crs_of_name(Text name) {
  for (const char *at = name.at; name.end - at > 1; at++) {
    if (char_is_digit(at[0]) && (at[1] == ',' || at[1] == '+')) {
      int32_t horizontal = srid_of_name((Text){name.at, at + 1});
      return (Crs){horizontal, horizontal != 0 ? srid_of_name(name) : 0};
    }
  }
  return (Crs){.srid = srid_of_name(name)};
}

static bool geojson_parse_crs_property(Json *json, Text key, void *context) {
  (void)context;
  double code = 0;
  if (text_is(key, "code") && json_take_number(json, &code))
    return builder_declare_crs(json->builder, (Crs){.srid = srid_of_number(code)});
  if (!text_is(key, "name") || !json_is_at(json, '"'))
    return json_skip_value(json);
  JsonName name;
  if (!json_parse_string(json, &name))
    return false;
  bool is_cut = name.length == sizeof name.text;
  return is_cut || builder_declare_crs(json->builder, crs_of_name(json_name_text(&name)));
}

static bool geojson_parse_crs_member(Json *json, Text key, void *context) {
  if (text_is(key, "properties") && json_is_at(json, '{'))
    return json_parse_object(json, geojson_parse_crs_property, context);
  return json_skip_value(json);
}

// ---- Objects

typedef enum { BODY_COORDINATES, BODY_GEOMETRIES, BODY_GEOMETRY, BODY_FEATURES, BODY_COUNT } GeojsonBody;

static const char *const geojson_body_keys[BODY_COUNT] = {"coordinates", "geometries", "geometry",
                                                          "features"};

static bool geojson_parse_object(Json *json, void *context);

// The member that holds a type's content is one item, or an array of them.
typedef struct {
  const char *name;
  JsonElementVisitor parse_item;
  GeojsonBody body;
  bool is_multiple;
} GeojsonType;

static const GeojsonType geojson_types[] = {
    {"Point", geojson_parse_point, BODY_COORDINATES, false},
    {"LineString", geojson_parse_line, BODY_COORDINATES, false},
    {"Polygon", geojson_parse_polygon, BODY_COORDINATES, false},
    {"MultiPoint", geojson_parse_point, BODY_COORDINATES, true},
    {"MultiLineString", geojson_parse_line, BODY_COORDINATES, true},
    {"MultiPolygon", geojson_parse_polygon, BODY_COORDINATES, true},
    {"GeometryCollection", geojson_parse_object, BODY_GEOMETRIES, true},
    {"Feature", geojson_parse_object, BODY_GEOMETRY, false},
    {"FeatureCollection", geojson_parse_object, BODY_FEATURES, true},
};

// Members come in any order, so a body met before the type is skipped, and read when the type arrives.
typedef struct {
  const GeojsonType *type;
  const char *bodies[BODY_COUNT];
} GeojsonObject;

typedef struct {
  const GeojsonType *type;
  size_t number; // of the item being read
} GeojsonItems;

static bool geojson_parse_item(Json *json, void *context) {
  GeojsonItems *items = context;
  items->number++;
  return items->type->parse_item(json, NULL) ||
         builder_blame(json->builder, items->type->body == BODY_FEATURES ? "feature" : "part", items->number);
}

static bool geojson_parse_body(Json *json, const GeojsonType *type) {
  if (json_take_null(json))
    return true;
  return type->is_multiple ? json_parse_array(json, geojson_parse_item, &(GeojsonItems){type, 0})
                           : type->parse_item(json, NULL);
}

static bool geojson_parse_type(Json *json, GeojsonObject *object) {
  if (object->type)
    return json_fail(json, "only one \"type\" member");
  Json start = *json;
  JsonName name;
  if (!json_parse_string(json, &name))
    return false;
  for (size_t i = 0; i < sizeof geojson_types / sizeof *geojson_types && !object->type; i++)
    if (text_is(json_name_text(&name), geojson_types[i].name))
      object->type = &geojson_types[i];
  if (!object->type) {
    Kind kind = kind_from_name(name.text, name.length);
    if (kind_is_curved(kind))
      return builder_fail_on_curve(json->builder, kind);
    return builder_fail(json->builder, "GeoJSON: expected a type such as Polygon or Feature, got %s",
                        name.length > 0 ? text_excerpt(json_name_text(&name)).text : "\"\"");
  }
  start.rest.at = object->bodies[object->type->body];
  return !start.rest.at || geojson_parse_body(&start, object->type);
}

static bool geojson_parse_member(Json *json, Text key, void *context) {
  GeojsonObject *object = context;
  if (text_is(key, "type"))
    return geojson_parse_type(json, object);
  if (text_is(key, "crs") && json_is_at(json, '{'))
    return json_parse_object(json, geojson_parse_crs_member, NULL);
  for (GeojsonBody body = 0; body < BODY_COUNT; body++) {
    if (!text_is(key, geojson_body_keys[body]))
      continue;
    if (object->bodies[body])
      return builder_fail(json->builder, "GeoJSON: expected one \"%s\" member, got two",
                          geojson_body_keys[body]);
    object->bodies[body] = json->rest.at;
    if (object->type && object->type->body == body)
      return geojson_parse_body(json, object->type);
  }
  return json_skip_value(json);
}

// Recurs through json_parse_object, at most LIMIT_NESTING deep.
static bool geojson_parse_object(Json *json, void *context) {
  (void)context;
  Json start = *json;
  GeojsonObject object = {0};
  if (!json_parse_object(json, geojson_parse_member, &object))
    return false;
  if (!object.type)
    return json_fail(&start, "an object with a \"type\" member");
  return object.bodies[object.type->body] ||
         builder_fail(json->builder, "GeoJSON: expected a \"%s\" member in a %s, got none",
                      geojson_body_keys[object.type->body], object.type->name);
}

bool geojson_parse(GeometryBuilder *builder, Text text) {
  Json json = {builder, text, text};
  bool parsed = json_is_at(&json, '[') ? geojson_parse_bare_array(&json) : geojson_parse_object(&json, NULL);
  return parsed && (json.rest.at == json.rest.end || json_fail(&json, "the end"));
}
