// A reader's life, and its walks to points.
#include "core/reader/reader.h"

#include <string.h>

// One step of a query costs about as much as copying this many hints.
#define HINTS_PER_STEP 16

void reader_init(Reader *reader, const Host *host, Counters *counters) {
  *reader = (Reader){.host = *host, .counters = counters, .cover = {.tri = &reader->tri}};
}

static void forget_layout(Reader *reader) {
  cover_clear(&reader->host, &reader->cover);
  host_release(&reader->host, reader->hints);
  reader->hints = NULL;
  reader->overrun = 0;
}

void reader_free(Reader *reader) {
  forget_layout(reader);
  ARRAY_FREE(&reader->host, &reader->place_scratch.nearby);
  ARRAY_FREE(&reader->host, &reader->place_scratch.path);
  ARRAY_FREE(&reader->host, &reader->whole_faces.parent);
  ARRAY_FREE(&reader->host, &reader->whole_faces.joined);
  ARRAY_FREE(&reader->host, &reader->ends[0]);
  ARRAY_FREE(&reader->host, &reader->ends[1]);
}

size_t reader_bytes(const Reader *reader) {
  return cover_bytes(&reader->cover) + ARRAY_BYTES(&reader->whole_faces.parent) +
         ARRAY_BYTES(&reader->whole_faces.joined) +
         (reader->hints ? locator_bytes(&reader->subdivision->locator) : 0);
}

void reader_catch_up(Reader *reader, const Subdivision *subdivision) {
  if (reader->layout != subdivision->layout) {
    forget_layout(reader);
    reader->copy_hints_after =
        reader->counters->steps + locator_cells(&subdivision->locator) / HINTS_PER_STEP;
  }
  reader->subdivision = reader->cover.subdivision = subdivision;
  reader->version = subdivision->version;
  reader->layout = subdivision->layout;
  reader->tri = triangulation_view(&subdivision->tri, &reader->host, reader->counters);
  reader->has_last = false;
}

static Status copy_hints(Reader *reader) {
  const Locator *locator = &reader->subdivision->locator;
  reader->hints = host_allocate(&reader->host, locator_cells(locator), sizeof(Hint));
  if (!reader->hints)
    return STATUS_NO_MEMORY;
  memcpy(reader->hints, locator->hints, locator_bytes(locator));
  return STATUS_OK;
}

Status reader_find(Reader *reader, Point point, bool with_face, Place *place) {
  ASSERT(point_in_range(point) && reader->version == reader->subdivision->version);
  const Locator *locator = &reader->subdivision->locator;
  Index cell = locator_cell(locator, point);
  Hint shared, *hint = &shared;
  if (!reader->hints && reader->counters->steps > reader->copy_hints_after)
    TRY(copy_hints(reader));
  if (reader->hints)
    hint = &reader->hints[cell];
  else
    shared = locator->hints[cell];
  *place = place_in_face(point, NONE, NONE);
  TRY(locator_walk(locator, &reader->tri, hint, point, &place->side, with_face ? &place->face : NULL,
                   &reader->overrun));
  return place_settle(&reader->tri, &reader->place_scratch, place);
}
