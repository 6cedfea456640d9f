// Steps through JSON text (RFC 8259) without building anything. Every token is taken with the spaces after
// it.
#ifndef GEODESIC_JSON_H
#define GEODESIC_JSON_H

#include "ext/format/builder.h"

typedef struct {
  GeometryBuilder *builder; // keeps the error, and limits the nesting
  Text whole, rest;
} Json;

// A string with its escapes undone, for comparing. Only the start of a long one is kept.
typedef struct {
  char text[64];
  size_t length;
} JsonName;

static inline Text json_name_text(const JsonName *name) {
  return (Text){name->text, name->text + name->length};
}

// Called at an element, or at a member's value, to move past it.
typedef bool (*JsonElementVisitor)(Json *json, void *context);
typedef bool (*JsonMemberVisitor)(Json *json, Text key, void *context);

// Reports that something else was expected here. Returns false.
bool json_fail(Json *json, const char *expected);

static inline bool json_is_at(const Json *json, char symbol) {
  return json->rest.at < json->rest.end && *json->rest.at == symbol;
}

// These three take the token if it is there, and never fail.
bool json_take_null(Json *json);
bool json_take_number(Json *json, double *number);
bool json_take_missing_number(Json *json); // null, or the NaN and Infinity that Python and GDAL write

bool json_parse_string(Json *json, JsonName *name);
bool json_parse_array(Json *json, JsonElementVisitor visit, void *context);
bool json_parse_object(Json *json, JsonMemberVisitor visit, void *context);
bool json_skip_value(Json *json);

#endif
