// Pieces of users' text: trimming and comparing them, and showing them in messages. No locale plays a part.
#ifndef GEODESIC_TEXT_H
#define GEODESIC_TEXT_H

#include <stdbool.h>
#include <stddef.h>

// Any bytes; not terminated.
typedef struct {
  const char *at, *end;
} Text;

static inline size_t text_length(Text text) { return (size_t)(text.end - text.at); }

static inline bool char_is_space(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

static inline bool char_is_digit(char c) { return c >= '0' && c <= '9'; }

static inline bool char_is_letter(char c) { return (c >= 'A' && c <= 'Z') || (c >= 'a' && c <= 'z'); }

// The value of a hex digit, or -1.
int char_hex_value(char c);

// Moves the start past white space, no-break spaces and byte-order marks.
void text_skip_any_spaces(Text *text);

// The same, with no call where there is at most one plain space, as between most tokens.
static inline void text_skip_spaces(Text *text) {
  text->at += text->at < text->end && *text->at == ' ';
  if (text->at < text->end && (signed char)*text->at <= ' ')
    text_skip_any_spaces(text);
}

// Trims those from both ends, and from the end the padding that old programs leave: NUL and Ctrl-Z.
Text text_trimmed(Text text);

// These three compare ASCII letters in any case. text_take moves past the prefix if it is there.
bool text_is(Text text, const char *word);
bool text_starts_with(Text text, const char *prefix);
bool text_take(Text *text, const char *prefix);

// Takes what programs write for a number that is missing or not finite: NaN, Inf or Infinity with any sign,
// or NULL.
bool text_take_missing_number(Text *text);

// The length of the well-formed UTF-8 character at the start of a text that is not empty, or 0.
size_t text_character_length(Text text);

typedef struct {
  char text[48];
} Excerpt;

// The start of the text in quotes, as one line of valid UTF-8; "the end" if it is empty.
Excerpt text_excerpt(Text text);

#endif
