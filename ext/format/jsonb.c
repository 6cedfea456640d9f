// Writes out the elements of a JSONB blob. No payload can add structure to the text: numbers are checked and
// strings are escaped.
#include "ext/format/jsonb.h"

#include "ext/format/number.h"

#include <string.h>

#define JSONB_FIRST_LONG_SIZE 12

// Those that end in 5 are spelt as only JSON5 allows.
typedef enum {
  JSONB_NULL,
  JSONB_TRUE,
  JSONB_FALSE,
  JSONB_INT,
  JSONB_INT5,
  JSONB_FLOAT,
  JSONB_FLOAT5,
  JSONB_TEXT,
  JSONB_TEXTJ, // with escapes
  JSONB_TEXT5,
  JSONB_TEXTRAW,
  JSONB_ARRAY,
  JSONB_OBJECT
} JsonbType;

typedef struct {
  JsonbType type;
  Text payload;
} JsonbElement;

typedef struct {
  GeometryBuilder *builder;
  const char *start;
  JsonText *text;
} Jsonb;

// False if `rest` does not start with a whole element.
static bool jsonb_take_element(Text *rest, JsonbElement *element) {
  if (rest->at == rest->end)
    return false;
  unsigned lead = (unsigned char)*rest->at;
  uint64_t size = lead >> 4;
  size_t header = 1 + (size < JSONB_FIRST_LONG_SIZE ? 0 : (size_t)1 << (size - JSONB_FIRST_LONG_SIZE));
  if (header > text_length(*rest) || (lead & 15) > JSONB_OBJECT)
    return false;
  for (size_t i = 1; i < header; i++)
    size = (i == 1 ? 0 : size << 8) | (unsigned char)rest->at[i];
  if (size > text_length(*rest) - header)
    return false;
  *element = (JsonbElement){(JsonbType)(lead & 15), {rest->at + header, rest->at + header + size}};
  rest->at = element->payload.end;
  return true;
}

bool jsonb_recognise(Text blob) {
  Text rest = blob;
  JsonbElement element;
  if (!jsonb_take_element(&rest, &element) || rest.at != rest.end || element.type < JSONB_ARRAY)
    return false;
  // '[' is also the header of an array of five bytes, which as a point would end in a digit.
  return *blob.at != '[' || text_trimmed(blob).end[-1] != ']';
}

static bool jsonb_fail(Jsonb *jsonb, const char *at, const char *expected) {
  return builder_fail(jsonb->builder, "JSONB at byte %lld: expected %s, got other bytes",
                      (long long)(at - jsonb->start), expected);
}

static bool jsonb_put(Jsonb *jsonb, const char *bytes, size_t size) {
  if (!builder_check(jsonb->builder, ARRAY_RESERVE(jsonb->builder->host, jsonb->text, size)))
    return false;
  memcpy(jsonb->text->at + jsonb->text->count, bytes, size);
  jsonb->text->count += (Index)size;
  return true;
}

static bool jsonb_put_word(Jsonb *jsonb, const char *word) { return jsonb_put(jsonb, word, strlen(word)); }

static bool jsonb_put_number(Jsonb *jsonb, Text payload) {
  double number = 0;
  if (payload.at < payload.end && number_scan(payload.at, payload.end, &number) == payload.end)
    return jsonb_put(jsonb, payload.at, text_length(payload));
  Text digits = payload;
  bool negative = text_take(&digits, "-");
  bool is_hex = (text_take(&digits, "0x") || text_take(&digits, "+0x")) && digits.at < digits.end;
  for (number = 0; digits.at < digits.end && char_hex_value(*digits.at) >= 0; digits.at++)
    number = 16 * number + char_hex_value(*digits.at);
  if (!is_hex || digits.at < digits.end)
    return jsonb_fail(jsonb, payload.at, "a number");
  char decimal[NUMBER_TEXT_SIZE];
  return jsonb_put(jsonb, decimal, number_format(negative ? -number : number, decimal));
}

static bool jsonb_put_string(Jsonb *jsonb, JsonbElement string) {
  bool has_escapes = string.type == JSONB_TEXTJ || string.type == JSONB_TEXT5;
  bool written = jsonb_put_word(jsonb, "\"");
  for (const char *at = string.payload.at; written && at < string.payload.end; at++) {
    bool is_escape = has_escapes && *at == '\\' && string.payload.end - at > 1;
    at += is_escape;
    bool needs_backslash = is_escape || *at == '"' || *at == '\\';
    written = (!needs_backslash || jsonb_put_word(jsonb, "\\")) && jsonb_put(jsonb, at, 1) &&
              builder_tick(jsonb->builder);
  }
  return written && jsonb_put_word(jsonb, "\"");
}

// Recurs at most LIMIT_NESTING deep.
static bool jsonb_put_element(Jsonb *jsonb, Text *rest) {
  static const char *const words[] = {[JSONB_NULL] = "null", [JSONB_TRUE] = "true", [JSONB_FALSE] = "false"};
  JsonbElement element;
  if (!jsonb_take_element(rest, &element))
    return jsonb_fail(jsonb, rest->at, "an element");
  if (element.type <= JSONB_FALSE)
    return jsonb_put_word(jsonb, words[element.type]);
  if (element.type <= JSONB_FLOAT5)
    return jsonb_put_number(jsonb, element.payload);
  if (element.type <= JSONB_TEXTRAW)
    return jsonb_put_string(jsonb, element);
  bool is_object = element.type == JSONB_OBJECT;
  bool written = builder_enter(jsonb->builder) && jsonb_put_word(jsonb, is_object ? "{" : "[");
  for (size_t i = 0; written && element.payload.at < element.payload.end; i++)
    written = (i == 0 || jsonb_put_word(jsonb, is_object && i % 2 == 1 ? ":" : ",")) &&
              jsonb_put_element(jsonb, &element.payload) && builder_tick(jsonb->builder);
  return written && jsonb_put_word(jsonb, is_object ? "}" : "]") && builder_leave(jsonb->builder);
}

bool jsonb_to_text(GeometryBuilder *builder, Text blob, JsonText *text) {
  ASSERT(jsonb_recognise(blob));
  return jsonb_put_element(&(Jsonb){builder, blob.at, text}, &blob);
}
