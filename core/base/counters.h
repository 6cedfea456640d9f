// Running totals of work. Tests bound them, and caches are paced by them, so nothing depends on a clock.
#ifndef GEODESIC_COUNTERS_H
#define GEODESIC_COUNTERS_H

#include <stdint.h>

typedef struct {
  uint64_t builds, rotations;
  uint64_t steps; // deltoids, nodes and boxes that searches and walks have passed
  uint64_t
      scanned; // sides and sites that they have read one after another, which is some eight times quicker
} Counters;

// Both kinds together, in steps.
static inline uint64_t counters_work(const Counters *counters) {
  return counters->steps + counters->scanned / 8;
}

#endif
