// Numbers as text, against the C library in the "C" locale: reading gives the same double, and writing gives
// the shortest decimal that reads back.
#include "ext/format/number.h"

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define ROUNDS 100000
#define TEXT_SIZE 1400

static char failure[TEXT_SIZE + 64];
static bool any_failed;

static uint64_t next_random(void) {
  static uint64_t state = 88172645463325252U;
  state ^= state << 13;
  state ^= state >> 7;
  return state ^= state << 17;
}

static void expect(bool holds, const char *what, const char *text) {
  if (!holds && !*failure)
    (void)snprintf(failure, sizeof failure, "%s %s", what, text);
}

static void report(const char *name) {
  printf(*failure ? "not ok %s: %s\n" : "ok %s%s\n", name, failure);
  any_failed = any_failed || *failure;
  *failure = '\0';
}

static void check_reading(const char *text) {
  double number = NAN, expected = strtod(text, NULL);
  const char *end = text + strlen(text);
  expect(number_scan(text, end, &number) == end && number == expected &&
             !signbit(number) == !signbit(expected),
         "misread", text);
}

static int count_significant_digits(const char *text) {
  int count = 0, significant = 0;
  for (; *text && *text != 'e'; text++) {
    count += (*text >= '1' && *text <= '9') || (*text == '0' && count > 0);
    significant = *text >= '1' && *text <= '9' ? count : significant;
  }
  return significant;
}

static void check_writing(double number) {
  char text[NUMBER_TEXT_SIZE], other[TEXT_SIZE];
  expect(number_format(number, text) == strlen(text) && strtod(text, NULL) == number,
         "does not read back:", text);
  int digits = count_significant_digits(text);
  (void)snprintf(other, sizeof other, "%.*g", digits - 1, number);
  expect(digits <= 1 || strtod(other, NULL) != number, "is not the shortest:", text);
  check_reading(text);
}

static void test_random_digits(void) {
  for (int round = 0; round < ROUNDS; round++) {
    char text[TEXT_SIZE], *at = text;
    uint64_t digits = 1 + next_random() % 24, point = next_random() % (digits + 2);
    for (uint64_t i = 0; i < digits; i++) {
      if (i == point)
        *at++ = '.';
      *at++ = (char)('0' + next_random() % 10);
    }
    int spread = round % 4 == 0 ? 350 : 25;
    (void)snprintf(at, NUMBER_TEXT_SIZE, round % 2 ? "" : "e%d",
                   (int)(next_random() % (uint64_t)(2 * spread)) - spread);
    check_reading(text);
  }
  report("random-digits");
}

// Halfway between two doubles the even one wins, and a digit far down the line changes that.
static void test_midpoints(void) {
  static const char *const midpoints[] = {"9007199254740993.", "9007199254740995.", "4503599627370496.5",
                                          "2251799813685248.75",
                                          "1.00000000000000011102230246251565404236316680908203125"};
  for (size_t i = 0; i < sizeof midpoints / sizeof *midpoints; i++) {
    char text[TEXT_SIZE];
    check_reading(midpoints[i]);
    for (int zeros = 1; zeros < 1200; zeros += zeros / 4 + 1) {
      for (int last = 0; last <= 1; last++) {
        (void)snprintf(text, sizeof text, "%s%0*d", midpoints[i], zeros, last);
        check_reading(text);
      }
    }
  }
  report("midpoints");
}

static void test_syntax(void) {
  static const char *const whole[] = {
      "-0", "+1", ".5", "5.", "1E+2", "1e999", "-1e-999", "4.9e-324", "0e99999999999999999999"};

  static const struct {
    const char *text;
    int length;
  } partial[] = {{"", 0},     {"-", 0},  {".", 0},   {"e5", 0},  {"nan", 0},  {"inf", 0},
                 {"0x10", 1}, {"1e", 1}, {"1e+", 1}, {"1,5", 1}, {"1.2.3", 3}};

  for (size_t i = 0; i < sizeof whole / sizeof *whole; i++)
    check_reading(whole[i]);
  for (size_t i = 0; i < sizeof partial / sizeof *partial; i++) {
    double number = 0;
    const char *text = partial[i].text;
    expect(number_scan(text, text + strlen(text), &number) == text + partial[i].length, "wrong end in", text);
  }
  report("syntax");
}

static void test_random_doubles(void) {
  for (int round = 0; round < ROUNDS; round++) {
    int exponent = round % 16 == 0 ? (int)(next_random() % 2090) - 1120 : (int)(next_random() % 100) - 90;
    check_writing(ldexp((double)(next_random() >> 11), exponent));
    check_writing(-(double)(next_random() >> (12 + round % 50)) / 1e8);
  }
  for (int exponent = -1074; exponent <= 1023; exponent++)
    check_writing(ldexp(1, exponent));
  report("random-doubles");
}

static void test_notation(void) {
  static const struct {
    double number;
    const char *text;
  } cases[] = {{-0.0, "0"},
               {100, "100"},
               {0.1 + 0.2, "0.30000000000000004"},
               {1e-8, "0.00000001"},
               {1e-10, "1e-10"},
               {-1.5e20, "-150000000000000000000"},
               {1.25e21, "1.25e+21"},
               {5776538.338399, "5776538.338399"},
               {-INFINITY, "-Inf"},
               {NAN, "NaN"}};

  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    char text[NUMBER_TEXT_SIZE];
    number_format(cases[i].number, text);
    expect(strcmp(text, cases[i].text) == 0, "wrote", text);
  }
  report("notation");
}

int main(void) {
  test_random_digits();
  test_midpoints();
  test_syntax();
  test_random_doubles();
  test_notation();
  return any_failed;
}
