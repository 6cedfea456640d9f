// Waiting for another thread's work, with no more of the platform than a way to sleep.
//
//   for (Wait wait = {0}; !wait.is_hopeless && !is_done();)
//     TRY(wait_a_moment(&wait, sleep, progress_of_the_other(), host));
//
// The other may be held up in a callback, which may even be what waits. So no wait is without end.
#ifndef GEODESIC_WAIT_H
#define GEODESIC_WAIT_H

#include "core/base/host.h"

#define MOST_SILENT_MILLISECONDS 2000
// These are shorter than a millisecond. A small edit is over within them.
#define SHORT_WAITS 16

// Gives how many milliseconds it has slept, which may be more. With 0 it only gives way.
typedef int (*Sleep)(int milliseconds);

// Zeroed to begin.
typedef struct {
  uint64_t count, last_sign;
  int silent_milliseconds;
  bool is_hopeless;
} Wait;

// `sign_of_life` changes while the other works. Without a way to sleep, waiting is hopeless at once.
static inline Status wait_a_moment(Wait *wait, Sleep sleep, uint64_t sign_of_life, const Host *host) {
  int slept = sleep ? sleep(wait->count++ >= SHORT_WAITS) : 0;
  wait->silent_milliseconds = sign_of_life == wait->last_sign ? wait->silent_milliseconds + slept : 0;
  wait->last_sign = sign_of_life;
  wait->is_hopeless = !sleep || wait->silent_milliseconds >= MOST_SILENT_MILLISECONDS;
  return host_poll(host);
}

#endif
