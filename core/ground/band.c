// A search of the segments, nearest first.
#include "core/ground/band.h"

#include "core/geometry/proximity.h"
#include "core/ground/trim.h"
#include "core/noding/segment_index.h"

typedef struct {
  const Rows *rows;
  bool only_closed;
  double distance; // INFINITY until a row is found
  int64_t id;
} NearestRow;

static void try_row_of(NearestRow *row, Index segment, Point point) {
  int64_t id = rows_lowest_id(row->rows, segment);
  if (row->only_closed && !closed_row_over(row->rows, segment, &id))
    return;
  // In one order, since the last digit may depend on it.
  SegmentEnds ends = ends_in_order(segment_ends(row->rows->segments, segment));
  Surface surface = row->rows->segments->surface;
  if (id == INT64_MAX && surface_is_seam(surface, ends.a, ends.b)) // an outline
    return;
  double distance = surface_segment_distance(surface, ends.a, ends.b, point);
  if (distance < row->distance || (distance == row->distance && id < row->id)) {
    row->distance = distance;
    row->id = id;
  }
}

static Status try_nearest_rows(NearestRow *row, NearestSegments *nearest) {
  TRY(nearest_segments_begin(nearest));
  for (uint64_t turn = 0;; turn++) {
    Index segment;
    TRY(nearest_segments_next(nearest, row->distance, &segment));
    if (segment == NONE)
      return STATUS_OK;
    try_row_of(row, segment, nearest->point);
    TRY(host_poll_at(nearest->host, turn));
  }
}

static Status find_nearest_row(Reader *reader, Point point, bool only_closed, bool *found, int64_t *id) {
  NearestRow row = {&reader->subdivision->rows, only_closed, INFINITY, 0};
  NearestSegments nearest = {
      .host = &reader->host, .segments = &reader->subdivision->segments, .point = point};
  Status status = try_nearest_rows(&row, &nearest);
  reader->counters->steps += nearest.steps;
  ARRAY_FREE(&reader->host, &nearest.heap);
  *found = row.distance < INFINITY;
  *id = row.id;
  return status;
}

Status band_row(Reader *rows, Reader *walls, Point point, bool *found, int64_t *id) {
  const Place *place;
  Index list = NONE;
  bool was_free;
  *found = false;
  TRY(reader_place(walls, point, &place));
  if (place->kind != PLACE_FACE)
    return find_nearest_row(walls, point, false, found, id);
  TRY(reader_face_is_free(walls, place->face, &was_free));
  if (!was_free)
    return STATUS_OK;
  TRY(reader_place(rows, point, &place));
  if (place->kind == PLACE_FACE)
    TRY(cover_of(&rows->cover, place->face, &list));
  if (cover_kinds(&rows->cover, list) & COVER_STRIP)
    TRY(find_nearest_row(rows, point, true, found, id));
  return *found ? STATUS_OK : find_nearest_row(walls, point, false, found, id);
}
