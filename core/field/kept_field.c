// When a kept field is built, and how fast.
#include "core/field/kept_field.h"

// A search of this many steps is about as quick as looking its point up.
#define STEPS_OF_A_LOOK_UP 64
// A whole field takes about 5 steps for each edge. It is begun once searches have wasted this many, and as
// many as its first slice.
#define MISSED_STEPS_PER_EDGE 1
// A step takes about 0.2 microseconds.
#define LEAST_FIELD_STEPS 10000
#define MOST_FIELD_STEPS 80000

void kept_field_clear(const Host *host, KeptField *kept) {
  if (kept_field_is_begun(kept)) {
    field_free(host, &kept->field);
    search_free(&kept->search);
  }
  if (kept->version != 0)
    *kept = (KeptField){0};
}

void kept_field_open(KeptField *kept, const Host *host, const Reader *reader) {
  if (kept->version != reader->version || kept->layout != reader->layout)
    kept_field_clear(host, kept);
  kept->version = reader->version;
  kept->layout = reader->layout;
  kept->tri = triangulation_view(&reader->tri, host, reader->counters);
}

bool kept_field_note_search(KeptField *kept, uint64_t steps) {
  if (kept_field_is_begun(kept))
    return kept->search.queue.count > 0;
  kept->missed = kept->missed + steps > STEPS_OF_A_LOOK_UP ? kept->missed + steps - STEPS_OF_A_LOOK_UP : 0;
  return kept->missed > (uint64_t)kept->tri.map->edges.live * MISSED_STEPS_PER_EDGE + LEAST_FIELD_STEPS;
}

Status kept_field_spread(KeptField *kept, Reader *reader, const SourceArray *sources, uint64_t steps) {
  bool is_begun = kept_field_is_begun(kept);
  uint64_t slice = (uint64_t)lesser(greater((int64_t)steps, LEAST_FIELD_STEPS), MOST_FIELD_STEPS);
  Status status = is_begun ? field_spread(&kept->field, INFINITY, slice)
                           : field_begin(&kept->field, &kept->tri, &kept->search, reader, sources);
  if (status != STATUS_OK && !(is_begun && status == STATUS_INTERRUPTED))
    kept_field_clear(kept->tri.host, kept);
  return status == STATUS_NO_MEMORY ? STATUS_OK : status;
}
