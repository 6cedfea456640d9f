// Numbers as text, read and written exactly and whatever the locale.
#ifndef GEODESIC_NUMBER_H
#define GEODESIC_NUMBER_H

#include <stddef.h>

// Room for any number that number_format writes, with its terminator.
#define NUMBER_TEXT_SIZE 32

// Reads the longest decimal number that starts at `text`: a sign, digits with a point, an exponent. Gives the
// nearest double, which is infinite on overflow. Returns where the number ends, or `text` if there is none.
const char *number_scan(const char *text, const char *end, double *number);

// Writes the shortest decimal that reads back as the number, and a terminator; returns the length. It has no
// exponent from 1e-9 up to 1e21. Zero has no sign, and what is not finite is "Inf", "-Inf" or "NaN".
size_t number_format(double number, char text[NUMBER_TEXT_SIZE]);

#endif
