// Where the last commits changed polygons, so that a reader can keep what it knows of the rest.
#ifndef GEODESIC_JOURNAL_H
#define GEODESIC_JOURNAL_H

#include "core/geometry/box.h"

#define JOURNAL_LENGTH 256

typedef struct {
  Box box;
  uint64_t commit;
} JournalEntry;

typedef struct {
  ARRAY(JournalEntry) entries; // entry i is at i % JOURNAL_LENGTH
  uint64_t recorded;
  JournalEntry earlier; // around those that have left, with the last of their commits
} Journal;

#define JOURNAL_EMPTY ((Journal){.earlier = {BOX_EMPTY, 0}})

static inline Status journal_record(const Host *host, Journal *journal, uint64_t commit, Box changed) {
  if (journal->entries.count < JOURNAL_LENGTH)
    TRY(ARRAY_PUSH(host, &journal->entries, (JournalEntry){BOX_EMPTY, 0}));
  JournalEntry *entry = &journal->entries.at[journal->recorded++ % JOURNAL_LENGTH];
  journal->earlier = (JournalEntry){box_union(journal->earlier.box, entry->box), entry->commit};
  *entry = (JournalEntry){changed, commit};
  return STATUS_OK;
}

// Whether a commit after `since` may have changed a polygon in the box.
static inline bool journal_meets(const Journal *journal, uint64_t since, Box box) {
  if (journal->earlier.commit > since && boxes_meet(journal->earlier.box, box))
    return true;
  for (Index age = 1; age <= journal->entries.count; age++) {
    const JournalEntry *entry = &journal->entries.at[(journal->recorded - age) % JOURNAL_LENGTH];
    if (entry->commit <= since || boxes_meet(entry->box, box))
      return entry->commit > since;
  }
  return false;
}

#endif
