// A field that nobody asked for. It is begun once the searches that it would have saved have paid for a share
// of it, and then spreads a slice at a time. It answers for what it has reached meanwhile.
#ifndef GEODESIC_KEPT_FIELD_H
#define GEODESIC_KEPT_FIELD_H

#include "core/field/field.h"

// Sources are placed in one slice.
#define MOST_KEPT_SOURCES 4096

// A zeroed one is empty. It may not move, and it may outlive its readers.
typedef struct {
  uint64_t version, layout; // of the subdivision that it holds for
  uint64_t missed;          // the steps that it would have saved
  Triangulation tri;        // the last reader's view, with the owner's host
  Search search;
  Field field;
} KeptField;

// Leaves it zeroed.
void kept_field_clear(const Host *host, KeptField *kept);
// Comes first in each query. It drops a field that no longer holds. The host must last as long as the field.
void kept_field_open(KeptField *kept, const Host *host, const Reader *reader);
// Counts a search that the field could not spare, and says whether a slice is due.
bool kept_field_note_search(KeptField *kept, uint64_t steps);
// Takes a slice to match that search. The sources are read only if it has not begun. An interrupt loses
// nothing but their placing, and for lack of memory it gives up without a failure.
Status kept_field_spread(KeptField *kept, Reader *reader, const SourceArray *sources, uint64_t steps);

static inline bool kept_field_is_begun(const KeptField *kept) { return kept->field.search != NULL; }

#endif
