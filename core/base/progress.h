// Long work that can be interrupted, and then go on from where it stopped.
//
// The work is a list of stages, and a stage is usually a loop. All that they need lives in one struct, with a
// WorkProgress. The host is polled only between two turns of a loop, or two stages. So running the stages
// again repeats nothing, and each run gets something done.
//
//   static Status visit_vertices(Work *work) {
//     while (work->progress.turn < work->vertices) {
//       TRY(visit(work, work->progress.turn));
//       TRY(progress_next_turn(&work->progress));
//     }
//     return STATUS_OK;
//   }
//
//   static Status (*const stages[])(Work *) = {sort_vertices, visit_vertices};
//   RUN_STAGES(&work->progress, stages, work);
#ifndef GEODESIC_PROGRESS_H
#define GEODESIC_PROGRESS_H

#include "core/base/array.h"

#define STEPS_PER_POLL 16384 // some hundreds of microseconds

// Set only `host` to begin.
typedef struct {
  const Host *host;
  Index stage, turn;
  uint64_t steps, steps_at_poll;
} WorkProgress;

// Counts work that is done, and polls if enough has been since the last time.
static inline Status progress_count(WorkProgress *progress, uint64_t steps) {
  progress->steps += steps;
  if (progress->steps - progress->steps_at_poll < STEPS_PER_POLL)
    return STATUS_OK;
  progress->steps_at_poll = progress->steps;
  return host_poll(progress->host);
}

static inline Status progress_next_turn(WorkProgress *progress) {
  progress->turn++;
  return progress_count(progress, 1);
}

static inline Status progress_next_stage(WorkProgress *progress) {
  progress->stage++;
  progress->turn = 0;
  return progress_count(progress, 0);
}

// Runs the stages that are not yet done. As TRY does, it passes a failure on.
#define RUN_STAGES(progress, stages, work)                                                                   \
  while ((progress)->stage < sizeof(stages) / sizeof *(stages)) {                                            \
    TRY((stages)[(progress)->stage](work));                                                                  \
    TRY(progress_next_stage(progress));                                                                      \
  }

#endif
