// A recursive descent over well-known text.
#include "ext/format/wkt.h"

#include "ext/format/number.h"

#include <math.h>

#define MOST_ORDINATES 4

typedef struct {
  GeometryBuilder *builder;
  Text whole, rest;
  int ordinates; // in each position of the geometry being read; 0 until known
} Wkt;

// Parses an item of the list that makes up a geometry of the given kind. Items count from 1.
typedef bool (*WktItemParser)(Wkt *wkt, Kind kind, size_t number);

static bool wkt_fail_with_advice(Wkt *wkt, const char *expected, const char *advice) {
  return builder_fail_in_text(wkt->builder, "WKT", wkt->whole, wkt->rest, expected, advice);
}

static bool wkt_fail(Wkt *wkt, const char *expected) { return wkt_fail_with_advice(wkt, expected, ""); }

// Every token is taken with the spaces after it.
static bool wkt_take(Wkt *wkt, char symbol) {
  if (wkt->rest.at == wkt->rest.end || *wkt->rest.at != symbol)
    return false;
  wkt->rest.at++;
  text_skip_spaces(&wkt->rest);
  return true;
}

static Text leading_word(Text text) {
  const char *end = text.at;
  while (end < text.end && char_is_letter(*end))
    end++;
  return (Text){text.at, end};
}

static bool wkt_take_word(Wkt *wkt, const char *word) {
  if (!text_is(leading_word(wkt->rest), word))
    return false;
  (void)text_take(&wkt->rest, word);
  text_skip_spaces(&wkt->rest);
  return true;
}

// ---- Positions

static bool is_comma_between_digits(const Wkt *wkt, const char *at) {
  return at > wkt->whole.at && wkt->whole.end - at > 1 && *at == ',' && char_is_digit(at[-1]) &&
         char_is_digit(at[1]);
}

// A decimal comma always shows as a position with too few numbers, which has a comma hard against it.
static bool wkt_fail_on_count(Wkt *wkt, const char *start, int count) {
  static const char *const expected[] = {"x and y with a space between", "", "2 numbers, as before",
                                         "3 numbers in each position", "4 numbers in each position"};
  bool comma = is_comma_between_digits(wkt, start - 1) || is_comma_between_digits(wkt, wkt->rest.at);
  wkt->rest.at = start;
  return wkt_fail_with_advice(wkt, expected[count == 1 ? 0 : wkt->ordinates],
                              comma && count == 1 ? DECIMAL_COMMA_ADVICE : "");
}

static bool wkt_ends_position(const Wkt *wkt) {
  return wkt->rest.at == wkt->rest.end || *wkt->rest.at == ',' || *wkt->rest.at == ')';
}

// GEOS writes a missing Z or M as NaN, and SQL Server as NULL.
static bool wkt_parse_ordinate(Wkt *wkt, int index, double *ordinate) {
  const char *start = wkt->rest.at;
  wkt->rest.at = number_scan(start, wkt->rest.end, ordinate);
  if (wkt->rest.at == start && !(index >= 2 && text_take_missing_number(&wkt->rest)))
    return wkt_fail(wkt, index < 2 ? "a number" : "',' or ')'");
  const char *stop = wkt->rest.at;
  text_skip_spaces(&wkt->rest);
  if (wkt->rest.at > stop || wkt_ends_position(wkt))
    return true;
  wkt->rest.at = start;
  return wkt_fail(wkt, "a number and then a space, ',' or ')'");
}

static bool wkt_parse_position(Wkt *wkt, double ordinates[MOST_ORDINATES]) {
  const char *start = wkt->rest.at;
  int count = 0;
  do {
    if (count == MOST_ORDINATES)
      return wkt_fail(wkt, "',' or ')'");
    if (!wkt_parse_ordinate(wkt, count, &ordinates[count]))
      return false;
    count++;
  } while (!wkt_ends_position(wkt));
  // The same count throughout, or a lost comma would pass for Z and M.
  if (count < 2 || (wkt->ordinates != 0 && wkt->ordinates != count))
    return wkt_fail_on_count(wkt, start, count);
  wkt->ordinates = count;
  return true;
}

static bool wkt_parse_bare_point(Wkt *wkt) {
  double ordinates[MOST_ORDINATES] = {0};
  return wkt_parse_position(wkt, ordinates) &&
         builder_add_lone_point(wkt->builder, ordinates[0], ordinates[1]);
}

// A position of a point, a line or an arc.
static bool wkt_parse_vertex(Wkt *wkt, Kind kind, size_t number) {
  (void)number;
  if (kind == KIND_LINESTRING) {
    double ordinates[MOST_ORDINATES] = {0};
    return wkt_parse_position(wkt, ordinates) && builder_add_vertex(wkt->builder, ordinates[0], ordinates[1]);
  }
  if (kind == KIND_CIRCULARSTRING)
    return builder_fail_on_curve(wkt->builder, kind);
  if (!wkt_parse_bare_point(wkt))
    return false;
  if (!text_starts_with(wkt->rest, ","))
    return true;
  return wkt_fail_with_advice(wkt, "')'",
                              is_comma_between_digits(wkt, wkt->rest.at) ? DECIMAL_COMMA_ADVICE : "");
}

// ---- Geometry

static bool wkt_parse_list(Wkt *wkt, Kind kind, WktItemParser parse_item) {
  if (!wkt_take(wkt, '('))
    return wkt_take_word(wkt, "EMPTY") ? builder_tick(wkt->builder) : wkt_fail(wkt, "'(' or EMPTY");
  size_t number = 0;
  do {
    if (!parse_item(wkt, kind, ++number))
      return false;
  } while (wkt_take(wkt, ','));
  return wkt_take(wkt, ')') || wkt_fail(wkt, "',' or ')'");
}

static bool wkt_parse_member(Wkt *wkt, Kind parent, size_t number);

// What follows the name of the kind. Recurs through wkt_parse_member, within LIMIT_NESTING collections.
static bool wkt_parse_body(Wkt *wkt, Kind kind) {
  if (kind == KIND_POINT || kind == KIND_CIRCULARSTRING)
    return wkt_parse_list(wkt, kind, wkt_parse_vertex);
  if (kind == KIND_LINESTRING)
    return wkt_parse_list(wkt, kind, wkt_parse_vertex) && builder_end_line(wkt->builder);
  return builder_begin_members(wkt->builder, kind) && wkt_parse_list(wkt, kind, wkt_parse_member) &&
         builder_end_members(wkt->builder, kind);
}

// The kind that a word names. Z, M or ZM may be joined on, and `length` leaves that out.
static Kind kind_of_word(Text word, size_t *length) {
  for (size_t suffix = 0; suffix <= 2 && suffix < text_length(word); suffix++) {
    Text ending = {word.end - suffix, word.end};
    *length = text_length(word) - suffix;
    Kind kind = kind_from_name(word.at, *length);
    if (kind != KIND_NONE &&
        (suffix == 0 || text_is(ending, "Z") || text_is(ending, "M") || text_is(ending, "ZM")))
      return kind;
  }
  return KIND_NONE;
}

static bool wkt_parse_srid(Wkt *wkt) {
  if (!wkt_take(wkt, '='))
    return wkt_fail(wkt, "'='");
  double srid = NAN;
  const char *stop = number_scan(wkt->rest.at, wkt->rest.end, &srid);
  if (!(srid >= INT32_MIN && srid <= INT32_MAX) || srid != floor(srid))
    return wkt_fail(wkt, "a whole number for the SRID");
  wkt->rest.at = stop;
  text_skip_spaces(&wkt->rest);
  return wkt_take(wkt, ';') ? builder_declare_crs(wkt->builder, (Crs){.srid = (int32_t)srid})
                            : wkt_fail(wkt, "';'");
}

// A geometry that starts with the name of its kind. `parent` is KIND_NONE at the top.
static bool wkt_parse_named(Wkt *wkt, Kind parent) {
  if (wkt_take_word(wkt, "SRID") && !wkt_parse_srid(wkt))
    return false;
  size_t length = 0;
  Kind kind = kind_of_word(leading_word(wkt->rest), &length);
  if (kind == KIND_NONE)
    return wkt_fail(wkt, "a geometry type such as POLYGON");
  if (kind_is_abstract(kind))
    return builder_fail_on_curve(wkt->builder, kind);
  if (!kind_may_contain(parent, kind))
    return builder_fail_on_member(wkt->builder, "WKT", parent, kind);
  wkt->rest.at += length;
  text_skip_spaces(&wkt->rest);
  if (parent == KIND_COLLECTION)
    wkt->ordinates = 0;
  if (wkt_take_word(wkt, "ZM"))
    wkt->ordinates = 4;
  else if (wkt_take_word(wkt, "Z") || wkt_take_word(wkt, "M"))
    wkt->ordinates = 3;
  return wkt_parse_body(wkt, kind);
}

// A collection names every member, and a curved kind those that are not plain. The standard brackets each
// point of a MULTIPOINT, and many writers do not.
static bool wkt_parse_member(Wkt *wkt, Kind parent, size_t number) {
  bool is_body = text_starts_with(wkt->rest, "(") || text_starts_with(wkt->rest, "EMPTY"), parsed;
  if (parent == KIND_COLLECTION || (kind_is_curved(parent) && wkt_recognise(wkt->rest)))
    parsed = wkt_parse_named(wkt, parent);
  else if (parent == KIND_MULTIPOINT && !is_body)
    parsed = wkt_parse_bare_point(wkt);
  else
    parsed = wkt_parse_body(wkt, kind_of_members(parent));
  return builder_end_member(wkt->builder, parent, number, parsed);
}

bool wkt_recognise(Text text) {
  size_t length = 0;
  Text word = leading_word(text);
  return text_is(word, "SRID") || kind_of_word(word, &length) != KIND_NONE;
}

bool wkt_parse(GeometryBuilder *builder, Text text) {
  Wkt wkt = {builder, text, text, 0};
  return wkt_parse_named(&wkt, KIND_NONE) && (wkt.rest.at == wkt.rest.end || wkt_fail(&wkt, "the end"));
}
