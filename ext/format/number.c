// Decimal text to doubles and back. Coordinates take paths in integer arithmetic. The rest goes to the C
// library in a form that has no decimal point, which is all that a locale changes.
#include "ext/format/number.h"

#include "core/base/assertion.h"
#include "core/base/platform.h"
#include "ext/format/text.h"

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define POWERS_OF_TEN_IN_A_DOUBLE 22
#define POWERS_OF_FIVE_IN_A_WORD 27
#define DIGITS_IN_A_WORD 19
#define DIGITS_IN_A_DOUBLE 17
// No midpoint of two doubles has more than 768 significant digits. Beyond those, only "not all zero" matters.
#define DIGITS_THAT_MATTER 770
// An exponent is capped here, where no string that SQLite can hold has enough digits to make up for it.
#define EXPONENT_CAP 100000000000

static const double exact_powers_of_ten[POWERS_OF_TEN_IN_A_DOUBLE + 1] = {
    1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
    1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

// ---- Reading

// Appends digits to `whole`, which wraps if there are too many.
static const char *scan_digits(const char *at, const char *end, uint64_t *whole) {
  uint64_t value = *whole;
  for (; at < end && char_is_digit(*at); at++)
    value = value * 10 + (uint64_t)(*at - '0');
  *whole = value;
  return at;
}

static const char *scan_exponent(const char *text, const char *end, int64_t *exponent) {
  if (text == end || (*text != 'e' && *text != 'E'))
    return text;
  const char *at = text + 1;
  bool negative = at < end && *at == '-';
  at += at < end && (*at == '-' || *at == '+');
  if (at == end || !char_is_digit(*at))
    return text;
  int64_t value = 0;
  for (; at < end && char_is_digit(*at); at++)
    if (value < EXPONENT_CAP)
      value = value * 10 + (*at - '0');
  *exponent += negative ? -value : value;
  return at;
}

// whole / 10^places. The quotient has over 64 bits, so a remainder folded into its last bit rounds rightly.
static double divide_by_power_of_ten(uint64_t whole, int places) {
  uint64_t divisor = 1;
  for (int i = 0; i < places; i++)
    divisor *= 5;
  int shift = 127 - (int)highest_bit(whole);
  UnsignedWide dividend = (UnsignedWide)whole << shift, quotient = dividend / divisor;
  return ldexp((double)(quotient | (quotient * divisor != dividend)), -shift - places);
}

// The digits from `at` to `end`, read as a whole number with any point left out, times 10^exponent.
static double convert_any_digits(const char *at, const char *end, int64_t exponent) {
  char text[DIGITS_THAT_MATTER + NUMBER_TEXT_SIZE];
  size_t length = 0;
  bool inexact = false;
  for (; at < end; at++) {
    if (*at == '.' || (*at == '0' && length == 0))
      continue;
    if (length < DIGITS_THAT_MATTER) {
      text[length++] = *at;
    } else {
      inexact = inexact || *at != '0';
      exponent++;
    }
  }
  (void)snprintf(text + length, sizeof text - length, "%de%lld", inexact, (long long)exponent - 1);
  return strtod(text, NULL);
}

const char *number_scan(const char *text, const char *end, double *number) {
  bool negative = text < end && *text == '-';
  const char *digits = text + (text < end && (*text == '-' || *text == '+'));
  uint64_t whole = 0;
  const char *digits_end = scan_digits(digits, end, &whole);
  int64_t count = digits_end - digits, exponent = 0;
  if (digits_end < end && *digits_end == '.') {
    const char *fraction = digits_end + 1;
    digits_end = scan_digits(fraction, end, &whole);
    exponent = fraction - digits_end;
    count -= exponent;
  }
  if (count == 0)
    return text;
  const char *stop = scan_exponent(digits_end, end, &exponent);

  double magnitude;
  bool fits = count <= DIGITS_IN_A_WORD;
  if (fits && whole <= (uint64_t)1 << 53 &&
      llabs(exponent) <= POWERS_OF_TEN_IN_A_DOUBLE) // one rounding, of exact terms
    magnitude = exponent < 0 ? (double)whole / exact_powers_of_ten[-exponent]
                             : (double)whole * exact_powers_of_ten[exponent];
  else if (fits && whole != 0 && exponent <= 0 && exponent >= -POWERS_OF_FIVE_IN_A_WORD)
    magnitude = divide_by_power_of_ten(whole, (int)-exponent);
  else
    magnitude = convert_any_digits(digits, digits_end, exponent);
  *number = negative ? -magnitude : magnitude;
  return stop;
}

// ---- Writing. Each helper takes a number that is not negative, and returns where its text ends.

static char *write_whole(char *at, uint64_t whole) {
  char reversed[DIGITS_IN_A_WORD + 1];
  size_t count = 0;
  do
    reversed[count++] = (char)('0' + whole % 10);
  while ((whole /= 10) != 0);
  while (count > 0)
    *at++ = reversed[--count];
  return at;
}

// For 0, or 1e-9 <= number < 2^53. Makes decimals until the text so far, or the next above it, is nearer to
// the number than to either neighbour. The unit is a quarter of the number's last bit; 1 is at most 2^84 of
// those.
static char *write_plain(char *at, double number) {
  ASSERT(number == 0 || (number >= 1e-9 && number < 0x1p53));
  uint64_t whole = (uint64_t)number, bits, leading_bit = (uint64_t)1 << 52;
  at = write_whole(at, whole);
  if ((double)whole == number)
    return at;
  memcpy(&bits, &number, sizeof bits);
  uint64_t significand = (bits & (leading_bit - 1)) | leading_bit;
  int shift = 1077 - (int)(bits >> 52);
  UnsignedWide one = (UnsignedWide)1 << shift, rest = ((UnsignedWide)significand << 2) & (one - 1);
  UnsignedWide room_above = 2, room_below = significand == leading_bit ? 1 : 2;
  *at++ = '.';
  for (;;) {
    rest *= 10;
    room_above *= 10;
    room_below *= 10;
    int digit = (int)(rest >> shift);
    rest &= one - 1;
    bool down = rest < room_below, up = one - rest < room_above;
    if (down && up) // the nearer, and of two as near the even one
      up = 2 * rest + (unsigned)(digit & 1) > one;
    *at++ = (char)('0' + digit + up);
    if (down || up)
      return at;
  }
}

static char *write_extreme(char *at, double number) {
  ASSERT(number > 0 && isfinite(number));
  char printed[2 * NUMBER_TEXT_SIZE], digits[DIGITS_IN_A_DOUBLE];
  long exponent = 0;
  size_t count = 0;
  for (int places = 0; places < DIGITS_IN_A_DOUBLE; places++) {
    (void)snprintf(printed, sizeof printed, "%.*e", places, number);
    const char *mark = strchr(printed, 'e');
    digits[0] = printed[0];
    memcpy(digits + 1, mark - places, (size_t)places);
    count = (size_t)places + 1;
    exponent = strtol(mark + 1, NULL, 10);
    if (convert_any_digits(digits, digits + count, exponent - places) == number)
      break;
  }
  if (number > 1 && number < 1e21) {
    memset(at, '0', (size_t)exponent + 1);
    memcpy(at, digits, count);
    return at + exponent + 1;
  }
  for (size_t i = 0; i < count; i++) {
    if (i == 1)
      *at++ = '.';
    *at++ = digits[i];
  }
  *at++ = 'e';
  *at++ = exponent < 0 ? '-' : '+';
  return write_whole(at, (uint64_t)labs(exponent));
}

size_t number_format(double number, char text[NUMBER_TEXT_SIZE]) {
  char *at = text;
  if (number < 0)
    *at++ = '-';
  number = fabs(number);
  if (!isfinite(number))
    at = (char *)memcpy(at, isnan(number) ? "NaN" : "Inf", sizeof "Inf") + strlen("Inf");
  else if (number == 0 || (number >= 1e-9 && number < 0x1p53))
    at = write_plain(at, number);
  else
    at = write_extreme(at, number);
  *at = '\0';
  return (size_t)(at - text);
}
