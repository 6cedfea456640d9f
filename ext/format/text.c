// Pieces of users' text.
#include "ext/format/text.h"

#include "core/base/assertion.h"

#include <string.h>

#define EXCERPT_BYTES 24
#define CONTROL_Z '\x1A'

// In UTF-8: the byte-order mark, the no-break space and its narrow form.
static const char *const wide_spaces[] = {"\xEF\xBB\xBF", "\xC2\xA0", "\xE2\x80\xAF"};

int char_hex_value(char c) {
  if (char_is_digit(c))
    return c - '0';
  return (c | 0x20) >= 'a' && (c | 0x20) <= 'f' ? (c | 0x20) - 'a' + 10 : -1;
}

// The length of the space at one end of a text that is not empty, or 0.
static size_t space_length(Text text, bool at_end) {
  ASSERT(text.at < text.end);
  const char *edge = at_end ? text.end - 1 : text.at;
  if ((unsigned char)*edge < 0x80)
    return char_is_space(*edge) || (at_end && (*edge == '\0' || *edge == CONTROL_Z));
  for (size_t i = 0; i < sizeof wide_spaces / sizeof *wide_spaces; i++) {
    size_t length = strlen(wide_spaces[i]);
    if (length <= text_length(text) &&
        memcmp(at_end ? text.end - length : text.at, wide_spaces[i], length) == 0)
      return length;
  }
  return 0;
}

void text_skip_any_spaces(Text *text) {
  for (size_t length = 1; length > 0 && text->at < text->end; text->at += length)
    length = space_length(*text, false);
}

Text text_trimmed(Text text) {
  text_skip_spaces(&text);
  for (size_t length = 1; length > 0 && text.at < text.end; text.end -= length)
    length = space_length(text, true);
  return text;
}

static int folded(char c) { return c >= 'A' && c <= 'Z' ? c | 0x20 : c; }

bool text_take(Text *text, const char *prefix) {
  const char *at = text->at;
  for (; *prefix; prefix++, at++)
    if (at == text->end || folded(*at) != folded(*prefix))
      return false;
  text->at = at;
  return true;
}

bool text_starts_with(Text text, const char *prefix) { return text_take(&text, prefix); }

bool text_is(Text text, const char *word) { return text_take(&text, word) && text.at == text.end; }

bool text_take_missing_number(Text *text) {
  Text rest = *text;
  (void)(text_take(&rest, "-") || text_take(&rest, "+"));
  if (!text_take(&rest, "NaN") && !text_take(&rest, "Infinity") && !text_take(&rest, "Inf"))
    return text_take(text, "NULL");
  *text = rest;
  return true;
}

size_t text_character_length(Text text) {
  static const unsigned least[] = {0, 0, 0x80, 0x800, 0x10000};
  ASSERT(text.at < text.end);
  unsigned lead = (unsigned char)*text.at;
  if (lead < 0x80)
    return 1;
  size_t length = 2 + (size_t)(lead >= 0xE0) + (size_t)(lead >= 0xF0);
  if (lead < 0xC0 || lead >= 0xF8 || length > text_length(text))
    return 0;
  unsigned code = lead & (0x7FU >> length);
  for (size_t i = 1; i < length; i++) {
    if ((text.at[i] & 0xC0) != 0x80)
      return 0;
    code = code << 6 | (text.at[i] & 0x3F);
  }
  return code >= least[length] && code <= 0x10FFFF && (code < 0xD800 || code > 0xDFFF) ? length : 0;
}

Excerpt text_excerpt(Text text) {
  if (text.at == text.end)
    return (Excerpt){"the end"};
  Excerpt excerpt = {"\""};
  size_t used = 1;
  while (text.at < text.end && used <= EXCERPT_BYTES) {
    size_t length = text_character_length(text);
    if (length == 0 || (unsigned char)*text.at < ' ') {
      excerpt.text[used] = char_is_space(*text.at) ? ' ' : '?';
      length = 1;
    } else {
      memcpy(excerpt.text + used, text.at, length);
    }
    used += length;
    text.at += length;
  }
  const char *ending = text.at < text.end ? "...\"" : "\"";
  memcpy(excerpt.text + used, ending, strlen(ending) + 1);
  return excerpt;
}
