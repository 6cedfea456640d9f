// Running totals of work. Tests bound them, and caches are paced by them, so nothing depends on a clock.
#ifndef GEODESIC_COUNTERS_H
#define GEODESIC_COUNTERS_H

#include <stdint.h>

typedef struct {
  uint64_t builds, rotations;
  uint64_t steps; // turns of the loops that searches and walks are made of
} Counters;

#endif
