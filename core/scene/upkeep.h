// Work that nobody asked for is done in slices, once queries have paid for it.
#ifndef GEODESIC_UPKEEP_H
#define GEODESIC_UPKEEP_H

#include "core/scene/state.h"

// Comes after each change of the index.
void schedule_upkeep(Scene *scene);
Status do_upkeep(Scene *scene);
// After locating among the rows, where they are not the last subdivision.
Status index_rows_if_due(Scene *scene);
Status finish_compacting(Scene *scene);

// Passes on a query's status, after any upkeep that is due.
static inline Status end_query(Scene *scene, Status status) {
  ASSERT(scene->index->is_committed);
  bool is_due =
      scene->reader.counters->steps > scene->compact_after || scene->reader.overrun > scene->index_after;
  return is_due && status == STATUS_OK ? do_upkeep(scene) : status;
}

#endif
