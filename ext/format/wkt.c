// Parses well-known text (OGC Simple Features 1.2.1, clause 7), and PostGIS's extended form of it.
#include "ext/format/number.h"
#include "ext/format/parsers.h"

#include <math.h>

#define MOST_ORDINATES 4

typedef struct {
  Builder *builder;
  Text whole, rest;
  int ordinates; // in each position of the geometry being read; 0 until known
} Wkt;

typedef bool (*ParseItem)(Wkt *wkt);

static bool fail_with_advice(Wkt *wkt, const char *expected, const char *advice) {
  return builder_fail_in_text(wkt->builder, "WKT", wkt->whole, wkt->rest, expected, advice);
}

static bool fail(Wkt *wkt, const char *expected) { return fail_with_advice(wkt, expected, ""); }

// Every token is taken with the spaces after it.
static bool take(Wkt *wkt, char symbol) {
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

static bool take_word(Wkt *wkt, const char *word) {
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
static bool fail_on_count(Wkt *wkt, const char *start, int count) {
  static const char *const expected[] = {"x and y with a space between", "", "2 numbers, as before",
                                         "3 numbers in each position", "4 numbers in each position"};
  bool comma = is_comma_between_digits(wkt, start - 1) || is_comma_between_digits(wkt, wkt->rest.at);
  wkt->rest.at = start;
  return fail_with_advice(wkt, expected[count == 1 ? 0 : wkt->ordinates],
                          comma && count == 1 ? DECIMAL_COMMA_ADVICE : "");
}

static bool ends_position(const Wkt *wkt) {
  return wkt->rest.at == wkt->rest.end || *wkt->rest.at == ',' || *wkt->rest.at == ')';
}

// GEOS writes a missing Z or M as NaN.
static bool parse_ordinate(Wkt *wkt, int index, double *ordinate) {
  const char *start = wkt->rest.at, *stop = number_scan(start, wkt->rest.end, ordinate);
  if (stop == start)
    return (index >= 2 && take_word(wkt, "NaN")) || fail(wkt, index < 2 ? "a number" : "',' or ')'");
  wkt->rest.at = stop;
  text_skip_spaces(&wkt->rest);
  if (wkt->rest.at > stop || ends_position(wkt))
    return true;
  wkt->rest.at = start;
  return fail(wkt, "a number and then a space, ',' or ')'");
}

static bool parse_position(Wkt *wkt, double ordinates[MOST_ORDINATES]) {
  const char *start = wkt->rest.at;
  int count = 0;
  do {
    if (count == MOST_ORDINATES)
      return fail(wkt, "',' or ')'");
    if (!parse_ordinate(wkt, count, &ordinates[count]))
      return false;
    count++;
  } while (!ends_position(wkt));
  // The same count throughout, or a lost comma would pass for Z and M.
  if (count < 2 || (wkt->ordinates != 0 && wkt->ordinates != count))
    return fail_on_count(wkt, start, count);
  wkt->ordinates = count;
  return true;
}

static bool parse_vertex(Wkt *wkt) {
  double ordinates[MOST_ORDINATES] = {0};
  return parse_position(wkt, ordinates) && builder_add_vertex(wkt->builder, ordinates[0], ordinates[1]);
}

static bool parse_bare_point(Wkt *wkt) {
  double ordinates[MOST_ORDINATES] = {0};
  return parse_position(wkt, ordinates) && builder_add_lone_point(wkt->builder, ordinates[0], ordinates[1]);
}

// ---- Geometry

static bool parse_list(Wkt *wkt, ParseItem parse_item) {
  if (!take(wkt, '('))
    return take_word(wkt, "EMPTY") ? builder_tick(wkt->builder) : fail(wkt, "'(' or EMPTY");
  do {
    if (!parse_item(wkt))
      return false;
  } while (take(wkt, ','));
  return take(wkt, ')') || fail(wkt, "',' or ')'");
}

static bool parse_only_point(Wkt *wkt) {
  if (!parse_bare_point(wkt))
    return false;
  if (!text_starts_with(wkt->rest, ","))
    return true;
  return fail_with_advice(wkt, "')'", is_comma_between_digits(wkt, wkt->rest.at) ? DECIMAL_COMMA_ADVICE : "");
}

static bool parse_point(Wkt *wkt) { return parse_list(wkt, parse_only_point); }

// The standard brackets each point of a MULTIPOINT, and many writers do not.
static bool parse_member_point(Wkt *wkt) {
  bool bracketed = text_starts_with(wkt->rest, "(") || text_starts_with(wkt->rest, "EMPTY");
  return bracketed ? parse_point(wkt) : parse_bare_point(wkt);
}

static bool parse_run(Wkt *wkt) { return parse_list(wkt, parse_vertex) && builder_end_run(wkt->builder); }

static bool parse_line(Wkt *wkt) {
  builder_begin_line(wkt->builder);
  return parse_run(wkt);
}

static bool parse_polygon(Wkt *wkt) {
  builder_begin_polygon(wkt->builder);
  return parse_list(wkt, parse_run);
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

static bool parse_srid(Wkt *wkt) {
  if (!take(wkt, '='))
    return fail(wkt, "'='");
  double srid = NAN;
  const char *stop = number_scan(wkt->rest.at, wkt->rest.end, &srid);
  if (!(srid >= INT32_MIN && srid <= INT32_MAX) || srid != floor(srid))
    return fail(wkt, "a whole number for the SRID");
  wkt->rest.at = stop;
  text_skip_spaces(&wkt->rest);
  return take(wkt, ';') ? builder_declare_crs(wkt->builder, (Crs){.srid = (int32_t)srid}) : fail(wkt, "';'");
}

// Recurs through parse_list for a collection, at most LIMIT_NESTING deep.
static bool parse_geometry(Wkt *wkt) {
  if (take_word(wkt, "SRID") && !parse_srid(wkt))
    return false;
  size_t length = 0;
  Kind kind = kind_of_word(leading_word(wkt->rest), &length);
  if (kind == KIND_NONE)
    return fail(wkt, "a geometry type such as POLYGON");
  if (kind_is_curved(kind))
    return builder_fail_on_curve(wkt->builder, kind);
  wkt->rest.at += length;
  text_skip_spaces(&wkt->rest);
  wkt->ordinates = 0;
  if (take_word(wkt, "ZM"))
    wkt->ordinates = 4;
  else if (take_word(wkt, "Z") || take_word(wkt, "M"))
    wkt->ordinates = 3;

  switch (kind) {
  case KIND_POINT:
    return parse_point(wkt);
  case KIND_LINESTRING:
    return parse_line(wkt);
  case KIND_POLYGON:
  case KIND_TRIANGLE:
    return parse_polygon(wkt);
  case KIND_MULTIPOINT:
    return parse_list(wkt, parse_member_point);
  case KIND_MULTILINESTRING:
    return parse_list(wkt, parse_line);
  case KIND_COLLECTION:
    return builder_enter(wkt->builder) && parse_list(wkt, parse_geometry) && builder_leave(wkt->builder);
  default:
    return parse_list(wkt, parse_polygon);
  }
}

bool wkt_recognise(Text text) {
  size_t length = 0;
  Text word = leading_word(text);
  return text_is(word, "SRID") || kind_of_word(word, &length) != KIND_NONE;
}

bool wkt_parse(Builder *builder, Text text) {
  Wkt wkt = {builder, text, text, 0};
  return parse_geometry(&wkt) && (wkt.rest.at == wkt.rest.end || fail(&wkt, "the end"));
}
