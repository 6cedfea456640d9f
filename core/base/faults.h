// Where the validators report what they find.
#ifndef GEODESIC_FAULTS_H
#define GEODESIC_FAULTS_H

#include "core/base/array.h"

#include <stdio.h>

#define MOST_FAULTS 20

typedef struct {
  FaultReport report;
  void *context;
  Index count;
} Faults;

// Reports unless `holds`, which it returns. The message is like "M2: half-edge # has no origin".
static inline bool expect(Faults *faults, bool holds, const char *message, Index subject) {
  if (holds || faults->count++ >= MOST_FAULTS)
    return holds;
  int before = 0;
  while (message[before] && message[before] != '#')
    before++;
  char line[160];
  (void)snprintf(line, sizeof line, "%.*s%lu%s", before, message, (unsigned long)subject,
                 message + before + (message[before] != 0));
  faults->report(faults->context, line);
  return false;
}

#endif
