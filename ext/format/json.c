// Steps through JSON text.
#include "ext/format/json.h"

#include "ext/format/number.h"

bool json_fail(Json *json, const char *expected) {
  return builder_fail_in_text(json->builder, "GeoJSON", json->whole, json->rest, expected, "");
}

static bool json_take(Json *json, char symbol) {
  if (!json_is_at(json, symbol))
    return false;
  json->rest.at++;
  text_skip_spaces(&json->rest);
  return true;
}

static bool json_take_word(Json *json, const char *word) {
  if (!text_take(&json->rest, word))
    return false;
  text_skip_spaces(&json->rest);
  return true;
}

bool json_take_null(Json *json) { return json_take_word(json, "null"); }

bool json_take_number(Json *json, double *number) {
  const char *stop = number_scan(json->rest.at, json->rest.end, number);
  if (stop == json->rest.at)
    return false;
  json->rest.at = stop;
  text_skip_spaces(&json->rest);
  return true;
}

bool json_take_missing_number(Json *json) {
  if (!text_take_missing_number(&json->rest))
    return false;
  text_skip_spaces(&json->rest);
  return true;
}

// The character that the escape after a backslash stands for. No name that matters has any but printable
// ASCII.
static char json_take_escape(Text *text) {
  ASSERT(text->at < text->end);
  char escaped = *text->at++;
  if (escaped != 'u')
    return escaped == '/' ? '/' : '?';
  int code = 0;
  for (int i = 0; i < 4 && text->at < text->end && char_hex_value(*text->at) >= 0; i++)
    code = code * 16 + char_hex_value(*text->at++);
  return (char)(code >= ' ' && code <= '~' ? code : '?');
}

bool json_parse_string(Json *json, JsonName *name) {
  name->length = 0;
  if (!json_is_at(json, '"'))
    return json_fail(json, "a string in double quotes");
  for (json->rest.at++; !json_take(json, '"');) {
    if (json->rest.at == json->rest.end)
      return json_fail(json, "'\"'");
    char c = *json->rest.at++;
    if (c == '\\' && json->rest.at < json->rest.end)
      c = json_take_escape(&json->rest);
    if (name->length < sizeof name->text)
      name->text[name->length++] = c;
  }
  return true;
}

bool json_parse_array(Json *json, JsonElementVisitor visit, void *context) {
  if (!json_take(json, '['))
    return json_fail(json, "'['");
  if (!builder_enter(json->builder))
    return false;
  for (bool more = !json_is_at(json, ']'); more; more = json_take(json, ','))
    if (!visit(json, context))
      return false;
  return json_take(json, ']') ? builder_leave(json->builder) : json_fail(json, "',' or ']'");
}

bool json_parse_object(Json *json, JsonMemberVisitor visit, void *context) {
  if (!json_take(json, '{'))
    return json_fail(json, "'{'");
  if (!builder_enter(json->builder))
    return false;
  for (bool more = !json_is_at(json, '}'); more; more = json_take(json, ',')) {
    JsonName key;
    if (!json_parse_string(json, &key))
      return false;
    if (!json_take(json, ':'))
      return json_fail(json, "':'");
    if (!visit(json, json_name_text(&key), context))
      return false;
  }
  return json_take(json, '}') ? builder_leave(json->builder) : json_fail(json, "',' or '}'");
}

static bool json_skip_element(Json *json, void *context) {
  (void)context;
  return json_skip_value(json);
}

static bool json_skip_member(Json *json, Text key, void *context) {
  (void)key;
  return json_skip_element(json, context);
}

static bool json_skip_scalar(Json *json) {
  JsonName name;
  double number;
  if (json_is_at(json, '"'))
    return json_parse_string(json, &name);
  return json_take_number(json, &number) || json_take_missing_number(json) || json_take_word(json, "true") ||
         json_take_word(json, "false") || json_fail(json, "a value");
}

bool json_skip_value(Json *json) {
  if (json_is_at(json, '['))
    return json_parse_array(json, json_skip_element, NULL);
  if (json_is_at(json, '{'))
    return json_parse_object(json, json_skip_member, NULL);
  return json_skip_scalar(json) && builder_tick(json->builder);
}
