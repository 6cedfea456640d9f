// Where the last commits changed the map, so that a reader can keep what it knows of the rest.
#ifndef GEODESIC_JOURNAL_H
#define GEODESIC_JOURNAL_H

#include "core/geometry/box.h"

#define JOURNAL_LENGTH 256

typedef struct {
  ARRAY(Box) boxes; // commit i is at i % JOURNAL_LENGTH
  Box earlier;      // around those that have left
} Journal;

#define JOURNAL_EMPTY ((Journal){.earlier = BOX_EMPTY})

static inline Status journal_record(const Host *host, Journal *journal, uint64_t commit, Box changed) {
  Index slot = (Index)(commit % JOURNAL_LENGTH);
  while (journal->boxes.count <= slot)
    TRY(ARRAY_PUSH(host, &journal->boxes, BOX_EMPTY));
  journal->earlier = box_union(journal->earlier, journal->boxes.at[slot]);
  journal->boxes.at[slot] = changed;
  return STATUS_OK;
}

// Whether a commit after `since`, up to the last one recorded, may have changed anything in the box.
static inline bool journal_meets(const Journal *journal, uint64_t since, uint64_t last, Box box) {
  if (last - since > JOURNAL_LENGTH && boxes_meet(journal->earlier, box))
    return true;
  for (uint64_t commit = last; commit > since && last - commit < JOURNAL_LENGTH; commit--)
    if (boxes_meet(journal->boxes.at[commit % JOURNAL_LENGTH], box))
      return true;
  return false;
}

#endif
